// Which rows of an update come after the model's last, which it has had, and which need a closer look.
import { comesTooSoon } from '../../ingest/calendar/schedule.js';
import { presentIn } from '../../numerics/vector.js';
import type { Latest } from '../call.js';
import { digestRow, ROWS_REMEMBERED } from '../digests.js';
import { checkpointBefore } from '../journal/checkpoints.js';
import type { LiveModel } from '../model.js';
import type { EarlierRow } from './by-returns.js';
import { knownTime } from './known.js';
import type { UpdateRules } from './schemas.js';
import type { SentRow } from './sent-rows.js';

const isSameDay = ({ schedule }: LiveModel, a: string, b: string): boolean =>
  schedule?.period === 'day' && comesTooSoon(schedule, a, b) && comesTooSoon(schedule, b, a);

/** The times of a daily model's rows on the day of a date. */
export function timesOnDayOf(live: LiveModel, date: string): number[] {
  const near = live.digests.times.filter((time) => Math.abs(time - Date.parse(date)) < 2e8);
  return [...near].filter((time) => isSameDay(live, new Date(time).toJSON(), date));
}

/** The one row that gives later prices for the day of a daily model's last row, as a close does after a price at noon. */
export function findClose(rows: SentRow[], { kind }: UpdateRules, { live, index }: Latest): SentRow | undefined {
  const { lastApplied, asOf, fittedTo, digests } = live;
  if (kind !== 'prices' || !lastApplied || !asOf || lastApplied.length === 10) return undefined;
  const later = rows.filter(({ date, values }) => {
    if (!date || !isSameDay(live, asOf, date)) return false;
    // Where the fitted days had no times, a day without one means its close.
    if (date.length === 10) return fittedTo?.length === 10 && digestRow(values) !== digests.prices.at(-1);
    return Date.parse(date) > Date.parse(asOf);
  });
  if (later.length !== 1 || !isSameDay(live, lastApplied, asOf)) return undefined;
  const start = checkpointBefore(index, Date.parse(lastApplied));
  return Date.parse(start.asOf ?? '') < Date.parse(lastApplied) ? later[0] : undefined;
}

export interface Sorted {
  fresh: SentRow[];
  /** The rows before those that the model's digests do not show it to have had. */
  earlier: EarlierRow[];
  /** How many values lie in rows that later prices of the day have replaced, or that are too old to be compared. */
  ignored: number;
}

/** `removed` holds the times of the rows that the update takes out. */
export function sortOut(
  rows: SentRow[],
  rules: UpdateRules,
  live: LiveModel,
  removed: number[],
  close?: SentRow,
): Sorted {
  const { kind, file, revise, adjusted } = rules;
  const { digests } = live;
  const { times, otherAssetsUntil = NaN } = digests;
  if (!rows[0]?.date || times.length === 0) return { fresh: rows, earlier: [], ignored: 0 };
  const last = times.findLast((time) => !removed.includes(time)) ?? -Infinity;
  const known = kind === 'prices' ? digests.prices : digests.returns;
  const width = live.snapshot.assets.length;
  const sorted: Sorted = { fresh: [], earlier: [], ignored: 0 };
  let carried = rows[0].values.subarray(0, width);
  const isRepeat = (values: Float64Array, at: number): boolean => {
    const own = [known[at], kind === 'prices' ? digests.quotes?.[at] : undefined];
    return own.includes(digestRow(values)) || (!revise && digestRow(carried) === known[at]);
  };
  for (const row of rows) {
    const [date, values] = [row.date as string, row.values.subarray(0, width)];
    // A fit's dataset has dropped its empty rows and carried prices over gaps, which its file still shows.
    const carries = kind === 'prices' && !adjusted;
    carried = carries ? carried.map((price, j) => (Number.isNaN(values[j]) ? price : values[j])) : values;
    const time = knownTime(live, date);
    const at = times.lastIndexOf(time);
    const forgotten =
      file && !revise && time < times[0] && times.length === ROWS_REMEMBERED && rows.length > times.length;
    const overtaken = (): boolean =>
      removed.includes(time) ||
      (at < 0 && date.length > 10 && timesOnDayOf(live, date).some((own) => own > time && !removed.includes(own)));
    if (row === close || (time > last && !(close && removed.includes(time)))) sorted.fresh.push(row);
    else if ((forgotten && !adjusted) || (kind === 'prices' && overtaken())) sorted.ignored += presentIn(values).length;
    else if (at < 0 ? !values.every(Number.isNaN) : adjusted || time <= otherAssetsUntil || !isRepeat(values, at))
      sorted.earlier.push({ date, time, values });
  }
  return sorted;
}
