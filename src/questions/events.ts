// A model's scheduled events: all of them, and those that an answer about a horizon has counted.
import { z } from 'zod';
import { eventsOf, type ScheduledEvent } from '../core/calendar/events.js';
import { toCsv } from '../core/csv.js';
import { listNames, warningsWhere, type Warning } from '../core/errors.js';
import { hasPassed } from '../estimators/contract/calendar.js';
import type { Model } from '../estimators/contract/model.js';
import { dateSchema } from '../ingest/dates.js';
import { eventShape } from '../ingest/events.js';
import { calendarOf } from '../live/calendar.js';
import { answerShape, chosenAssetsSchema, type LiveCall, type LiveOutcome } from '../live/call.js';
import type { LiveModel } from '../live/model.js';

export const listedEventsSchema = z.array(
  z
    .strictObject({ date: z.string(), asset: z.string().optional(), time: eventShape.time, kind: z.string() })
    .meta({ id: 'ListedEvent', description: 'A scheduled event. Without an asset it concerns all.' }),
);

export const eventListRequestSchema = z.strictObject({
  from: dateSchema.optional().describe('The first date to list. Default: the events that are still to come.'),
  to: dateSchema.optional().describe('The last date to list.'),
  assets: chosenAssetsSchema,
});
type Input = z.output<typeof eventListRequestSchema> & { csv?: boolean };

export const eventListSchema = z
  .strictObject({ ...answerShape, events: listedEventsSchema, total: z.int().describe('All that the calendar holds.') })
  .meta({ id: 'EventList', description: 'A model’s scheduled events, in order of time.' });

export const eventsCsv = (events: readonly ScheduledEvent[]): string =>
  toCsv([['date', 'asset', 'time', 'kind'], ...events.map(({ date, asset = '', time = '', kind }) => [date, asset, time, kind])]);

function run(live: LiveModel, { from, to, assets, csv }: Input): LiveOutcome {
  const calendar = calendarOf(live);
  const [all, chosen] = [eventsOf(calendar.events), assets && new Set([undefined, ...assets])];
  const events = all.filter(
    (event) =>
      (from ? event.date >= from : !hasPassed(calendar, event)) &&
      (!to || event.date.slice(0, to.length) <= to) &&
      (!chosen || chosen.has(event.asset)),
  );
  return { reply: csv ? eventsCsv(events) : { version: live.version, asOf: live.asOf, events, total: all.length } };
}

export const eventsCall: LiveCall<Input> = {
  name: 'listEvents',
  route: { method: 'GET', path: 'events', operationId: 'listEvents', summary: 'List a model’s scheduled events' },
  request: eventListRequestSchema,
  reply: eventListSchema,
  isSlow: () => true,
  run,
};

/** With fewer past events of a kind, its effect is hardly known. */
const FEWEST_EVENTS = 10;

/** The events of these columns within a horizon, if there are any, and a warning of kinds that have not been learned. */
export function eventsWithin(model: Model, horizon: number, columns: readonly number[]): { events?: ScheduledEvent[]; warnings: Warning[] } {
  const events = model.eventsWithin(horizon, columns);
  if (events.length === 0) return { warnings: [] };
  const learned = (model.estimator.current?.(model.snapshot.state).events ?? []) as { kind: string; raises: string; count: number }[];
  const unknown = events.filter(
    ({ kind, asset }) => !learned.some((own) => own.kind === kind && (own.raises === 'specific') === (asset !== undefined) && Math.round(own.count) >= FEWEST_EVENTS),
  );
  const message = `The horizon holds events of the kind ${listNames([...new Set(unknown.map(({ kind }) => kind))])}, of which the model has seen fewer than ${FEWEST_EVENTS}. They may add far more risk than is stated. Add past ones to the calendar, and refit.`;
  return { events, warnings: warningsWhere([[unknown.length > 0, 'events-unlearned', message]]) };
}
