// Each asset's recent mean, kept up to date row by row, to tell when a model's constant mean no longer holds.
import { spansAt, type Panel } from '../../core/panel.js';
import { rowView } from '../../numerics/matrix.js';

const DECAY = 0.5 ** (1 / 60);
/** Older rows have no weight to speak of. */
const LATEST_ROWS = 600;
const LEAST_WEIGHT = 25;
/** In standard errors. */
const SIGNIFICANT = 6;

/** Exponentially weighted sums of 1, r and r². Plain data. */
export interface RecentMeans {
  weights: Float64Array;
  sums: Float64Array;
  squares: Float64Array;
}

export function noRecentMeans(size: number): RecentMeans {
  return { weights: new Float64Array(size), sums: new Float64Array(size), squares: new Float64Array(size) };
}

export function addToMeans({ weights, sums, squares }: RecentMeans, row: Float64Array, spans?: Uint16Array): void {
  for (let j = 0; j < row.length; j++) {
    const value = spans ? row[j] / spans[j] : row[j];
    if (Number.isNaN(value)) continue;
    weights[j] = DECAY * weights[j] + 1;
    sums[j] = DECAY * sums[j] + value;
    squares[j] = DECAY * squares[j] + value * value;
  }
}

export function recentMeansOf(panel: Panel): RecentMeans {
  const { values } = panel;
  const recent = noRecentMeans(values.cols);
  for (let t = Math.max(0, values.rows - LATEST_ROWS); t < values.rows; t++)
    addToMeans(recent, rowView(values, t), spansAt(panel, t));
  return recent;
}

/** Asset j's recent mean if it plainly differs from `mean`, and else undefined. */
export function movedMean({ weights, sums, squares }: RecentMeans, j: number, mean: number): number | undefined {
  const weight = weights[j];
  if (!(weight >= LEAST_WEIGHT)) return undefined;
  const recent = sums[j] / weight;
  const variance = Math.max(0, squares[j] / weight - recent * recent);
  // (Σw)²/Σw² for geometric weights.
  const rows = (weight * (1 + DECAY)) / (2 - weight * (1 - DECAY));
  const gap = Math.abs(recent - mean);
  return gap > SIGNIFICANT * Math.sqrt(variance / rows) && gap > 1e-6 * Math.abs(mean) ? recent : undefined;
}
