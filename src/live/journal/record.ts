// What a change writes to a model's record.
import { createHash } from 'node:crypto';
import { decode, encode, type Encoded } from '../../core/encoding.js';
import { chooseModel } from '../../estimators/catalogue.js';
import type { LiveModel } from '../model.js';
import { withRowsSeen } from '../upgrade.js';
import { checkpointFor, KEPT_ROWS, lastingFor, lastingRows, passingRows, pruned } from './checkpoints.js';
import type { Checkpoint, Index, Origin } from './checkpoints.js';
import { changeField, encodeEntry, entryField, entryFields, type Change, type Entry } from './entries.js';
import { statusOf } from './status.js';
import { isUniverseChange } from './steps.js';

/** The journal tells of so many versions. */
export const CHANGES_KEPT = 10_000;
/** The first checkpoint's field, in which release 0.1.0 kept a model's only state. */
export const FIRST_STATE = 'live';
export const FIRST_HISTORY = 'history';
const FIT_START = { first: true, until: undefined, passing: undefined };
const INTAKE_SECONDS = { row: 3e-5, asset: 3e-7 };
const MOST_SECONDS_A_BYTE = 5e-8;

/** Where a record stands. The stamp tells two versions of one number apart, as after a store has lost writes. */
export interface Head {
  version: number;
  stamp: string;
  /** Null until a model of release 0.1.0 is first changed. */
  index: Encoded<Index> | null;
}

/** It takes effect only on the head that it was made from. */
export interface Write {
  from: Pick<Head, 'version' | 'stamp'>;
  version: number;
  stamp: string;
  set: Record<string, Uint8Array>;
  remove: string[];
}

/** A checkpoint that is still to be stored. Without a state, it is one that is stored already. */
export interface NewCheckpoint {
  checkpoint: Checkpoint;
  state?: Uint8Array;
}

/** The model as it stands, with the steps up to the place `since`. */
export function checkpointOf(live: LiveModel, field: string, since: number): Required<NewCheckpoint> {
  const state = encode(live);
  const { rowsSeen, asOf } = live;
  return { checkpoint: { field, bytes: state.length, since, rowsSeen, asOf, version: Math.ceil(since) }, state };
}

/** A fit's cost for a row more, unless that is more than any update does with a state of this size. */
function rowSecondsOf({ recipe, snapshot }: LiveModel, bytes: number): number {
  const { estimator, options } = chooseModel(recipe.model);
  const assets = snapshot.assets.length;
  const [shorter, longer] = [1000, 2000].map((rows) => estimator.cost({ rows, assets }, options).seconds);
  const update = estimator.dynamic ? Math.min((longer - shorter) / 1000, MOST_SECONDS_A_BYTE * bytes) : 0;
  // Scoring a row takes its forecast, which costs about as much as the update.
  return INTAKE_SECONDS.row + INTAKE_SECONDS.asset * assets + 2 * update;
}

/** The index of a record that holds one state, and no entry. */
export function firstIndex(live: LiveModel, first: Checkpoint): Index {
  const { version } = live;
  return {
    checkpoints: [{ ...first, first: true }],
    origins: [{ version, field: FIRST_HISTORY, fittedRows: Infinity, since: version }],
    fitVersion: version,
    rowSeconds: rowSecondsOf(live, first.bytes),
  };
}

/** Nothing until a model of release 0.1.0 is first changed. */
export function storedIndex({ index, version }: Head): Index | undefined {
  const stored = index ? (decode(index) as Index & Partial<Origin>) : undefined;
  if (stored?.since === undefined) return stored;
  // Release 0.2.0 had one origin, whose fitted rows it dropped with the first entries.
  const { since, fittedRows = Infinity } = stored;
  const checkpoints = stored.checkpoints.map(withRowsSeen);
  const exactFrom = since > 0 && fittedRows === 0 ? version : undefined;
  return {
    checkpoints,
    origins: [{ version: 1, field: FIRST_HISTORY, fittedRows, since, exactFrom }],
    fitVersion: checkpoints.findLast(({ first }) => first)?.version,
  };
}

/** `live` is the model at the head. */
export function indexOf(head: Head, live: LiveModel): Index {
  return storedIndex(head) ?? firstIndex(live, checkpointOf(live, FIRST_STATE, live.version).checkpoint);
}

export interface Changed {
  /** The model after the change, which takes the new version. */
  live: LiveModel;
  entry: Omit<Entry, 'after' | 'refitted'>;
  change: Omit<Change, 'version' | 'time' | 'rows' | 'asOf'>;
  /** If other parameters hold from now on: where they start. */
  fit?: NewCheckpoint;
  /** Those that lie along the way. */
  checkpoints?: NewCheckpoint[];
  /** If another history begins. */
  origin?: { origin: Origin; history: Uint8Array };
}

