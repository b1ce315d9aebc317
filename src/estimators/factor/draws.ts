// The posterior draws that a fitted model keeps, each as exposures and noise.
import { diagonal, type Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { clamp } from '../../numerics/vector.js';
import type { ConstantState } from '../shared/constant.js';
import { impliedCovariance } from './estimate.js';
import type { KeptDraw } from './posterior.js';
import { fullCovariance } from './results.js';

export interface SparseFactorState extends ConstantState {
  /** A state of version 1 has none. `columns` are the regressors' and then the members'. */
  posterior?: { draws: KeptDraw[]; columns: number[]; divisor: number };
}

/** Over all chains: as many as fit in 4 MB, within limits. */
export const drawsToKeep = ({ rows, cols }: Matrix): number =>
  clamp(Math.floor(5e5 / (rows * (cols + 1) + 1)), 50, 200);

/** The kept draws in a random order, again and again. An asset that is left out has an inverse χ² about its variance. */
export function* drawSparseFactor({ covariance, posterior }: SparseFactorState, random: Random): Iterable<Matrix> {
  if (!posterior) return;
  const { draws, columns, divisor } = posterior;
  for (;;)
    for (const k of random.permutation(draws.length)) {
      const variances = diagonal(covariance).map((variance) => (variance * divisor) / random.chiSquare(divisor + 2));
      yield fullCovariance(variances, columns, impliedCovariance(draws[k].exposed, draws[k].noise));
    }
}
