// What the commands that change a kept model do, and its journal.
import { createHash } from 'node:crypto';
import { toCsv } from '../../core/csv.js';
import { CovariaError, listNames, type Warning } from '../../core/errors.js';
import type { NamedFile } from '../../index.js';
import { badOption, counted } from '../../ingest/report.js';
import { fileUpdateSchema, readUpdate } from '../../live/update/file.js';
import type { Observations } from '../../live/update/observe.js';
import { defined, pickFields, type Fields } from '../arguments.js';
import { readInputs, tell, warn, withProgress, write } from '../io.js';
import { fitCsv, fitSummary } from '../summaries.js';
import { bold, printable, standing } from '../text.js';
import type { FitFlags } from '../work-flags.js';
import type { ModelFlags } from './command.js';
import { openKept, type KeptModel, type Update } from './kept.js';
import { journalCsv, journalSummary, updateSummary } from './update-summaries.js';

interface UpdateFlags extends ModelFlags, Pick<FitFlags, 'form'> {
  kind?: string;
  missing?: string;
  revise?: boolean;
  dryRun?: boolean;
  key?: string;
}

/** A model knows dated rows by their dates. Undated ones are known by a digest of themselves. */
function keyOf({ dates, assets, values, kind }: Observations): string | undefined {
  if (dates) return undefined;
  return createHash('sha256')
    .update(JSON.stringify([kind, assets, values.map((row) => Array.from(row))]))
    .digest('hex');
}

/** Gaps are allowed unasked, so they must not pass unseen. */
function gapWarnings({ assets: names = [], dates, values }: Observations, assets: string[]): Warning[] {
  const last = values[values.length - 1];
  const valued = new Set(names.filter((_, j) => !Number.isNaN(last[j])));
  const lacking = assets.filter((name) => !valued.has(name));
  const message = `${listNames(lacking)} had no value ${dates ? `at ${dates.at(-1)}` : 'in the last row'}. Retire what no longer trades, with covaria universe --retire. --missing allow accepts gaps without this warning.`;
  return lacking.length > 0 ? [{ code: 'missing-values', message, assets: lacking }] : [];
}

async function allowingGaps(
  model: KeptModel,
  files: NamedFile[],
  options: Fields,
  key: string | undefined,
): Promise<Update> {
  return model.update(files, { ...options, missing: 'allow' }, key).catch((error: unknown) => {
    if (error instanceof CovariaError && error.code === 'gaps-not-taken') return model.update(files, options, key);
    throw error;
  });
}

export async function runUpdate(name: string, paths: string[], flags: UpdateFlags): Promise<void> {
  const model = await openKept(name, flags);
  const before = await model.status();
  const files = await readInputs(paths);
  const options = { form: 'volatility', ...pickFields(flags, fileUpdateSchema) } as const;
  const rows = await readUpdate(files, options);
  const key = flags.key ?? keyOf(rows);
  const update = await (flags.missing ? model.update(files, options, key) : allowingGaps(model, files, options, key));
  if (!flags.missing && update.applied > 0) update.warnings.push(...gapWarnings(rows, before.assets));
  warn(update.warnings);
  if (!rows.dates && !flags.key && !flags.quiet)
    tell(
      'note',
      'The rows have no dates, so only the very same rows count as a repeat. To apply them again, give a new --key.',
    );
  const assets = [...before.assets, ...(update.added ?? [])];
  await write({ assets, ...update }, flags, {
    summary: () => updateSummary(update),
    csv: () => fitCsv({ assets, ...update }, 'volatility'),
  });
}

export async function runRefit(name: string, flags: UpdateFlags & { window?: number }): Promise<void> {
  const model = await openKept(name, flags);
  const options = defined({ window: flags.window, form: flags.form ?? 'volatility' });
  const result = await withProgress('refit', !flags.quiet && Boolean(flags.url), (report) =>
    model.refit(options, report),
  );
  warn(result.warnings);
  await write(result, flags, {
    summary: () => fitSummary(result, flags.url ? { alias: name } : { save: name }),
    csv: () => fitCsv(result, 'volatility'),
  });
}

export async function runUniverse(
  name: string,
  flags: ModelFlags & { add?: string[]; retire?: string[] },
): Promise<void> {
  const universe = await (
    await openKept(name, flags)
  ).change('changeUniverse', defined({ add: flags.add, retire: flags.retire }));
  const { assets, added, retired, warnings } = universe;
  warn(warnings);
  const changes = Object.entries({ Added: added, Retired: retired }).filter(([, names]) => names.length > 0);
  await write(universe, flags, {
    summary: () =>
      [
        bold(`${counted(assets.length, 'asset')}, ${standing(universe)}`),
        ...[...changes.map(([verb, names]) => `${verb} ${listNames(names)}.`), assets.join(', ')].map(printable),
      ].join('\n'),
    csv: () => toCsv([['asset'], ...assets.map((asset) => [asset])]),
  });
}

export async function runJournal(name: string, flags: ModelFlags & { limit: number }): Promise<void> {
  if (!Number.isInteger(flags.limit) || flags.limit < 1) badOption('--limit must be a whole number from 1.');
  const journal = await (await openKept(name, flags)).ask('journal', { limit: flags.limit });
  await write(journal, flags, { summary: () => journalSummary(journal), csv: () => journalCsv(journal) });
}
