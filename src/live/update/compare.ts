// What an update's rows for known dates say about the model's past.
import { field, say } from '../../core/advice.js';
import { codedError, listNames, warningsWhere, type CovariaError, type Warning } from '../../core/errors.js';
import { isClosedOn } from '../../ingest/calendar/schedule.js';
import { presentIn } from '../../numerics/vector.js';
import { ROWS_REMEMBERED } from '../digests.js';
import type { Correction } from '../journal/entries.js';
import { UNJOURNALLED } from '../journal/history.js';
import { priceThen, type KnownRow } from '../journal/levels.js';
import { dateOf, type Restatement, type Row, type Step } from '../journal/steps.js';
import { typesOf, type LiveModel } from '../model.js';
import { compareReturns, seemRestated, type EarlierRow } from './by-returns.js';
import { outOfReach, type Known } from './known.js';
import type { UpdateRules } from './schemas.js';

export interface Comparison {
  /** Each at its place in the past. */
  edits: Step[];
  corrections: Correction[];
  inserted: string[];
  restated: Restatement['prices'];
  unlinked: number[];
  /** How many values could not be compared. */
  ignored: number;
  warnings: Warning[];
}

export const orNull = (value: number): number | null => (Number.isNaN(value) ? null : value);

/** A known row's values as prices or as returns, in the order of the present assets. Nothing if it cannot tell. */
function valuesOf(own: KnownRow, kind: Row['kind']): number[] | undefined {
  const { row, columns } = own;
  if (kind === 'prices' && row.kind === 'returns') {
    const prices = columns.map((_, j) => priceThen(own, j));
    const lost = row.values.filter((value) => !Number.isNaN(value)).length - prices.filter(Number.isFinite).length;
    return lost > 0 && row.place !== UNJOURNALLED ? undefined : prices;
  }
  const values = row.kind === kind ? row.values : row.returns;
  return values && columns.map((column) => values[column] ?? NaN);
}

/** Notes the row that is to stand at a date, if it differs. Where `given` has no value, the asset keeps its own. */
function merge(
  sent: EarlierRow,
  given: (j: number) => number | undefined,
  { live, known, rules, found }: Context,
): void {
  const { kind, missing } = rules;
  const own = known.at(sent.time);
  const { row, assets, columns, types } = own ?? (known.from(sent.time) as KnownRow);
  const names = live.snapshot.assets;
  const date = own ? (row.date as string) : sent.date;
  const old = own && valuesOf(own, kind);
  const unnamed = old ? [] : names.filter((_, j) => columns[j] >= 0 && given(j) === undefined);
  if (unnamed.length > 0 && (own || missing === 'refuse') && rules.revise) {
    const detail = `The model has no ${kind} for ${date} to keep, and the row lacks ${listNames(unnamed)}. Name every asset.`;
    throw codedError('missing-asset', detail, { assets: unnamed });
  }
  // The values of assets that have since been retired stay as they are.
  const kept = own && (row.kind === kind ? row.values : kind === 'returns' ? row.returns : undefined);
  const values = kept?.slice() ?? new Float64Array(assets.length).fill(NaN);
  const tolerance = rules.revise && row.kind === kind && row.place !== UNJOURNALLED ? 0 : 2e-7;
  const changed: number[] = [];
  names.forEach((asset, j) => {
    const was = old?.[j] ?? NaN;
    const now = given(j) ?? was;
    const unknown = columns[j] < 0 || (own && row.place === UNJOURNALLED && Number.isNaN(was + now));
    if (unknown) return void (found.ignored += Number(!Number.isNaN(given(j) ?? NaN)));
    values[columns[j]] = now;
    // A level that is summed from differences misses zero by their rounding.
    const size = Math.max(Math.abs(was), types[j] === 'difference' ? live.snapshot.scales[j] : 0);
    if (Object.is(was, now) || Math.abs(now - was) <= tolerance * size) return;
    changed.push(columns[j]);
    found.corrections.push({ date, asset, was: orNull(was), now: orNull(now) });
  });
  if (changed.length === 0) return;
  if (!own) found.inserted.push(date);
  const confirmed = own && row.confirmed?.filter((column) => !changed.includes(column));
  const rule = own && missing === 'refuse' ? row.missing : missing;
  const { place, fitted, adjusted, ignored } = row;
  found.edits.push({ place, date, kind, missing: rule, values, fitted, adjusted, ignored, confirmed });
}

interface Context {
  live: LiveModel;
  known: Known;
  rules: UpdateRules;
  found: Comparison;
}

function compareAdjusted(rows: EarlierRow[], correcting: boolean, context: Context): void {
  const { live, known, found } = context;
  const { prices, shifts, ...rest } = compareReturns(rows, { live, types: typesOf(live), known, correcting });
  for (const { before, at, column, to } of shifts) {
    const { row, assets, columns } = at.known;
    const [asset, from] = [assets[columns[column]], priceThen(before.known, column)];
    found.edits.push({ type: 'restatement', place: row.place, at: row.date as string, prices: [{ asset, from, to }] });
    found.corrections.push({ date: before.sent.date, asset: live.snapshot.assets[column], was: from, now: to });
  }
  for (const row of rows) {
    const own = prices.get(row);
    if (own) merge(row, (j) => own.get(j), context);
  }
  Object.assign(found, rest);
}

