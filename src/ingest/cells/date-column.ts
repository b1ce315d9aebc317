// A whole column as dates: what one cell leaves open, the others settle.
import { joinTexts, option, say } from '../../core/advice.js';
import type { Cell } from '../grid.js';
import type { ReadOptions } from '../options.js';
import { ambiguous, quote, unreadable, type Report } from '../report.js';
import { numberedDates, readNumbered } from './numbered-dates.js';
import {
  DAY,
  midnight,
  ORDERS,
  parseWrittenDate,
  parseTimeOfDay,
  type Order,
  type WrittenDate,
} from './written-dates.js';

const ORDER_WORDS = { dmy: 'day first', mdy: 'month first', ymd: 'year first' };

/** The distinct cells of a date column, and where each first stands. */
export interface DateCells {
  cells: Cell[];
  place(index: number): string;
}

function readCells({ cells, place }: DateCells, report: Report): WrittenDate[] {
  // A number may have a time after it, from a column of its own.
  const split = /^\d+( \d\d?:|$)/.test(String(cells[0])) ? cells.map((cell) => String(cell).split(/ (.*)/)) : undefined;
  const numbers = split?.map(([number]) => number) ?? cells;
  const numbered = numberedDates(numbers) ?? numberedDates(numbers.slice(0, 1));
  if (numbered) report.note(`Dates are written as ${numbered.words}.`);
  if (numbered?.doubt) report.warn('guessed-dates', `The dates were read as ${numbered.words}, but ${numbered.doubt}.`);
  const read = (cell: Cell, k: number): WrittenDate | null => {
    const day = numbered && readNumbered(numbered, numbers[k]);
    const time = split?.[k][1];
    if (!day) return numbered && !time ? null : parseWrittenDate(String(cell));
    const clock = time ? parseTimeOfDay(time) : {};
    return clock && { ...day, ...clock };
  };
  const dates = cells.map(
    (cell, k) =>
      read(cell, k) ??
      unreadable(
        `${quote(cell)} in ${place(k)} is not a date${numbered ? ` like the first (${numbered.words})` : ''}.`,
      ),
  );
  // A spreadsheet that took some of the dates for its own has often swapped their days and months.
  const odd = dates.findIndex(({ form }) => form !== dates[0].form);
  if (odd >= 0)
    unreadable(
      `The dates change their form: ${quote(cells[0])} in ${place(0)}, but ${quote(cells[odd])} in ${place(odd)}. Write them all alike.`,
    );
  return dates;
}

function settleOrder(dates: WrittenDate[], { cells, place }: DateCells): Order {
  const readings = ORDERS.map((order) => {
    const days = dates.map((date) => midnight(date, order));
    const span = days.reduce((a, b) => Math.max(a, b)) - days.reduce((a, b) => Math.min(a, b));
    return { order, days, span, fault: days.findIndex(Number.isNaN) };
  });
  let possible = readings.filter(({ fault }) => fault < 0);
  if (possible.length === 0) {
    const [dmy, mdy] = readings.map(({ fault }) => `${quote(cells[fault])} in ${place(fault)}`);
    unreadable(
      dmy === mdy
        ? `${dmy} is not a date.`
        : `No order fits all dates: ${dmy} cannot be day first, and ${mdy} cannot be month first.`,
    );
  }
  // Days mistaken for two-digit years spread a few months over decades.
  const yearFirst = possible.find(({ order }) => order === 'ymd');
  const yearLast = possible.filter(({ order }) => order !== 'ymd');
  if (yearFirst && yearLast.length > 0 && dates.length >= 5) {
    if (yearLast.some(({ span }) => 3 * span < yearFirst.span)) possible = yearLast;
    else if (yearLast.every(({ span }) => span > 3 * yearFirst.span)) possible = [yearFirst];
    else if (possible.some(({ days }) => isOrdered(days))) {
      const ordered = isOrdered(yearFirst.days);
      if (ordered !== yearLast.some(({ days }) => isOrdered(days))) possible = ordered ? [yearFirst] : yearLast;
    }
  }
  const differing = dates.findIndex((_, k) => possible.some(({ days }) => days[k] !== possible[0].days[k]));
  if (differing < 0) return possible[0].order;
  const choices = possible.map(
    ({ order, days }) => say`${option('dateOrder', order)} for ${new Date(days[differing]).toJSON().slice(0, 10)}`,
  );
  return ambiguous(
    'dates',
    say`${quote(cells[differing])} in ${place(differing)} can be read in more than one way, and no other date settles the order of day and month. Use ${joinTexts(choices, ', or ')}.`,
  );
}

function isOrdered(values: readonly number[]): boolean {
  const direction = Math.sign(values[values.length - 1] - values[0]);
  return values.every((value, k) => k === 0 || direction * (value - values[k - 1]) >= 0);
}

/** Daily bars stand at local midnight, but for the odd one such as today's, which has the time of its last trade. */
function arePlainDays(dates: readonly WrittenDate[], days: readonly number[]): boolean {
  const timed = dates.filter(({ time }) => time !== 0).length;
  if (timed === 0 || dates.length < 5 || timed > Math.max(1, dates.length / 50)) return timed === 0;
  return new Set(dates.map(({ offset }, k) => `${days[k]} ${offset}`)).size === dates.length;
}

/** The stored form of each cell (see `canonicalDate`), and for times the lead on UTC with which they were written. */
export function readDates(
  column: DateCells,
  { dateOrder }: ReadOptions,
  report: Report,
): { dates: string[]; offsets: (number | null)[] } {
  const { cells, place } = column;
  const dates = readCells(column, report);
  if (dates.length === 0) return { dates: [], offsets: [] };
  const { form } = dates[0];
  const order = form === 'unordered' ? (dateOrder ?? settleOrder(dates, column)) : 'ymd';
  if (form === 'unordered') report.note(`Dates are written ${ORDER_WORDS[order]}.`);
  if (form === 'month') report.note('Each month, quarter or year is dated by its last day.');
  const days = dates.map((date) => midnight(date, order));
  const fault = days.findIndex(Number.isNaN);
  if (fault >= 0)
    unreadable(
      say`${quote(cells[fault])} in ${place(fault)} is not a date${form === 'unordered' ? say` with ${option('dateOrder', order)}` : ''}.`,
    );
  if (dates.some(({ shortYear }) => shortYear)) {
    report.note('Two-digit years were taken to lie between 1950 and 2049.');
    const leap = days.findIndex((day, k) => Math.abs(day - days[k - 1]) > 90 * 365 * DAY);
    if (leap >= 0)
      ambiguous(
        'dates',
        `The century of ${quote(cells[leap])} in ${place(leap)} is unclear. Write years with four digits.`,
      );
  }
  if (arePlainDays(dates, days)) return { dates: days.map((day) => new Date(day).toJSON().slice(0, 10)), offsets: [] };
  if (dates.some(({ offset }) => offset === null)) report.note('Times without a zone were taken to be UTC.');
  if (dates.some(({ offset }) => offset)) report.note('Times were converted to UTC.');
  return {
    dates: dates.map(({ time, offset }, k) => new Date(days[k] + time - 60_000 * (offset ?? 0)).toJSON()),
    offsets: dates.map(({ offset }) => offset),
  };
}
