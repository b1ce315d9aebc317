import { studentCdf } from '../../numerics/distributions.js';
import { autocovariance, dependenceLength, differential, varianceNoise } from './differential.js';

export interface DieboldMariano {
  /** The first loss less the second: below zero where the first is better. */
  meanDifference: number;
  statistic: number;
  /** Two-sided. */
  pValue: number;
  lags: number;
}

/** Tests for equal expected loss, with a Newey–West standard error for whose own noise the p-value allows. */
export function dieboldMariano(
  first: Float64Array,
  second: Float64Array,
  { horizon = 1, lags: given }: { horizon?: number; lags?: number } = {},
): DieboldMariano {
  const count = first.length;
  const gap = differential(first, second);
  const lags = Math.min(given ?? dependenceLength(gap, horizon), count - 1);
  if (gap.tied) return { meanDifference: 0, statistic: 0, pValue: 1, lags };
  let variance = autocovariance(gap.centred, 0);
  for (let lag = 1; lag <= lags; lag++) variance += 2 * (1 - lag / (lags + 1)) * autocovariance(gap.centred, lag);
  const error = Math.max(Math.sqrt(Math.max(variance, 0) / count), gap.rounding, 1e-10 * Math.abs(gap.mean));
  const statistic = gap.mean / error;
  const { bias, degreesOfFreedom } = varianceNoise(lags + 1, count);
  const pValue = 2 * studentCdf(-Math.abs(statistic) * Math.sqrt(bias), degreesOfFreedom);
  return { meanDifference: gap.mean, statistic, pValue, lags };
}
