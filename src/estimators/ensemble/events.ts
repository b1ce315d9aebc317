// How much variance each kind of event adds, learned from all of its kind. An asset's event adds a multiple of its usual
// specific variance. An event for all adds multiples of the market's variance, and of the rest.
import { clamp, range, sum } from '../../numerics/vector.js';
import type { Occurrence } from '../contract/calendar.js';
import { decayOf } from './averages.js';
import type { On } from './settings.js';

export const TARGETS = ['specific', 'market', 'rest'] as const;
export type Target = (typeof TARGETS)[number];

/** An event bears on its row and on the next. Slots 0 and 1 are those rows if its time is known, and 2 and 3 if not. */
export interface Due extends Omit<Occurrence, 'timed'> {
  slot: number;
}

/** Decayed sums over a slot's events, whose surprises s are squared errors over the variance without it. */
interface Effect {
  count: number;
  /** Of s − 1, and of what a multiple of one would add to s. */
  excess: number;
  exposure: number;
  /** Of min(s, 4) − 1, which one outlier cannot make significant. */
  evidence: number;
}

export interface Events {
  kinds: ({ name: string } & Record<Target, Effect[]>)[];
  /** What earlier rows have left for the next. */
  carried: Due[];
}

const [EVIDENCE_BOUND, EVIDENCE_VARIANCE] = [4, 1.5];
const LARGEST_SURPRISE = 50;
/** What events of known time say of those of unknown time, and the reverse, counts as so many events. */
const BORROWED_EVENTS = 20;
/** The share of the whole effect that each slot borrows. */
const SHARES = [1, 0, 0.5, 0.5];

export const startEvents = (): Events => ({ kinds: [], carried: [] });

export function selectEvents({ kinds, carried }: Events, columns: readonly number[]): Events {
  const staying = carried.filter(({ column }) => column < 0 || columns.includes(column));
  return {
    kinds,
    carried: staying.map((due) => (due.column < 0 ? due : { ...due, column: columns.indexOf(due.column) })),
  };
}

export function dueWith(carried: readonly Due[], occurrences: readonly Occurrence[] = []): Due[] {
  return [...carried, ...occurrences.map(({ column, kind, timed }) => ({ column, kind, slot: timed ? 0 : 2 }))];
}

/** What a row leaves for the next. An asset that is `waiting` had no return, and its next one will show the event. */
export function carryOver(due: readonly Due[], waiting: (column: number) => boolean = () => false): Due[] {
  return due.flatMap((own) =>
    own.column >= 0 && waiting(own.column) ? own : own.slot % 2 ? [] : { ...own, slot: own.slot + 1 },
  );
}

/** The multiple that an event adds. It is zero until the kind's events plainly raise the variance. */
export function sizeOf(
  { kinds }: Events,
  { kind, slot }: Omit<Due, 'column'>,
  target: Target,
  { evidence: [least, full] }: On<'events'>,
): number {
  const effects = kinds.find(({ name }) => name === kind)?.[target];
  if (!effects?.length) return 0;
  const belief = ({ count, evidence }: Effect): number =>
    count && clamp((evidence / Math.sqrt(EVIDENCE_VARIANCE * count) - least) / (full - least), 0, 1);
  const own = (effect: Effect): number => effect.count && belief(effect) * Math.max(0, effect.excess / effect.exposure);
  const other = slot < 2 ? 2 : 0;
  const borrowed = SHARES[slot] * (own(effects[other]) + own(effects[other + 1]));
  const effect = effects[slot];
  return own(effect) + ((1 - belief(effect)) * borrowed * BORROWED_EVENTS) / (BORROWED_EVENTS + effect.count);
}

/** An event with the multiple that was forecast for it. */
export interface Sized extends Due {
  size: number;
}

export const totalOf = (sized: readonly Sized[]): number => sum(sized.map(({ size }) => size));

/**
 * Learns from a squared error whose variance was forecast as 1 + unit × the sum of these events' sizes. Each size moves to
 * where the mean of such ratios is one.
 */
export function absorbEvents(
  events: Events,
  sized: readonly Sized[],
  target: Target,
  square: number,
  unit: number,
  { memory }: On<'events'>,
): void {
  const [decay, variance] = [decayOf(memory), 1 + unit * totalOf(sized)];
  for (const { kind, slot, size } of sized) {
    let found = events.kinds.find(({ name }) => name === kind);
    if (!found) events.kinds.push((found = { name: kind, specific: [], market: [], rest: [] }));
    if (found[target].length === 0)
      found[target] = range(4).map(() => ({ count: 0, excess: 0, exposure: 0, evidence: 0 }));
    const effect = found[target][slot];
    const without = variance - unit * size;
    const surprise = Math.min(square, LARGEST_SURPRISE * variance) / without;
    const weight = ((1 + size) * without) / variance;
    effect.count = decay * effect.count + 1;
    effect.excess = decay * effect.excess + weight * (surprise - 1);
    effect.exposure = decay * effect.exposure + (weight * unit) / without;
    effect.evidence = decay * effect.evidence + Math.min(surprise, EVIDENCE_BOUND) - 1;
  }
}

/** Some events with their sizes: those for all, and each asset's own. */
export interface Raises {
  market: Sized[];
  rest: Sized[];
  specific: Map<number, Sized[]>;
}

export function raisesOf(events: Events, due: readonly Due[], settings: On<'events'> | null): Raises {
  const raises: Raises = { market: [], rest: [], specific: new Map() };
  if (!settings) return raises;
  for (const own of due) {
    const sized = (target: Target): Sized => ({ ...own, size: sizeOf(events, own, target, settings) });
    if (own.column >= 0)
      raises.specific.set(own.column, [...(raises.specific.get(own.column) ?? []), sized('specific')]);
    else for (const target of ['market', 'rest'] as const) raises[target].push(sized(target));
  }
  return raises;
}
