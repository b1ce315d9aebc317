import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { simulateDcc } from '../../harness/simulate.js';
import { cholesky, solveCholesky } from '../../src/numerics/cholesky.js';
import { drawFolds, holdOut, holdOutBlock } from '../../src/numerics/folds.js';
import { LassoPath, type SparsePenalty } from '../../src/numerics/lasso.js';
import {
  buildMatrix,
  column,
  combine,
  fromRows,
  identity,
  multiplyVector,
  scaled,
  submatrix,
  type Matrix,
} from '../../src/numerics/matrix.js';
import { gram } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { RidgePath } from '../../src/numerics/ridge.js';
import { mean, range } from '../../src/numerics/vector.js';
import { withWorkspace } from '../../src/numerics/workspace.js';
import { expectClose, randomMatrix } from '../support/matrices.js';

const moments = (x: Matrix) => gram(x, 1 / x.rows);
const residuals = (x: Matrix, beta: Float64Array) =>
  multiplyVector(x, Float64Array.of(...beta.map((value) => -value), 1));

/** The last column on the others, at each λ in turn. */
function solve(train: Matrix, lambdas: number[], penalty?: SparsePenalty, weights?: Float64Array) {
  return withWorkspace((space) => {
    const path = new LassoPath(space, { train }, penalty);
    path.start(train.cols - 1, train.cols - 1, weights);
    return lambdas.map((lambda) => {
      expect(path.solve(lambda)).toBe(true);
      return path.coefficients();
    });
  });
}

/** The penalties, written from their definitions. */
function penaltyAt(penalty: SparsePenalty, lambda: number, size: number) {
  if (penalty.name === 'lasso') return lambda * size;
  const a = penalty.concavity;
  if (penalty.name === 'mcp') return size < a * lambda ? lambda * size - size ** 2 / (2 * a) : (a * lambda ** 2) / 2;
  if (size <= lambda) return lambda * size;
  return size <= a * lambda
    ? (2 * a * lambda * size - size ** 2 - lambda ** 2) / (2 * (a - 1))
    : ((a + 1) * lambda ** 2) / 2;
}

const SCAD = { name: 'scad', concavity: 3.7 } as const;
const MCP = { name: 'mcp', concavity: 3 } as const;

