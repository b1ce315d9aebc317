// A model as it stands, or as it stood: a checkpoint, and the entries after it.
import { field, say } from '../../core/advice.js';
import { codedError } from '../../core/errors.js';
import { takeIn } from '../intake.js';
import { withKeys } from '../digests.js';
import type { LiveModel, ModelSummary, StoredModel } from '../model.js';
import { isCurrent, upgrade } from '../upgrade.js';
import { checkpointFor, oldestVersion, type Checkpoint } from './checkpoints.js';
import { readEntries, timelineOf, type Entry } from './entries.js';
import { readValues, type Lookup } from './reading.js';
import { FIRST_STATE, storedIndex, type Head } from './record.js';
import type { Step } from './steps.js';

/** A replay lets other work run after so many steps. */
const STEPS_AT_ONCE = 8;

/** The version that a process used last. Whoever changes `live` in place empties it first. */
export interface Cached {
  live?: LiveModel;
  stamp?: string;
}

export function* readState(name: string): Lookup<LiveModel> {
  const [stored] = yield* readValues<StoredModel>([name]);
  const [summary] = yield* readValues<ModelSummary>(isCurrent(stored) ? [] : ['summary']);
  return upgrade(stored, summary);
}

export function* replay(live: LiveModel, steps: readonly Step[]): Lookup<void> {
  for (const [k, step] of steps.entries()) {
    if (k % STEPS_AT_ONCE === STEPS_AT_ONCE - 1) yield [];
    takeIn(live, step);
  }
}

/** Takes a model that holds the steps up to the place `since` through the entries that hold the later ones. */
export function* advance(live: LiveModel, since: number, entries: readonly Entry[]): Lookup<LiveModel> {
  yield* replay(live, timelineOf(entries, since));
  const before = Math.floor(since);
  // A checkpoint that a revision has left holds the keys up to its own version.
  for (const { keys, batch } of entries.slice(Math.max(0, live.version - before)))
    if (keys?.length) live.digests = withKeys(live.digests, keys, batch as number);
  live.version = before + entries.length;
  return live;
}

/** Whether entries only go on from version `since`. */
export const goOnFrom = (entries: readonly Entry[], since: number): boolean =>
  entries.every(({ revised, afresh }) => !afresh && revised.every(({ place }) => place > since));

export function startFor(head: Head, version: number): Pick<Checkpoint, 'field' | 'since'> {
  const [latest, index] = [head.version, storedIndex(head)];
  if (version > latest)
    throw codedError('version-not-found', `The model is at version ${latest}, so it has no version ${version}.`);
  const only = version === latest ? { field: FIRST_STATE, since: latest } : undefined;
  const start = index ? checkpointFor(index, version) : only;
  if (start) return start;
  const detail = say`The model no longer keeps what version ${version} rested on. It answers for those from ${index ? oldestVersion(index, latest) : latest} on. To keep more in future, refit it with a higher ${field('keepRows')}.`;
  throw codedError('out-of-reach', detail);
}

export function* stateAt(head: Head, version: number): Lookup<LiveModel> {
  const start = startFor(head, version);
  const live = yield* readState(start.field);
  return yield* advance(live, start.since, yield* readEntries(start.since, version));
}

/** The model at the head, which stays in the cache. */
export function* latestState(head: Head, cached: Cached): Lookup<LiveModel> {
  const { live: held, stamp } = cached;
  if (held?.version === head.version && stamp === head.stamp) return held;
  cached.live = undefined;
  let live: LiveModel | undefined;
  const near = held && held.version >= (storedIndex(head)?.origins[0].since ?? 0);
  if (near && held.version < head.version && held.version + STEPS_AT_ONCE >= startFor(head, head.version).since) {
    const entries = yield* readEntries(held.version, head.version);
    if (entries[0].after === stamp && goOnFrom(entries, held.version) && !entries.some(({ refitted }) => refitted))
      live = yield* advance(held, held.version, entries);
  }
  live ??= yield* stateAt(head, head.version);
  Object.assign(cached, { live, stamp: head.stamp });
  return live;
}
