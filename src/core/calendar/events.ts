// Scheduled events, as they are sent and as a model keeps them.

export const DAY = 86_400_000;
export const DEFAULT_KIND = 'event';

export interface ScheduledEvent {
  /** An ISO 8601 date, or a timestamp in UTC. */
  date: string;
  /** Without one it concerns all. */
  asset?: string;
  time?: 'before-open' | 'after-close';
  kind: string;
}

export const TIMINGS = ['unknown', 'before-open', 'after-close', 'stamped'] as const;

/** In columns, which copy fast, and in the order of `starts`. Plain data. */
export interface EventTable {
  /** The time from which a row can show each event. */
  starts: Float64Array;
  /** Places in `TIMINGS`, in `assetNames` (−1 for all) and in `kindNames`. */
  timings: Int8Array;
  assets: Int32Array;
  kinds: Int32Array;
  assetNames: string[];
  kindNames: string[];
}

export const startOf = ({ date, time }: ScheduledEvent): number =>
  Date.parse(date) + (time === 'after-close' ? DAY : 0);

/** An asset has one event of a kind on a date. */
export const keyOf = ({ date, asset, kind }: ScheduledEvent): string => JSON.stringify([date, asset, kind]);

/** Of events with the same key, the last counts. */
export function tableOf(events: readonly ScheduledEvent[]): EventTable {
  const sorted = [...new Map(events.map((event) => [keyOf(event), event])).values()]
    .map((event) => ({ ...event, start: startOf(event) }))
    .sort((a, b) => a.start - b.start);
  const [assetNames, kindNames] = (['asset', 'kind'] as const).map((field) => [
    ...new Set(sorted.flatMap((event) => event[field] ?? [])),
  ]);
  const places = (names: string[], field: 'asset' | 'kind'): Int32Array => {
    const positions = new Map<string | undefined, number>(names.map((name, k) => [name, k]));
    return Int32Array.from(sorted, (event) => positions.get(event[field]) ?? -1);
  };
  return {
    starts: Float64Array.from(sorted, ({ start }) => start),
    timings: Int8Array.from(sorted, ({ date, time }) =>
      TIMINGS.indexOf(date.length > 10 ? 'stamped' : (time ?? 'unknown')),
    ),
    assets: places(assetNames, 'asset'),
    kinds: places(kindNames, 'kind'),
    assetNames,
    kindNames,
  };
}

export function eventAt(
  { starts, timings, assets, kinds, assetNames, kindNames }: EventTable,
  k: number,
): ScheduledEvent {
  const timing = TIMINGS[timings[k]];
  const stamp = new Date(starts[k] - (timing === 'after-close' ? DAY : 0)).toJSON();
  return {
    date: timing === 'stamped' ? stamp : stamp.slice(0, 10),
    ...(assets[k] >= 0 && { asset: assetNames[assets[k]] }),
    ...((timing === 'before-open' || timing === 'after-close') && { time: timing }),
    kind: kindNames[kinds[k]],
  };
}

export const eventsOf = (table: EventTable): ScheduledEvent[] => Array.from(table.starts, (_, k) => eventAt(table, k));

/** The place of the first event that starts after this time. */
export function firstAfter({ starts }: EventTable, time: number): number {
  let [low, high] = [0, starts.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (starts[middle] > time) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function editEvents(table: EventTable, added: EventTable, removed: EventTable): EventTable {
  const gone = new Set(eventsOf(removed).map(keyOf));
  return tableOf([...eventsOf(table).filter((event) => !gone.has(keyOf(event))), ...eventsOf(added)]);
}
