// What a change writes to a model's record.
import { createHash } from 'node:crypto';
import { decode, encode, type Encoded } from '../../core/encoding.js';
import type { Warning } from '../../core/errors.js';
import { takesGaps } from '../../estimators/contract/estimator.js';
import { cadenceOf, type Cadence } from '../../ingest/calendar/schedule.js';
import type { ReturnType } from '../../ingest/dataset.js';
import { range } from '../../numerics/vector.js';
import type { LiveModel } from '../model.js';
import { openModel, widthOf } from '../open.js';
import { suspectWarnings } from '../suspects.js';
import {
  checkpointFor,
  isCheckpointDue,
  LEAST_CAPACITY,
  pruned,
  type Checkpoint,
  type Checkpoints,
} from './checkpoints.js';
import { changeField, entryField, type Change, type Entry } from './entries.js';

/** The journal tells of so many versions. */
export const CHANGES_KEPT = 10_000;
/** The first checkpoint's field, in which release 0.1.0 kept a model's only state. */
export const FIRST_STATE = 'live';
/** Up to these sizes an update takes well under a millisecond. */
const INSTANT = { assets: 40, bytes: 500_000 };
const ASSETS_WARNED_OF = 20;

/** Where a record stands. The stamp tells two versions of one number apart, as after a store has lost writes. */
export interface Head {
  version: number;
  stamp: string;
  /** Null until a model of release 0.1.0 is first changed. */
  index: Encoded<Checkpoints> | null;
}

/** It takes effect only on the head that it was made from. */
export interface Write {
  from: Pick<Head, 'version' | 'stamp'>;
  version: number;
  stamp: string;
  set: Record<string, Uint8Array>;
  remove: string[];
}

/** What a list of models shows, and what decides where a call runs. Release 0.1.0 kept less, and the assets in it. */
export interface ModelStatus extends Pick<LiveModel, 'version' | 'rows' | 'asOf'> {
  name: string;
  assets?: string[];
  width?: number;
  /** Their number, if the model holds factors. */
  factors?: number;
  /** Only for a model that takes gaps: every asset of another has had all the rows. */
  observations?: Int32Array;
  /** The parameters that updates move, as they stand. */
  current?: Record<string, unknown>;
  fittedRows?: number;
  /** Of its last fit. */
  seed?: number;
  window?: number;
  /** The version from which its parameters hold. */
  fitVersion?: number;
  updatedAt?: string;
  takesPrices?: boolean;
  takesGaps?: boolean;
  returns?: ReturnType;
  period?: Cadence['period'];
  periodsPerYear?: number;
  instant?: boolean;
  warnings?: Warning[];
}

export const assetCountOf = ({ width, assets }: ModelStatus): number => width ?? (assets as string[]).length;

export function statusOf(live: LiveModel, { checkpoints }: Checkpoints, updatedAt: string): ModelStatus {
  const { version, rows, asOf, fittedRows } = live;
  const model = openModel(live.snapshot);
  const { name, observations, state } = model.snapshot;
  const { assets, factors } = widthOf(model);
  const { bytes } = checkpoints[checkpoints.length - 1];
  const warnings = suspectWarnings(live).map((open) => ({ ...open, assets: open.assets?.slice(0, ASSETS_WARNED_OF) }));
  return {
    ...{ name, version, rows, asOf, fittedRows, updatedAt, observations, factors, warnings },
    width: assets,
    seed: live.recipe.seed,
    window: live.recipe.window,
    current: model.estimator.current?.(state),
    fitVersion: checkpoints.findLast(({ first }) => first)?.version,
    takesPrices: live.lastPrices !== null,
    takesGaps: takesGaps(model.estimator),
    returns: live.returns ?? undefined,
    ...cadenceOf(live.schedule),
    // A model with a predictive density of its own is a mixture, such as a particle filter.
    instant: assets <= INSTANT.assets && bytes <= INSTANT.bytes && !model.estimator.predictive,
  };
}

