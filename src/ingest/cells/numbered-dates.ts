// Dates that are written as bare numbers. A whole column tells which way, since one number seldom does.
import type { Cell } from '../grid.js';
import { DAY, midnight, ORDERS, type WrittenDate } from './written-dates.js';

export interface NumberedDates {
  words: string;
  /** What else must show that these are dates: nothing, steps as regular as a calendar's, or a name. */
  needs: 'nothing' | 'steps' | 'name';
  /** Why the dates may be off, if they may. */
  doubt?: string;
  read(value: number, text: string): WrittenDate | null;
}

const textOf = (cell: Cell): string => String(cell).normalize('NFKC').replace(',', '.');

export function readNumbered({ read }: NumberedDates, cell: Cell): WrittenDate | null {
  const text = textOf(cell);
  return text === '' ? null : read(Number(text), text);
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

/** The digits of n before its last four, the next two and the last two. */
const inPairs = (n: number): WrittenDate['numbers'] => [Math.floor(n / 1e4), Math.floor(n / 100) % 100, n % 100];

/** HHMMSS as milliseconds since midnight, or NaN. */
export function clockTime(n: number): number {
  const [hours, minutes, seconds] = inPairs(n);
  const sound = Number.isInteger(n) && n >= 0 && hours < 24 && minutes < 60 && seconds < 60;
  return sound ? 1000 * (3600 * hours + 60 * minutes + seconds) : NaN;
}

function dayAndTime(n: number): WrittenDate | null {
  const digits = n < 1e12 ? 100 * n : n;
  const [day, time] = [calendar('day', ...inPairs(Math.floor(digits / 1e6))), clockTime(digits % 1e6)];
  return day && !Number.isNaN(time) ? { ...day, time } : null;
}

/** 2020.01 is January, and 2020.1 is October with its zero lost. */
function paddedMonth(n: number): WrittenDate | null {
  const hundredths = Math.round(100 * n);
  return Math.abs(100 * n - hundredths) < 1e-6 ? calendar('month', Math.floor(n), hundredths % 100, 0) : null;
}

const afterPoint = (text: string): number => Number(/^\d{4}\.(\d\d?)$/.exec(text)?.[1]);

/** A year and its fraction, at the start or the middle of one of its equal periods, to two decimals or more. */
const periodsOfYear = (periods: number, phase: number) => (n: number) => {
  const index = Math.round(periods * n - phase);
  if (!(Math.abs((index + phase) / periods - n) < 0.0051)) return null;
  return calendar('month', Math.floor(index / periods), (((index % periods) + 1) * 12) / periods, 0);
};

function dayOfYear(n: number): WrittenDate | null {
  if (!(n >= 1700 && n < 2200)) return null;
  const [start, end] = [0, 1].map((k) => Date.UTC(Math.floor(n) + k, 0, 1) / DAY);
  // Rounding may have put midnight a little into the day before.
  return instant(DAY * Math.floor(start + (n % 1) * (end - start) + 0.2), null);
}

function unordered(numbers: WrittenDate['numbers'], shortYear: boolean): WrittenDate | null {
  const date: WrittenDate = { numbers, form: 'unordered', shortYear, time: 0, offset: null };
  return numbers.every(Number.isInteger) && ORDERS.some((order) => midnight(date, order) < Infinity) ? date : null;
}

const BY_DIGITS: NumberedDates[] = [
  { words: 'YYYYMMDD', needs: 'nothing', read: (n) => calendar('day', ...inPairs(n)) },
  { words: 'YYYYMM', needs: 'nothing', read: (n) => calendar('month', Math.floor(n / 100), n % 100, 0) },
  { words: 'years', needs: 'name', read: (n) => calendar('month', n, 12, 0) },
  { words: 'YYYYMMDDHHMMSS', needs: 'steps', read: dayAndTime },
  { words: 'YYYY.MM', needs: 'steps', read: paddedMonth },
  { words: 'YYYY.Q', needs: 'steps', read: (n, text) => calendar('month', Math.floor(n), 3 * afterPoint(text), 0) },
  { words: 'YYYY.M', needs: 'steps', read: (n, text) => calendar('month', Math.floor(n), afterPoint(text), 0) },
  { words: 'decimal years', needs: 'steps', read: periodsOfYear(4, 0) },
  { words: 'decimal years', needs: 'steps', read: periodsOfYear(12, 0) },
  { words: 'decimal years', needs: 'steps', read: periodsOfYear(12, 0.5) },
  {
    words: 'decimal years',
    needs: 'steps',
    doubt: 'a fraction of a year may count trading days, so each date may be some days off',
    read: dayOfYear,
  },
  {
    words: 'eight digits with the year last',
    needs: 'steps',
    read: (n) =>
      n % 1e4 >= 1900 && n < 1e8 ? unordered([Math.floor(n / 1e6), Math.floor(n / 1e4) % 100, n % 1e4], false) : null,
  },
];

const SIX_DIGITS: NumberedDates = {
  words: 'six digits',
  needs: 'steps',
  read: (n) => (n > 100 && n < 1e6 ? unordered(inPairs(n), true) : null),
};

/** What each program calls 1970-01-01, and the span in which its numbers are looked for. */
const EPOCHS: [words: string, epoch: number, from: number, to: number][] = [
  ['spreadsheet day numbers', 25_569, 7000, 73_000],
  ['days since 1970', 0, 7000, 29_000],
  ['days since 1960', 3653, 7000, 33_000],
  ['modified Julian day numbers', 40_587, 40_000, 73_000],
  ['MATLAB day numbers', 719_529, 690_000, 750_000],
  ['days since the year 1', 719_163, 690_000, 750_000],
  ['Julian day numbers', 2_440_588, 2_400_000, 2_470_000],
];

/** Whether days keep to the working week or to the months' edges, which they do under one epoch only. */
function keepsToCalendar(days: readonly number[]): boolean {
  const dates = [...new Set(days.map(Math.floor))].map((day) => new Date(DAY * day));
  const weekdays = new Set(dates.map((date) => date.getUTCDay()));
  if (dates.length < 6) return false;
  if (weekdays.size === 5 && !weekdays.has(0) && !weekdays.has(6)) return true;
  return [0, DAY].some((shift) => dates.every((date) => new Date(date.getTime() + shift).getUTCDate() === 1));
}

function dayNumbers(numbers: readonly number[]): NumberedDates | undefined {
  const possible = EPOCHS.filter(([, , from, to]) => numbers.every((n) => n >= from && n < to));
  // A Julian day starts at noon.
  const dayOf = (n: number, epoch: number): number => (epoch > 1e6 ? Math.round(n) : n) - epoch;
  const shown = possible.find(([, epoch]) => keepsToCalendar(numbers.map((n) => dayOf(n, epoch))));
  if (possible.length === 0) return undefined;
  const [words, epoch, from, to] = shown ?? possible[0];
  return {
    words,
    needs: shown ? 'steps' : 'name',
    doubt:
      !shown && numbers[0] < 25_569
        ? 'R, SAS and Stata count days from later years'
        : !shown && epoch === 719_529
          ? 'Python counts days from a year later'
          : undefined,
    read: (n) => (n >= from && n < to ? instant(1000 * Math.round(dayOf(n, epoch) * 86_400), null) : null),
  };
}

/** The largest number tells the unit. Within three years of 1970 only whole minutes tell a time from another number. */
function unixTimes(numbers: readonly number[]): NumberedDates | undefined {
  const largest = numbers.reduce((most, n) => Math.max(most, Math.abs(n)), 0);
  // Early in 1970, milliseconds are as small as seconds, but a thousand times rounder.
  const tooRound = (power: number): boolean =>
    numbers.length > 4 && numbers.every((n) => n % (3.6e6 * 1000 ** power) === 0);
  const k = [0, 1, 2, 3].find((power) => largest < 4e9 * 1000 ** power && !tooRound(power));
  if (k === undefined || largest < 1e6) return undefined;
  return {
    words: `Unix ${['seconds', 'milliseconds', 'microseconds', 'nanoseconds'][k]}`,
    needs: 'steps',
    read(n) {
      const seconds = n / 1000 ** k;
      const sound = Math.abs(seconds) >= 1e8 || [0, 59].includes(((Math.floor(seconds) % 60) + 60) % 60);
      return sound && Math.abs(seconds) < 4e9 ? instant(Math.round((1000 * n) / 1000 ** k), 0) : null;
    },
  };
}

/** The way of writing dates as bare numbers that all of these cells fit. */
export function numberedDates(cells: readonly Cell[]): NumberedDates | undefined {
  if (cells.length === 0 || Number.isNaN(Number(textOf(cells[0])))) return undefined;
  const fitting = (way: NumberedDates | undefined): NumberedDates | undefined =>
    way && cells.every((cell) => readNumbered(way, cell)) ? way : undefined;
  const numbers = cells.map((cell) => Number(textOf(cell)));
  // Without their leading zeros, a few dates of six digits could as well be day numbers.
  const sixDigits = cells.some((cell) => String(cell).length === 6) || new Set(numbers).size >= 40;
  const days = fitting(dayNumbers(numbers));
  return (
    // A few days of March 2021 as YYMMDD would pass for months of 2103.
    BY_DIGITS.find((way) => (way.words !== 'YYYYMM' || numbers.some((n) => n < 210_000)) && fitting(way)) ??
    (sixDigits && days?.needs !== 'steps' ? fitting(SIX_DIGITS) : undefined) ??
    days ??
    fitting(unixTimes(numbers))
  );
}

/** Whether numbers go one way, mostly by one step, as no price does. A long file starts again with each asset. */
export function stepsRegularly(numbers: readonly number[]): boolean {
  const steps = numbers
    .slice(1)
    .map((n, k) => n - numbers[k])
    .filter((step) => step !== 0);
  const usual = steps.toSorted((a, b) => a - b)[steps.length >> 1];
  const share = (test: (step: number) => boolean): number => steps.filter(test).length / steps.length;
  return (
    steps.length >= 4 &&
    share((step) => step * usual > 0) >= 0.8 &&
    share((step) => Math.abs(step / usual - 1) < 0.15) >= 0.5
  );
}

/** Whether cells are dates by their values alone, whatever they are called. */
export function areEvidentDates(cells: readonly Cell[]): boolean {
  const way = numberedDates(cells);
  if (!way || way.needs === 'name' || new Set(cells).size < 5) return false;
  const dates = cells.map((cell) => readNumbered(way, cell) as WrittenDate);
  return ORDERS.some((order) => {
    const times = dates.map((date) => midnight(date, order) + date.time);
    return !times.some(Number.isNaN) && stepsRegularly(times);
  });
}
