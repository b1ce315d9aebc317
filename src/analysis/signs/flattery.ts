// How much safer than it is an optimised portfolio looks, when few rows estimate the covariance of many assets.
import type { Warning } from '../../core/errors.js';
import type { Fitted } from '../../estimators/contract/fit.js';
import { rowView, type Matrix } from '../../numerics/matrix.js';
import { dot, mean as meanOf, range, sum } from '../../numerics/vector.js';

const MATERIAL = 1.1;

export interface Evidence {
  /** The number of equally weighted rows that the correlations rest on. */
  rows: number;
  /** Whether the model shrinks or structures the covariance. */
  regularised: boolean;
  /** For linear shrinkage: the share of the true volatility that each free weight hides. */
  hiddenByWeight?: number;
  /** For a model that corrects most of it by itself: the most that is left. */
  ceiling?: number;
}

/**
 * For Σ = (1 − δ)X′X/T + δF, by generalised cross-validation (Craven and Wahba 1979): had a row been left out of X, the
 * minimum-variance portfolio's return on it would be 1/(1 − h) times as large, h being the row's leverage.
 */
export function hiddenByShrinkage(fitted: Fitted, values: Matrix, intensity: number): number | undefined {
  const { rows, cols } = values;
  if (cols < 0.05 * rows) return undefined;
  const { mean, sigma } = fitted.model.forecast();
  const leverage = ((1 - intensity) * fitted.meanDistance() + Number(mean.some((value) => value !== 0))) / rows;
  const direction = sigma.solve(mean.map(() => 1));
  const centre = dot(direction, mean);
  const inSample = meanOf(range(rows).map((t) => (dot(direction, rowView(values, t)) - centre) ** 2));
  const statedOverTrue = Math.abs(1 - leverage) * Math.sqrt(sum(direction) / inSample);
  return Math.max(0, 1 - statedOverTrue) / cols || 0;
}

/**
 * True over stated volatility, for `free` weights chosen on T rows. For a sample covariance the stated variance is too
 * low by (T − n)/(T − 1) and the true one too high by (T − 2)/(T − n − 1) (Kan and Smith 2008). With structure, what is
 * left is the noise in the loadings on a common factor, which the optimiser takes for a hedge: up to 1 + n/T in variance.
 */
function flattery({ rows, regularised, hiddenByWeight, ceiling = Infinity }: Evidence, free: number): number {
  if (hiddenByWeight !== undefined) return 1 / (1 - free * hiddenByWeight);
  if (regularised) return Math.min(ceiling, Math.sqrt(1 + (free - 1) / rows));
  const left = Math.max(rows - free, 2);
  return Math.sqrt(((rows - 1) * (rows - 2)) / (left * (left - 1)));
}

export function flatteryWarnings(evidence: Evidence, free: number, volatility: number): Warning[] {
  const ratio = flattery(evidence, free);
  if (!(ratio > MATERIAL)) return [];
  const how = evidence.regularised && evidence.hiddenByWeight === undefined ? 'up to about' : 'about';
  const message = `These weights were chosen on about ${Math.round(evidence.rows)} rows for ${free} assets, so they fit the noise and look safer than they are. Expect ${how} ${Number(ratio.toPrecision(2))} times the stated volatility, or ${(ratio * volatility).toPrecision(2)}. More rows, fewer assets or tighter bounds narrow the gap, and a backtest measures it.`;
  return [{ code: 'optimistic-risk', message }];
}
