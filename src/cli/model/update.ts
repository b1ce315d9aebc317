// What the commands that change a kept model do, and its journal.
import { createHash } from 'node:crypto';
import { parse } from 'csv-parse/sync';
import { toCsv } from '../../core/csv.js';
import { badOption, quote, unreadable } from '../../ingest/report.js';
import { fileUpdateSchema, readUpdate } from '../../live/update/file.js';
import type { Observations } from '../../live/update/observe.js';
import { suspectsCsv } from '../../questions/suspects.js';
import { defined, flagOf, pickFields, pickReadOptions, type Fields } from '../arguments.js';
import { readInputs, tell, warn, withProgress, write } from '../io.js';
import { fitCsv, fitSummary } from '../summaries.js';
import type { FitFlags } from '../work-flags.js';
import type { ModelFlags } from './command.js';
import { openKept, type KeptModel, type UpdateReply } from './kept.js';
import { journalCsv, journalSummary, suspectsSummary, universeSummary, updateSummary } from './update-summaries.js';

interface UpdateFlags extends ModelFlags, Pick<FitFlags, 'form'> {
  kind?: string;
  missing?: string;
  revise?: boolean;
  dryRun?: boolean;
  key?: string;
  actions?: string;
  remove?: string[];
  confirm?: string[];
}

/** A model knows dated rows by their dates. Undated ones are known by a digest of themselves. */
function keyOf({ dates, assets, values = [], kind }: Observations): string | undefined {
  if (dates) return undefined;
  return createHash('sha256')
    .update(JSON.stringify([kind, assets, values.map((row) => Array.from(row))]))
    .digest('hex');
}

async function readActions(path: string): Promise<Fields[]> {
  const [{ bytes }] = await readInputs([path]);
  try {
    const columns = (names: string[]): string[] => names.map((name) => name.toLowerCase());
    const lines = parse<Record<string, string>>(Buffer.from(bytes), {
      columns,
      bom: true,
      trim: true,
      skipEmptyLines: true,
    });
    return lines.map(({ split, dividend, ...rest }) => ({
      ...rest,
      ...defined({ split: split ? Number(split) : undefined, dividend: dividend ? Number(dividend) : undefined }),
    }));
  } catch (error) {
    return unreadable(`${quote(path)} is no CSV file of actions: ${(error as Error).message}`);
  }
}

/** What an update says beside its rows. */
async function notesOf({ actions, confirm }: UpdateFlags): Promise<Fields> {
  return defined({
    actions: actions === undefined ? undefined : await readActions(actions),
    confirm: confirm?.map((text) => {
      const at = text.lastIndexOf('@');
      return at < 0 ? { date: text } : { asset: text.slice(0, at), date: text.slice(at + 1) };
    }),
  });
}

async function sendFiles(model: KeptModel, paths: string[], options: Fields, flags: UpdateFlags): Promise<UpdateReply> {
  const files = await readInputs(paths);
  const rows = await readUpdate(files, options);
  const update = await model.update(files, options, flags.key ?? keyOf(rows));
  if (!rows.dates && !flags.key && !flags.quiet)
    tell(
      'note',
      'The rows have no dates, so only the very same rows count as a repeat. To apply them again, give a new --key.',
    );
  return update;
}

export async function runUpdate(name: string, paths: string[], flags: UpdateFlags): Promise<void> {
  const model = await openKept(name, flags);
  const notes = await notesOf(flags);
  if (paths.length === 0 && !(flags.actions ?? flags.remove ?? flags.confirm))
    badOption('Give a file of rows, or else --actions, --remove or --confirm.');
  const options = { form: 'volatility', missing: 'auto', ...pickFields(flags, fileUpdateSchema) };
  const asText = Object.fromEntries(Object.entries(notes).map(([key, list]) => [key, JSON.stringify(list)]));
  const update = await (paths.length > 0
    ? sendFiles(model, paths, { ...options, ...asText }, flags)
    : model.change('observe', { ...options, ...notes }));
  warn(update.warnings);
  const assets = update.forecast.assets ?? (await model.status()).assets;
  await write({ assets, ...update }, flags, {
    summary: () => updateSummary(update),
    csv: () => fitCsv({ assets, ...update }, 'volatility'),
  });
}

interface RefitFlags extends UpdateFlags, Pick<FitFlags, 'assets' | 'from' | 'to' | 'keepRows'> {
  window?: number;
  data?: string[];
}

export async function runRefit(name: string, flags: RefitFlags): Promise<void> {
  const model = await openKept(name, flags);
  const { window, keepRows, dryRun, form = 'volatility', assets, from, to } = flags;
  const [select, reading] = [defined({ assets, from, to }), pickReadOptions(flags)];
  const [stray] = Object.keys({ ...select, ...reading });
  if (stray && !flags.data) badOption(`${flagOf(stray)} needs --data.`);
  const data = flags.data && { files: await readInputs(flags.data), reading, select };
  const result = await withProgress('refit', !flags.quiet && Boolean(flags.url), (report) =>
    model.refit(defined({ window, keepRows, dryRun, form }), report, data),
  );
  warn(result.warnings);
  await write(result, flags, {
    summary: () =>
      dryRun
        ? `${fitSummary(result, {})}\nNothing was changed.`
        : fitSummary(result, flags.url ? { alias: name } : { save: name }),
    csv: () => fitCsv(result, 'volatility'),
  });
}

function pairsOf(texts: string[] | undefined): Record<string, string> | undefined {
  const pairs = texts?.map((text) => text.split('='));
  if (pairs?.some(({ length }) => length !== 2)) badOption('Give --rename and --like as NAME=NAME.');
  return pairs && Object.fromEntries(pairs);
}

export async function runUniverse(
  name: string,
  flags: UpdateFlags & Partial<Record<'add' | 'retire' | 'rename' | 'like' | 'differences', string[]>>,
): Promise<void> {
  const { add, retire, rename, like, differences, dryRun } = flags;
  const request = defined({ add, retire, rename: pairsOf(rename), like: pairsOf(like), differences, dryRun });
  const universe = await (await openKept(name, flags)).change('changeUniverse', request);
  warn(universe.warnings);
  await write(universe, flags, {
    summary: () => universeSummary(universe),
    csv: () => toCsv([['asset'], ...universe.assets.map((asset) => [asset])]),
  });
}

export async function runSuspects(name: string, flags: ModelFlags): Promise<void> {
  const list = await (await openKept(name, flags)).ask('suspects', {});
  await write(list, flags, { summary: () => suspectsSummary(list), csv: () => suspectsCsv(list) });
}

export async function runJournal(name: string, flags: ModelFlags & { limit: number }): Promise<void> {
  if (!Number.isInteger(flags.limit) || flags.limit < 1) badOption('--limit must be a whole number from 1.');
  const journal = await (await openKept(name, flags)).ask('journal', { limit: flags.limit });
  await write(journal, flags, { summary: () => journalSummary(journal), csv: () => journalCsv(journal) });
}
