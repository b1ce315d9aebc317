import { z } from 'zod';
import { naming, say } from '../core/advice.js';
import { codedError, listNames, type Warning } from '../core/errors.js';
import { rowLabel, type Panel, type Shape } from '../core/panel.js';
import { constantColumns } from '../estimators/contract/sample.js';
import { column, submatrix } from '../numerics/matrix.js';
import { range } from '../numerics/vector.js';
import { refuseRepeatedNames, requireSeries } from './build.js';
import { completePart } from './complete.js';
import { outlineOf, returnsOf, typedAs, type Dataset, type Outline } from './dataset.js';
import { dateSchema } from './dates.js';
import { assetNameSchema, LIMITS } from './options.js';
import { raggedPanel, type LatestQuotes } from './ragged.js';
import { isScreening, screenReturns } from './screen.js';
import { originOf } from './moves.js';

export const selectionSchema = z.strictObject({
  assets: z
    .array(assetNameSchema)
    .min(1)
    .max(LIMITS.assets)
    .optional()
    .describe('The assets to use, in this order (default: all).'),
  from: dateSchema.optional().describe('The first date to use.'),
  to: dateSchema.optional().describe('The last date to use.'),
  gaps: z
    .enum(['auto', 'drop-rows', 'drop-assets', 'refuse'])
    .optional()
    .describe(
      'What to leave out where returns are missing. The default, auto, drops assets that have ended and then, unless the model takes gaps, incomplete rows.',
    ),
  constantAssets: z
    .enum(['refuse', 'drop'])
    .optional()
    .describe(
      'What to do with an asset whose returns never vary (default refuse, but a model that takes gaps drops a few such assets from data with gaps).',
    ),
});
export type Selection = z.output<typeof selectionSchema>;

export interface Selected {
  /** Complete, unless gaps were asked for. */
  panel: Panel;
  warnings: Warning[];
  /** Each asset's latest price, if the dataset holds prices. */
  lastPrices: Float64Array | null;
  /** With gaps: the number of rows since each of those prices. */
  priceAges?: Uint16Array;
  latestQuotes?: LatestQuotes;
}

export interface Tolerance {
  /** The model takes gaps. With `data.gaps` "auto", the panel then has every trading day, with NaN and spans. */
  gaps?: boolean;
  /** With `gaps`, assets that have ended stay in, as a backtest needs. */
  keepEnded?: boolean;
}

/** A `to` without a time takes in the whole of its day. */
export function rowsBetween(dates: readonly string[], from?: string, to?: string): number[] {
  return range(dates.length).filter((t) => (!from || dates[t] >= from) && (!to || dates[t].slice(0, to.length) <= to));
}

const FROM_AND_TO = say`${naming('data.from', [], 'from')} and ${naming('data.to', [], 'to')}`;

function locate(
  { assets, dates, rows }: Outline,
  { assets: wanted = assets, from, to }: Selection,
): { rows: number[]; columns: number[] } {
  refuseRepeatedNames(wanted);
  const positions = new Map(assets.map((name, j) => [name, j]));
  requireSeries(wanted, assets);
  if (!dates && (from ?? to))
    throw codedError('undated-data', say`The rows are undated, so ${FROM_AND_TO} cannot apply.`);
  const inside = dates ? rowsBetween(dates, from, to) : range(rows);
  if (inside.length === 0)
    throw codedError(
      'too-few-rows',
      say`No row lies between ${FROM_AND_TO}: the data run from ${rowLabel(dates, 0)} to ${rowLabel(dates, rows - 1)}.`,
    );
  return { rows: inside, columns: wanted.map((name) => positions.get(name) as number) };
}

/** The most that a selection can come to, before rows with gaps are left out. */
export function selectedShape(outline: Outline, selection: Selection): Shape {
  const { rows, columns } = locate(outline, selection);
  return { rows: rows.length, assets: columns.length };
}

function doubtsIn(panel: Panel, dataset: Dataset): Warning[] {
  const { assets, rows } = outlineOf(dataset);
  const whole = panel.values.rows === rows && assets.every((asset, j) => panel.assets[j] === asset);
  if (dataset.screened && whole && !dataset.carried && !panel.spans) return dataset.warnings.filter(isScreening);
  return screenReturns(panel, (j) => column(panel.values, j), originOf(dataset.kind, dataset, panel.assets));
}

/** The same, with the dates at its ends. */
export function selectedExtent(
  outline: Outline,
  selection: Selection,
): Shape & Record<'firstDate' | 'lastDate', string | null> {
  const { rows, columns } = locate(outline, selection);
  const [firstDate, lastDate] = [rows[0], rows[rows.length - 1]].map((t) => outline.dates?.[t] ?? null);
  return { assets: columns.length, rows: rows.length, firstDate, lastDate };
}

/** The rows and assets that a job works on, with a warning for all that was left out or looks wrong. */
export function selectPanel(
  dataset: Dataset,
  selection: Selection,
  { gaps = false, keepEnded = false }: Tolerance = {},
): Selected {
  const { assets, constantAssets, gaps: policy = 'auto' } = selection;
  const selected =
    gaps && policy === 'auto'
      ? raggedPanel(dataset, locate(outlineOf(dataset), selection), { keepEnded, named: !!assets, constantAssets })
      : selectComplete(dataset, selection);
  const { panel, warnings } = selected;
  const { differences } = typedAs(dataset, panel.assets);
  const doubts = doubtsIn(panel, dataset);
  return { ...selected, panel: { ...panel, ...(differences && { differences }) }, warnings: [...warnings, ...doubts] };
}

function selectComplete(dataset: Dataset, selection: Selection): Selected {
  const all = returnsOf(dataset);
  const policy = selection.gaps ?? 'auto';
  // An asset that was asked for by name is not dropped unasked.
  const complete = completePart(
    all,
    locate(outlineOf(dataset), selection),
    policy === 'auto' && selection.assets ? 'drop-rows' : policy,
  );
  const { rows, warnings } = complete;
  let { columns } = complete;
  const constant =
    selection.constantAssets === 'drop'
      ? constantColumns(submatrix(all.values, rows, columns)).map((k) => columns[k])
      : [];
  if (constant.length > 0 && constant.length < columns.length) {
    const assets = constant.map((j) => all.assets[j]);
    warnings.push({ code: 'assets-left-out', message: `${listNames(assets)} never vary, and were left out.`, assets });
    columns = columns.filter((j) => !constant.includes(j));
  }
  const { dates } = all;
  const panel = {
    assets: columns.map((j) => all.assets[j]),
    dates: dates && rows.map((t) => dates[t]),
    values: submatrix(all.values, rows, columns),
  };
  const lastPrices =
    dataset.kind === 'prices' ? submatrix(dataset.table.values, [rows[rows.length - 1] + 1], columns).data : null;
  return { panel, warnings, lastPrices };
}
