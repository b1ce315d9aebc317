// An update and the journal for people, and as CSV.
import { toCsv } from '../../core/csv.js';
import { listNames } from '../../core/errors.js';
import { counted } from '../../ingest/report.js';
import { bold, printable, standing, table } from '../text.js';
import type { Reply, UpdateReply } from './kept.js';
import type { Change } from '../../live/journal/entries.js';

const CORRECTIONS_SHOWN = 20;

/** What a change did, as verbs with their objects. */
function deedsOf(change: Partial<Change>): [verb: string, done: string, what: string][] {
  const { applied = 0, skipped = 0, revised = 0, inserted = [], removed = [], added = [], retired = [] } = change;
  const { restated = [], actions = [], confirmed = [], renamed = [] } = change;
  const corrected = revised - inserted.length;
  const deeds: [count: number, verb: string, done: string, what: string][] = [
    [applied, 'apply', 'Applied', counted(applied, 'row')],
    [corrected, 'revise', 'Revised', counted(corrected, 'row')],
    [inserted.length, 'insert', 'Inserted', listNames(inserted)],
    [removed.length, 'remove', 'Removed', listNames(removed)],
    [skipped, 'skip', 'Skipped', counted(skipped, 'row')],
    [restated.length, 'rescale', 'Rescaled', listNames(restated.map(({ asset }) => asset))],
    [actions.length, 'record', 'Recorded', counted(actions.length, 'action')],
    [confirmed.length, 'confirm', 'Confirmed', counted(confirmed.length, 'value')],
    [added.length, 'add', 'Added', listNames(added)],
    [retired.length, 'retire', 'Retired', listNames(retired)],
    [renamed.length, 'rename', 'Renamed', renamed.map(({ from, to }) => `${from} to ${to}`).join(', ')],
  ];
  return deeds.filter(([count]) => count > 0).map(([, ...words]) => words);
}

const sentencesOf = (change: Partial<Change> & { dryRun?: true }): string[] =>
  deedsOf(change).map(([verb, done, what]) => `${change.dryRun ? `Would ${verb}` : done} ${what}.`);

export function updateSummary({ warnings: _, ...update }: UpdateReply): string {
  const { repeated, corrections = [], values, dryRun, refitted } = update;
  const deeds = sentencesOf(update);
  const sentences = [
    ...(deeds.length > 0 ? deeds : ['Nothing is new.']),
    repeated > 0 && `The model already had ${counted(repeated, 'row')}.`,
    values.used + values.ignored > 0 &&
      `Values: ${values.used} used, ${values.lacked} lacking, ${values.ignored} ignored.`,
    refitted && 'It was due a refit, which is done.',
    dryRun ? 'Nothing was changed.' : `The model stands ${standing(update)}.`,
  ];
  const rows = corrections
    .slice(0, CORRECTIONS_SHOWN)
    .map(({ date, asset, was, now }) => [date, asset, String(was ?? 'none'), String(now ?? 'none')]);
  const more = corrections.length > rows.length ? '\n… and more, which --json shows' : '';
  const changed = rows.length > 0 ? `\n${table(['date', 'asset', 'was', 'now'], rows)}${more}` : '';
  return printable(sentences.filter(Boolean).join(' ')) + changed;
}

export function universeSummary({ warnings: _, ...universe }: Reply<'changeUniverse'>): string {
  const { assets, dryRun } = universe;
  const lines = [...sentencesOf(universe), assets.join(', '), ...(dryRun ? ['Nothing was changed.'] : [])];
  return [bold(`${counted(assets.length, 'asset')}, ${standing(universe)}`), ...lines.map(printable)].join('\n');
}

export function suspectsSummary({ suspects, stopped }: Reply<'suspects'>): string {
  const rows = [
    ...suspects.map(({ code, asset = '', date, lastDate, value, confirmed }) => [
      confirmed ? `${code} (confirmed)` : code,
      asset,
      date === lastDate ? date : `${date} to ${lastDate}`,
      value?.toPrecision(3) ?? '',
    ]),
    ...stopped.map(({ asset, since }) => ['stopped-trading', asset, since ? `since ${since}` : '', '']),
  ];
  return rows.length > 0 ? table(['what', 'asset', 'when', 'return'], rows) : 'Nothing is suspect.';
}

function describeChange(change: Change): string {
  const { corrections = [], warnings = [], newHistory } = change;
  const shown = corrections
    .slice(0, 3)
    .map(({ asset, date, was, now }) => `${asset} at ${date} from ${was ?? 'none'} to ${now ?? 'none'}`);
  return [
    ...deedsOf(change).map(([, done, what]) => `${done.toLowerCase()} ${what}`),
    shown.length > 0 && `${shown.join(', ')}${corrections.length > shown.length ? ', …' : ''}`,
    newHistory && 'on a new history',
    warnings.length > 0 && `warned of ${warnings.map(({ code }) => code).join(', ')}`,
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