/** Whether the model's digest of a date is of the assets that a row has, so that another digest is a difference. */
export const isVouched = ({ digests }: LiveModel, time: number, absent: readonly string[]): boolean =>
  absent.length === 0 && !(time <= (digests.otherAssetsUntil ?? NaN));

/** It gives the rows that differ in a way that the model's own cannot show. */
function compareRaw(rows: EarlierRow[], absent: string[], context: Context): EarlierRow[] {
  const { live, known, found } = context;
  const lacking = new Set(absent);
  const { assets } = live.snapshot;
  return rows.filter((row) => {
    const own = known.at(row.time);
    const vouched = isVouched(live, row.time, absent);
    if (own ? own.row.place === UNJOURNALLED : !known.reaches(row.time)) {
      if (vouched) return true;
      const unseen = row.time < known.begins() || live.digests.times.includes(row.time);
      if (!own && unseen) found.ignored += presentIn(row.values).length;
      if (!own) return !unseen;
    }
    if (!known.from(row.time)) return true;
    merge(row, (j) => (lacking.has(assets[j]) ? undefined : row.values[j]), context);
    return false;
  });
}

function contradiction({ date, time }: Omit<EarlierRow, 'values'>, { live, rules, found }: Context): CovariaError {
  const { times } = live.digests;
  const last = live.asOf ?? new Date(times[times.length - 1]).toJSON();
  const advice = say`Nothing was changed. Send only rows after ${last}, or correct the model with ${field('revise', 'true')}.`;
  if (times.includes(time)) {
    const assets = found.corrections.filter((one) => !rules.adjusted || one.date <= date).map(({ asset }) => asset);
    const names = assets.length > 0 ? `, of ${listNames([...new Set(assets)], 3)}` : '';
    const raw = rules.kind === 'prices' && !rules.adjusted;
    const hint = raw ? say` If a vendor has rescaled them, set ${field('adjusted', 'true')}.` : '';
    const text = say`The model has already taken in other ${raw ? 'prices' : 'returns'} for ${date}${names}. ${advice}${hint}`;
    return codedError('contradicting-row', text);
  }
  if (time < times[0] && times.length === ROWS_REMEMBERED)
    return codedError(
      'earlier-row',
      say`${date} is older than the ${ROWS_REMEMBERED} rows that the model remembers. ${advice}`,
    );
  const text = say`${date} is before the model’s last row, and was never applied. ${advice} If ${last} is a wrong date, take that row out with ${field('remove')}.`;
  return codedError('earlier-row', text);
}

function refuseRestated(assets: string[]): void {
  if (assets.length === 0) return;
  const text = say`The earlier prices of ${listNames(assets)} differ from the model’s by one factor, as when a vendor has rescaled them after a dividend or a split. Nothing was changed. Send them with ${field('adjusted', 'true')}. If they do correct wrong prices, set ${field('adjusted', 'false')} and ${field('revise', 'true')}.`;
  throw codedError('contradicting-row', text, { assets });
}

function refuseClosedDays(inserted: string[], { schedule }: LiveModel): void {
  const date = inserted.find((own) => schedule && isClosedOn(schedule, own));
  if (!date) return;
  const day = new Date(date.slice(0, 10)).toLocaleDateString('en', { weekday: 'long', timeZone: 'UTC' });
  const detail = `The model has no row for ${date} to correct, and has none on a ${day}. Nothing was changed. Check the date.`;
  throw codedError('earlier-row', detail);
}

export interface SentRows {
  rows: EarlierRow[];
  absent: string[];
  /** Whether they begin with the update's first row, and whether they end with its last. */
  opening: boolean;
  closing: boolean;
}

/** It refuses what differs, unless that can be revised. */
export function compareRows(
  { rows, absent, opening, closing }: SentRows,
  live: LiveModel,
  known: Known,
  rules: UpdateRules,
): Comparison {
  const found: Comparison = {
    edits: [],
    corrections: [],
    inserted: [],
    restated: [],
    unlinked: [],
    ignored: 0,
    warnings: [],
  };
  const context = { live, known, rules, found };
  if (rules.adjusted === undefined && rules.kind === 'prices' && opening)
    refuseRestated(seemRestated(rows, live, known));
  if (rules.adjusted) compareAdjusted(rows, closing && rules.revise === true, context);
  const beyond = rules.adjusted ? [] : compareRaw(rows, absent, context);
  const differing = [...beyond, ...found.edits.map(dateOf).map((date) => ({ date, time: Date.parse(date) }))];
  const [first] = differing.sort((a, b) => a.time - b.time);
  if (first && !rules.revise) throw contradiction(first, context);
  if (first && (beyond.length > 0 || !known.reaches(first.time))) throw outOfReach(first.date, known);
  refuseClosedDays(found.inserted, live);
  found.warnings = warningsWhere([
    [
      !known.whole && rows.some(({ time }) => time < known.begins()),
      'rows-not-compared',
      'The model was saved without its earlier rows, so those that were sent again could not be compared with them.',
    ],
    [
      found.inserted.length > 0,
      'rows-inserted',
      say`The model had no row for ${listNames(found.inserted)}, so that was inserted, not corrected. If the date is wrong, take it out with ${field('remove')}.`,
    ],
  ]);
  return found;
}
