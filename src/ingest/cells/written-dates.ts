// One cell as a date. Nothing here depends on the machine's time zone or locale.

export interface WrittenDate {
  /** Year, month and day; or, in the form 'unordered', the three numbers as they stand. Day 0 is the month's last. */
  numbers: [number, number, number];
  form: 'day' | 'month' | 'unordered';
  shortYear: boolean;
  /** Milliseconds since midnight on the writer's clock, and that clock's lead on UTC in minutes. */
  time: number;
  offset: number | null;
}

export const DAY = 86_400_000;
export const ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type Order = (typeof ORDERS)[number];

const fold = (word: string): string => word.normalize('NFD').replace(/\P{L}/gu, '').toLowerCase();

let monthNames: Map<string, number> | undefined;

function monthNumber(word: string): number {
  if (!monthNames) {
    monthNames = new Map([
      ['sept', 9],
      ['mrz', 3],
    ]);
    for (const locale of ['nl', 'pt', 'it', 'es', 'fr', 'de', 'en'])
      for (const month of ['long', 'short'] as const) {
        const format = new Intl.DateTimeFormat(locale, { month, timeZone: 'UTC' });
        for (let m = 0; m < 12; m++) monthNames.set(fold(format.format(Date.UTC(2000, m, 15))), m + 1);
      }
  }
  return monthNames.get(fold(word)) ?? NaN;
}

const CLOCK =
  '(\\d{1,2}):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}))?)? ?([ap]m)? ?(z|utc|gmt)? ?(?:([+-])(\\d\\d):?(\\d\\d)?)?';
const TIME_ALONE = new RegExp(`^${CLOCK}$`, 'i');
const TIME_AT_END = new RegExp(`(?:T|,? +)${CLOCK}$`, 'i');
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/i;

export function isTimeOfDay(text: string): boolean {
  return TIME_ALONE.test(text);
}

function readClock(match: RegExpExecArray): Pick<WrittenDate, 'time' | 'offset'> | null {
  const [, hours, minutes, seconds = '0', fraction = '', half, utc, sign, leadHours, leadMinutes = '0'] = match;
  if (+hours > (half ? 12 : 23) || +minutes > 59 || +seconds > 59 || +leadHours > 14) return null;
  const hour = half ? (+hours % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : +hours;
  return {
    time: 1000 * (3600 * hour + 60 * +minutes + +seconds) + Number(fraction.padEnd(3, '0').slice(0, 3)),
    offset: sign ? Number(`${sign}1`) * (60 * +leadHours + +leadMinutes) : utc ? 0 : null,
  };
}

export function parseTimeOfDay(text: string): Pick<WrittenDate, 'time' | 'offset'> | null {
  const match = TIME_ALONE.exec(text);
  return match && readClock(match);
}

/** Each pattern with the meaning of its groups: year, month, month name, day, quarter, or unordered. */
const PATTERNS: [RegExp, string][] = [
  [/^(\d{4})([-/.])(\d\d?)\2(\d\d?)\.?$/, 'y-md'],
  [/^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/, 'u-uu'],
  [/^(\d{4}) ?[年년.] ?(\d\d?) ?[月월.] ?(\d\d?) ?[日일.]?$/, 'ymd'],
  [/^(\d\d?)(?:st|nd|rd|th|\.)?[- /]?(?:de )?(\p{L}{3,10})\.?,?[- /]?(?:de )?(\d{4}|\d\d)$/u, 'dny'],
  [/^(\p{L}{3,10})\.?[- /](\d\d?)(?:st|nd|rd|th)?(?:, ?|[- /])(\d{4}|\d\d)$/u, 'ndy'],
  [/^(\d{4})[- /]?(\p{L}{3,10})\.?[- /]?(\d\d?)$/u, 'ynd'],
  [/^(\d{4})(?:[-/:年]|[- ]?[mM])(\d\d?)月?$/, 'ym'],
  [/^(\d\d?)[-/](\d{4})$/, 'my'],
  [/^(\p{L}{3,10})\.?(?:[- /]|(?=\d{4}))(\d{4}|\d\d)$/u, 'ny'],
  [/^(\d{4})[- /.:]?(\p{L}{3,10})\.?$/u, 'yn'],
  [/^(\d{4})[- :.]?Q([1-4])$/i, 'yq'],
  [/^Q([1-4])[- /](\d{4})$/i, 'qy'],
];

/** Two-digit years run from 1950 to 2049. */
export function fullYear(year: number): number {
  return year >= 100 ? year : year + (year < 50 ? 2000 : 1900);
}

/** Midnight UTC in milliseconds, or NaN if there is no such day. */
export function midnight({ numbers: [a, b, c], form, shortYear }: WrittenDate, order: Order): number {
  if (form === 'month') return a >= 1600 && a <= 2200 ? Date.UTC(a, b, 0) : NaN;
  if (form === 'unordered' && order === 'ymd' && !shortYear) return NaN;
  const [year, month, day] = form === 'day' || order === 'ymd' ? [a, b, c] : order === 'dmy' ? [c, b, a] : [c, a, b];
  const time = Date.UTC(fullYear(year), month - 1, day);
  const exists = month >= 1 && month <= 12 && day >= 1 && time < Date.UTC(fullYear(year), month, 1);
  return exists && fullYear(year) >= 1600 && year <= 2200 ? time : NaN;
}

function readDay(text: string): Omit<WrittenDate, 'time' | 'offset'> | null {
  for (const [pattern, meanings] of PATTERNS) {
    const match = pattern.exec(text);
    if (!match) continue;
    if (meanings === 'u-uu')
      return { numbers: [+match[1], +match[3], +match[4]], form: 'unordered', shortYear: match[4].length === 2 };
    const group = (letter: string): string | undefined =>
      meanings.includes(letter) ? match[meanings.indexOf(letter) + 1] : undefined;
    const [year = '', name, quarter, day] = ['y', 'n', 'q', 'd'].map(group);
    const month = name ? monthNumber(name) : quarter ? 3 * +quarter : Number(group('m'));
    if (!(month >= 1 && month <= 12) || Number(day) === 0) return null;
    return {
      numbers: [fullYear(+year), month, +(day ?? 0)],
      form: day ? 'day' : 'month',
      shortYear: year.length === 2,
    };
  }
  return null;
}

/** A date or timestamp in any usual spelling but that of a bare number; else null. Its day may not exist. */
export function parseWrittenDate(cell: string): WrittenDate | null {
  if (cell.length < 6 || cell.length > 50 || !/\d\d/.test(cell)) return null;
  const text = cell
    .replace(/\s/g, ' ')
    .replace(WEEKDAY, '')
    // A week, as pandas writes it, is dated by its last day.
    .replace(/^\d{4}-\d\d-\d\d\/(?=\d{4}-)/, '')
    .replace(/^(\d{8})[T ](\d\d)(\d\d)(\d\d)(?=Z?$)/, '$1T$2:$3:$4')
    .replace(/^(\d{4})(\d\d)(\d\d)(?=[T ]+\d\d?:)/, '$1-$2-$3');
  const ending = TIME_AT_END.exec(text);
  const clock = ending ? readClock(ending) : { time: 0, offset: null };
  const day = clock && readDay(ending ? text.slice(0, ending.index) : text);
  return clock && day && { ...day, ...clock };
}
