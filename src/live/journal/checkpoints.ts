// The states from which a model's steps are replayed: which one to start from, when to add one, and which to keep.

/** Versions, dates and revisions reach at least so many rows back, unless a model's `keepRows` says otherwise. */
export const KEPT_ROWS = 2500;
/** What a replay may take by the estimators' own cost, which leaves room for a slower machine within a second. */
const REPLAY_SECONDS = 0.3;
/** How many lasting checkpoints lie within the kept rows. */
const LASTING = { fewest: 5, most: 32 };
/** They lie further apart if they would take more bytes than this, while a replay stays within so many seconds. */
const SPARSE = { bytes: 256e6, seconds: 30 };
const LARGE_BYTES = 4e6;
const FEWEST_ROWS_APART = { byBytes: 16, byTime: 4 };

export interface Checkpoint {
  field: string;
  bytes: number;
  /** It holds every step up to this place, and so many rows since the first fit, the last of this date. */
  since: number;
  rowsSeen: number;
  asOf: string | null;
  /** Its state leads to the versions from `version`, and before `until`. */
  version: number;
  until?: number;
  /** Whether a fit starts with it. */
  first?: boolean;
  /** Whether it lasts only until there is a later one. */
  passing?: boolean;
  /** Whether a revision can no longer start from it, as when one of its rows has been revised. */
  outdated?: boolean;
}

/** A fit to a dataset, with which the model's history begins from `version` on. */
export interface Origin {
  version: number;
  /** Its rows are the first `fittedRows` in this field, and then the steps of the entries after version `since`. */
  field: string;
  fittedRows: number;
  since: number;
  /** Release 0.2.0 dropped old rows, so the versions before this one may have had a longer history. */
  exactFrom?: number;
}

/** What a record holds beside its entries. */
export interface Index {
  checkpoints: Checkpoint[];
  origins: Origin[];
  /** The version from which the parameters hold. */
  fitVersion?: number;
  /** What one row of a replay takes. */
  rowSeconds?: number;
}

function newest(checkpoints: Checkpoint[]): Checkpoint | undefined {
  return checkpoints.toSorted((a, b) => a.since - b.since || a.version - b.version).at(-1);
}

const leadsTo = ({ version, until = Infinity }: Checkpoint, wanted: number): boolean =>
  version <= wanted && wanted < until;

/** The latest start for a version, or for its rows up to a time. */
export function checkpointFor({ checkpoints }: Index, version: number, time?: number): Checkpoint | undefined {
  const early = ({ asOf }: Checkpoint): boolean => time === undefined || Date.parse(asOf ?? '') <= time;
  return newest(checkpoints.filter((checkpoint) => leadsTo(checkpoint, version) && early(checkpoint)));
}

/** A version by which the rows up to a time were as they are in the `latest`: no revision has outdated its checkpoint. */
export function settledBy({ checkpoints }: Index, latest: number, time: number): number {
  const later = checkpoints.filter((own) => leadsTo(own, latest) && Date.parse(own.asOf ?? '') > time);
  return Math.min(latest, ...later.map(({ version }) => version));
}

/** The latest start, under any fit, for a revision at this time; or else the earliest there is. */
export function checkpointBefore({ checkpoints }: Index, time: number): Checkpoint {
  const sound = checkpoints.filter(({ outdated }) => !outdated);
  const earliest = Math.min(...sound.map(({ since }) => since));
  const start = newest(sound.filter(({ asOf }) => Date.parse(asOf ?? '') < time));
  return start ?? (newest(sound.filter(({ since }) => since === earliest)) as Checkpoint);
}

/** The version from which all can be answered, up to the `latest`. */
export function oldestVersion({ checkpoints }: Index, latest: number): number {
  let oldest = latest + 1;
  for (const checkpoint of checkpoints.toSorted((a, b) => b.version - a.version))
    if (leadsTo(checkpoint, oldest - 1)) oldest = checkpoint.version;
  return oldest;
}

const rowsInTime = ({ rowSeconds = 0 }: Index): number =>
  Math.max(FEWEST_ROWS_APART.byTime, REPLAY_SECONDS / rowSeconds);

/** The rows from one lasting checkpoint to the next. */
export function lastingRows(index: Index, keptRows: number): number {
  const { checkpoints, rowSeconds = 0 } = index;
  const { bytes } = checkpoints[checkpoints.length - 1];
  const sparse = Math.min((keptRows * bytes) / SPARSE.bytes, SPARSE.seconds / rowSeconds);
  return Math.min(Math.max(rowsInTime(index), keptRows / LASTING.most, sparse), keptRows / LASTING.fewest);
}

/**
 * Passing checkpoints take what a row's other writes leave of 2 kB and 100 bytes an asset, unless time needs more. A large
 * state is copied only as time needs.
 */
export function passingRows(index: Index, { bytes }: Checkpoint, assets: number): number {
  if (bytes > LARGE_BYTES) return rowsInTime(index);
  return Math.min(rowsInTime(index), Math.max(FEWEST_ROWS_APART.byBytes, bytes / Math.max(800, 50 * assets - 1500)));
}

/** The last lasting checkpoint that leads to a version. */
export function lastingFor(index: Index, version: number): Checkpoint {
  const checkpoints = index.checkpoints.filter(({ passing }) => !passing);
  return checkpointFor({ ...index, checkpoints }, version) ?? (checkpointFor(index, version) as Checkpoint);
}

/** The index with only what is needed to answer for, and to revise, all that came after the first `horizon` rows seen. */
export function pruned(index: Index, version: number, horizon: number): Index {
  const all = index.checkpoints;
  const behind = all.filter(({ rowsSeen, until }) => rowsSeen <= horizon && until !== 0);
  const oldest = Math.max(0, ...behind.map(({ since }) => Math.ceil(since)));
  const sound = all.filter(({ outdated, passing }) => !outdated && !passing);
  const base = newest(sound.filter(({ rowsSeen }) => rowsSeen <= horizon))?.since ?? 0;
  const kept = [checkpointFor(index, version) as Checkpoint, ...sound.filter(({ since }) => since >= base)];
  // Release 0.1.0 kept none of the rows that it applied: its state stands for them.
  kept.push(...all.filter(({ field, since }) => field === 'live' && since > 1));
  for (const old of all.toSorted((a, b) => Number(!!a.passing) - Number(!!b.passing) || b.since - a.since)) {
    const [from, to] = [Math.max(old.version, oldest), Math.min(old.until ?? Infinity, version + 1) - 1];
    if (from <= to && !kept.some((other) => leadsTo(other, from) && leadsTo(other, to))) kept.push(old);
  }
  const checkpoints = all.filter((checkpoint) => kept.includes(checkpoint));
  const earliest = Math.min(...checkpoints.filter(({ until }) => until !== 0).map((own) => own.version));
  const origins = index.origins.filter((_, k) => (index.origins[k + 1]?.version ?? Infinity) > earliest);
  return { ...index, checkpoints, origins };
}
