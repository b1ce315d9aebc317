// How much safer than it is an optimised portfolio looks, when few rows estimate the covariance of many assets.
import type { Warning } from '../../core/errors.js';

const MATERIAL = 1.1;

export interface Evidence {
  /** The number of equally weighted rows that the correlations rest on. */
  rows: number;
  /** Whether the model shrinks or structures the covariance. */
  regularised: boolean;
}

/**
 * True over stated volatility, for `free` weights chosen on T rows. For a sample covariance the stated variance is too
 * low by (T − n)/(T − 1) and the true one too high by (T − 2)/(T − n − 1) (Kan and Smith 2008). With structure, what is
 * left is the noise in the loadings on a common factor, which the optimiser takes for a hedge: about 1 + n/T in variance.
 */
export function flattery({ rows, regularised }: Evidence, free: number): number {
  if (regularised) return Math.sqrt(1 + (free - 1) / rows);
  const left = Math.max(rows - free, 2);
  return Math.sqrt(((rows - 1) * (rows - 2)) / (left * (left - 1)));
}

export function flatteryWarnings(evidence: Evidence, free: number, volatility: number): Warning[] {
  const ratio = flattery(evidence, free);
  if (!(ratio > MATERIAL)) return [];
  const message = `These weights were chosen on about ${Math.round(evidence.rows)} rows for ${free} assets, so they fit the noise and look safer than they are. Expect ${evidence.regularised ? 'roughly' : 'about'} ${ratio.toPrecision(2)} times the stated volatility, or ${(ratio * volatility).toPrecision(2)}. More rows, fewer assets or tighter bounds narrow the gap, and a backtest measures it.`;
  return [{ code: 'optimistic-risk', message }];
}
