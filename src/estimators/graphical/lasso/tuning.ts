// λ by the Gaussian likelihood of held-out stretches of time.
import type { Context, Task } from '../../../core/context.js';
import { cholesky, inverseFromCholesky, logDeterminant } from '../../../numerics/cholesky.js';
import { holdOutBlock } from '../../../numerics/folds.js';
import { diagonal, scaleBothSides, type Matrix } from '../../../numerics/matrix.js';
import { dot, mean, range } from '../../../numerics/vector.js';
import { bestLambda, type TuningCurve } from '../../shared/tuning.js';
import type { Sample } from '../../contract/estimator.js';
import { largestLambda, solveLassoPath } from './solver.js';

/** The grid falls by `ratio` from the λ that leaves no edge. It is walked `stride` values at a time. */
const GRID = { ratio: 0.7, count: 24, first: 8, stride: 2 } as const;
/** Of the full sample's variance: an asset may be stale on all the training rows. */
const LEAST_VARIANCE = 1e-4;

export const lassoFoldTask: Task<{ fold: number; folds: number; lambdas: number[] }, number[], Matrix> = {
  name: 'graphical-lasso/fold',
  run({ fold, folds, lambdas }, returns) {
    const { train, test } = holdOutBlock(returns, fold, folds, 0);
    const inverseDeviations = diagonal(train).map((variance) => 1 / Math.sqrt(Math.max(variance, LEAST_VARIANCE)));
    const correlation = scaleBothSides(train, inverseDeviations);
    for (let i = 0; i < train.cols; i++) correlation.data[i * train.cols + i] = 1;
    const held = scaleBothSides(test, inverseDeviations);
    return solveLassoPath(correlation, lambdas, 0.003 * lambdas[lambdas.length - 1], ({ covariance }) => {
      const factor = cholesky(covariance);
      return logDeterminant(factor) + dot(inverseFromCholesky(factor).data, held.data);
    });
  },
};

/** Small values of λ are the dear ones, so the walk stops once two in a row have done worse than the best. */
export async function tuneLasso(
  { returns, covariance }: Sample,
  folds: number,
  context: Context,
): Promise<TuningCurve> {
  const top = Math.max(largestLambda(covariance), 1e-3);
  const grid = range(GRID.count).map((k) => top * GRID.ratio ** k);
  const curve: TuningCurve = { lambdas: [], scores: [], criterion: 'cross-validation' };
  const isPast = (): boolean => curve.lambdas.indexOf(bestLambda(curve)) < curve.lambdas.length - 2;
  for (let done = 0; done < grid.length && (done === 0 || !isPast()); done = curve.lambdas.length) {
    const lambdas = grid.slice(done, done + (done === 0 ? GRID.first : GRID.stride));
    const inputs = range(folds).map((fold) => ({ fold, folds, lambdas }));
    const span = [1 - GRID.ratio ** (done / 2), 1 - GRID.ratio ** ((done + lambdas.length) / 2)] as const;
    const scores = await context.map(lassoFoldTask, inputs, returns, span);
    curve.lambdas.push(...lambdas);
    curve.scores.push(...lambdas.map((_, k) => mean(scores.map((own) => own[k]))));
  }
  return curve;
}