export function checkpointOf(
  { position, asOf }: LiveModel,
  field: string,
  bytes: Uint8Array,
  since: number,
): Checkpoint {
  return { field, bytes: bytes.length, since, position, asOf, version: since };
}

/** The index of a record that holds one state, and no entry. */
export function firstIndex(live: LiveModel, bytes: Uint8Array): Checkpoints {
  const { version, fittedRows } = live;
  const checkpoints = [{ ...checkpointOf(live, FIRST_STATE, bytes, version), first: true }];
  return {
    checkpoints,
    since: version,
    marks: [],
    capacity: Math.max(LEAST_CAPACITY, fittedRows),
    fittedRows: Infinity,
  };
}

/** `live` is the model at the head. */
export function indexOf({ index }: Head, live: LiveModel): Checkpoints {
  return index ? decode(index) : firstIndex(live, encode(live));
}

export interface Changed {
  /** The model after the change, which takes the new version. */
  live: LiveModel;
  entry: Omit<Entry, 'after' | 'refitted'>;
  change: Omit<Change, 'version' | 'time' | 'rows' | 'asOf'>;
  /** If other parameters hold from now on: the checkpoint that they start from, with its state unless that is stored. */
  fit?: { checkpoint: Checkpoint; state?: Uint8Array };
}

export const stateField = (version: number): string => `state:${version}`;
export const fitField = (version: number): string => `fit:${version}`;

/** Ends the checkpoints that a change overtakes. */
function overtaken(checkpoints: Checkpoint[], { entry, fit }: Changed, version: number): Checkpoint[] {
  // A revision after the start of a new fit must start from that fit.
  const revisedFrom = Math.min(fit?.checkpoint.since ?? Infinity, ...entry.revised.map(({ place }) => place));
  return checkpoints.map((checkpoint) => {
    const until = checkpoint.until ?? version;
    if (checkpoint.since >= revisedFrom) return { ...checkpoint, until, outdated: true };
    return fit ? { ...checkpoint, until } : checkpoint;
  });
}

export function writeOf(head: Head, before: Checkpoints, changed: Changed): Write {
  const { live, fit, change } = changed;
  const version = (live.version = head.version + 1);
  const time = new Date().toISOString();
  const entry = encode<Entry>({ ...changed.entry, after: head.stamp, refitted: fit && true });
  const set: Write['set'] = {
    [entryField(version)]: entry,
    [changeField(version)]: encode<Change>({ version, time, rows: live.rows, asOf: live.asOf, ...change }),
  };
  const checkpoints = overtaken(before.checkpoints, changed, version);
  if (fit) checkpoints.push({ ...fit.checkpoint, version, until: undefined, first: true });
  if (fit?.state) set[fit.checkpoint.field] = fit.state;
  let index = { ...before, checkpoints };
  const { assets } = live.snapshot;
  if (isCheckpointDue(checkpointFor(index, version) as Checkpoint, live.position, assets.length))
    checkpoints.push(checkpointOf(live, stateField(version), (set[stateField(version)] = encode(live)), version));
  const moved = !head.index || changed.entry.revised.length > 0 || checkpoints.length > before.checkpoints.length;
  if (moved) set.index = encode((index = pruned(index, version, live.position)));
  if (!head.index || fit || change.added || change.retired)
    Object.assign(set, { assets: encode(assets), summary: encode({ ...live.summary, assets }) });
  set.status = encode(statusOf(live, index, time));

  const kept = new Set(index.checkpoints.map(({ field }) => field));
  const remove = [
    ...before.checkpoints.map(({ field }) => field).filter((field) => !kept.has(field)),
    ...range(index.since - before.since).map((k) => entryField(before.since + 1 + k)),
    ...(index.since > before.since ? ['history'] : []),
    ...(version > CHANGES_KEPT ? [changeField(version - CHANGES_KEPT)] : []),
  ];
  const stamp = createHash('sha1').update(entry).update(time).digest('base64url').slice(0, 12);
  return { from: { version: head.version, stamp: head.stamp }, version, stamp, set, remove };
}
