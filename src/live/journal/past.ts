// A model as of a date: its rows up to then, as now revised.
import { z } from 'zod';
import { field, say } from '../../core/advice.js';
import { codedError, warning, type CovariaError, type Warning } from '../../core/errors.js';
import { endOf } from '../../ingest/calendar/schedule.js';
import { dateSchema } from '../../ingest/dates.js';
import type { LiveModel } from '../model.js';
import { openModel } from '../open.js';
import { rerun } from '../../analysis/rerun.js';
import { checkpointFor } from './checkpoints.js';
import { isRow, readEntries, timelineOf } from './entries.js';
import { readHistory } from './history.js';
import type { Lookup } from './reading.js';
import { indexOf, type Head } from './record.js';
import { readState, replay } from './states.js';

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

/** The filter of today's parameters, run again over the fitted rows. */
function* inSample(head: Head, latest: LiveModel, asOf: string, time: number): Lookup<LiveModel> {
  const history = yield* readHistory(head, head.version, { assets: latest.snapshot.assets, rows: latest.rows });
  const fittedTo = latest.fittedTo ?? history?.dates?.[latest.fittedRows - 1];
  if (!history?.dates || !fittedTo || time > endOf(latest.schedule, fittedTo))
    throw outOfReach(`The model does not keep its rows up to ${asOf}. Ask for a later date.`);
  const rows = history.dates.findLastIndex((date) => Date.parse(date) <= time) + 1;
  if (rows === 0) throw outOfReach(`The model’s rows begin at ${history.dates[0]}, which is after ${asOf}.`);
  const { snapshot } = rerun(openModel(latest.snapshot), history)(rows);
  const position = latest.position - (history.values.rows - rows);
  return { ...latest, snapshot, rows, position, asOf: history.dates[rows - 1], recentMeans: undefined };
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
  const start = checkpointFor(indexOf(head, latest), head.version, time);
  if (!start) {
    const message = say`${asOf} lies among the fitted rows, so the parameters have seen later ones. Use ${field('version')} for what was answered then.`;
    return { live: yield* inSample(head, latest, asOf, time), warnings: [warning('in-sample', message)] };
  }
  const live = yield* readState(start.field);
  const steps = timelineOf(yield* readEntries(start.since, head.version), start.since);
  const later = steps.findIndex((step) => isRow(step) && Date.parse(step.date ?? '') > time);
  yield* replay(live, steps.slice(0, later));
  return { live: { ...live, version: head.version }, warnings: [] };
}
