import fc from 'fast-check';
import { inverse as generalInverse, Matrix as Oracle } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { panelOf, simulateDcc } from '../../harness/simulate.js';
import type { Panel } from '../../src/core/panel.js';
import {
  factorMatrix,
  innovationsOf,
  inverseFactor,
  meanCovariance,
  packFactor,
} from '../../src/estimators/cholesky/factor.js';
import { lassoFactor } from '../../src/estimators/cholesky/lasso-factor.js';
import type { OrderAverage } from '../../src/estimators/cholesky/order-average.js';
import { bestPermutation, bicOrder } from '../../src/estimators/cholesky/orders.js';
import { cholesky, inverse } from '../../src/numerics/cholesky.js';
import { congruence } from '../../src/numerics/congruence.js';
import { drawFolds, holdOut } from '../../src/numerics/folds.js';
import { geometricGrid, LassoPath } from '../../src/numerics/lasso.js';
import {
  buildMatrix,
  combine,
  diagonal,
  diagonalMatrix,
  fromRows,
  multiplyVector,
  rowView,
  scaleBothSides,
  submatrix,
  toCorrelation,
  toRows,
  type Matrix,
} from '../../src/numerics/matrix.js';
import { gram } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { maxAbs, mean, quantile, range, sum } from '../../src/numerics/vector.js';
import { withWorkspace } from '../../src/numerics/workspace.js';
import { expectClose, randomCovariance } from '../support/matrices.js';

const fit = (panel: Panel, options: object) => fitLocally({ name: 'cholesky-garch', ...options }, panel, 'zero');
const invert = (matrix: Matrix) => fromRows(generalInverse(new Oracle(toRows(matrix))).to2DArray());
const small = simulateDcc({ rows: 400, assets: 5, seed: 3 });