export const stateField = (version: number | string): string => `state:${version}`;
export const fitField = (version: number): string => `fit:${version}`;
export const keptRowsOf = ({ recipe }: LiveModel): number => recipe.keepRows ?? KEPT_ROWS;

/** Ends the checkpoints that a change overtakes. */
function overtaken(checkpoints: Checkpoint[], { entry, fit, origin }: Changed, version: number): Checkpoint[] {
  // A revision after the start of a new fit must start from that fit.
  const fitFrom = origin ? 0 : (fit?.checkpoint.since ?? Infinity);
  const revisedFrom = entry.revised.reduce((least, { place }) => Math.min(least, place), fitFrom);
  return checkpoints.map((checkpoint) => {
    const until = checkpoint.until ?? version;
    if (checkpoint.since >= revisedFrom) return { ...checkpoint, until, outdated: true };
    return fit ? { ...checkpoint, until } : checkpoint;
  });
}

/** The index after a change, which it prunes, and the states that it adds. Nothing if it stays as it is. */
function nextIndex(head: Head, before: Index, changed: Changed): [Index, NewCheckpoint[]] | undefined {
  const { live, fit, origin, entry } = changed;
  const { version, rowsSeen, snapshot } = live;
  const added = (changed.checkpoints ?? []).map((own) => ({ ...own, checkpoint: { ...own.checkpoint, version } }));
  if (fit) added.push({ ...fit, checkpoint: { ...fit.checkpoint, ...FIT_START, version } });
  const index: Index = {
    ...before,
    checkpoints: [...overtaken(before.checkpoints, changed, version), ...added.map(({ checkpoint }) => checkpoint)],
    origins: origin ? [...before.origins, origin.origin] : before.origins,
    fitVersion: fit ? version : before.fitVersion,
  };
  const latest = checkpointFor(index, version) as Checkpoint;
  const resized = fit || before.rowSeconds === undefined || entry.steps.some(isUniverseChange);
  if (resized) index.rowSeconds = rowSecondsOf(live, latest.bytes);
  const lasting = rowsSeen - lastingFor(index, version).rowsSeen >= lastingRows(index, keptRowsOf(live));
  if (lasting || rowsSeen - latest.rowsSeen >= passingRows(index, latest, snapshot.assets.length)) {
    const own = checkpointOf(live, stateField(version), version);
    own.checkpoint.passing = !lasting || undefined;
    added.push(own);
    index.checkpoints.push(own.checkpoint);
  }
  if (head.index && !resized && added.length + entry.revised.length === 0) return undefined;
  return [pruned(index, version, rowsSeen - keptRowsOf(live)), added];
}

/** The fields that only the earlier index needs. */
function unneeded(before: Index, after: Index): string[] {
  const fieldsOf = ({ checkpoints, origins }: Index): string[] =>
    [...checkpoints, ...origins].map(({ field }) => field);
  const kept = new Set(fieldsOf(after));
  const entries = entryFields(before.origins[0].since, after.origins[0].since);
  return [...fieldsOf(before).filter((field) => !kept.has(field)), ...entries];
}

export function writeOf(head: Head, before: Index, changed: Changed): Write {
  const { live, fit, change, origin } = changed;
  const version = (live.version = head.version + 1);
  const time = new Date().toISOString();
  const entry = encodeEntry({ ...changed.entry, after: head.stamp, refitted: fit && true }, live.returns);
  const set: Write['set'] = {
    [entryField(version)]: entry,
    [changeField(version)]: encode<Change>({ version, time, rows: live.rows, asOf: live.asOf, ...change }),
  };
  const remove = version > CHANGES_KEPT ? [changeField(version - CHANGES_KEPT)] : [];
  const [index = before, added = []] = nextIndex(head, before, changed) ?? [];
  if (index !== before) set.index = encode(index);
  for (const { checkpoint, state } of added)
    if (state && index.checkpoints.includes(checkpoint)) set[checkpoint.field] = state;
  if (origin) set[origin.origin.field] = origin.history;
  const { assets } = live.snapshot;
  if (!head.index || fit || changed.entry.steps.some(isUniverseChange))
    Object.assign(set, { assets: encode(assets), summary: encode({ ...live.summary, assets }) });
  set.status = encode(statusOf(live, index, time));
  const stamp = createHash('sha1').update(entry).update(time).digest('base64url').slice(0, 12);
  const from = { version: head.version, stamp: head.stamp };
  return { from, version, stamp, set, remove: index === before ? remove : [...remove, ...unneeded(before, index)] };
}
