// An update and the journal for people, and as CSV.
import { toCsv } from '../../core/csv.js';
import { listNames } from '../../core/errors.js';
import { counted } from '../../ingest/report.js';
import { printable, standing, table } from '../text.js';
import type { Reply, Update } from './kept.js';
import type { Change } from '../../live/journal/entries.js';

export function updateSummary(update: Update): string {
  const { applied, repeated, skipped, revised = 0, added = [], dryRun, refitted } = update;
  const [apply, revise, skip, add] = dryRun
    ? ['Would apply', 'Would revise', 'Would skip', 'Would add']
    : ['Applied', 'Revised', 'Skipped', 'Added'];
  const sentences = [
    applied > 0 && `${apply} ${counted(applied, 'row')}.`,
    revised > 0 && `${revise} ${counted(revised, 'row')}.`,
    skipped > 0 && `${skip} ${counted(skipped, 'row')}.`,
    added.length > 0 && `${add} ${listNames(added)}.`,
    applied + revised + skipped === 0 && 'Nothing is new.',
    repeated > 0 && `The model already had ${counted(repeated, 'row')}.`,
    refitted && 'It was due a refit, which is done.',
    dryRun ? 'Nothing was changed.' : `The model stands ${standing(update)}.`,
  ];
  return printable(sentences.filter(Boolean).join(' '));
}

function describeChange({
  applied,
  skipped,
  revised,
  corrections = [],
  added = [],
  retired = [],
  warnings = [],
}: Change): string {
  const shown = corrections
    .slice(0, 3)
    .map(({ asset, date, was, now }) => `${asset} at ${date} from ${was ?? 'none'} to ${now ?? 'none'}`);
  return [
    applied && `${applied} applied`,
    skipped && `${skipped} skipped`,
    revised && `${revised} revised: ${shown.join(', ')}${corrections.length > shown.length ? ', …' : ''}`,
    added.length && `added ${listNames(added, 3)}`,
    retired.length && `retired ${listNames(retired, 3)}`,
    warnings.length && `warned of ${warnings.map(({ code }) => code).join(', ')}`,
  ]
    .filter(Boolean)
    .join('; ');
}

export function journalSummary({ items, next }: Reply<'journal'>): string {
  const rows = items.map((change) => [
    String(change.version),
    change.time.slice(0, 19).replace('T', ' '),
    change.type,
    change.asOf ?? '',
    String(change.rows),
    describeChange(change),
  ]);
  return (
    table(['version', 'time (UTC)', 'change', 'as of', 'rows', 'what'], rows) +
    (next ? '\n… and earlier ones, which --limit brings in' : '')
  );
}

export function journalCsv({ items }: Reply<'journal'>): string {
  const rows = items.map((change) => [
    change.version,
    change.time,
    change.type,
    change.asOf,
    change.rows,
    describeChange(change),
  ]);
  return toCsv([['version', 'time', 'type', 'asOf', 'rows', 'what'], ...rows]);
}