describe('a factor', () => {
  it('gives the innovations, inverse and covariance that dense algebra does', () => {
    const property = fc.property(fc.nat(), fc.integer({ min: 1, max: 14 }), (seed, size) => {
      const random = Random.fromSeed(seed);
      const factors = range(2).map(() =>
        packFactor(
          random.permutation(size),
          range(size).map((i) => random.normals(i).map((value) => (value > -0.5 ? value / 3 : 0))),
        ),
      );
      const variances = factors.map(() => random.normals(size).map(Math.exp));
      const row = random.normals(size);
      const dense = factors.map((factor, k) => {
        const t = factorMatrix(factor);
        expectClose(
          innovationsOf(factor, row),
          Array.from(factor.order, (asset) => multiplyVector(t, row)[asset]),
        );
        expectClose(inverseFactor(factor), invert(t));
        return congruence(
          invert(t),
          diagonalMatrix(range(size).map((asset) => variances[k][factor.order.indexOf(asset)])),
        );
      });
      expectClose(meanCovariance(factors, variances), combine(0.5, dense[0], 0.5, dense[1]));
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it('has the λ’s of a search of the whole grid on the rows themselves', () => {
    const x = simulateDcc({ rows: 120, assets: 16 }).values;
    const covariance = gram(x, 1 / 120);
    const held = drawFolds(120, 5, Random.fromSeed(1));
    const order = Random.fromSeed(2).permutation(16);
    const { lambdas } = lassoFactor(
      covariance,
      held.map((rows) => holdOut(x, covariance, 120, rows)),
      order,
    );
    for (const j of [1, 7, 15]) {
      const largest = maxAbs(submatrix(covariance, [order[j]], order.slice(0, j)).data);
      const grid = geometricGrid(largest, 1e-4 * largest, 100);
      const errors = new Float64Array(100);
      for (const rows of held) {
        const train = submatrix(
          x,
          range(120).filter((t) => !rows.includes(t)),
          order,
        );
        const test = submatrix(x, rows, order.slice(0, j + 1));
        withWorkspace((space) => {
          const path = new LassoPath(space, { train: gram(train, 1 / train.rows) });
          path.start(j, j);
          grid.forEach((lambda, k) => {
            path.solve(lambda);
            errors[k] += sum(
              multiplyVector(test, Float64Array.of(...path.coefficients(), -1)).map((value) => value ** 2),
            );
          });
        });
      }
      expectClose([lambdas[j]], [grid[errors.indexOf(Math.min(...errors))]]);
    }
  });
});

describe('the rules for one order', () => {
  const correlation = toCorrelation(randomCovariance(7, Random.fromSeed(4)));

  it('bic puts last the asset that those before it explain best', () => {
    const order = bicOrder(correlation);
    for (let count = 3; count <= 7; count++) {
      const precisions = diagonal(inverse(submatrix(correlation, order.slice(0, count), order.slice(0, count))));
      expect(precisions.indexOf(Math.max(...precisions))).toBe(count - 1);
    }
  });

  it('bpa comes within 1% of the least ‖D‖² of all 5,040 orders', () => {
    const orders = (rest: number[]): number[][] =>
      rest.length === 0 ? [[]] : rest.flatMap((i) => orders(rest.filter((j) => j !== i)).map((tail) => [i, ...tail]));
    const squares = (order: number[]) =>
      sum(diagonal(cholesky(submatrix(correlation, order, order))).map((value) => value ** 4));
    expect(squares(bestPermutation(correlation))).toBeLessThan(1.01 * Math.min(...orders(range(7)).map(squares)));
  });
});

describe('cholesky-garch', () => {
  it.each(['average', 'given', 'bic', 'bpa'])(
    'is the sample covariance with least squares, constant variances and the order %s',
    async (order) => {
      const { model } = await fit(small, { order, permutations: 3, regression: 'least-squares', variance: 'constant' });
      expectClose(model.forecast().covariance, gram(small.values, 1 / 400), 1e-8);
    },
  );

  it.each(['mean', 'median'])('gives eq. 3.4 with the %s of the factors', async (statistic) => {
    const { model, warnings } = await fit(small, {
      permutations: 5,
      averaging: 'factors',
      statistic,
      calibrate: false,
      regression: 'least-squares',
      variance: 'constant',
    });
    const { state, scales } = model.snapshot;
    const sample = toCorrelation(gram(small.values));
    const centre = (values: number[]) => (statistic === 'mean' ? mean(values) : quantile(values, 0.5));
    // An asset's row of T and its variance come from the precision of itself and those before it.
    const precisions = (state as OrderAverage).orders.map(({ factor }) =>
      range(5).map((asset) => {
        const used = Array.from(factor.order.subarray(0, factor.order.indexOf(asset) + 1));
        const last = rowView(inverse(submatrix(sample, used, used)), used.length - 1);
        return range(5).map((j) => last[used.indexOf(j)] ?? 0);
      }),
    );
    const t = buildMatrix(5, 5, (i, j) => centre(precisions.map((rows) => rows[i][j] / rows[i][i])));
    const d = range(5).map((i) => centre(precisions.map((rows) => 1 / rows[i][i])));
    expectClose(model.forecast().covariance, scaleBothSides(congruence(invert(t), diagonalMatrix(d)), scales), 1e-8);
    expect(warnings.map(({ code }) => code)).toEqual(['uncalibrated']);
  });

  it('recovers a simulated factor and GARCH innovations, by asset', async () => {
    const random = Random.fromSeed(5);
    const [alpha, beta] = [
      [0.05, 0.2],
      [0.92, 0.6],
    ];
    const variances = [1, 1];
    const rows = range(8000).map(() => {
      const shocks = variances.map((variance) => Math.sqrt(variance) * random.normal());
      for (const j of [0, 1])
        variances[j] = 1 - alpha[j] - beta[j] + alpha[j] * shocks[j] ** 2 + beta[j] * variances[j];
      return [shocks[0], 2 * shocks[0] + 3 * shocks[1]];
    });
    const { parameters } = await fit(panelOf(fromRows(rows)), { order: 'given', variance: 'garch' });
    expectClose(parameters.factor as Matrix, [1, 0, -2, 1], 0.05);
    expectClose(parameters.innovationVariances as Float64Array, [1, 9], 0.1);
    const garch = parameters.garch as Record<string, number[]>;
    expectClose([...garch.alpha, ...garch.beta], [...alpha, ...beta], 0.05);
  });

  it('is calibrated on 30 correlated assets, where the printed average is not', async () => {
    const panel = simulateDcc({ rows: 200, assets: 30, seed: 6 });
    const ratios = async (options: object) => {
      const replay = (await fit(panel, { permutations: 4, ...options })).model.rewind();
      const each = range(200).map((t) => {
        const { covariance, volatility } = replay.forecast();
        const row = rowView(panel.values, t);
        replay.update(row);
        return [(row[4] / volatility[4]) ** 2, sum(row) ** 2 / sum(covariance.data)];
      });
      return [0, 1].map((k) => mean(each.map((pair) => pair[k])));
    };
    for (const options of [{}, { statistic: 'median' }]) {
      const [asset, portfolio] = await ratios(options);
      expect(asset).toBeCloseTo(1, 8);
      expect(portfolio).toBeCloseTo(1, 1);
    }
    expect((await ratios({ averaging: 'factors', calibrate: false, regression: 'least-squares' }))[1]).toBeLessThan(
      0.8,
    );
  });

  it('refuses a median of covariances', async () => {
    await expect(fit(small, { averaging: 'covariances', statistic: 'median' })).rejects.toThrow(
      /need not be positive definite/,
    );
  });
});
