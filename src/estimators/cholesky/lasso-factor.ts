// The regressions of one order: each by the lasso with its own cross-validated λ, or by least squares.
import { cholesky, solveRows } from '../../numerics/cholesky.js';
import type { Fold } from '../../numerics/folds.js';
import { geometricGrid, LassoPath } from '../../numerics/lasso.js';
import { identity, submatrix, type Matrix } from '../../numerics/matrix.js';
import { range } from '../../numerics/vector.js';
import { withWorkspace } from '../../numerics/workspace.js';
import { packFactor, type Factor } from './factor.js';

export interface FactorFit {
  factor: Factor;
  /** Each position's λ; zero where there was nothing to choose. */
  lambdas: Float64Array;
  converged: boolean;
}

/** The grid is glmnet's: its length, and how far below the largest λ it ends. */
const GRID_POINTS = 100;
const GRID_RANGE = { tall: 1e-4, wide: 1e-2 };
/** The search ends this many points after the best one, once the error is also this much above it. */
const PATIENCE = { points: 12, excess: 0.02 };

/** The λ with the least held-out squared error. The folds go down the grid together, so that they can stop early. */
function crossValidate(paths: readonly LassoPath[], folds: readonly Fold[], grid: readonly number[]): number {
  let best = 0;
  let least = Infinity;
  for (let k = 0; k < grid.length; k++) {
    let error = 0;
    for (let f = 0; f < paths.length; f++) {
      paths[f].solve(grid[k]);
      error += folds[f].testRows * paths[f].testError();
    }
    if (error < least * (1 - 1e-10)) [best, least] = [k, error];
    else if (k - best >= PATIENCE.points && error > least * (1 + PATIENCE.excess)) break;
  }
  return grid[best];
}

/** `covariance` and `folds` are in the assets' own order, so that they serve every order. */
export function lassoFactor(covariance: Matrix, folds: readonly Fold[], order: ArrayLike<number>): FactorFit {
  const reorder = (matrix: Matrix): Matrix => submatrix(matrix, order, order);
  const [tall, wide] = [GRID_RANGE.tall, GRID_RANGE.wide].map((end) => geometricGrid(1, end, GRID_POINTS));
  const rows = folds[0].trainRows + folds[0].testRows;
  return withWorkspace((space) => {
    const whole = new LassoPath(space, { train: reorder(covariance) });
    const paths = folds.map(({ train, test }) => new LassoPath(space, { train: reorder(train), test: reorder(test) }));
    const lambdas = new Float64Array(order.length);
    let converged = true;
    const regressions = range(order.length).map((position) => {
      for (const path of [whole, ...paths]) path.start(position, position);
      if (whole.largestLambda > 0) {
        const grid = (position < rows ? tall : wide).map((share) => share * whole.largestLambda);
        lambdas[position] = crossValidate(paths, folds, grid);
        converged = whole.solve(lambdas[position]) && converged;
      }
      return whole.coefficients();
    });
    return { factor: packFactor(order, regressions), lambdas, converged };
  });
}

/** With Σ = LL′, T = diag(L)·L⁻¹. */
export function leastSquaresFactor(covariance: Matrix, order: ArrayLike<number>): FactorFit {
  const size = order.length;
  const lower = cholesky(submatrix(covariance, order, order));
  const transposedInverse = solveRows(lower, identity(size), 'lower').data;
  const regressions = range(size).map((i) =>
    new Float64Array(i).map((_, j) => -lower.data[i * size + i] * transposedInverse[j * size + i]),
  );
  return { factor: packFactor(order, regressions), lambdas: new Float64Array(size), converged: true };
}
