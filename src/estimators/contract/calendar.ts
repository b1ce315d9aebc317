// A model's scheduled events, and the rows in which they fall.
import { dayOf, hasBars, nextTime, startClock, tick, type Clock } from '../../core/calendar/clock.js';
import {
  DAY,
  eventAt,
  firstAfter,
  startOf,
  tableOf,
  TIMINGS,
  type EventTable,
  type ScheduledEvent,
} from '../../core/calendar/events.js';
import type { Panel } from '../../core/panel.js';
import { range } from '../../numerics/vector.js';

/** Plain data. */
export interface Calendar {
  events: EventTable;
  clock: Clock;
}

/** An event in a row. */
export interface Occurrence {
  /** −1 if it concerns all. */
  column: number;
  kind: string;
  /** False if it may as well fall in the next row. */
  timed: boolean;
}

export type Listed = Occurrence & { event(): ScheduledEvent };

const positions = new WeakMap<readonly string[], Map<string, number>>();

function columnOf(assets: readonly string[], name: string): number | undefined {
  if (!positions.has(assets)) positions.set(assets, new Map(assets.map((asset, j) => [asset, j])));
  return positions.get(assets)?.get(name);
}

/** The time up to which the rows so far have shown events with a timestamp, and those with a date. */
function reachOf(clock: Clock): [stamped: number, dated: number] {
  const end = (dayOf(clock) + 1) * DAY - 1;
  return [hasBars(clock) ? clock.time : end, end];
}

/** Moves the clock on to a row, by default the one expected, and gives the events of these assets since the last. */
export function passRow({ events, clock }: Calendar, assets: readonly string[], date?: string | null): Listed[] {
  const bars = hasBars(clock);
  const from = reachOf(clock);
  const pause = tick(clock, date ? Date.parse(date) : nextTime(clock));
  const [to, { time }] = [reachOf(clock), clock];
  const found: Listed[] = [];
  if (pause)
    found.push({ column: -1, kind: pause, timed: true, event: () => ({ date: new Date(time).toJSON(), kind: pause }) });
  for (let k = firstAfter(events, Math.min(...from)); events.starts[k] <= Math.max(...to); k++) {
    const [start, timing] = [events.starts[k], TIMINGS[events.timings[k]]];
    const by = timing === 'stamped' ? 0 : 1;
    const column = events.assets[k] < 0 ? -1 : columnOf(assets, events.assetNames[events.assets[k]]);
    if (column === undefined || start <= from[by] || start > to[by]) continue;
    // A daily row does not say at what hour it closed.
    const timed = timing === 'stamped' ? bars : timing !== 'unknown';
    found.push({ column, kind: events.kindNames[events.kinds[k]], timed, event: () => eventAt(events, k) });
  }
  return found;
}

/** Whether the event's row has been taken in. */
export function hasPassed({ clock }: Calendar, event: ScheduledEvent): boolean {
  return startOf(event) <= reachOf(clock)[event.date.length > 10 ? 0 : 1];
}

/** The events of each of the next rows. It leaves the calendar as it is. */
export function eventsAhead({ events, clock }: Calendar, assets: readonly string[], horizon: number): Listed[][] {
  if (!hasBars(clock) && firstAfter(events, clock.time - DAY) === events.starts.length) return [];
  const ahead = { events, clock: structuredClone(clock) };
  return range(horizon).map(() => passRow(ahead, assets));
}

/** A dated panel's calendar after its last row, and each row's events. */
export function followCalendar({ assets, dates, events }: Panel): { calendar: Calendar; rows: Listed[][] } | undefined {
  if (!dates) return undefined;
  const calendar = { events: events ?? tableOf([]), clock: startClock(dates) };
  return { calendar, rows: dates.map((date) => passRow(calendar, assets, date)) };
}
