// A new fit on a model's own rows. It is made from one version, while updates go on, and then takes over.
import { requireHistory } from '../analysis/rerun.js';
import { createContext } from '../core/context.js';
import { decode } from '../core/encoding.js';
import { codedError, type CovariaError } from '../core/errors.js';
import type { Panel } from '../core/panel.js';
import { chooseModel } from '../estimators/catalogue.js';
import { fitAtOnce } from '../estimators/contract/fit.js';
import { typedAs } from '../ingest/dataset.js';
import { Random } from '../numerics/random.js';
import { fittedPart } from './fitting.js';
import { readEntries } from './journal/entries.js';
import { panelOf, readHistory, type Steps } from './journal/history.js';
import type { Lookup } from './journal/reading.js';
import { checkpointOf, fitField, indexOf, writeOf, type Head, type Write } from './journal/record.js';
import { advance, goOnFrom, stateAt } from './journal/states.js';
import type { LiveModel } from './model.js';
import { openModel } from './open.js';

/** The code of the error by which a refit asks to start again from a later version. */
export const ROWS_REVISED = 'rows-revised';

/** How a job reaches the model that it refits. */
export interface ModelAccess {
  id: string;
  jobId?: string;
  /** The version to fit. */
  version: number;
  read<Result>(lookup: (head: Head) => Lookup<Result>): Promise<Result>;
  /** Runs until its write is stored, or it has none. */
  change(lookup: (head: Head) => Lookup<Write | undefined>): Promise<void>;
}

/** A refit keeps the calendar. */
export const withEventsOf = ({ snapshot }: LiveModel, panel: Panel): Panel => ({
  ...panel,
  events: snapshot.calendar?.events,
});

/** The model's rows, with what a fit must know of them. */
function toFit(live: LiveModel, rows: Panel | undefined, use: string): Panel {
  const panel = requireHistory(rows, use);
  return { ...withEventsOf(live, panel), differences: typedAs(live, panel.assets).differences };
}

export function* rowsToRefit(head: Head, version: number, window?: number): Lookup<{ live: LiveModel; panel: Panel }> {
  const live = yield* stateAt(head, version);
  const history = yield* readHistory(head, version, { assets: live.snapshot.assets, rows: window });
  return { live, panel: toFit(live, history, 'A refit') };
}

/** For a model without parameters: its fit, made again at once on the rows of these steps. */
export function fitAgain(live: LiveModel, { steps, whole }: Steps, use: string): void {
  const { recipe, snapshot } = live;
  const panel = toFit(live, whole ? panelOf(steps, { assets: snapshot.assets, rows: recipe.window }) : undefined, use);
  const choice = chooseModel(recipe.model);
  const fitted = fitAtOnce(choice, panel, recipe.mean, createContext(Random.fromSeed(recipe.seed)));
  Object.assign(live, fittedPart({ recipe, choice, panel, fitted }));
}

export const rowsRevised = (): CovariaError =>
  codedError(ROWS_REVISED, 'Rows were revised while they were being fitted. Refit again.');

/** Catches a refitted model up with the entries after its version. Nothing if this job has taken over already. */
export function takingOver(refitted: LiveModel, jobId?: string): (head: Head) => Lookup<Write | undefined> {
  const since = refitted.version;
  const { checkpoint, state } = checkpointOf(refitted, '', since);
  return function* (head) {
    const entries = yield* readEntries(since, head.version);
    if (jobId && entries.some((entry) => entry.jobId === jobId)) return undefined;
    if (!goOnFrom(entries, since)) throw rowsRevised();
    const live = yield* advance(decode<LiveModel>(state), since, entries);
    openModel(live.snapshot).forecast();
    return writeOf(head, indexOf(head, refitted), {
      live,
      entry: { revised: [], steps: [], jobId },
      change: { type: 'refit', jobId },
      fit: { checkpoint: { ...checkpoint, field: fitField(head.version + 1) }, state },
    });
  };
}
