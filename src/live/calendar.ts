// A model's calendar of events: as a fit is given it, and as it changes afterwards.
import { z } from 'zod';
import { field, say } from '../core/advice.js';
import { eventsOf, keyOf, startOf, tableOf, type EventTable, type ScheduledEvent } from '../core/calendar/events.js';
import { codedError, listNames, warning, warningsWhere, type Warning } from '../core/errors.js';
import type { Panel } from '../core/panel.js';
import { warningsSchema } from '../core/problem.js';
import { findEstimator } from '../estimators/catalogue.js';
import { hasPassed, type Calendar } from '../estimators/contract/calendar.js';
import { eventShape, eventsSchema, MOST_EVENTS } from '../ingest/events.js';
import { counted } from '../ingest/report.js';
import { answerShape, type ChangeOutcome, type Latest, type LiveChange } from './call.js';
import { takeIn } from './intake.js';
import type { Lookup } from './journal/reading.js';
import type { CalendarChange } from './journal/steps.js';
import type { LiveModel } from './model.js';

const MOST_KINDS = 100;

function checkedTable(events: readonly ScheduledEvent[]): EventTable {
  const table = tableOf(events);
  if (table.starts.length <= MOST_EVENTS && table.kindNames.length <= MOST_KINDS) return table;
  throw codedError(
    'too-large',
    `A calendar may hold ${MOST_EVENTS} events of ${MOST_KINDS} kinds, not ${table.starts.length} of ${table.kindNames.length}.`,
  );
}

function strangerWarnings(events: readonly ScheduledEvent[], assets: readonly string[]): Warning[] {
  const known = new Set(assets);
  const unused = events.flatMap(({ asset }) => (asset === undefined || known.has(asset) ? [] : asset));
  const strangers = [...new Set(unused)];
  const message = `The model lacks ${listNames(strangers)}, so ${unused.length} of the ${events.length} events have no effect unless those assets join it.`;
  return unused.length > 0 ? [warning('events-unused', message, strangers)] : [];
}

/** The panel with a request's events, for the models of these names. */
export function withCalendar(
  panel: Panel,
  events: readonly ScheduledEvent[] | undefined,
  models: readonly string[],
): [Panel, Warning[]] {
  if (!events?.length) return [panel, []];
  const blind = models.filter((name) => !findEstimator(name).takesEvents);
  const lacks = `Only auto and dynamic-factor use events, and not ${listNames([...new Set(blind)])}.`;
  if (blind.length === models.length) throw codedError('events-not-taken', say`${lacks} Leave ${field('events')} out.`);
  if (!panel.dates) throw codedError('events-not-taken', 'Events need rows with dates.');
  const warnings = [
    ...strangerWarnings(events, panel.assets),
    ...warningsWhere([[blind.length > 0, 'events-unused', lacks]]),
  ];
  return [{ ...panel, events: checkedTable(events) }, warnings];
}

export function calendarOf({ snapshot, asOf }: LiveModel): Calendar {
  if (snapshot.calendar) return snapshot.calendar;
  if (!findEstimator(snapshot.name).takesEvents)
    throw codedError('events-not-taken', `Only auto and dynamic-factor use events, and not ${snapshot.name}.`);
  if (!asOf) throw codedError('events-not-taken', 'Events need a model that was fitted to rows with dates.');
  throw codedError(
    'refit-needed',
    'This model keeps no calendar, as an earlier release fitted it or its rows had no dates. Refit it first.',
  );
}

export const eventsRequestSchema = z
  .strictObject({
    events: eventsSchema.describe('To add. One with the date, asset and kind of an earlier one takes its place.'),
    remove: z
      .array(
        z.strictObject({ ...eventShape, kind: eventShape.kind.unwrap().optional().describe('Default: every kind.') }),
      )
      .max(MOST_EVENTS)
      .optional()
      .describe('The events of this date and asset are taken out, whatever their time.'),
    replace: z
      .boolean()
      .optional()
      .describe(
        'For dates that move: first take out the coming events of each asset and kind that `events` has a coming one of.',
      ),
  })
  .meta({ id: 'EventsRequest', description: 'A change of a model’s calendar. Sent again, it changes nothing.' });
type Input = z.output<typeof eventsRequestSchema>;

