// Chooses the λ of the penalised likelihood, by K-fold or generalised cross-validation.
import type { Context, Task } from '../../core/context.js';
import { drawFolds, holdOut } from '../../numerics/folds.js';
import { geometricGrid, type Moments } from '../../numerics/lasso.js';
import type { Matrix } from '../../numerics/matrix.js';
import { sum } from '../../numerics/vector.js';
import { withWorkspace } from '../../numerics/workspace.js';
import type { Sample } from '../contract/estimator.js';
import { PenalizedRow, type Penalty } from './penalized-row.js';
import type { TuningCurve } from '../shared/tuning.js';

interface Problem {
  returns: Matrix;
  covariance: Matrix;
  divisor: number;
  penalty: Penalty;
  lambdas: number[];
}

const GRID_POINTS = 40;
/** A score needs σ² only roughly. */
const TOLERANCE = 1e-4;

/** For each λ, the sum over the factor's rows of a loss. */
function sumLosses(
  moments: Moments,
  rows: number,
  { penalty, lambdas }: Problem,
  loss: (row: PenalizedRow) => number,
  context: Context,
): number[] {
  const size = moments.train.cols;
  return withWorkspace((space) => {
    const row = new PenalizedRow(space, moments, rows, penalty);
    const totals = lambdas.map(() => 0);
    for (let position = 0; position < size; position++) {
      row.start(position);
      lambdas.forEach((lambda, k) => {
        row.solve(lambda, TOLERANCE);
        totals[k] += loss(row);
      });
      context.progress(((position + 1) / size) ** 3);
    }
    return totals;
  });
}

/** s log|Σ| + Σ y′Σ⁻¹y over the s rows held out, for each λ. */
export const scoreFold: Task<number[], number[], Problem> = {
  name: 'penalized-cholesky/fold',
  run(heldOut: number[], problem: Problem, context: Context): number[] {
    const fold = holdOut(problem.returns, problem.covariance, problem.divisor, heldOut);
    const loss = ({ path, variance }: PenalizedRow): number =>
      fold.testRows * (Math.log(variance) + path.testError() / variance);
    return sumLosses(fold, fold.trainRows, problem, loss, context);
  },
};

/** From a λ that leaves no coefficient (for l2: a thousandth of each) to one that hardly shrinks any. */
function lambdaGrid(rows: number, penalty: Penalty): number[] {
  return geometricGrid((penalty === 'l1' ? 2 : 1000) * rows, 0.5, GRID_POINTS);
}

export async function tunePenalty(
  { returns, covariance, divisor }: Sample,
  { penalty, tuning, folds }: { penalty: Penalty; tuning: 'cross-validation' | 'gcv'; folds: number },
  context: Context,
): Promise<TuningCurve> {
  const lambdas = lambdaGrid(divisor, penalty);
  const problem = { returns, covariance, divisor, penalty, lambdas };
  if (tuning === 'gcv') {
    const loss = ({ path, variance }: PenalizedRow): number =>
      variance / (1 - path.degreesOfFreedom() / divisor) ** 2 / returns.cols;
    return { lambdas, scores: sumLosses({ train: covariance }, divisor, problem, loss, context), criterion: tuning };
  }
  const curves = await context.map(scoreFold, drawFolds(returns.rows, folds, context.random), problem);
  return { lambdas, scores: lambdas.map((_, k) => sum(curves.map((curve) => curve[k])) / folds), criterion: tuning };
}
