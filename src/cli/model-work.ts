// What the commands on a kept model do.
import { createHash } from 'node:crypto';
import { toCsv } from '../core/csv.js';
import { amended, CovariaError, listNames, type Warning } from '../core/errors.js';
import type { NamedFile } from '../index.js';
import { holdingsOptionsSchema } from '../ingest/holdings/options.js';
import { readHoldings } from '../ingest/holdings/read.js';
import { badOption, counted } from '../ingest/report.js';
import { fileUpdateSchema, readUpdate } from '../live/update/file.js';
import type { Observations } from '../live/update/observe.js';
import { portfolioRequestSchema } from '../questions/portfolio.js';
import { defined, pickFields, type Fields } from './arguments.js';
import { endingOf, readInputs, requireWritable, tell, warn, withProgress, write } from './io.js';
import { keptModel, type KeptModel, type Update } from './kept-model.js';
import { requireApart } from './model-file.js';
import type { ForecastFlags, ModelFlags, RiskFlags, UpdateFlags } from './model-flags.js';
import {
  forecastSummary,
  journalCsv,
  journalSummary,
  portfolioCsv,
  portfolioSummary,
  standing,
  updateSummary,
} from './model-summaries.js';
import { riskCsv, riskSummary } from './risk-report.js';
import { fitCsv, fitSummary, MOST_SUMMARISED } from './summaries.js';
import { bold, printable } from './text.js';

async function open(name: string, flags: ModelFlags): Promise<KeptModel> {
  if (!flags.url) requireApart(name, flags.output);
  await requireWritable(flags.output);
  return keptModel(name, flags);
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
  const model = await open(name, flags);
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

/** Money becomes shares of its sum. */
async function readBenchmark({ bytes, name }: NamedFile, assets: string[]): Promise<Record<string, number>> {
  const { book, warnings } = await readHoldings(bytes, assets).catch((error: unknown) => {
    if (!(error instanceof CovariaError)) throw error;
    // The reader's flags are the book's, so its advice cannot be followed here.
    throw amended(
      error,
      ({ message }) =>
        `${name ?? 'The benchmark'}: ${message} A benchmark is plainest as names and weights such as 5%.`,
    );
  });
  warn(warnings);
  const whole = book.kind === 'weights' ? 1 : book.amounts.reduce((sum, { amount }) => sum + amount, book.cash);
  if (!(whole > 0)) badOption('The benchmark’s positions have no net value. Give its weights.');
  return Object.fromEntries(book.amounts.map(({ asset, amount }) => [asset, amount / whole]));
}

export async function runRisk(name: string, path: string, flags: RiskFlags): Promise<void> {
  const model = await open(name, flags);
  const { level, horizon, method, seed, asOf, version, scenario: scenarios } = flags;
  const [book, index] = await readInputs(flags.benchmark ? [path, flags.benchmark] : [path]);
  const { assets, period } = await model.status();
  const benchmark = flags.benchmark ? await readBenchmark(index, assets) : undefined;
  const request = defined({ level, horizon, method, seed, asOf, version, scenarios, benchmark });
  const risk = await model.risk(book.bytes, { ...pickFields(flags, holdingsOptionsSchema), ...request });
  if (!flags.quiet) tell('read', risk.book.notes.join(' '));
  warn(risk.warnings);
  await write(risk, flags, { summary: () => riskSummary(risk, period), csv: () => riskCsv(risk) });
}

export async function runPortfolio(name: string, flags: ModelFlags): Promise<void> {
  const model = await open(name, flags);
  const { period } = await model.status();
  const portfolio = await model.portfolio(pickFields(flags, portfolioRequestSchema));
  warn(portfolio.warnings);
  await write(portfolio, flags, {
    summary: () => portfolioSummary(portfolio, period),
    csv: () => portfolioCsv(portfolio),
  });
}

export async function runForecast(name: string, flags: ForecastFlags): Promise<void> {
  const { horizon, cumulative, periodsPerYear, asOf, version, csv } = flags;
  if (csv === 'correlation' && (flags.form ?? 'dense') !== 'dense') badOption('--csv correlation needs --form dense.');
  const model = await open(name, flags);
  const status = await model.status();
  const isSummary = !['.json', '.csv'].includes(endingOf(flags));
  const lean = csv === 'volatility' || (isSummary && (flags.assets ?? status.assets).length > MOST_SUMMARISED);
  const form = flags.form ?? (lean ? 'volatility' : undefined);
  const forecast = await model.forecast(
    defined({ horizon, cumulative, periodsPerYear, asOf, version, form, assets: flags.assets }),
  );
  // Today's forecast does not say which version it came from, and a server's model may have moved on.
  if ((await model.status()).version !== status.version) return runForecast(name, flags);
  warn(forecast.warnings);
  const assets = forecast.assets ?? status.assets;
  const stamp = { version: forecast.version ?? status.version, asOf: forecast.version ? forecast.asOf : status.asOf };
  await write({ ...stamp, ...forecast, assets }, flags, {
    summary: () => forecastSummary(assets, forecast, stamp, status.period),
    csv: () => fitCsv({ assets, forecast }, csv ?? 'covariance'),
  });
}

export async function runRefit(name: string, flags: UpdateFlags & { window?: number }): Promise<void> {
  const model = await open(name, flags);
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
  const universe = await (await open(name, flags)).changeUniverse(defined({ add: flags.add, retire: flags.retire }));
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
  const journal = await (await open(name, flags)).journal({ limit: flags.limit });
  await write(journal, flags, { summary: () => journalSummary(journal), csv: () => journalCsv(journal) });
}
