// Step 4 of Poignard and Asai (2022): the correlation Γ and the levels d̄. They come from the filter's predictions,
// which is what forecasts use.
import { inverseFromCholesky, logDeterminant } from '../../numerics/cholesky.js';
import { LOG_TWO_PI } from '../../numerics/distributions.js';
import { diagonal, scaleBothSides, toCorrelation, type Matrix } from '../../numerics/matrix.js';
import { gram } from '../../numerics/product.js';
import { dot, sum } from '../../numerics/vector.js';
import type { Sample } from '../contract/estimator.js';
import { checkCovariance } from '../contract/gate.js';

export interface CorrelationFit {
  correlation: Matrix;
  levels: Float64Array;
  /** diag(d̄)·Γ·diag(d̄) */
  base: Matrix;
  /** Of the one-step normal forecasts. */
  logLikelihood: number;
}

export function fitCorrelation(
  { returns, covariance, assets }: Sample,
  states: Matrix,
  source: 'residuals' | 'returns',
): CorrelationFit {
  const { rows, cols, data } = returns;
  const moments = gram({ rows, cols, data: data.map((value, k) => value * Math.exp(-states.data[k] / 2)) }, 1 / rows);
  const levels = diagonal(moments).map(Math.sqrt);
  const correlation = toCorrelation(source === 'residuals' ? moments : covariance);
  const { covariance: base, factor } = checkCovariance(scaleBothSides(correlation, levels), assets);
  const perRow = cols * LOG_TWO_PI + logDeterminant(factor) + dot(inverseFromCholesky(factor).data, moments.data);
  return {
    correlation,
    levels,
    base,
    logLikelihood: -0.5 * (rows * perRow + sum(states.data.subarray(0, data.length))),
  };
}
