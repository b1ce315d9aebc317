// When a model's rows came, and so when the next ones will: what it takes to say in which row an event falls.
import { DAY } from './events.js';

const HOUR = DAY / 24;
const NIGHT = 3 * HOUR;
const SHORTEST_BREAK = 0.75 * HOUR;
const RUNS_KEPT = 24;
const HOLIDAYS_KEPT = 4 * 366;

/** Plain data. Times are in milliseconds, and days are counted from 1970. */
export interface Clock {
  /** The usual time between rows. Under a day they are bars. */
  spacing: number;
  /** 1 if a daily row is stamped on the evening before its day, as a midnight east of Greenwich is. */
  shift: number;
  /** From Sunday: whether there are rows on that day. */
  weekdays: boolean[];
  /** The time one spacing before the first row, and that of the last row. */
  origin: number;
  time: number;
  /** Of daily rows: the latest of those weekdays that had none. */
  holidays: number[];
  /** Of bars: the first and last times of the latest unbroken runs. */
  runs: Run[];
}

type Run = [first: number, last: number];

/** A bar that follows a pause is an event of this kind. */
export type Pause = 'overnight' | 'break';

const weekdayOf = (day: number): number => (((day + 4) % 7) + 7) % 7;
export const hasBars = ({ spacing }: Pick<Clock, 'spacing'>): boolean => spacing < 0.9 * DAY;
const isDaily = (clock: Clock): boolean => !hasBars(clock) && clock.spacing < 1.5 * DAY;

/** As it stands before the first of these dates. */
export function startClock(dates: readonly string[]): Clock {
  const times = dates.map((date) => Date.parse(date));
  const gaps = Float64Array.from(times.slice(1), (time, t) => time - times[t]).sort();
  const spacing = gaps[gaps.length >> 2] ?? DAY;
  const days = [...new Set(times.map((time) => Math.floor(time / DAY)))];
  const weeks = (days[days.length - 1] - days[0]) / 7;
  const open = [0, 1, 2, 3, 4, 5, 6].map((weekday) => {
    const count = days.filter((day) => weekdayOf(day) === weekday).length;
    return weeks < 3 ? count > 0 || weekday % 6 > 0 : count > weeks / 2;
  });
  const midnight = times[0] % DAY >= 13 * HOUR && times[0] % (HOUR / 2) === 0;
  const shift = Number(!hasBars({ spacing }) && midnight && open[0] && !open[5]);
  const weekdays = open.map((_, weekday) => open[(weekday + 7 - shift) % 7] || !open.includes(true));
  return rewindClock({ spacing, shift, weekdays, origin: times[0] - spacing });
}

export function rewindClock({ spacing, shift, weekdays, origin }: Omit<Clock, 'time' | 'holidays' | 'runs'>): Clock {
  return { spacing, shift, weekdays, origin, time: origin, holidays: [], runs: [] };
}

/** The runs between one night and the next. */
function sessionsOf({ runs }: Clock): Run[][] {
  const sessions: Run[][] = [];
  runs.forEach((run, k) =>
    k > 0 && run[0] - runs[k - 1][1] < NIGHT ? sessions[sessions.length - 1].push(run) : sessions.push([run]),
  );
  return sessions;
}

/** The trading day of the last row. A session may open shortly before that begins in UTC. */
export function dayOf(clock: Clock): number {
  const opened = sessionsOf(clock).at(-1)?.[0][0] ?? -Infinity;
  return Math.floor((clock.time - opened < DAY ? opened + NIGHT : clock.time) / DAY) + clock.shift;
}

/** Moves on to a row, in place. */
export function tick(clock: Clock, time: number): Pause | undefined {
  const [gap, before] = [time - clock.time, dayOf(clock)];
  clock.time = time;
  if (isDaily(clock) && gap > 1.5 * DAY) {
    const today = dayOf(clock);
    // A longer gap is a hole in the data.
    for (let day = before + 1; day < today && gap < 12 * DAY; day++)
      if (clock.weekdays[weekdayOf(day)]) clock.holidays.push(day);
    clock.holidays = clock.holidays.filter((day) => day > today - HOLIDAYS_KEPT);
  }
  if (!hasBars(clock)) return undefined;
  const paused = gap > 2.25 * clock.spacing && gap >= SHORTEST_BREAK;
  const run = clock.runs.at(-1);
  if (run && !paused) run[1] = time;
  else clock.runs = [...clock.runs.slice(1 - RUNS_KEPT), [time, time]];
  return paused ? (gap < NIGHT ? 'break' : 'overnight') : undefined;
}

/** A day's date in the year, and its weekday's place from the start and from the end of its month. */
function placesInYear(day: number): string[] {
  const date = new Date(day * DAY);
  const [month, place] = [date.getUTCMonth(), date.getUTCDate()];
  const isLast = new Date((day + 7) * DAY).getUTCMonth() !== month;
  return [`${month} ${place}`, `${month} ${weekdayOf(day)} ${isLast ? 'last' : Math.ceil(place / 7)}`];
}

/** A holiday is expected where there have been two. */
function nextDay({ weekdays, holidays }: Clock, today: number): number {
  for (let day = today + 1; ; day++) {
    if (!weekdays[weekdayOf(day)]) continue;
    const inSeason = holidays.filter((past) => (day - past + 10) % 365.25 < 20).flatMap(placesInYear);
    if (inSeason.length < 4 || placesInYear(day).every((place) => inSeason.filter((past) => past === place).length < 2))
      return day;
  }
}

/** A session is expected to go as the middle one, by length, of the last three did. */
function nextBar(clock: Clock): number {
  const { time, spacing, weekdays } = clock;
  const sessions = sessionsOf(clock);
  const lengthOf = (session: Run[]): number => session[session.length - 1][1] - session[0][0];
  const earlier = sessions.slice(-4, -1).sort((a, b) => lengthOf(a) - lengthOf(b));
  if (earlier.length === 0) return time + spacing;
  const usual = earlier[earlier.length >> 1];
  const opened = sessions[sessions.length - 1][0][0];
  const moved = opened - usual[0][0];
  // By the hour too, as the first bar may be missing; but not by that alone, as summer time moves it.
  const closing = lengthOf(usual) < DAY && (time - usual[usual.length - 1][1]) % DAY === 0;
  const run = usual.find(([, last]) => last + moved > time + spacing / 2);
  if (run && !closing) return Math.max(time + spacing, run[0] + moved);
  let next = opened + (lengthOf(usual) > 2 * DAY ? 7 * DAY : DAY);
  while (next <= time || !weekdays[weekdayOf(Math.floor(next / DAY))]) next += DAY;
  return next;
}

/** When the next row is expected. */
export function nextTime(clock: Clock): number {
  if (hasBars(clock)) return nextBar(clock);
  if (!isDaily(clock)) return clock.time + clock.spacing;
  const today = dayOf(clock);
  return clock.time + (nextDay(clock, today) - today) * DAY;
}
