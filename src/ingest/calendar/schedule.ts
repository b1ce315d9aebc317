// When a series has its rows, learnt from its dates, so that a new row can be seen to come too soon or after missed ones.
import { quantile, range } from '../../numerics/vector.js';
import { DAY } from '../cells/written-dates.js';
import { LENGTHS, periodNumber, periodOf, weekdayOf, type Period } from './periods.js';
import { tradingDays } from './trading-days.js';

const FEWEST_DATES = 21;
/** Easter and the lunar new year move by up to this many days. */
const SEASON_DAYS = 35;

/** Plain data. Times are in milliseconds. */
export interface Schedule {
  /** `bar` stands for intraday and irregular rows. */
  period: 'day' | Period | 'bar';
  /** The median time between rows, and for bars every distinct one. */
  spacing: number;
  gaps: number[];
  /** Added to a timestamp, it gives a time in the row's trading day. */
  shift: number;
  /** From Sunday: whether the series trades on that day. */
  weekdays: boolean[];
  /** The holidays seen: the day on which each began, and the periods that it closed. */
  closures: [day: number, periods: number][];
  /** Whether the dates cover a year, and so show each holiday's season. */
  seasonal: boolean;
}

const dayOf = ({ shift }: Pick<Schedule, 'shift'>, date: string): number =>
  Math.floor((Date.parse(date) + (date.length > 10 ? shift : 0)) / DAY);

/** The last time that a date takes in: without a time of day, the whole of its trading day. */
export function endOf(schedule: Schedule | undefined, date: string): number {
  return Date.parse(date) + (date.length > 10 ? 0 : DAY - 1 - (schedule?.shift ?? 0));
}

/** The periods between two days in which the series would trade, but for holidays. */
function periodsBetween({ period, weekdays }: Schedule, from: number, to: number): number {
  if (period !== 'day') return Math.max(0, Math.round((to - from) / LENGTHS[period as Period]) - 1);
  const days = Math.max(0, to - from - 1);
  const open = (count: number): number => range(count).filter((k) => weekdays[weekdayOf(from + 1 + k)]).length;
  return Math.floor(days / 7) * open(7) + open(days % 7);
}

/** The trading day of each time, unless some share one. */
function daysOf(times: readonly number[]): number[] | undefined {
  if (times.every((time) => time % DAY === 0)) return times.map((time) => time / DAY);
  return tradingDays(times.map((time) => new Date(time).toJSON().slice(0, time % DAY === 0 ? 10 : undefined)))?.days;
}

/** Nothing if there are too few dates to tell. */
export function scheduleOf(times: readonly number[]): Schedule | undefined {
  if (times.length < FEWEST_DATES) return undefined;
  const gaps = times.slice(1).map((time, t) => time - times[t]);
  const spacing = quantile(gaps, 0.5);
  const days = spacing > 0.9 * DAY ? daysOf(times) : undefined;
  const period = days && (spacing < 1.1 * DAY ? 'day' : periodOf(days));
  const seasonal = times[times.length - 1] - times[0] > 360 * DAY;
  const schedule: Schedule = {
    period: period ?? 'bar',
    spacing,
    gaps: [],
    shift: 0,
    weekdays: [],
    closures: [],
    seasonal,
  };
  if (!days || !period) return { ...schedule, gaps: [...new Set(gaps)].sort((a, b) => a - b) };

  const shifts = times.flatMap((time, t) => (time % DAY !== 0 ? [(days[t] + 0.5) * DAY - time] : []));
  if (shifts.length > 0) schedule.shift = quantile(shifts, 0.5);
  const weeks = (days[days.length - 1] - days[0]) / 7;
  schedule.weekdays = range(7).map((weekday) => days.filter((day) => weekdayOf(day) === weekday).length > weeks / 2);
  days.slice(1).forEach((day, t) => {
    const closed = periodsBetween(schedule, days[t], day);
    if (closed > 0) schedule.closures.push([days[t], closed]);
  });
  return schedule;
}

export interface Cadence {
  period: 'day' | Period;
  periodsPerYear: number;
}

/** Nothing for bars. A year has 252 days of five-day weeks, by convention, and 365 if no day is closed. */
export function cadenceOf(schedule: Schedule | undefined): Cadence | undefined {
  if (!schedule || schedule.period === 'bar') return undefined;
  const { period, weekdays } = schedule;
  if (period !== 'day') return { period, periodsPerYear: Math.round(LENGTHS.year / LENGTHS[period]) };
  const open = weekdays.filter(Boolean).length;
  return { period, periodsPerYear: open === 7 ? 365 : Math.round((252 * open) / 5) };
}

/** Whether a row falls in the same period as the one before it. */
export function comesTooSoon(schedule: Schedule, before: string, date: string): boolean {
  const { period, gaps } = schedule;
  if (period === 'bar') return Date.parse(date) - Date.parse(before) < gaps[0] / 2;
  const [from, to] = [dayOf(schedule, before), dayOf(schedule, date)];
  if (period === 'day') return to <= from;
  return periodNumber(from, period) === periodNumber(to, period) && to - from < 0.75 * LENGTHS[period];
}

/** Whether a daily series never trades on the row's day of the week. */
export function isClosedOn(schedule: Schedule, date: string): boolean {
  return schedule.period === 'day' && !schedule.weekdays[weekdayOf(dayOf(schedule, date))];
}

/** A gap like one seen before is a night or a weekend. Of a longer one, no bar can be counted. */
function missedBars({ spacing, gaps }: Schedule, gap: number): number {
  const longest = gaps[gaps.length - 1];
  const usual = gaps.some((seen) => gap > 0.75 * seen && gap < 1.25 * seen);
  const unbroken = longest < 1.25 * spacing;
  return !usual && gaps[0] > 0.75 * spacing && (unbroken || gap < longest / 4) ? Math.round(gap / spacing) - 1 : 0;
}

/** The periods without a row between two dates. A gap is a holiday if the dates had one as long at that time of year. */
export function missedPeriods(schedule: Schedule, before: string, date: string): number {
  if (schedule.period === 'bar') return Math.max(0, missedBars(schedule, Date.parse(date) - Date.parse(before)));
  const from = dayOf(schedule, before);
  const missed = periodsBetween(schedule, from, dayOf(schedule, date));
  const inSeason = (day: number): boolean =>
    !schedule.seasonal || (Math.abs(from - day) + SEASON_DAYS) % LENGTHS.year <= 2 * SEASON_DAYS;
  return missed > 0 && schedule.closures.some(([day, closed]) => closed >= missed && inSeason(day)) ? 0 : missed;
}

/** Whether bars lie over twice as far apart as any did before. */
export function isLongBreak({ period, gaps }: Schedule, before: string, date: string): boolean {
  return period === 'bar' && Date.parse(date) - Date.parse(before) > 2 * gaps[gaps.length - 1];
}
