// A data frame's times as text that keeps their meaning.
import { DAY } from '../cells/written-dates.js';
import { quote, unreadable } from '../report.js';

const MONTHS = 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ');
const WEEKDAYS = 'SUN MON TUE WED THU FRI SAT'.split(' ');
const MILLISECONDS: Record<string, number> = { h: 3_600_000, H: 3_600_000, min: 60_000, T: 60_000, s: 1000, S: 1000 };
/** Clocks change on a quarter hour. */
const QUARTER_HOUR = 900_000;

const isoText = (time: number): string => new Date(time).toJSON()?.slice(0, -1) ?? 'invalid date';

export const timeOfDay = (milliseconds: number): string => isoText(milliseconds).slice(11);

/** The zone's lead on UTC at an instant, as +09:00. */
function offsetIn(zone: string): (time: number) => string {
  const [, fixed] = /^(?:UTC)?([+-]\d\d:\d\d)$/.exec(zone) ?? [];
  if (fixed) return () => fixed;
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat('en', { timeZone: zone.replace(/^dateutil\//, ''), timeZoneName: 'longOffset' });
  } catch {
    unreadable(`The time zone ${quote(zone)} is unknown. Write the times with their offsets, or as plain days.`);
  }
  const known = new Map<number, string>();
  return (time) => {
    const key = Math.floor(time / QUARTER_HOUR);
    if (!known.has(key)) known.set(key, /[+-]\d\d:\d\d/.exec(format.format(time))?.[0] ?? '+00:00');
    return known.get(key) as string;
  };
}

/** An instant on the clock of its zone, since midnight in Tokyo is the day before in UTC. */
export function zonedText(zone: string): (time: number) => string {
  const offsetAt = offsetIn(zone);
  return (time) => {
    if (!(Math.abs(time) < 8e15)) return 'invalid date';
    const offset = offsetAt(time);
    return isoText(time - Date.parse(`1970-01-01T00:00${offset}`)) + offset;
  };
}

/** pandas counts periods from the one that holds 1970-01-01. Each is written as its last month or day. */
export function periodText(frequency: string): (ordinal: number) => string {
  const [unit, anchor = 'DEC'] = frequency.split('-');
  const month = (count: number): string => isoText(Date.UTC(1970, count)).slice(0, 7);
  const day = (count: number): string => isoText(DAY * count).slice(0, 10);
  const [lastMonth, lastDay] = [MONTHS.indexOf(anchor), Math.max(0, WEEKDAYS.indexOf(anchor))];
  if (unit === 'Y' || unit === 'A') return (n) => month(12 * n + lastMonth);
  if (unit === 'Q') return (n) => month(3 * n + lastMonth - 9);
  if (unit === 'M') return month;
  if (unit === 'W') return (n) => day(7 * n + lastDay - 4);
  if (unit === 'B') return (n) => day(n + 2 * Math.floor((n + 3) / 5));
  if (unit === 'D') return day;
  if (Object.hasOwn(MILLISECONDS, unit)) return (n) => isoText(n * MILLISECONDS[unit]);
  return unreadable(`Periods of ${quote(frequency)} are not read. Turn them into dates with to_timestamp().`);
}
