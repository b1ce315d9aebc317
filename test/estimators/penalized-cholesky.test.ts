import { describe, expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { panelOf, simulateDcc, simulateNormal } from '../../harness/simulate.js';
import { matrixLosses } from '../../src/analysis/losses.js';
import { localContext } from '../../src/core/context.js';
import type { TuningCurve } from '../../src/estimators/shared/tuning.js';
import { drawFolds } from '../../src/numerics/folds.js';
import { inverse } from '../../src/numerics/cholesky.js';
import { congruence } from '../../src/numerics/congruence.js';
import {
  buildMatrix,
  column,
  diagonalMatrix,
  multiplyVector,
  rowView,
  type Matrix,
} from '../../src/numerics/matrix.js';
import { gram } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { dot, mean, range, sum } from '../../src/numerics/vector.js';
import { expectClose } from '../support/matrices.js';

const fit = async (values: Matrix, options: object = {}) => {
  const fitted = await fitLocally({ name: 'penalized-cholesky', ...options }, panelOf(values), 'zero');
  const parameters = fitted.parameters as {
    lambda: number;
    factor: Matrix;
    innovationVariances: Float64Array;
    covariance: Matrix;
    precision: Matrix;
    sparsity: number;
    tuning: TuningCurve;
  };
  return { ...fitted, ...parameters };
};

const raw = simulateDcc({ rows: 80, assets: 7, seed: 2 }).values;
const deviations = range(7).map((j) => Math.sqrt(mean(column(raw, j).map((value) => value ** 2))));
const standard = buildMatrix(80, 7, (t, j) => raw.data[7 * t + j] / deviations[j]);

describe('penalized-cholesky', () => {
  it.each(['l1', 'l2'])('is the sample covariance at λ = 0 with %s', async (penalty) => {
    expectClose((await fit(raw, { penalty, lambda: 0 })).covariance, gram(raw, 1 / 80), 1e-8);
  });

  it('reports T, D, the covariance and the precision of one model, in the data’s unit', async () => {
    const { factor, innovationVariances, covariance, precision, model } = await fit(raw);
    expectClose(congruence(factor, covariance), diagonalMatrix(innovationVariances));
    expectClose(precision, inverse(covariance));
    expectClose(covariance, model.forecast().covariance);
  });

  // The derivatives of the paper's eq. 8, from the rows themselves.
  it.each(['l1', 'l2'])('is a stationary point of the %s likelihood', async (penalty) => {
    const { factor, innovationVariances, sparsity } = await fit(standard, { penalty, lambda: 30 });
    for (const i of range(7)) {
      const errors = multiplyVector(standard, rowView(factor, i));
      expectClose([innovationVariances[i]], [dot(errors, errors) / 80], 1e-9);
      for (const j of range(i)) {
        const phi = -factor.data[7 * i + j];
        const slope = (2 * dot(errors, column(standard, j))) / innovationVariances[i];
        if (phi === 0) expect(Math.abs(slope)).toBeLessThanOrEqual(30);
        else expect(slope).toBeCloseTo(30 * (penalty === 'l1' ? Math.sign(phi) : 2 * phi), 6);
      }
    }
    expect(sparsity > 0).toBe(penalty === 'l1');
  });

  it('scores a λ by the paper’s criteria', async () => {
    // The first λ leaves no coefficient, so each fold's estimate is its own variances.
    const held = drawFolds(80, 5, localContext(1).random).map((rows) =>
      sum(
        range(7).map((j) => {
          const squares = column(standard, j).map((value) => value ** 2);
          const variance = mean(squares.filter((_, t) => !rows.includes(t)));
          return sum(rows.map((t) => Math.log(variance) + squares[t] / variance));
        }),
      ),
    );
    expectClose([(await fit(standard)).tuning.scores[0]], [mean(held)]);

    const { tuning, lambda, factor, innovationVariances } = await fit(standard, { tuning: 'gcv' });
    const terms = innovationVariances.map(
      (variance, i) => variance / (1 - (rowView(factor, i).filter(Boolean).length - 1) / 80) ** 2,
    );
    expectClose([tuning.scores[tuning.lambdas.indexOf(lambda)]], [mean(terms)], 1e-4);
    expect(tuning.scores[tuning.lambdas.indexOf(lambda)]).toBe(Math.min(...tuning.scores));
  });

  it('finds the band of an AR(1), at a fraction of the sample covariance’s loss', async () => {
    const truth = buildMatrix(30, 30, (i, j) => 0.8 ** Math.abs(i - j));
    const values = simulateNormal(100, truth, Random.fromSeed(3));
    const { covariance, factor, sparsity } = await fit(values);
    expect(matrixLosses(covariance, truth).entropy).toBeLessThan(
      0.35 * matrixLosses(gram(values, 0.01), truth).entropy,
    );
    expect(Math.max(...range(29).map((j) => factor.data[30 * (j + 1) + j]))).toBeLessThan(-0.4);
    expect(sparsity).toBeGreaterThan(0.6);
  });

  it.each(['l1', 'l2'])('keeps the variances from collapsing with more assets than rows and %s', async (penalty) => {
    const { values } = simulateDcc({ rows: 20, assets: 32 });
    const tuned = await fit(values, { penalty });
    const forced = await fit(values, { penalty, lambda: 1 });
    for (const { innovationVariances, covariance } of [tuned, forced])
      expect(
        Math.min(
          ...range(32)
            .slice(20)
            .map((i) => innovationVariances[i] / covariance.data[33 * i]),
        ),
      ).toBeGreaterThan(0.01);
    expect(forced.warnings.find(({ code }) => code === 'penalty-raised')?.assets).toContain('A32');
  });
});
