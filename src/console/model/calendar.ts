// A model's scheduled events, such as earnings reports: those to come, and how to add or remove some.
import { get, post, query } from '../api.js';
import { box, element, fill, type Child } from '../dom.js';
import { count, number } from '../format.js';
import { dropZone, formData } from '../forms/drop-zone.js';
import { liveForm } from '../forms/live-form.js';
import { schemaForm } from '../forms/schema-form.js';
import { assetField, pagedTable } from '../long-lists.js';
import type { JsonSchema, Schemas } from '../types.js';
import { button, choices, disclosure, field, form, hint, slot } from '../widgets.js';
import { preview, type Proposal, type Setting } from './preview.js';

type Listed = Schemas['ListedEvent'];

export const eventInWords = ({ kind, asset = 'all assets', date }: Partial<Listed>): string =>
  `${asset} at ${date}${kind ? ` (${kind})` : ''}`;

export function calendar(setting: Setting, schema: JsonSchema): { node: HTMLDetailsElement } {
  const { model, left } = setting;
  const path = `v1/models/${model.id}/events`;
  const [coming, filePlace] = [slot(), box('stack')];
  const tried = preview(setting, () => (fill(filePlace), entry.reset(), refresh()));
  // The service has no dry run for a calendar, whose changes can all be undone.
  const propose = (text: string, body: object, options: Record<string, unknown> = {}): Proposal => ({
    content: [element('p', {}, text)],
    async apply() {
      const { added, removed, total, warnings } = await post<Schemas['EventsChange']>(
        `${path}?${query(options)}`,
        body,
      );
      return {
        text: `Done. Added ${count(added, 'event')} and removed ${number(removed)}. The calendar holds ${number(total)}.`,
        warnings,
      };
    },
  });

  const cells = (event: Listed): Child[] => [
    element('span', { className: 'date' }, event.date),
    event.asset ?? 'All',
    [event.kind, event.time?.replace('-', ' ')].filter(Boolean).join(', '),
    button(
      'Remove',
      () => tried.show(() => propose(`Remove the event of ${eventInWords(event)}.`, { remove: [event] })),
      'small',
    ),
  ];
  const draw = ({ events, total }: Schemas['EventList']): Child[] => [
    hint(`It holds ${count(total, 'event')}, with ${events.length || 'none'} to come.`),
    events.length > 0 &&
      pagedTable({
        label: 'Coming events',
        head: ['Date', 'Asset', 'Kind', ''],
        items: events,
        text: eventInWords,
        cells,
        textColumns: 3,
        pageSize: 8,
      }),
  ];
  const refresh = (): void => void coming.show(get<Schemas['EventList']>(path, left).then(draw));

  const date = element('input', { type: 'date', required: true });
  const asset = assetField('Asset', () => model.assets);
  Object.assign(asset.input, { required: false, placeholder: 'all' });
  const kind = element('input', { placeholder: 'such as earnings', autocomplete: 'off' });
  const time = choices([
    ['Not known', undefined],
    ['Before the open', 'before-open'],
    ['After the close', 'after-close'],
  ]);
  const add = (): Proposal => {
    const event = { date: date.value, asset: asset.input.value || undefined, kind: kind.value || undefined };
    return propose(`Add an event of ${eventInWords(event)}.`, { events: [{ ...event, time: time.read() }] });
  };
  const fields = box(
    'fields',
    field('Date', date),
    field('Asset', asset.input),
    field('Kind', kind),
    field('Time', time.node),
  );
  const entry = form(() => tried.show(add), fields, asset.list, box('', element('button', {}, 'Preview')));
  entry.oninput = (): void => tried.clear();

  const take = ([file]: File[]): void => {
    const reading = schemaForm(schema);
    const run = (): Promise<unknown> =>
      tried.show(() => propose(`Add the events of ${file.name}.`, formData([file]), reading.read()));
    fill(
      filePlace,
      Object.assign(liveForm(run, disclosure('Reading options', reading.node)), { oninput: tried.outdate }),
    );
    void run();
  };
  const zone = dropZone('Or drop a file of events here', 'A column of dates, and any of asset, time and kind.', take, {
    multiple: false,
  });
  const title = 'Calendar of events';
  const node = Object.assign(disclosure(title, coming.node, entry, zone, filePlace, tried.node), { ariaLabel: title });
  node.ontoggle = (): void => void (node.open && refresh());
  return { node };
}
