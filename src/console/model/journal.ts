import { get, query } from '../api.js';
import { box, element, fill, type Child } from '../dom.js';
import { count, moment, number } from '../format.js';
import type { Change, Model, Page } from '../types.js';
import { button, card, failure, hint, table } from '../widgets.js';
import { inPlainWords } from '../wording.js';
import { deedList, someOf } from './deeds.js';

const PAGE_SIZE = 50;

function told(change: Change): Child {
  const { type, rows, applied, skipped, revised, added = [], retired = [], events, jobId } = change;
  const sentences = [
    type === 'fit' && `Fitted to ${count(rows, 'row')}.`,
    type === 'refit' && 'Refitted.',
    revised && `Corrected ${count(revised, 'row')}.`,
    applied && `Applied ${count(applied, 'row')}.`,
    skipped && `Left out ${count(skipped, 'row')}.`,
    events && `The calendar gained ${count(events.added, 'event')} and lost ${events.removed}.`,
    added.length > 0 && `Added ${someOf(added)}.`,
    retired.length > 0 && `Retired ${someOf(retired)}.`,
  ];
  return box(
    '',
    sentences.filter(Boolean).join(' '),
    jobId && element('a', { href: `#/jobs/${jobId}` }, ' See the job'),
    ...deedList(change),
    ...(change.warnings ?? []).map((warning) => element('p', { className: 'caution' }, inPlainWords(warning))),
  );
}

export async function journalTab({ id }: Model, left: AbortSignal): Promise<Child[]> {
  const place = box('stack whole journal by-name');
  const rows: Child[][] = [];
  const load = async (before?: string): Promise<void> => {
    const { items, next } = await get<Page<Change>>(
      `v1/models/${id}/journal?${query({ limit: PAGE_SIZE, before })}`,
      left,
    );
    for (const change of items)
      rows.push([
        box('', `Version ${change.version}`, hint(moment(change.time))),
        told(change),
        element('span', { className: 'date' }, change.asOf?.replace(/T(.{5}).*/, ' $1') ?? number(change.rows)),
      ]);
    const older = (): Promise<void> => {
      more.disabled = true;
      return load(next ?? undefined).catch((error: unknown) => place.append(failure(error)));
    };
    const more = button('Show older changes', older);
    fill(
      place,
      rows.length > 0
        ? table('Journal', ['When', 'Change', 'Last row'], rows, 3)
        : hint('The journal starts with the next change.'),
      next && box('', more),
    );
  };
  await load();
  return [card({ title: 'Journal', caption: 'Every change to the model, the latest first.' }, place)];
}
