// The rows of an update: their form, and the checks that need no more than the model's assets.
import { z } from 'zod';
import { field, say, type Text } from '../../core/advice.js';
import { codedError, listNames, type CovariaError } from '../../core/errors.js';
import { refuseRepeatedNames } from '../../ingest/build.js';
import { leastValue } from '../../ingest/dataset.js';
import { canonicalDate, writtenDateSchema } from '../../ingest/dates.js';
import { assetNameSchema, LIMITS } from '../../ingest/options.js';
import { quantile } from '../../numerics/vector.js';
import { unknownAssets } from '../../ingest/by-name.js';
import { digestRow, ROWS_REMEMBERED } from '../digests.js';
import type { LiveModel } from '../model.js';

/** In standard deviations of the forecast: beyond these, positive values are prices. */
const PRICE_SIZE = { ofPrices: 25, ofReturns: 1000 };

export const sentRowsSchema = z.strictObject({
  assets: z
    .array(assetNameSchema)
    .max(LIMITS.assets)
    .optional()
    .describe('The names of the columns, in any order (default: the model’s assets, in its order).'),
  dates: z.array(writtenDateSchema).max(ROWS_REMEMBERED).nullable().optional().describe('One for each row.'),
  values: z
    .array(z.array(z.number().nullable()).max(LIMITS.assets))
    .min(1)
    .max(ROWS_REMEMBERED)
    .describe('One row a period. null is a missing value.'),
  kind: z
    .enum(['returns', 'prices'])
    .optional()
    .describe('What the values are (default returns). Prices need a model that was fitted from prices.'),
  unit: z.enum(['decimal', 'percent']).optional().describe('Percent returns are divided by 100 on the way in.'),
  extraAssets: z
    .enum(['refuse', 'ignore', 'add'])
    .optional()
    .describe(
      'What to do with columns that the model lacks (default refuse). Only a model that takes gaps can add them.',
    ),
});

/** A file's rows are typed arrays, with NaN for a missing value. */
export type SentRows = Omit<z.output<typeof sentRowsSchema>, 'values'> & { values: ArrayLike<number | null>[] };

export interface SentRow {
  date: string | null;
  /** As a message should name it. */
  label: string;
  /** The model's assets in their order, then the extra ones. NaN is missing. */
  values: Float64Array;
}

export interface AlignedRows {
  /** In order of time. */
  rows: SentRow[];
  /** The model's assets that have no column, and the columns that may be added to it. */
  absent: string[];
  extra: string[];
}

const malformed = (detail: Text): CovariaError => codedError('invalid-request', detail);
const timeOf = ({ date }: SentRow): number => Date.parse(date as string);

function refuseMisshapen({ assets: names, dates, values, kind, unit }: SentRows, live: LiveModel): void {
  const width = (names ?? live.snapshot.assets).length;
  const ragged = values.findIndex((row) => row.length !== width);
  if (ragged >= 0)
    throw malformed(
      `values[${ragged}] has ${values[ragged].length} entries for ${width} assets. Use null for a missing value.`,
    );
  if (dates && dates.length !== values.length)
    throw malformed(`There are ${dates.length} dates for ${values.length} rows of values.`);
  if (kind === 'prices' && unit === 'percent' && live.returns !== 'difference')
    throw malformed(say`${field('unit', 'percent')} applies to returns, not prices.`);
  if (kind === 'prices' && !live.lastPrices)
    throw codedError('returns-needed', 'This model was fitted from returns, so it has no last prices. Send returns.');
}

function refuseImpossible({ label, values }: SentRow, names: string[], kind: SentRows['kind'], live: LiveModel): void {
  const least = leastValue(kind ?? 'returns', live.returns);
  const j = values.findIndex((value) => value < least);
  if (j < 0) return;
  const assets = [names[j]];
  const rule = kind === 'prices' ? 'a price must be above 0' : 'a simple return cannot be below −1';
  throw codedError('impossible-value', `${listNames(assets)} is ${values[j]} at ${label}, but ${rule}.`, {
    assets,
  });
}

