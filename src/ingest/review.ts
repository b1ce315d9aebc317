// A look at the whole result, as a person would take one: do the columns hold what they seem to, on the dates they seem to?
import { option, say, type Text } from '../core/advice.js';
import { listNames, warning, type Warning, type WarningCode } from '../core/errors.js';
import type { Panel } from '../core/panel.js';
import { sliceRows } from '../numerics/matrix.js';
import { quantile, range } from '../numerics/vector.js';
import { clipped, leadOver } from './calendar/lead.js';
import { returnsOfAsset, returnTypes, type Dataset } from './dataset.js';

/** Patterns are looked for in this many of the latest rows. */
const RECENT_ROWS = 300;
/** The most assets that may have been taken for one. */
const MOST_MERGED = 30;

const warningOf = (code: WarningCode, assets: string[], text: Text): Warning[] =>
  assets.length > 0 ? [warning(code, text, assets)] : [];

/** Assets that seldom have values in two rows running, as a monthly series among daily ones. Comes before gaps are bridged. */
export function sparseAssets({ assets, dates, values: { cols, data } }: Panel): Warning[] {
  const [present, running] = [new Int32Array(cols), new Int32Array(cols)];
  for (let start = 0; dates && start < data.length; start += cols)
    for (let j = 0; j < cols; j++) {
      if (Number.isNaN(data[start + j])) continue;
      present[j]++;
      if (start > 0 && !Number.isNaN(data[start + j - cols])) running[j]++;
    }
  const sparse = assets.filter((_, j) => present[j] >= 6 && running[j] < present[j] / 10);
  const message = say`${listNames(sparse)} seldom has values in two rows running, so its returns do not span the same days as the others’. If it is weekly or monthly, send prices with ${option('frequency', 'weekly')} or ${option('frequency', 'monthly')}.`;
  return warningOf('different-calendars', sparse, message);
}

/** Whether prices leap on every row and are back where they were every few rows. */
function alternates(returns: Float64Array): boolean {
  const move = (lag: number): number => {
    const sums = range(Math.max(0, returns.length + 1 - lag)).map((t) =>
      returns.subarray(t, t + lag).reduce((sum, value) => sum + value),
    );
    return quantile(sums.map(Math.abs), 0.5);
  };
  const leap = returns.length >= 12 ? move(1) : 0;
  return leap > 0.05 && range(Math.min(MOST_MERGED, returns.length >> 2) - 1).some((k) => move(k + 2) < leap / 6);
}

/** Each asset is held against three, so that both sides of a shift are likely to be among them. */
function outOfStep(assets: string[], returns: Float64Array[]): Warning[] {
  for (const anchor of new Set([0, assets.length >> 1, assets.length - 1])) {
    const leads = returns.map((series, j) => (j === anchor ? 0 : leadOver(series, returns[anchor])));
    const lead = leads.find(Boolean);
    if (!lead) continue;
    const shifted = assets.filter((_, j) => leads[j] === lead);
    const message = `${listNames(shifted)} moves a row ${lead > 0 ? 'before' : 'after'} ${listNames([assets[anchor]])} far more than with it, so their correlation will be understated. Check that a date means the same day for both.`;
    return warningOf('out-of-step', [...shifted, assets[anchor]], message);
  }
  return [];
}

export function reviewDataset(dataset: Dataset): Warning[] {
  const { kind, returns, table } = dataset;
  const { assets, values } = table;
  const recent = { ...table, values: sliceRows(values, Math.max(0, values.rows - RECENT_ROWS), values.rows) };
  const seriesOf = (j: number, type: Dataset['returns']): Float64Array =>
    returnsOfAsset({ kind, table: recent }, j, type);
  const merged = kind === 'prices' && returns !== 'difference' && assets.length === 1 && alternates(seriesOf(0, 'log'));
  return [
    ...warningOf(
      'several-levels',
      merged ? assets : [],
      say`${listNames(assets)} jumps back and forth between levels, so its rows may belong to several assets. If a column names them, use ${option('assetColumn')}.`,
    ),
    ...outOfStep(
      assets,
      returnTypes(dataset, assets).map((type, j) => clipped(seriesOf(j, type))),
    ),
  ];
}
