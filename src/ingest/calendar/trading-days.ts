// The trading day of each bar of a daily series. Midnight in Frankfurt and the open in Sydney fall on the day before in UTC.
import { DAY } from '../cells/written-dates.js';
import { spacingOf, weekdayOf } from './periods.js';

const HOUR = DAY / 24;
/** How far a bar's time may stray from the usual one, as with summer time. */
const SLACK = 3 * HOUR;

export interface TradingDays {
  /** Days since 1970, one for each bar. */
  days: number[];
  /** The other reading, if the series alone does not settle it: it trades every day, or is short. */
  otherwise?: number[];
}

const timeOfDay = (time: number): number => ((time % DAY) + DAY) % DAY;

function mostCommon(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}

/** The last bar may be today's, beside an earlier one of the same day. */
const countRepeats = (days: readonly number[]): number =>
  days.filter((day, t) => day === days[t - 1] && (t < days.length - 1 || days.length < 10)).length;

const countFaults = (days: readonly number[]): number =>
  days.filter((day) => weekdayOf(day) % 6 === 0).length + 2 * countRepeats(days);

/**
 * The day on the writer's clock, which is `utcOffset` minutes ahead, unless the day after or before leaves far fewer
 * bars on weekends or two to a day. Nothing if the series is intraday.
 */
export function tradingDays(dates: readonly string[], utcOffset: number = 0): TradingDays | undefined {
  const span = Date.parse(dates[dates.length - 1]) - Date.parse(dates[0]);
  if (dates.length > span / DAY + 3) return undefined;
  const times = dates.map((date) => Date.parse(date) + (date.length > 10 ? 60_000 * utcOffset : 0));
  const shifted = (shift: number): number[] => times.map((time) => Math.floor((time + shift) / DAY));
  const own = shifted(0);
  if (dates.every((date) => date.length === 10)) return { days: own };

  const usual = mostCommon(times.map(timeOfDay));
  const inUtc = timeOfDay(usual - 60_000 * utcOffset);
  // From Riyadh to Dhaka the week may start on Sunday, and there a close could pass for a midnight further east.
  const sundayMarket = utcOffset >= 120 && utcOffset <= 360 && usual < 20 * HOUR;
  const startsNextDay = inUtc >= 10 * HOUR && usual % (HOUR / 4) === 0 && !sundayMarket;
  const ahead = startsNextDay || usual <= 2 * HOUR ? shifted(timeOfDay(-usual) + SLACK) : undefined;
  const behind = usual < 10 * HOUR || usual >= 22 * HOUR ? shifted(-timeOfDay(usual + SLACK)) : undefined;

  // Among monthly bars, a few fall on weekends by chance.
  const faults = countFaults(own);
  const enough = spacingOf(own) > 20 ? (faults >= 4 ? 0 : -1) : 0.6 * faults;
  const [better] = [ahead, behind]
    .filter((days): days is number[] => days !== undefined && faults > 0 && countFaults(days) <= enough)
    .sort((a, b) => countFaults(a) - countFaults(b));
  const days = better ?? own;
  if (countRepeats(days) > 0) return undefined;
  const open = !better && startsNextDay && ahead && (countFaults(ahead) <= 1.5 * faults || spacingOf(own) > 20);
  return open ? { days, otherwise: ahead } : { days };
}
