// What the minimum-variance portfolio's returns say of a blend B's errors: the source of s and c in calibration.ts.
import { entryProduct, entryQuotient, sumEntries, sumProducts } from '../../numerics/elementwise.js';
import { clamp } from '../../numerics/vector.js';
import { decayOf } from './averages.js';
import { LARGEST_SURPRISE } from './multiplier.js';
import type { On } from './settings.js';

/** Of the minimum-variance portfolio's return, less the market that B sees in it, and over its deviation under B. */
export interface MinVarianceErrors {
  rows: number;
  /** Moving means of its product with the market's return, and of the square of that. */
  product: number;
  square: number;
  /** The moving mean of the square of what the market leaves of it, over r. */
  level: number;
  /** Its variance under B, over what it would be if the assets were uncorrelated. */
  diversification: number;
}

export const startOptimised = (): MinVarianceErrors => ({
  rows: 0,
  product: 0,
  square: 1,
  level: 1,
  diversification: 0,
});

export function absorbOptimised(
  optimised: MinVarianceErrors,
  { market, value }: { market: number; value: number },
  r: number,
  diversification: number,
  { memory }: On<'optimised'>,
): void {
  // The errors of B shrink quickly at first, so early rows are forgotten well before they would be in a plain mean.
  const weight = Math.max(1 - decayOf(memory), 3.5 / (++optimised.rows + 30));
  const error = value - (market * optimised.product) / optimised.square;
  const surprise = Math.min(error ** 2 / r, LARGEST_SURPRISE * Math.max(optimised.level, 1));
  // A market move beyond three deviations counts as one of three.
  const damping = Math.min(1, 9 / market ** 2);
  optimised.level += weight * (surprise - optimised.level);
  optimised.product += weight * (damping * market * value - optimised.product);
  optimised.square += weight * (damping * market ** 2 - optimised.square);
  const before = optimised.diversification || Math.min(diversification, 100);
  optimised.diversification = before * (0.7 + 0.3 * clamp(diversification / before, 0.25, 4));
}

/** 1/Σ(vᵢ/σᵢ)²: the least variance of a portfolio with w′v = 1, if the marked assets were uncorrelated. Zero if v is. */
export function uncorrelatedMinimum(v: Float64Array, variances: Float64Array, marked: Float64Array): number {
  const precisions = entryQuotient(marked, variances);
  const [left, whole] = [sumProducts(entryProduct(precisions, v), v), sumEntries(precisions)];
  return left > 1e-10 * whole ? 1 / left : 0;
}
