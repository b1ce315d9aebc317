// A model's record is a set of named values. Code that needs some yields their names, so that it runs unchanged on a
// record in memory and on one in Redis.
import { decode } from '../../core/encoding.js';

/** Encoded, or null if absent. A record in memory may hold a value that never changes as it is. */
export type Stored = Uint8Array | object | null;

/** It yields no names to let other work run. */
export type Lookup<Result> = Generator<string[], Result, Stored[]>;

/** A value has gone since the record's head was read. The reader starts again. */
export class RecordMoved extends Error {
  static readonly LEAD: string = 'A model’s record lacks';

  constructor(field: string) {
    super(`${RecordMoved.LEAD} ${field}.`);
  }
}

export function* readValues<Value>(names: string[]): Lookup<Value[]> {
  const found = names.length > 0 ? yield names : [];
  return found.map((stored, k) => {
    if (!stored) throw new RecordMoved(names[k]);
    return (stored instanceof Uint8Array ? decode(stored) : stored) as Value;
  });
}

export function readNow<Result>(lookup: Lookup<Result>, fields: Readonly<Record<string, Stored>>): Result {
  let next = lookup.next([]);
  while (!next.done) next = lookup.next(next.value.map((name) => fields[name] ?? null));
  return next.value;
}

export async function readThrough<Result>(
  lookup: Lookup<Result>,
  read: (names: string[]) => Promise<Stored[]>,
): Promise<Result> {
  let next = lookup.next([]);
  while (!next.done) next = lookup.next(await read(next.value));
  return next.value;
}