/** Prices that would pass for returns are refused unless `kind` insists. */
export function refuseDisguisedPrices(
  { label, values }: Pick<SentRow, 'label' | 'values'>,
  volatility: Float64Array,
  last: Float64Array | null,
): void {
  const sizes = volatility.map((deviation, j) => values[j] / deviation).filter((size) => !Number.isNaN(size));
  if (sizes.length === 0 || sizes.some((size) => size <= 0)) return;
  const nearLast = last?.every((price, j) => Number.isNaN(values[j]) || Math.abs(values[j] / price - 1) < 0.02);
  if (!(nearLast && sizes.length > 1) && quantile(sizes, 0.5) < PRICE_SIZE[last ? 'ofPrices' : 'ofReturns']) return;
  const advice = say`${last ? say`Set ${field('kind', 'prices')} if they are, or` : 'This model takes only returns. Set'} ${field('kind', 'returns')} if they are not.`;
  throw codedError('looks-like-prices', say`The values at ${label} look like prices. ${advice}`);
}

/** A date may repeat only with the same values. */
function sortByDate(rows: SentRow[]): SentRow[] {
  const sorted = rows.toSorted((a, b) => timeOf(a) - timeOf(b));
  return sorted.filter((row, k) => {
    if (k === 0 || timeOf(sorted[k - 1]) !== timeOf(row)) return true;
    if (digestRow(row.values) === digestRow(sorted[k - 1].values)) return false;
    throw codedError('duplicate-date', `${row.label} appears twice with different values. Keep one of the rows.`);
  });
}

/** For a model of whole days, a stamp at midnight or on another day than in UTC means the day written, as in a file. */
function storedDate(written: string, { asOf }: LiveModel): string {
  const [date, day] = [canonicalDate(written) as string, written.slice(0, 10)];
  const meansDay = /^.{10}[T ]00:00(:00(\.0+)?)?[+-](?!00:00)/.test(written) || !date.startsWith(day);
  return asOf?.length === 10 && meansDay ? day : date;
}

type Sent = SentRows & { file?: object; revise?: boolean };

/** A file that grows each day still has the columns of assets that ended before the fit, or were retired. */
function withNews({ assets: names = [], dates, values, file, revise }: Sent, live: LiveModel): Set<string> {
  if (!file || revise || !dates || !live.asOf) return new Set(names);
  const last = Date.parse(live.asOf);
  const later = values.filter((_, t) => Date.parse(storedDate(dates[t], live)) > last);
  return new Set(names.filter((_, k) => later.some((row) => !Number.isNaN(row[k] ?? NaN))));
}

/** The columns that are not the model's, and where each column goes: −1 for nowhere. */
function placeColumns(batch: Sent, live: LiveModel): [string[], number[]] {
  const { assets: names, extraAssets = 'refuse' } = batch;
  const { snapshot, retired } = live;
  const { assets } = snapshot;
  if (!names) return [[], assets.map((_, j) => j)];
  refuseRepeatedNames(names);
  const positions = new Map(assets.map((name, j) => [name, j]));
  const unknown = names.filter((name) => !positions.has(name));
  const current = unknown.length > 0 && extraAssets === 'refuse' ? withNews(batch, live) : new Set();
  const refused = unknown.length === names.length ? unknown : unknown.filter((name) => current.has(name));
  if (refused.length > 0)
    throw unknownAssets(refused, assets, say`Set ${field('extraAssets', 'ignore', 'add')} for columns that it lacks.`);
  const gone = new Set(unknown.length > 0 ? retired : []);
  const extra = extraAssets === 'add' ? unknown.filter((name) => !gone.has(name)) : [];
  extra.forEach((name, k) => positions.set(name, assets.length + k));
  return [extra, names.map((name) => positions.get(name) ?? -1)];
}

export function alignRows(batch: Sent, live: LiveModel): AlignedRows {
  const { assets } = live.snapshot;
  const [extra, columns] = placeColumns(batch, live);
  refuseMisshapen(batch, live);
  const names = [...assets, ...extra];
  const unit = batch.unit === 'percent' ? 0.01 : 1;
  const rows = batch.values.map((given, t): SentRow => {
    const values = new Float64Array(names.length).fill(NaN);
    for (let k = 0; k < given.length; k++) if (columns[k] >= 0) values[columns[k]] = (given[k] ?? NaN) * unit;
    const date = batch.dates ? storedDate(batch.dates[t], live) : null;
    return { date, label: date ?? `row ${t + 1}`, values };
  });
  for (const row of rows) refuseImpossible(row, names, batch.kind, live);
  const named = batch.assets && new Set(columns);
  return {
    rows: batch.dates ? sortByDate(rows) : rows,
    absent: named ? assets.filter((_, j) => !named.has(j)) : [],
    extra,
  };
}
