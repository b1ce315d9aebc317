import { listNames, type Warning } from '../../core/errors.js';

/** From this many returns on, an asset borrows nothing from its peers. */
export const OWN_HISTORY = 120;

/** Whether an asset with so many returns is young beside a model of so many rows. */
export const isLate = (returns: number, rows: number): boolean => returns < Math.min(OWN_HISTORY, 0.8 * rows);

/** Names those of these columns that are young beside the model's `rows`. */
export function shortHistoryWarnings(
  { assets: names, observations }: { assets: readonly string[]; observations?: Int32Array },
  rows: number,
  columns: readonly number[],
): Warning[] {
  const young = columns.filter((j) => observations && isLate(observations[j], rows));
  if (young.length === 0) return [];
  const assets = young.map((j) => names[j]);
  const message = `With fewer than ${OWN_HISTORY} returns, the risk of ${listNames(assets)} is partly borrowed from other assets, and less certain.`;
  return [{ code: 'short-history', message, assets }];
}
