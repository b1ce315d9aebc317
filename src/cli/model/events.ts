// What `events` does, and the calendar files of `fit` and `backtest`.
import type { ScheduledEvent } from '../../core/calendar/events.js';
import { readEvents, type EventFileOptions } from '../../ingest/events.js';
import { counted } from '../../ingest/report.js';
import { eventsCsv } from '../../questions/events.js';
import { defined } from '../arguments.js';
import { readInputs, warn, write } from '../io.js';
import { printable } from '../text.js';
import type { ModelFlags } from './command.js';
import { openKept } from './kept.js';

interface EventFlags extends ModelFlags, Pick<EventFileOptions, 'kind' | 'dateOrder'> {
  add?: string;
  remove?: string;
  replace?: boolean;
  from?: string;
  to?: string;
  assets?: string[];
}

export async function eventsInFile(path?: string, options?: EventFileOptions): Promise<ScheduledEvent[] | undefined> {
  if (path === undefined) return undefined;
  const [{ bytes }] = await readInputs([path]);
  const { events, warnings } = await readEvents(bytes, options);
  warn(warnings);
  return events;
}

export async function runEvents(name: string, flags: EventFlags): Promise<void> {
  const { kind, dateOrder, replace, from, to, assets } = flags;
  const model = await openKept(name, flags);
  const [events, remove] = await Promise.all(
    [flags.add, flags.remove].map((path) => eventsInFile(path, { kind, dateOrder })),
  );
  const change = (events ?? remove) && (await model.change('changeEvents', defined({ events, remove, replace })));
  warn(change?.warnings ?? []);
  const list = await model.ask('events', defined({ from, to, assets }));
  const held = `The calendar holds ${counted(list.total, 'event')}.`;
  const lines = list.events.map(({ date, asset = 'all', time = '', kind: own }) =>
    printable([date, asset, own, time].join('  ').trim()),
  );
  await write(change ?? list, flags, {
    summary: () =>
      change ? `Added ${change.added} and removed ${change.removed}. ${held}` : [held, ...lines].join('\n'),
    csv: () => eventsCsv(list.events),
  });
}