describe('the penalised path', () => {
  // glmnet 4.1.6 on these data, with intercept = FALSE, standardize = FALSE and thresh = 1e-22.
  it('equals glmnet at equal λ, with and without weights', () => {
    const train = moments(scaled(simulateDcc({ rows: 60, assets: 9, seed: 3 }).values, 100));
    const plain = [
      [0, 0.118778778, 0.061790286, 0, 0.528220027, 0.0555150476, 0, 0.113024184],
      [0.0642217463, 0.151589129, 0.06382355, 0.0061613386, 0.613123901, 0.044063227, 0, 0.11245879],
      [0.1004119, 0.1481346, 0.0588165122, 0.0972324386, 0.657282299, 0.0293366166, -0.0122051686, 0.0894870782],
    ];
    const weighted = [
      [0.185146379, 0, 0.0360142472, 0, 0.684567931, 0, 0.0660226947, 0.0134438066],
      [0.158141008, 0.062641702, 0.0419864539, 0, 0.699423482, 0, 0.0250533851, 0.0947093048],
      [0.116541515, 0.143449377, 0.0570639886, 0.0932864395, 0.670771724, 0.0115446282, -0.0137112243, 0.091316084],
    ];
    const weights = Float64Array.from(range(8), (j) => 0.5 + (j % 2));
    expectClose(fromRows(solve(train, [0.6, 0.2, 0.02])), plain, 1e-8);
    expectClose(fromRows(solve(train, [0.6, 0.2, 0.02], undefined, weights)), weighted, 1e-8);
  });

  it('meets its optimality conditions on correlated, wide and duplicated predictors, in any order of λ', () => {
    const problem = fc.record({
      seed: fc.nat(),
      rows: fc.integer({ min: 5, max: 60 }),
      size: fc.integer({ min: 2, max: 40 }),
      common: fc.constantFrom(0, 1, 10),
      twin: fc.boolean(),
      penalty: fc.constantFrom<SparsePenalty>({ name: 'lasso' }, { name: 'lasso' }, SCAD, MCP),
      lambdas: fc.shuffledSubarray([2, 0.5, 0.1, 0.02, 0.001], { minLength: 1 }),
    });
    const property = fc.property(problem, ({ seed, rows, size, common, twin, penalty, lambdas }) => {
      const noise = randomMatrix(rows, size + 2, Random.fromSeed(seed)).data;
      const x = buildMatrix(
        rows,
        size + 1,
        (t, j) => noise[t * (size + 2) + (twin && j === 1 ? 0 : j)] + common * noise[t * (size + 2) + size + 1],
      );
      solve(moments(x), lambdas, penalty).forEach((beta, k) => {
        const rest = residuals(x, beta);
        const violations = beta.map((value, j) => {
          const slope = mean(column(x, j).map((entry, t) => entry * rest[t]));
          if (value === 0) return Math.abs(slope) - lambdas[k];
          const [low, high] = [Math.abs(value), Math.abs(value) + 1e-7];
          const rise = penaltyAt(penalty, lambdas[k], high) - penaltyAt(penalty, lambdas[k], low);
          return Math.abs(slope - (Math.sign(value) * rise) / (high - low));
        });
        expect(Math.max(...violations)).toBeLessThan(1e-6);
      });
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  // Fan and Li (2001), eq. 2.8, and Zhang's (2010) firm threshold.
  it('gives the thresholding rules of SCAD and MCP on orthonormal predictors', () => {
    const z = range(41).map((k) => (k - 20) / 4);
    const train = buildMatrix(42, 42, (i, j) =>
      i === j ? (i < 41 ? 1 : 500) : Math.max(i, j) === 41 ? z[Math.min(i, j)] : 0,
    );
    const soft = (value: number) => Math.sign(value) * Math.max(0, Math.abs(value) - 1);
    const scad = (value: number) =>
      Math.abs(value) <= 2
        ? soft(value)
        : Math.abs(value) <= 3.7
          ? (2.7 * value - Math.sign(value) * 3.7) / 1.7
          : value;
    // The solver stops within 1e-10 of the response’s mean square, here 5e-8.
    expectClose(solve(train, [1], SCAD)[0], z.map(scad), 1e-8);
    expectClose(
      solve(train, [1], MCP)[0],
      z.map((value) => (Math.abs(value) <= 3 ? 1.5 * soft(value) : value)),
      1e-8,
    );
  });

  it.each([SCAD, MCP])(
    'finds the minimum of one $name coefficient at any curvature, as a grid search does',
    (penalty) => {
      for (const v of [0.2, 0.6, 5])
        for (const z of [1.05, 1.6, 2.5, 7, 25]) {
          const objective = (beta: number) => 0.5 * v * beta ** 2 - z * beta + penaltyAt(penalty, 1, Math.abs(beta));
          const [[beta]] = solve(
            fromRows([
              [v, z],
              [z, 1 + z ** 2 / v],
            ]),
            [1],
            penalty,
          );
          const least = Math.min(...range(5001).map((k) => objective((k * z) / (4000 * v))));
          expect(objective(beta)).toBeLessThanOrEqual(least + 1e-9);
        }
    },
  );

  it('reports the errors that the rows themselves give, for the lasso and the ridge', () => {
    const random = Random.fromSeed(4);
    const [x, held] = [randomMatrix(40, 8, random), randomMatrix(15, 8, random)];
    const both = { train: moments(x), test: moments(held) };
    withWorkspace((space) => {
      for (const path of [new LassoPath(space, both), new RidgePath(both)]) {
        path.start(7, 7);
        path.solve(0.03);
        const squares = (rows: Matrix) => mean(residuals(rows, path.coefficients()).map((value) => value ** 2));
        expectClose([path.trainError(), path.testError()], [squares(x), squares(held)]);
      }
    });
  });

  it('gives the closed forms of least squares and the ridge', () => {
    const train = moments(randomMatrix(30, 7, Random.fromSeed(5)));
    const [normal, cross] = [submatrix(train, range(6), range(6)), submatrix(train, [6], range(6)).data];
    expectClose(solve(train, [0])[0], solveCholesky(cholesky(normal), cross), 1e-8);
    const ridge = new RidgePath({ train });
    ridge.start(6, 6);
    ridge.solve(0.4);
    const factor = cholesky(combine(1, normal, 0.4, identity(6)));
    expectClose(ridge.coefficients(), solveCholesky(factor, cross));
    expectClose(
      [ridge.degreesOfFreedom()],
      [6 * mean(range(6).map((j) => solveCholesky(factor, column(normal, j))[j]))],
    );
  });
});

describe('folds', () => {
  const x = randomMatrix(23, 3, Random.fromSeed(6));
  const of = (rows: number[]) => moments(submatrix(x, rows, range(3)));

  it('hold out every row once', () => {
    const folds = drawFolds(23, 5, Random.fromSeed(1));
    expect(folds.flat().sort((a, b) => a - b)).toEqual(range(23));
    const fold = holdOut(x, moments(x), 23, folds[1]);
    expectClose(fold.test, of(folds[1]));
    expectClose(fold.train, of(range(23).filter((t) => !folds[1].includes(t))));
  });

  it('leave a gap on both sides of a block', () => {
    const fold = holdOutBlock(x, 1, 3, 2);
    expectClose(fold.test, of(range(15).slice(8)));
    expectClose(fold.train, of(range(23).filter((t) => t < 6 || t >= 17)));
    expectClose(holdOutBlock(x, 0, 3, 2).train, of(range(23).slice(10)));
  });
});
