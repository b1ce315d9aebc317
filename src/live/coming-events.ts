// The scheduled events that an answer about a horizon has counted.
import type { ScheduledEvent } from '../core/calendar/events.js';
import { listNames, warningsWhere, type Warning } from '../core/errors.js';
import type { Model } from '../estimators/contract/model.js';
import type { EventSizes } from '../estimators/ensemble/estimator.js';

/** With fewer past events of a kind, its effect is hardly known. */
const FEWEST_EVENTS = 10;

/** Those of these columns and those for all, if there are any, with a warning of kinds that have not been learned. */
export function comingEvents(
  model: Model,
  horizon: number,
  columns: readonly number[],
): { events?: ScheduledEvent[]; warnings: Warning[] } {
  const events = model.eventsWithin(horizon, columns);
  if (events.length === 0) return { warnings: [] };
  const sizes = (model.estimator.current?.(model.snapshot.state).events ?? []) as EventSizes;
  const isLearned = ({ kind, asset }: ScheduledEvent): boolean =>
    sizes.some(
      (own) =>
        own.kind === kind &&
        (own.raises === 'specific') === (asset !== undefined) &&
        Math.round(own.count) >= FEWEST_EVENTS,
    );
  const kinds = [...new Set(events.filter((event) => !isLearned(event)).map(({ kind }) => kind))];
  const message = `The horizon holds events of the kind ${listNames(kinds)}, of which the model has seen fewer than ${FEWEST_EVENTS}. They may add far more risk than is stated. Add past ones to the calendar, and refit.`;
  return { events, warnings: warningsWhere([[kinds.length > 0, 'events-unlearned', message]]) };
}
