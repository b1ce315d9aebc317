// The rows of an update: their form, their checks, and which of them are new to the model.
import { z } from 'zod';
import { CovariaError, listNames } from '../core/errors.js';
import { leastValue } from '../ingest/dataset.js';
import { dateSchema } from '../ingest/dates.js';
import { assetNameSchema, LIMITS } from '../ingest/options.js';
import type { LiveModel } from './model.js';
import { locateAssets } from './by-name.js';
import { digestRow, ROWS_REMEMBERED } from './ledger.js';

export const batchSchema = z.strictObject({
  assets: z
    .array(assetNameSchema)
    .max(LIMITS.assets)
    .optional()
    .describe('The names of the columns, in any order (default: the model’s assets, in its order).'),
  dates: z.array(dateSchema).max(ROWS_REMEMBERED).nullable().optional().describe('One for each row.'),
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
});
export type Batch = z.output<typeof batchSchema>;

export interface BatchRow {
  date: string | null;
  /** As a message should name it. */
  label: string;
  /** In the order of the model's assets. NaN is missing. */
  values: Float64Array;
}

const malformed = (detail: string): CovariaError => new CovariaError('invalid-request', detail, { status: 400 });
const timeOf = ({ date }: BatchRow): number => Date.parse(date as string);

function refuseMisshapen({ assets: names, dates, values, kind, unit }: Batch, live: LiveModel): void {
  const width = (names ?? live.snapshot.assets).length;
  const ragged = values.findIndex((row) => row.length !== width);
  if (ragged >= 0)
    throw malformed(
      `values[${ragged}] has ${values[ragged].length} entries for ${width} assets. Use null for a missing value.`,
    );
  if (dates && dates.length !== values.length)
    throw malformed(`There are ${dates.length} dates for ${values.length} rows of values.`);
  if (kind === 'prices' && unit === 'percent' && live.returns !== 'difference')
    throw malformed('"unit": "percent" applies to returns, not prices.');
  if (kind === 'prices' && !live.lastPrices)
    throw new CovariaError(
      'returns-needed',
      'This model was fitted from returns, so it has no last prices. Send returns.',
    );
}

function refuseImpossible({ label, values }: BatchRow, kind: Batch['kind'], { snapshot, returns }: LiveModel): void {
  const j = values.findIndex((value) => value < leastValue(kind ?? 'returns', returns));
  if (j < 0) return;
  const assets = [snapshot.assets[j]];
  const rule = kind === 'prices' ? 'a price must be above 0' : 'a simple return cannot be below −1';
  throw new CovariaError('impossible-value', `${listNames(assets)} is ${values[j]} at ${label}, but ${rule}.`, {
    assets,
  });
}

/** A date may repeat only with the same values. */
function sortByDate(rows: BatchRow[]): BatchRow[] {
  const sorted = rows.toSorted((a, b) => timeOf(a) - timeOf(b));
  return sorted.filter((row, k) => {
    if (k === 0 || timeOf(sorted[k - 1]) !== timeOf(row)) return true;
    if (digestRow(row.values) === digestRow(sorted[k - 1].values)) return false;
    throw new CovariaError('duplicate-date', `${row.label} appears twice with different values. Keep one of the rows.`);
  });
}

/** The rows in the order of time and of the model's assets. */
export function readBatch(batch: Batch, live: LiveModel): BatchRow[] {
  const { assets } = live.snapshot;
  const columns = batch.assets ? locateAssets(batch.assets, assets) : assets.map((_, j) => j);
  if (columns.length < assets.length) {
    const named = new Set(columns);
    const absent = assets.filter((_, j) => !named.has(j));
    const detail = `The rows lack ${listNames(absent)}. Name every asset of the model, with null for a missing value.`;
    throw new CovariaError('missing-asset', detail, { assets: absent });
  }
  refuseMisshapen(batch, live);
  const unit = batch.unit === 'percent' ? 0.01 : 1;
  const rows = batch.values.map((given, t): BatchRow => {
    const values = new Float64Array(assets.length);
    given.forEach((value, k) => (values[columns[k]] = value === null ? NaN : value * unit));
    const date = batch.dates?.[t] ?? null;
    return { date, label: date ?? `row ${t + 1}`, values };
  });
  for (const row of rows) refuseImpossible(row, batch.kind, live);
  return batch.dates ? sortByDate(rows) : rows;
}

/** The rows after the model's last. Any other must be one that it has taken in, with the same values. */
export function newRows(rows: BatchRow[], kind: Batch['kind'], { ledger, asOf }: LiveModel): BatchRow[] {
  const { times } = ledger;
  if (rows[0].date === null || times.length === 0) return rows;
  const latest = times[times.length - 1];
  const advice = `Nothing was changed. Send only rows after ${asOf ?? new Date(latest).toJSON()}, or fit the model again.`;
  const conflict = (code: string, detail: string): CovariaError =>
    new CovariaError(code, `${detail} ${advice}`, { status: 409 });
  const known = kind === 'prices' ? ledger.prices : ledger.returns;
  let carried = rows[0].values;
  return rows.filter((row) => {
    const { date, label, values } = row;
    // A fit's dataset has dropped its empty rows and carried prices over gaps, which its file still shows.
    carried = kind === 'prices' ? carried.map((last, j) => (Number.isNaN(values[j]) ? last : values[j])) : values;
    // A row with a day and no time stands for the whole of that day.
    const sameDay = asOf?.length === 10 && date?.startsWith(asOf);
    const time = sameDay ? latest : timeOf(row);
    if (time > latest) return true;
    const at = times.lastIndexOf(time);
    if (at < 0 && values.every(Number.isNaN)) return false;
    if (at < 0 && time < times[0] && times.length === ROWS_REMEMBERED)
      throw conflict('earlier-row', `${label} is older than the ${ROWS_REMEMBERED} rows that the model remembers.`);
    if (at < 0) throw conflict('earlier-row', `${label} is before the model’s last row, and was never applied.`);
    const digest = digestRow(values);
    if (digest === known[at] || digestRow(carried) === known[at]) return false;
    if (kind === 'prices' && digest === ledger.quotes?.[at]) return false;
    throw conflict('contradicting-row', `The model has already taken in other ${kind ?? 'returns'} for ${label}.`);
  });
}
