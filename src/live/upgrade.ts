import { startRhythm } from '../ingest/rhythm.js';
import { startWatch } from '../ingest/watch.js';
import { scheduleOf } from '../ingest/calendar/schedule.js';
import type { Digests } from './digests.js';
import type { LiveModel, ModelSummary, StoredModel } from './model.js';
import { keepOpen, openModel } from './open.js';

export const isCurrent = (stored: StoredModel): stored is LiveModel => 'summary' in stored;

/** Release 0.2.0 stored `rowsSeen` as `position`. */
export function withRowsSeen<Counted extends { rowsSeen: number }>(stored: Counted & { position?: number }): Counted {
  const { position, ...rest } = stored;
  return position === undefined ? stored : ({ ...rest, rowsSeen: position } as Counted);
}

/** Releases up to 0.2.0 stored `digests` as `ledger`. */
function withDigests({ ledger, ...stored }: StoredModel & { ledger?: Digests }): StoredModel {
  return ledger ? { ...stored, digests: ledger } : stored;
}

/** Releases up to 0.2.0 kept only the ages of prices. */
function withRhythm(live: Omit<LiveModel, 'rhythm'>): LiveModel {
  const { snapshot, priceAges, digests, watch, asOf } = live;
  const rhythm = startRhythm(snapshot.assets.length);
  const timeBefore = (rows: number): number => (asOf ? (digests.times.at(-1 - rows) ?? NaN) : NaN);
  rhythm.idle.set(priceAges ?? []);
  rhythm.idle.forEach((rows, j) => {
    rhythm.valuedAt[j] = timeBefore(rows);
    rhythm.movedAt[j] = timeBefore(rows + watch.zeros[j]);
  });
  rhythm.seen.fill(1);
  return { ...live, rhythm, watch: { ...watch, lastMoves: new Float64Array(snapshot.assets.length) } };
}

/** A stored model in today's form. What one of release 0.1.0 lacks is inferred from what it has, and from its summary. */
export function upgrade(released: StoredModel, summary?: ModelSummary): LiveModel {
  const stored = withDigests(released);
  // Opening a state migrates it. A checkpoint from before a fit has none.
  const snapshot = stored.snapshot.state === null ? stored.snapshot : keepOpen(openModel(stored.snapshot));
  if (isCurrent(stored)) {
    const live = withRowsSeen({ ...stored, snapshot, suspects: stored.suspects.map(withRowsSeen) });
    return live.rhythm ? live : withRhythm(live);
  }
  const { digests, asOf, version } = stored;
  const { assets, parameters, model } = summary as ModelSummary;
  return withRhythm({
    ...stored,
    snapshot,
    summary: { model, assets, parameters },
    recipe: { model, mean: snapshot.centre.some(Boolean) ? 'sample' : 'zero', seed: 1 },
    fittedTo: version === 1 ? asOf : null,
    rowsSeen: 0,
    lastApplied: asOf,
    schedule: scheduleOf(Array.from(digests.times)),
    watch: startWatch(assets.length, openModel(snapshot).forecast().volatility),
    suspects: [],
    retired: [],
  });
}
