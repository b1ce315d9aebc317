// Gives the rows of several series the same date where they stand for the same trading day, week or month.
import { codedError } from '../../core/errors.js';
import type { Panel } from '../../core/panel.js';
import { column } from '../../numerics/matrix.js';
import { quantile } from '../../numerics/vector.js';
import { DAY } from '../cells/written-dates.js';
import type { Report } from '../report.js';
import { wanders } from '../screen.js';
import { clipped, leadOver } from './lead.js';
import { dayNumber, dayText, LENGTHS, periodNumber, periodOf, weekdayOf } from './periods.js';
import { tradingDays, type TradingDays } from './trading-days.js';

export interface ZonedPanel extends Panel {
  /** The lead on UTC, in minutes, with which its times were written. */
  utcOffset?: number;
}

function changesOf({ values }: Panel): Float64Array {
  const series = column(values, 0);
  return clipped(wanders(series) ? series.map((value, t) => value - series[t - 1]) : series);
}

/** Of a series' two readings, the one that shares more days with a settled series, or else moves in step with it. */
function settle(panel: Panel, { days, otherwise }: TradingDays, anchor: Panel, anchorDays: number[]): number[] {
  if (!otherwise || panel === anchor) return days;
  const rows = new Map(anchorDays.map((day, t) => [day, t]));
  const [shared, sharedOtherwise] = [days, otherwise].map((some) => some.filter((day) => rows.has(day)).length);
  if (Math.abs(sharedOtherwise - shared) > 1) return sharedOtherwise > shared ? otherwise : days;
  if (days.length < 30) return sharedOtherwise === days.length && sharedOtherwise === rows.size ? otherwise : days;
  const theirs = changesOf(anchor);
  const beside = Float64Array.from(days, (day) => theirs[rows.get(day) ?? -1] ?? NaN);
  return leadOver(changesOf(panel), beside) === 1 ? otherwise : days;
}

/** Each series' trading days, unless all are intraday or their stamps match as they are. */
function matchDays(panels: readonly ZonedPanel[], report: Report): number[][] | undefined {
  const readings = panels.map(({ dates, utcOffset }) => tradingDays(dates as string[], utcOffset));
  const daily = readings.filter((reading) => reading !== undefined);
  if (daily.length < panels.length) {
    if (panels.every(({ dates }) => dates?.every((date) => date.length > 10))) return undefined;
    throw codedError(
      'incompatible-datasets',
      'Some of the series are daily and others intraday, so their rows cannot be matched.',
    );
  }
  const stampOf = new Map<number, string>();
  const sharesStamp = (day: number, stamp: string): boolean =>
    (stampOf.get(day) ?? stampOf.set(day, stamp).get(day)) === stamp;
  if (
    daily.every(({ days }, k) => days.every((day, t) => sharesStamp(day, (panels[k].dates as string[])[t]))) &&
    stampOf.size < panels.reduce((sum, { values }) => sum + values.rows, 0)
  )
    return undefined;
  const timeOfDay = (k: number): string => panels[k].dates?.[0]?.slice(10) ?? '';
  const [anchor] = [...daily.keys()].sort(
    (j, k) =>
      Number(Boolean(daily[j].otherwise)) - Number(Boolean(daily[k].otherwise)) ||
      timeOfDay(j).localeCompare(timeOfDay(k)),
  );
  report.note('Each series has one row a day, at its own time, so rows were matched by their trading day.');
  return daily.map((reading, k) => {
    const days = settle(panels[k], reading, panels[anchor], daily[anchor].days);
    const dates = panels[k].dates as string[];
    const moved = days.findIndex((day, t) => day !== dayNumber(dates[t]));
    if (moved >= 0 && report.notes.length < 30)
      report.note(
        `A bar stamped ${dates[moved].slice(11, 16)} UTC was taken to belong to the day ${days[moved] > dayNumber(dates[moved]) ? 'after' : 'before'}.`,
      );
    return days;
  });
}

/** If all series have one row a week, month, quarter or year, each row gets the latest day that any has in its period. */
function matchPeriods(calendars: number[][], report: Report): number[][] | undefined {
  const [period, other] = new Set(calendars.filter(({ length }) => length > 2).map(periodOf));
  if (!period || other || calendars.some((days) => days.length > 2 && !periodOf(days))) return undefined;
  // Sunday ends the week beside a Friday, and starts it beside a Monday.
  const early = period === 'week' && calendars.every((days) => quantile(days.map(weekdayOf), 0.5) < 4);
  const numberOf = (day: number): number => periodNumber(day + Number(early), period);
  if (
    calendars.some((days) =>
      days.some((day, t) => t > 0 && t < days.length - 1 && numberOf(day) === numberOf(days[t - 1])),
    )
  )
    return undefined;
  const spans = new Map<number, [number, number]>();
  for (const days of calendars)
    for (const [t, day] of days.entries()) {
      const [first, last] = spans.get(numberOf(day)) ?? [day, day];
      if (numberOf(days[t + 1]) !== numberOf(day))
        spans.set(numberOf(day), [Math.min(first, day), Math.max(last, day)]);
    }
  const widths = [...spans.values()].map(([first, last]) => last - first).filter(Boolean);
  if (widths.length === 0) return undefined;
  report.note(
    `Each series has one row a ${period}, on its own day, so rows were matched by their ${period} and dated by the latest.`,
  );
  if (quantile(widths, 0.5) > LENGTHS[period] / 2)
    report.warn(
      'different-calendars',
      `Some series are dated early in each ${period} and others late. They were matched by ${period}, which is right only if all values are those of its end.`,
    );
  return calendars.map((days) => days.map((day) => (spans.get(numberOf(day)) as number[])[1]));
}

/** For each sorted panel, the date under which each row is joined; '' for a row that a later one of its day or period replaces. */
export function matchDates(panels: readonly ZonedPanel[], report: Report): string[][] {
  const given = panels.map(({ dates }) => dates as string[]);
  const stamps = new Set<string>();
  for (const dates of given) for (const date of dates) stamps.add(date);
  if (given.every(({ length }) => length === stamps.size)) return given;
  const times = new Map([...stamps].sort().map((date) => [date, Date.parse(date)]));
  // Stamps that lie most of a day apart cannot be two of one trading day.
  const sorted = [...times.values()];
  const crowded =
    [...stamps].some((date) => date.length > 10) &&
    (sorted.some((time, t) => time - sorted[t - 1] < 0.94 * DAY) || [...stamps].some((date) => date.length === 10));
  const days = crowded ? matchDays(panels, report) : undefined;
  if (crowded && !days) return given;
  const seldom = given.every(
    (dates) =>
      dates.length < 3 || 4 * DAY * (dates.length - 1) < Date.parse(dates[dates.length - 1]) - Date.parse(dates[0]),
  );
  const matched = (seldom && matchPeriods(days ?? given.map((dates) => dates.map(dayNumber)), report)) || days;
  const texts = new Map<number, string>();
  const textOf = (day: number): string => texts.get(day) ?? (texts.set(day, dayText(day)).get(day) as string);
  return matched?.map((own) => own.map((day, t) => (day === own[t + 1] ? '' : textOf(day)))) ?? given;
}
