import { z } from 'zod';
import { field, say } from '../../core/advice.js';
import { listNames, warning, type Warning } from '../../core/errors.js';
import type { Shape } from '../../core/panel.js';
import type { ConstantState } from '../shared/constant.js';
import type { Cost, Fit, Sample } from '../contract/estimator.js';
import { combine, diagonal, type Matrix } from '../../numerics/matrix.js';

export const intensitySchema = z.strictObject({
  intensity: z.number().describe('The weight on the target, from 0 to 1.'),
});

/** A Gram matrix, and the cubic work of factoring it. */
export function shrinkageCost({ rows, assets }: Shape, cubicFactor: number = 1): Cost {
  return {
    seconds: 1e-3 + 1e-8 * rows * assets + 6e-11 * rows * assets ** 2 + 2.5e-10 * cubicFactor * assets ** 3,
    bytes: 8 * (4 * rows * assets + 12 * assets ** 2),
  };
}

/** Shrinking towards a common variance swamps an asset that is far quieter than the rest, such as a pegged currency. */
export function inflationWarnings(shrunk: Matrix, sample: Sample): Warning[] {
  const before = diagonal(sample.covariance);
  const after = diagonal(shrunk);
  const assets = sample.assets.filter((_, i) => after[i] > 2 * before[i]);
  if (assets.length === 0) return [];
  const advice = say`ledoit-wolf with ${field('model.target', 'constant-correlation')} keeps every variance.`;
  const message = say`Shrinkage more than doubled the variance of ${listNames(assets)}. ${advice}`;
  return [warning('variance-inflated', message, assets)];
}

export function shrinkTowards(
  target: Matrix,
  covariance: Matrix,
  intensity: number,
  sample: Sample,
): Fit<never, ConstantState> {
  const shrunk = combine(intensity, target, 1 - intensity, covariance);
  return {
    state: { covariance: shrunk },
    parameters: { intensity },
    diagnostics: { converged: true },
    warnings: inflationWarnings(shrunk, sample),
  };
}