export const eventsChangeSchema = z
  .strictObject({
    ...answerShape,
    added: z.int().describe('The events that are new, or have another time.'),
    removed: z.int(),
    total: z.int().describe('The events that the calendar now holds.'),
    warnings: warningsSchema,
  })
  .meta({ id: 'EventsChange', description: 'What a request did to a model’s calendar.' });

/** Two coming events of an asset and kind that lie closer than this, in milliseconds, may be one that has moved. */
const MOVED_WITHIN = 20 * 86_400_000;
const seriesOf = ({ asset, kind }: ScheduledEvent): string => JSON.stringify([asset, kind]);

function movedWarnings(added: ScheduledEvent[], kept: ScheduledEvent[]): Warning[] {
  const next = new Map(kept.toReversed().map((event) => [seriesOf(event), startOf(event)]));
  const near = added.filter(
    (event) => Math.abs(startOf(event) - (next.get(seriesOf(event)) ?? Infinity)) < MOVED_WITHIN,
  );
  const assets = [...new Set(near.flatMap(({ asset }) => asset ?? []))];
  const text = say`${listNames(assets)} now have two coming events of one kind within 20 days, and both count. If a date has moved, send it with ${field('replace', 'true')}.`;
  return assets.length > 0 ? [warning('event-repeated', text, assets)] : [];
}

// eslint-disable-next-line require-yield -- it reads nothing more, but every change is a Lookup
function* change({ live, own }: Latest, { events = [], remove = [], replace }: Input): Lookup<ChangeOutcome> {
  const calendar = calendarOf(live);
  const isComing = (event: ScheduledEvent): boolean => !hasPassed(calendar, event);
  const held = new Map(eventsOf(calendar.events).map((event) => [keyOf(event), event]));
  const sent = new Map(events.map((event) => [keyOf(event), event]));
  const replaced = new Set(replace ? events.filter(isComing).map(seriesOf) : []);
  const named = new Map(remove.map(({ kind = '', ...event }) => [keyOf({ ...event, kind }), false]));
  const isNamed = (event: ScheduledEvent): boolean =>
    [keyOf(event), keyOf({ ...event, kind: '' })].filter((key) => named.has(key) && named.set(key, true)).length > 0;
  const others = [...held.values()].filter((event) => !sent.has(keyOf(event)));
  const removed = new Set(
    others.filter((event) => isNamed(event) || (replaced.has(seriesOf(event)) && isComing(event))),
  );
  const added = [...sent].flatMap(([key, event]) => (held.has(key) && held.get(key)?.time === event.time ? [] : event));
  const kept = others.filter((event) => !removed.has(event));
  const total = checkedTable([...kept, ...sent.values()]).starts.length;

  const [past, unmatched] = [
    [...added, ...removed].filter((event) => !isComing(event)),
    [...named.values()].filter((found) => !found),
  ];
  const warnings = [
    ...strangerWarnings(added, live.snapshot.assets),
    ...movedWarnings(added.filter(isComing), kept.filter(isComing)),
    ...warningsWhere([
      [
        unmatched.length > 0,
        'events-unused',
        `The calendar did not hold ${counted(unmatched.length, 'event')} of those to remove.`,
      ],
      [
        past.length > 0,
        'past-events',
        `${counted(past.length, 'event')} fell in rows that the model has had. Refit it to learn from them.`,
      ],
    ]),
  ];
  const [{ version, asOf }, counts] = [live, { added: added.length, removed: removed.size }];
  if (added.length + removed.size === 0) return { reply: { version, asOf, ...counts, total, warnings } };
  const step: CalendarChange = {
    type: 'calendar',
    place: version + 1,
    added: tableOf(added),
    removed: tableOf([...removed]),
  };
  const next = own();
  takeIn(next, step);
  return {
    reply: { version: version + 1, asOf, ...counts, total, warnings },
    changed: { live: next, entry: { revised: [], steps: [step] }, change: { type: 'events', events: counts } },
  };
}

export const changeEventsCall: LiveChange<Input> = {
  name: 'events',
  route: {
    method: 'POST',
    path: 'events',
    operationId: 'changeEvents',
    summary: 'Add, move and remove a model’s scheduled events',
    description:
      'The body is JSON, or a file with the columns `date` and any of `asset`, `time` and `kind`: raw, or as the part `file` of a form.',
  },
  request: eventsRequestSchema,
  reply: eventsChangeSchema,
  isSlow: () => true,
  change,
};
