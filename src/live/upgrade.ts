import { startWatch } from '../ingest/watch.js';
import { scheduleOf } from '../ingest/calendar/schedule.js';
import type { LiveModel, ModelSummary, StoredModel } from './model.js';
import { openModel } from './open.js';

export const isCurrent = (stored: StoredModel): stored is LiveModel => 'summary' in stored;

/** What a model of release 0.1.0 lacks is inferred from what it has. */
export function upgrade(stored: StoredModel, summary: ModelSummary): LiveModel {
  if (isCurrent(stored)) return stored;
  const { snapshot, ledger, asOf, version } = stored;
  const { assets, parameters, model } = summary;
  return {
    ...stored,
    summary: { model, assets, parameters },
    recipe: { model, mean: snapshot.centre.some(Boolean) ? 'sample' : 'zero', seed: 1 },
    fittedTo: version === 1 ? asOf : null,
    position: 0,
    lastApplied: asOf,
    schedule: scheduleOf(Array.from(ledger.times)),
    watch: startWatch(assets.length, openModel(snapshot).forecast().volatility),
    suspects: [],
    retired: [],
  };
}
