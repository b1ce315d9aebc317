// A whole column as dates: what one cell leaves open, the others settle.
import type { Cell } from '../grid.js';
import type { ReadOptions } from '../options.js';
import { ambiguous, quote, unreadable, type Report } from '../report.js';
import { fullYear, parseWrittenDate, type WrittenDate } from './written-dates.js';

const DAY = 86_400_000;
type Order = NonNullable<ReadOptions['dateOrder']>;
const ORDER_WORDS = { dmy: 'day first', mdy: 'month first', ymd: 'year first' };

/** Midnight UTC in milliseconds, or NaN if there is no such day. */
function midnight({ numbers: [a, b, c], form, shortYear }: WrittenDate, order: Order): number {
  if (form === 'month') return a >= 1600 && a <= 2200 ? Date.UTC(a, b, 0) : NaN;
  if (form === 'unordered' && order === 'ymd' && !shortYear) return NaN;
  const [year, month, day] = form === 'day' || order === 'ymd' ? [a, b, c] : order === 'dmy' ? [c, b, a] : [c, a, b];
  const time = Date.UTC(fullYear(year), month - 1, day);
  const exists = month >= 1 && month <= 12 && day >= 1 && time < Date.UTC(fullYear(year), month, 1);
  return exists && fullYear(year) >= 1600 && year <= 2200 ? time : NaN;
}

export interface NumberedDates {
  words: string;
  /** No price or return series looks like this by chance. */
  unmistakable: boolean;
  read(value: number): WrittenDate | null;
}

function calendar(form: 'day' | 'month', ...numbers: WrittenDate['numbers']): WrittenDate | null {
  const date: WrittenDate = { numbers, form, shortYear: false, time: 0, offset: null };
  const sound = numbers.every(Number.isInteger) && numbers[0] >= 1700 && numbers[1] >= 1 && numbers[1] <= 12;
  return sound && !Number.isNaN(midnight(date, 'ymd')) ? date : null;
}

function instant(milliseconds: number, offset: 0 | null): WrittenDate {
  const date = new Date(milliseconds);
  const numbers: WrittenDate['numbers'] = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
  return { numbers, form: 'day', shortYear: false, time: ((date.getTime() % DAY) + DAY) % DAY, offset };
}

const NUMBERED: NumberedDates[] = [
  {
    words: 'YYYYMMDD',
    unmistakable: true,
    read: (n) => calendar('day', Math.floor(n / 1e4), Math.floor(n / 100) % 100, n % 100),
  },
  { words: 'YYYYMM', unmistakable: true, read: (n) => calendar('month', Math.floor(n / 100), n % 100, 0) },
  { words: 'years', unmistakable: false, read: (n) => calendar('month', n, 12, 0) },
  {
    words: 'spreadsheet day numbers',
    unmistakable: false,
    read: (n) => (n >= 7000 && n < 73_000 ? instant(1000 * Math.round((n - 25_569) * 86_400), null) : null),
  },
  ...['seconds', 'milliseconds', 'microseconds', 'nanoseconds'].map((unit, k) => ({
    words: `Unix ${unit}`,
    unmistakable: false,
    read: (n: number) =>
      n >= 1e8 * 1000 ** k && n < 4e9 * 1000 ** k ? instant(Math.round((1000 * n) / 1000 ** k), 0) : null,
  })),
];

const asNumber = (cell: Cell): number =>
  typeof cell === 'number' ? cell : Number(cell.normalize('NFKC').replace(',', '.'));

/** The way of writing dates as bare numbers that all of these cells fit. */
export function numberedDates(cells: readonly Cell[]): NumberedDates | undefined {
  return NUMBERED.find(({ read }) => cells.length > 0 && cells.every((cell) => read(asNumber(cell))));
}

/** The distinct cells of a date column, and where each first stands. */
export interface DateCells {
  cells: Cell[];
  place(index: number): string;
}

function readCells({ cells, place }: DateCells, report: Report): WrittenDate[] {
  const numbered = numberedDates(cells) ?? numberedDates(cells.slice(0, 1));
  if (numbered) report.note(`Dates are written as ${numbered.words}.`);
  const dates = cells.map(
    (cell, k) =>
      (numbered ? numbered.read(asNumber(cell)) : parseWrittenDate(String(cell))) ??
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
  const readings = (['dmy', 'mdy', 'ymd'] as const).map((order) => {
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
    ({ order, days }) => `dateOrder=${order} for ${new Date(days[differing]).toJSON().slice(0, 10)}`,
  );
  return ambiguous(
    'dates',
    `${quote(cells[differing])} in ${place(differing)} can be read in more than one way, and no other date settles the order of day and month. Use ${choices.join(', or ')}.`,
  );
}

function isOrdered(values: readonly number[]): boolean {
  const direction = Math.sign(values[values.length - 1] - values[0]);
  return values.every((value, k) => k === 0 || direction * (value - values[k - 1]) >= 0);
}

/** The stored form of each cell: see `canonicalDate`. */
export function readDates(column: DateCells, { dateOrder }: ReadOptions, report: Report): string[] {
  const { cells, place } = column;
  const dates = readCells(column, report);
  if (dates.length === 0) return [];
  const { form } = dates[0];
  const order = form === 'unordered' ? (dateOrder ?? settleOrder(dates, column)) : 'ymd';
  if (form === 'unordered') report.note(`Dates are written ${ORDER_WORDS[order]}.`);
  if (form === 'month') report.note('Each month, quarter or year is dated by its last day.');
  const days = dates.map((date) => midnight(date, order));
  const fault = days.findIndex(Number.isNaN);
  if (fault >= 0)
    unreadable(
      `${quote(cells[fault])} in ${place(fault)} is not a date${form === 'unordered' ? ` with dateOrder=${order}` : ''}.`,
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
  if (dates.every(({ time }) => time === 0)) return days.map((day) => new Date(day).toJSON().slice(0, 10));
  if (dates.some(({ offset }) => offset === null)) report.note('Times without a zone were taken to be UTC.');
  if (dates.some(({ offset }) => offset)) report.note('Times were converted to UTC.');
  return dates.map(({ time, offset }, k) => new Date(days[k] + time - 60_000 * (offset ?? 0)).toJSON());
}
