// The states from which a model's entries are replayed: which one to start from, when to add one, and which to keep.
import { REVISABLE_ROWS } from '../../ingest/ragged.js';

/** So many fits keep their first checkpoint, and with it their versions. */
export const FITS_KEPT = 8;
/** The rows applied since the fit that are kept at least. A fit of more rows keeps as many as it had. */
export const LEAST_CAPACITY = 2500;
const FEWEST_ROWS_APART = 16;

export interface Checkpoint {
  field: string;
  bytes: number;
  /** It holds every step up to this version's place, and so many rows since the first fit, the last of this date. */
  since: number;
  position: number;
  asOf: string | null;
  /** Its state leads to the versions from `version`, and before `until`. */
  version: number;
  until?: number;
  /** Whether a fit starts with it. */
  first?: boolean;
  /** Whether a revision can no longer start from it, as when one of its rows has been revised. */
  outdated?: boolean;
}

export interface Checkpoints {
  checkpoints: Checkpoint[];
  /** The entries after this version are kept. */
  since: number;
  /** Some versions with their positions, by which old entries are dropped. */
  marks: [version: number, position: number][];
  capacity: number;
  /** How many of the first fit's rows lie in `history` alone. The rest are also in the first entry. */
  fittedRows: number;
}

function newest(checkpoints: Checkpoint[]): Checkpoint | undefined {
  return checkpoints.toSorted((a, b) => a.since - b.since || a.version - b.version).at(-1);
}

const leadsTo = ({ version, until = Infinity }: Checkpoint, wanted: number): boolean =>
  version <= wanted && wanted < until;

/** The latest start for a version, or for its rows up to a time. */
export function checkpointFor({ checkpoints }: Checkpoints, version: number, time?: number): Checkpoint | undefined {
  const early = ({ asOf }: Checkpoint): boolean => time === undefined || Date.parse(asOf ?? '') <= time;
  return newest(checkpoints.filter((checkpoint) => leadsTo(checkpoint, version) && early(checkpoint)));
}

/** The latest start, under any fit, for a revision at this time; or else the earliest there is. */
export function checkpointBefore({ checkpoints }: Checkpoints, time: number): Checkpoint {
  const sound = checkpoints.filter(({ outdated }) => !outdated);
  const earliest = Math.min(...sound.map(({ since }) => since));
  const start = newest(sound.filter(({ asOf }) => Date.parse(asOf ?? '') < time));
  return start ?? (newest(sound.filter(({ since }) => since === earliest)) as Checkpoint);
}

/** Checkpoints take what a row's other writes leave of 2 kB and 100 bytes an asset. */
export function isCheckpointDue(latest: Checkpoint, position: number, assets: number): boolean {
  return position - latest.position >= Math.max(FEWEST_ROWS_APART, latest.bytes / Math.max(800, 50 * assets - 1500));
}

/** The index without what is no longer needed, for a model at this version and position. */
export function pruned(index: Checkpoints, version: number, position: number): Checkpoints {
  const sound = index.checkpoints.filter(({ outdated }) => !outdated);
  const base = newest(sound.filter((old) => position - old.position >= REVISABLE_ROWS)) ?? checkpointBefore(index, 0);
  const nextBase = sound.find((later) => later.position - base.position >= REVISABLE_ROWS);
  const droppable = index.marks.filter(([at, then]) => at <= base.since && position - then >= index.capacity);
  const since = droppable.at(-1)?.[0] ?? index.since;
  const firsts = index.checkpoints.filter((old) => old.first && old.since >= since).slice(-FITS_KEPT);
  const kept = new Set([base, nextBase, checkpointFor(index, version), ...firsts]);
  const marks = index.marks.filter(([at]) => at > since);
  if (position - (marks.at(-1)?.[1] ?? 0) >= REVISABLE_ROWS) marks.push([version, position]);
  const checkpoints = index.checkpoints.filter((checkpoint) => kept.has(checkpoint));
  return { ...index, checkpoints, since, marks, fittedRows: since > index.since ? 0 : index.fittedRows };
}
