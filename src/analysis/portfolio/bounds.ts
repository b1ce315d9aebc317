// Bounds on weights that sum to 1, and what they allow.
import { field, say, type Text } from '../../core/advice.js';
import { codedError, listNames, type CovariaError } from '../../core/errors.js';
import { range, sum } from '../../numerics/vector.js';

/** ±Infinity where there is none. */
export interface Bounds {
  lower: Float64Array;
  upper: Float64Array;
}

/** normal′w = value, or ≥ value. */
export interface Constraint {
  normal: Float64Array;
  value: number;
}

/** Weights closer than this are equal. */
export const WEIGHT_TOLERANCE = 1e-10;

export function infeasible(detail: Text, assets?: string[]): CovariaError {
  return codedError('infeasible', detail, { assets });
}

export const brief = (value: number): number => Number(value.toPrecision(6));

/** Each bound is one number for all, or one an asset. Throws if no fully invested portfolio can meet them. */
export function makeBounds(
  assets: readonly string[],
  limits: { longOnly?: boolean; minWeight?: number | Float64Array; maxWeight?: number | Float64Array },
): Bounds {
  const { longOnly, minWeight = -Infinity, maxWeight = Infinity } = limits;
  const spread = (bound: number | Float64Array): Float64Array =>
    typeof bound === 'number' ? new Float64Array(assets.length).fill(bound) : bound;
  const lower = spread(minWeight).map((bound) => (longOnly ? Math.max(bound, 0) : bound));
  const upper = spread(maxWeight);
  const crossed = assets.filter((_, i) => lower[i] > upper[i]);
  if (crossed.length > 0)
    throw infeasible(`The least weight is above the greatest for ${listNames(crossed)}. Widen the bounds.`, crossed);
  if (sum(lower) > 1 + 1e-13)
    throw infeasible(
      say`The weights must sum to 1, but their minimums sum to ${brief(sum(lower))}. Lower ${field('minWeight')}.`,
    );
  if (sum(upper) < 1 - 1e-13)
    throw infeasible(
      say`The weights must sum to 1, but their maximums sum to ${brief(sum(upper))}. Raise ${field('maxWeight')}.`,
    );
  return { lower, upper };
}

/** The positions of the weights that lie outside their bounds. */
export function violations({ lower, upper }: Bounds, weights: Float64Array, tolerance: number = 0): number[] {
  return range(weights.length).filter(
    (i) => !(weights[i] >= lower[i] - tolerance && weights[i] <= upper[i] + tolerance),
  );
}

/**
 * The most that w′μ can be. By duality it is the least, over prices λ of the budget, of λ + Σ max over wᵢ of
 * (μᵢ − λ)wᵢ: a convex polygon in λ whose corners are the μᵢ.
 */
export function highestReturn({ lower, upper }: Bounds, means: Float64Array): number {
  return means.reduce((least, price) => {
    let total = price;
    for (let i = 0; i < means.length; i++) {
      const gain = means[i] - price;
      if (gain !== 0) total += gain * (gain > 0 ? upper[i] : lower[i]);
    }
    return Math.min(least, total);
  }, Infinity);
}
