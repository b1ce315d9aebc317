// Whether what was read as one asset is several. Evidence: a column of labels that was left out, and jumps where it changes.
import { option, say } from '../../core/advice.js';
import type { Matrix } from '../../numerics/matrix.js';
import { range } from '../../numerics/vector.js';
import type { Cell } from '../grid.js';
import type { ReadOptions } from '../options.js';
import { ambiguous } from '../report.js';
import { median } from './behaviour.js';
import type { Roles } from './columns.js';
import { namesOf, optionFor, titlesOf, type Sheet } from './sheet.js';
import { namesAssetsSurely } from './words.js';

const MOST_ROWS = 100_000;
const MOST_LABELS = 10;

/** The moves of a price between rows of one label, and from one label to another. */
function movesByLabel(labels: readonly Cell[], prices: readonly number[]): { within: number[]; across: number[] } {
  const moves = { within: [] as number[], across: [] as number[] };
  const lastOf = new Map<Cell, number>();
  labels.forEach((label, t) => {
    const last = lastOf.get(label);
    if (last !== undefined && last !== prices[t]) moves.within.push(Math.abs(Math.log(prices[t] / last)));
    if (t > 0 && label !== labels[t - 1]) moves.across.push(Math.abs(Math.log(prices[t] / prices[t - 1])));
    lastOf.set(label, prices[t]);
  });
  return moves;
}

/** A contract that rolls or a ticker that changes leaves the price where it was, and stays one asset. */
export function refuseMergedAssets(
  sheet: Sheet,
  roles: Roles,
  values: Matrix,
  { kind, assetColumn }: ReadOptions,
): void {
  if (roles.asset !== undefined || assetColumn || roles.dates.length !== 1 || values.cols > 1) return;
  const [{ dates }] = roles.dates;
  const order = range(Math.min(values.rows, MOST_ROWS))
    .filter((t) => !Number.isNaN(values.data[t]))
    .sort((s, t) => (dates[s] < dates[t] ? -1 : 1));
  for (const column of roles.texts.slice(0, MOST_LABELS)) {
    const labels = order.map((t) => sheet.grid.cell(sheet.rows[t], column));
    const named = namesOf(sheet, column).some(namesAssetsSurely);
    const { within, across } = movesByLabel(
      labels,
      order.map((t) => values.data[t]),
    );
    if (labels.includes('') || across.length < (named ? 1 : 5)) continue;
    if (kind === 'prices' ? median(across) > 10 * median(within) : named)
      ambiguous(
        'layout',
        say`${titlesOf(sheet, [column])} may name several assets. Use ${option('assetColumn', optionFor(sheet, column))} if it does, or ${option('assetColumn', 'none')} if the rows are all one asset’s.`,
      );
  }
}
