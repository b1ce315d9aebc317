// Days as numbers, and the weeks, months, quarters and years that they fall in.
import { quantile } from '../../numerics/vector.js';
import { DAY } from '../cells/written-dates.js';

export type Period = 'week' | 'month' | 'quarter' | 'year';

/** In days. */
export const LENGTHS: Record<Period, number> = { week: 7, month: 30.4, quarter: 91.3, year: 365.25 };

/** Days since 1970-01-01 of a stored date, in UTC. */
export const dayNumber = (date: string): number => Math.floor(Date.parse(date) / DAY);
export const dayText = (day: number): string => new Date(DAY * day).toJSON().slice(0, 10);

/** From 0 for Sunday to 6 for Saturday. */
export const weekdayOf = (day: number): number => (((day + 4) % 7) + 7) % 7;

/** A number that the days of one period share. Weeks start on Monday. */
export function periodNumber(day: number, period: Period): number {
  if (period === 'week') return Math.floor((day + 3) / 7);
  const date = new Date(DAY * day);
  return Math.floor((12 * date.getUTCFullYear() + date.getUTCMonth()) / { month: 1, quarter: 3, year: 12 }[period]);
}

/** The median number of days from one row to the next. */
export function spacingOf(days: readonly number[]): number {
  return quantile(
    days.slice(1).map((day, t) => day - days[t]),
    0.5,
  );
}

/** The period of which a series has one row each, if it is not daily. */
export function periodOf(days: readonly number[]): Period | undefined {
  const spacing = spacingOf(days);
  return (Object.keys(LENGTHS) as Period[]).find((period) => Math.abs(spacing / LENGTHS[period] - 1) < 0.16);
}
