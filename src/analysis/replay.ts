// What a window of past rows would do to today's holdings.
import type { Panel } from '../core/panel.js';
import type { Covariance } from '../numerics/covariance.js';
import { rowView } from '../numerics/matrix.js';
import { gapFiller } from './conditional.js';
import type { Valuation } from './money.js';

/**
 * The gain on a unit of each of the `columns` over the consecutive `rows`. Where no return of an asset covers a row, it
 * takes its mean given the other assets' returns, under `sigma`; `filled` lists such columns.
 */
export function replayGains(
  { values, spans }: Panel,
  rows: number[],
  columns: number[],
  sigma: Covariance,
  valuations: Valuation[],
): { gains: Float64Array; filled: number[] } {
  const fill = gapFiller(sigma);
  const totals = new Float64Array(columns.length);
  const filled = new Set<number>();
  // Going backwards, a return that spans several rows is met before the rows that it covers.
  const coveredFrom = new Float64Array(columns.length).fill(Infinity);
  for (const t of rows.toReversed()) {
    const row = rowView(values, t);
    const spanOf = (j: number): number => spans?.[t * values.cols + j] ?? 1;
    let guess: Float64Array | undefined;
    columns.forEach((j, k) => {
      if (!Number.isNaN(row[j])) {
        totals[k] += valuations[j].additive(row[j]);
        coveredFrom[k] = t + 1 - spanOf(j);
      } else if (t < coveredFrom[k]) {
        guess ??= fill(row.map((value, i) => (spanOf(i) > 1 ? NaN : value)));
        totals[k] += valuations[j].additive(guess[j]);
        filled.add(j);
      }
    });
  }
  return {
    gains: totals.map((total, k) => valuations[columns[k]].gain(total)),
    filled: [...filled].sort((a, b) => a - b),
  };
}
