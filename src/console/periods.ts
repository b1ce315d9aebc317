// What a row stands for, in words: a day is called a day when the dates show it.
import { count, number, percent, roundPercent } from './format.js';
import type { FitResult, Model } from './types.js';

const DAY = 86_400_000;
const LENGTHS = { day: 1, week: 7, month: 30.4, quarter: 91.3, year: 365.25 };

export type Rhythm = Pick<Model, 'period' | 'periodsPerYear' | 'returns' | 'differences'>;

export const nounOf = ({ period }: Rhythm): string => period ?? 'period';

/** The sum of the rows up to a horizon. */
export const overNext = (horizon: number, rhythm: Rhythm): string =>
  `over the next ${horizon === 1 ? nounOf(rhythm) : count(horizon, nounOf(rhythm))}`;

/** The last row of a horizon, without those before it. */
export const aloneAt = (horizon: number, rhythm: Rhythm): string =>
  horizon === 1 ? `the next ${nounOf(rhythm)}` : `${nounOf(rhythm)} ${number(horizon)} alone`;

/** Whether this asset, or without one any asset, is a yield or a spread, whose changes are in the data's own unit. */
export const hasOwnUnit = ({ returns, differences = [] }: Rhythm, asset?: string): boolean =>
  returns === 'difference' || (asset === undefined ? differences.length > 0 : differences.includes(asset));

/** A result of an earlier release does not say what its returns are, so its figures are shown as they are. */
export const unitsOf = ({ returns, differences }: Pick<FitResult, 'returns' | 'differences'>): Rhythm =>
  returns === undefined ? { returns: 'difference' } : { returns: returns ?? undefined, differences };

/** Returns are shown in percent, and changes in their own unit as they are. */
export const returnFormat = (rhythm: Rhythm, asset?: string): ((value: number) => string) =>
  hasOwnUnit(rhythm, asset) ? number : (value) => percent(value);

/** The same for an axis. */
export const returnTicks = (rhythm: Rhythm): ((value: number) => string) =>
  hasOwnUnit(rhythm) ? number : roundPercent;

/** The volatility of so many periods at its yearly rate, by the square root of time. */
export const yearly = (volatility: number, periods: number, { periodsPerYear }: Rhythm): number | undefined =>
  periodsPerYear && volatility * Math.sqrt(periodsPerYear / periods);

export function rhythmOfDates(dates: string[] | null): Rhythm {
  const times = (dates ?? []).map((date) => Date.parse(date) / DAY);
  const gaps = times.slice(1).map((time, t) => time - times[t]);
  const median = gaps.sort((a, b) => a - b)[gaps.length >> 1];
  const period = (Object.keys(LENGTHS) as (keyof typeof LENGTHS)[]).find(
    (name) => Math.abs(median / LENGTHS[name] - 1) < 0.16,
  );
  if (period !== 'day') return { period, periodsPerYear: period && Math.round(LENGTHS.year / LENGTHS[period]) };
  // A week or two shows whether the rows go on through weekends.
  const span = times[times.length - 1] - times[0];
  return { period, periodsPerYear: span < 14 ? undefined : gaps.length > 0.95 * span ? 365 : 252 };
}

/** Whether a row has been missed. Today's is not yet due, and holidays are not known. */
export function freshness(model: Rhythm & Pick<Model, 'asOf'>, now: Date): { text: string; tone: string } {
  const { asOf, period, periodsPerYear = 0 } = model;
  if (asOf === null) return { text: 'undated', tone: 'plain' };
  const today = Date.UTC(now.getFullYear(), now.getMonth(), now.getDate()) / DAY;
  const last = Date.parse(asOf.slice(0, 10)) / DAY;
  const age = today - last;
  if (age < -1) return { text: 'dated in the future', tone: 'late' };
  if (!period) return { text: age > 0 ? `${count(age, 'day')} old` : 'of today', tone: 'plain' };
  if (period !== 'year' && age > 2 * LENGTHS.year)
    return { text: `${count(Math.floor(age / LENGTHS.year), 'year')} behind`, tone: 'late' };
  const between = Array.from({ length: Math.max(0, age - 1) }, (_, k) => new Date(DAY * (last + 1 + k)).getUTCDay());
  const missed =
    period === 'day'
      ? between.filter((weekday) => periodsPerYear > 300 || (weekday !== 0 && weekday !== 6)).length
      : Math.floor((age - 1) / LENGTHS[period]);
  return missed > 0 ? { text: `${count(missed, period)} behind`, tone: 'late' } : { text: 'up to date', tone: 'good' };
}
