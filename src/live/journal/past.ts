// A model as of a date: its rows up to then, as now revised.
import { z } from 'zod';
import { field, say } from '../../core/advice.js';
import { codedError, warning, type CovariaError, type Warning } from '../../core/errors.js';
import { endOf } from '../../ingest/calendar/schedule.js';
import { dateSchema } from '../../ingest/dates.js';
import { rename } from '../assets.js';
import { watchedUpTo } from '../fitting.js';
import type { LiveModel } from '../model.js';
import { openModel } from '../open.js';
import { rerun } from '../../analysis/rerun.js';
import { checkpointFor, settledBy } from './checkpoints.js';
import { readTimeline } from './entries.js';
import { panelOf, readSteps } from './history.js';
import { knownRows, priceThen } from './levels.js';
import type { Lookup } from './reading.js';
import { indexOf, type Head } from './record.js';
import { readState, replay } from './states.js';
import { isRow, type Step } from './steps.js';

export const pastShape = {
  asOf: dateSchema.optional().describe('Answer from the rows up to this date, as they are now revised.'),
  version: z.int().min(1).optional().describe('Answer exactly as this version of the model did.'),
};

export interface Past {
  asOf?: string;
  version?: number;
}

export const isAboutPast = ({ asOf, version }: Past): boolean => asOf !== undefined || version !== undefined;

const outOfReach = (detail: string): CovariaError => codedError('out-of-reach', detail);

/** Each asset's last price up to a time, as it stood then. */
function pricesAt(steps: Step[], live: LiveModel, time: number): Float64Array | null {
  if (!live.lastPrices) return null;
  const known = knownRows(steps, live).filter(({ row }) => Date.parse(row.date ?? '') <= time);
  return live.lastPrices.map((_, j) => {
    const last = known.findLast(({ levels }) => !Number.isNaN(levels[j]));
    return last ? priceThen(last, j) : NaN;
  });
}

/** The filter of today's parameters, run again over the fitted rows. */
function* inSample(head: Head, latest: LiveModel, asOf: string, time: number): Lookup<LiveModel> {
  const { assets } = latest.snapshot;
  const { steps, whole } = yield* readSteps(head, head.version);
  const history = whole ? panelOf(steps, { assets, rows: latest.rows }) : undefined;
  const fittedTo = latest.fittedTo ?? history?.dates?.[latest.fittedRows - 1];
  if (!history?.dates || !fittedTo || time > endOf(latest.schedule, fittedTo)) {
    const kept = indexOf(head, latest).checkpoints.filter(({ until }) => until === undefined);
    const [first] = kept.flatMap((checkpoint) => checkpoint.asOf ?? []).sort();
    throw outOfReach(`The model no longer keeps its state of ${asOf}. Ask for a date from ${first} on.`);
  }
  const rows = history.dates.findLastIndex((date) => Date.parse(date) <= time) + 1;
  if (rows === 0) throw outOfReach(`The model’s rows begin at ${history.dates[0]}, which is after ${asOf}.`);
  const { snapshot } = rerun(openModel(latest.snapshot), history)(rows);
  return {
    ...{ ...latest, snapshot, rows, asOf: history.dates[rows - 1], recentMeans: undefined, scorecard: undefined },
    ...watchedUpTo(history, rows, latest),
    rowsSeen: latest.rowsSeen - (history.values.rows - rows),
    lastPrices: pricesAt(steps, latest, time),
  };
}

/** The assets take the names that they have been given since, unless another has that name. */
function renameAsLater(live: LiveModel, { renamed = [] }: LiveModel): void {
  for (const [from, to] of renamed.slice(live.renamed?.length))
    if (!live.snapshot.assets.includes(to)) rename(live, [[from, to]]);
}

export function* stateAsOf(
  head: Head,
  latest: LiveModel,
  asOf: string,
): Lookup<{ live: LiveModel; warnings: Warning[] }> {
  if (latest.asOf === null)
    throw codedError(
      'undated-data',
      say`The model’s last rows are undated, so ${field('asOf')} cannot apply. Use ${field('version')}.`,
    );
  const time = endOf(latest.schedule, asOf);
  if (Date.parse(latest.asOf) <= time) return { live: latest, warnings: [] };
  const index = indexOf(head, latest);
  const start = checkpointFor(index, head.version, time);
  if (!start) {
    const message = say`${asOf} lies among the fitted rows, so the parameters have seen later ones. Use ${field('version')} for what was answered then.`;
    return { live: yield* inSample(head, latest, asOf, time), warnings: [warning('in-sample', message)] };
  }
  const live = yield* readState(start.field);
  const steps = yield* readTimeline(start.since, settledBy(index, head.version, time));
  const later = steps.findIndex((step) => isRow(step) && Date.parse(step.date ?? '') > time);
  yield* replay(live, steps.slice(0, later));
  renameAsLater(live, latest);
  return { live: { ...live, version: head.version }, warnings: [] };
}
