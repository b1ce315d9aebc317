// The rows of an update: in the order of the model's assets, after the checks that need no more than the model's assets.
import { field, say, type Text } from '../../core/advice.js';
import { codedError, listNames, type CovariaError } from '../../core/errors.js';
import { refuseRepeatedNames } from '../../ingest/build.js';
import { leastValue, returnTypes } from '../../ingest/dataset.js';
import { canonicalDate } from '../../ingest/dates.js';
import { quantile, range } from '../../numerics/vector.js';
import { unknownAssets } from '../../ingest/by-name.js';
import { digestRow } from '../digests.js';
import { typesOf, type LiveModel } from '../model.js';
import { openModel } from '../open.js';
import type { Observations } from './schemas.js';

/** In standard deviations of the forecast: beyond these, positive values are prices. */
const PRICE_SIZE = { ofPrices: 25, ofReturns: 1000 };
/** A level within so many deviations of zero looks like its own difference. */
const NEAR_ZERO = 5;

export interface SentRow {
  date: string | null;
  /** As a message should name it. */
  label: string;
  /** The model's assets in their order, then the extra ones. NaN is missing. */
  values: Float64Array;
  /** How many values it had for assets that the model has never had. */
  strays: number;
}

export interface AlignedRows {
  /** In order of time. */
  rows: SentRow[];
  /** The model's assets that have no column, and the columns that may be added to it. */
  absent: string[];
  extra: string[];
  /** The columns that go nowhere. */
  passedOver: string[];
  /** How many values they hold. */
  ignored: number;
}

const malformed = (detail: Text): CovariaError => codedError('invalid-request', detail);
const timeOf = ({ date }: SentRow): number => Date.parse(date as string);

function refuseMisshapen(input: Observations, live: LiveModel): void {
  const { assets: names, dates, values = [], kind, unit, actions, remove, confirm } = input;
  if (!input.values && !(actions ?? remove ?? confirm))
    throw malformed(
      say`An update needs values, or else ${field('actions')}, ${field('remove')} or ${field('confirm')}.`,
    );
  const width = (names ?? live.snapshot.assets).length;
  const ragged = values.findIndex((row) => row.length !== width);
  if (ragged >= 0)
    throw malformed(
      `values[${ragged}] has ${values[ragged].length} entries for ${width} assets. Use null for a missing value.`,
    );
  if (dates && dates.length !== values.length)
    throw malformed(`There are ${dates.length} dates for ${values.length} rows of values.`);
  if (kind === 'prices' && unit === 'percent' && !typesOf(live).includes('difference'))
    throw malformed(say`${field('unit', 'percent')} applies to returns and to yields, not prices.`);
  if (kind === 'prices' && !live.lastPrices)
    throw codedError('returns-needed', 'This model was fitted from returns, so it has no last prices. Send returns.');
}

function refuseImpossible(
  { label, values }: SentRow,
  names: string[],
  kind: Observations['kind'],
  least: number[],
): void {
  const j = values.findIndex((value, k) => value < least[k]);
  if (j < 0) return;
  const assets = [names[j]];
  const rule = kind === 'prices' ? 'a price must be above 0' : 'a simple return cannot be below −1';
  throw codedError('impossible-value', `${listNames(assets)} is ${values[j]} at ${label}, but ${rule}.`, {
    assets,
  });
}

