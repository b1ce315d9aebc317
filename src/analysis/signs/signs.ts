import type { Evidence } from './flattery.js';
import type { Lag, Overnight } from './timing.js';

/** Plain data, found by the fit. */
export interface Signs {
  lags: Lag[];
  overnight: Overnight[];
  evidence: Evidence;
}
