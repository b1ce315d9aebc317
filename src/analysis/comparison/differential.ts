// What the comparison tests need to know about the gap between two series of losses.
import { dot, maxAbs, mean, range, sum } from '../../numerics/vector.js';

export interface Differential {
  mean: number;
  /** The gaps less their mean. */
  centred: Float64Array;
  /** A gap below this is rounding error. */
  rounding: number;
  /** Whether every gap is. */
  tied: boolean;
}

export function differential(first: Float64Array, second: Float64Array): Differential {
  const gaps = first.map((loss, t) => loss - second[t]);
  const rounding = 1e-10 * Math.min(mean(first.map(Math.abs)), mean(second.map(Math.abs)));
  const average = mean(gaps);
  return { mean: average, centred: gaps.map((gap) => gap - average), rounding, tied: maxAbs(gaps) <= rounding };
}

export function autocovariance(centred: Float64Array, lag: number): number {
  return dot(centred.subarray(lag), centred) / centred.length;
}

/**
 * Andrews' (1991) AR(1) rule for Bartlett weights, 1.1447 (4ρ²n/(1 − ρ²)²)^⅓, on the n sums of `width` rows each, in
 * rows. ρ is lowered by its standard error, so that noise alone asks for few lags.
 */
function andrewsLength(centred: Float64Array, width: number): number {
  const count = Math.floor(centred.length / width);
  const sums = Float64Array.from(range(count), (k) => sum(centred.subarray(k * width, (k + 1) * width)));
  const rho = Math.max(0, autocovariance(sums, 1) / autocovariance(sums, 0) - 1 / Math.sqrt(count)) || 0;
  return width * 1.1447 * Math.cbrt((4 * rho ** 2 * count) / (1 - rho ** 2) ** 2);
}

/**
 * How many lags to allow for. Andrews' length is the best for a variance, but leaves a bias that makes tests reject too
 * often, so it is doubled. It is also taken on sums of rows, which show the slow drift of volatility that day-to-day
 * noise hides. The result is at least √T and twice the overlap of the forecasts, and at most a fifth of the series.
 */
export function dependenceLength({ centred, tied }: Differential, horizon: number): number {
  const count = centred.length;
  const root = Math.sqrt(count);
  const andrews = tied ? 0 : Math.max(andrewsLength(centred, 1), andrewsLength(centred, Math.ceil(root / 2)));
  return Math.ceil(Math.min(Math.max(2 * andrews, root, 2 * (horizon - 1)), count / 5));
}

/**
 * A long-run variance with Bartlett weights over a share b of the series is too small by the factor 1 − b + b²/3, and
 * has about 1.5/b degrees of freedom.
 */
export function varianceNoise(length: number, count: number): { bias: number; degreesOfFreedom: number } {
  const share = length / count;
  return { bias: 1 - share + share ** 2 / 3, degreesOfFreedom: Math.min(count - 1, 1.5 / share) };
}