/** Prices that would pass for returns are refused unless `kind` insists. */
export function refuseDisguisedPrices({ label, values }: Pick<SentRow, 'label' | 'values'>, live: LiveModel): void {
  const [last, types, { volatility }] = [live.lastPrices, typesOf(live), openModel(live.snapshot).forecast()];
  const isNearZero = (j: number): boolean =>
    types[j] === 'difference' && Math.abs(last?.[j] ?? NaN) < NEAR_ZERO * volatility[j];
  const telling = range(types.length).filter((j) => !Number.isNaN(values[j]) && !isNearZero(j));
  const sizes = telling.map((j) => (Math.sign(last?.[j] || 1) * values[j]) / volatility[j]);
  if (sizes.length === 0 || sizes.some((size) => size <= 0)) return;
  const nearLast = last && telling.every((j) => Math.abs(values[j] / last[j] - 1) < 0.02);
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
export function storedDate(written: string, { asOf }: LiveModel): string {
  const [date, day] = [canonicalDate(written) as string, written.slice(0, 10)];
  const meansDay = /^.{10}[T ]00:00(:00(\.0+)?)?[+-](?!00:00)/.test(written) || !date.startsWith(day);
  return asOf?.length === 10 && meansDay ? day : date;
}

/** A file that grows each day still has the columns of assets that ended before the fit. */
function withNews(
  { assets: names = [], dates, values = [], file, adjusted }: Observations,
  live: LiveModel,
): Set<string> {
  if (!(file || adjusted) || !dates || !live.asOf) return new Set(names);
  const last = Date.parse(live.asOf);
  const later = values.filter((_, t) => Date.parse(storedDate(dates[t], live)) > last);
  return new Set(names.filter((_, k) => later.some((row) => !Number.isNaN(row[k] ?? NaN))));
}

export function refuseUnknown(names: string[], { snapshot, renamed = [] }: LiveModel): never {
  const [from, to] = renamed.findLast(([old]) => names.includes(old)) ?? [];
  const hint = from && to ? `${listNames([from])} has been renamed ${listNames([to])}. ` : '';
  throw unknownAssets(
    names,
    snapshot.assets,
    say`${hint}Set ${field('extraAssets', 'ignore', 'add')} for columns that it lacks.`,
  );
}

/** The columns that may join the model, and where each column goes: −1 for nowhere. */
function placeColumns(input: Observations, live: LiveModel): [string[], number[]] {
  const { assets: names, extraAssets = 'refuse' } = input;
  const { snapshot, retired } = live;
  const { assets } = snapshot;
  if (!names) return [[], assets.map((_, j) => j)];
  refuseRepeatedNames(names);
  const positions = new Map(assets.map((name, j) => [name, j]));
  const others = names.filter((name) => !positions.has(name));
  if (others.length === names.length) refuseUnknown(others, live);
  const gone = new Set(others.length > 0 ? retired : []);
  const unknown = others.filter((name) => !gone.has(name));
  const current = unknown.length > 0 && extraAssets === 'refuse' ? withNews(input, live) : new Set();
  const refused = unknown.filter((name) => current.has(name));
  if (refused.length > 0) refuseUnknown(refused, live);
  const extra = extraAssets === 'add' ? unknown : [];
  extra.forEach((name, k) => positions.set(name, assets.length + k));
  return [extra, names.map((name) => positions.get(name) ?? -1)];
}

export function alignRows(input: Observations, live: LiveModel): AlignedRows {
  const { assets } = live.snapshot;
  refuseMisshapen(input, live);
  if (!input.values) return { rows: [], absent: [], extra: [], passedOver: [], ignored: 0 };
  const [extra, columns] = placeColumns(input, live);
  const names = [...assets, ...extra];
  const { kind = 'returns', unit } = input;
  const types = returnTypes(live, names);
  const units = types.map((type) => (unit === 'percent' && (kind === 'returns' || type === 'difference') ? 0.01 : 1));
  const passedOver = (input.assets ?? []).filter((_, k) => columns[k] < 0);
  const gone = new Set(passedOver.length > 0 ? live.retired : []);
  let ignored = 0;
  const rows = input.values.map((given, t): SentRow => {
    const values = new Float64Array(names.length).fill(NaN);
    let strays = 0;
    for (let k = 0; k < given.length; k++) {
      const value = given[k] ?? NaN;
      if (Number.isNaN(value)) continue;
      if (columns[k] >= 0) values[columns[k]] = value * units[columns[k]];
      else {
        ignored++;
        if (!gone.has(input.assets?.[k] as string)) strays++;
      }
    }
    const date = input.dates ? storedDate(input.dates[t], live) : null;
    return { date, label: date ?? `row ${t + 1}`, values, strays };
  });
  const least = types.map((type) => leastValue(kind, type));
  for (const row of rows) refuseImpossible(row, names, kind, least);
  const named = input.assets && new Set(columns);
  const absent = named ? assets.filter((_, j) => !named.has(j)) : [];
  return { rows: input.dates ? sortByDate(rows) : rows, absent, extra, passedOver, ignored };
}
