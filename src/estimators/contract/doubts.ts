import type { Warning } from '../../core/errors.js';
import type { Model } from './model.js';

/** What the model itself doubts, as it stands now, in an answer about these columns. */
export function doubtsOf(model: Model, columns: readonly number[]): Warning[] {
  const { estimator, snapshot } = model;
  if (!estimator.doubts) return [];
  const variances = model.forecast().volatility.map((volatility, j) => (volatility / snapshot.scales[j]) ** 2);
  return estimator.doubts(snapshot.state, variances, snapshot.assets, columns);
}
