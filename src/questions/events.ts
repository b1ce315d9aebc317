// Lists a model's scheduled events.
import { z } from 'zod';
import { eventsOf, type ScheduledEvent } from '../core/calendar/events.js';
import { toCsv } from '../core/csv.js';
import { hasPassed } from '../estimators/contract/calendar.js';
import { dateSchema } from '../ingest/dates.js';
import { listedEventsSchema } from '../ingest/events.js';
import { calendarOf } from '../live/calendar.js';
import { answerShape, chosenAssetsSchema, type LiveCall, type LiveOutcome } from '../live/call.js';
import type { LiveModel } from '../live/model.js';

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
  toCsv([
    ['date', 'asset', 'time', 'kind'],
    ...events.map(({ date, asset = '', time = '', kind }) => [date, asset, time, kind]),
  ]);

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
