// What the comparison tests need to know about the gap between two series of losses.
import { dot, maxAbs, mean } from '../../numerics/vector.js';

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
 * How many lags matter: Andrews' (1991) AR(1) rule for Bartlett weights, 1.1447 (4ρ²T/(1 − ρ²)²)^⅓. It is at least T^⅓,
 * for the slow drift that a small ρ hides, and twice the overlap of the forecasts; and at most half of the series.
 */
export function dependenceLength({ centred, tied }: Differential, horizon: number): number {
  const count = centred.length;
  const rho = tied ? 0 : autocovariance(centred, 1) / autocovariance(centred, 0) || 0;
  const andrews = 1.1447 * Math.cbrt((4 * rho ** 2 * count) / (1 - rho ** 2) ** 2);
  return Math.min(Math.ceil(Math.max(andrews, Math.cbrt(count), 2 * (horizon - 1))), Math.floor(count / 2));
}
