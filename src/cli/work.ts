// What `fit` and `backtest` do.
import { parse } from 'node:path';
import { say } from '../core/advice.js';
import { codedError, type Warning } from '../core/errors.js';
import type { BacktestResult, CompactFitResult, FitResult, BacktestSeries } from '../index.js';
import { badOption } from '../ingest/report.js';
import { collectModels, defined, pickReadOptions, type Fields } from './arguments.js';
import { loadData } from './engine.js';
import { endingOf, readInputs, requireWritable, tell, warn, withProgress, write } from './io.js';
import { eventsInFile } from './model/events.js';
import { requireApart, requireReplaceable } from './model-file.js';
import { backtestCsv, backtestSummary, fitCsv, fitSummary, MOST_SUMMARISED, seriesCsv } from './summaries.js';
import { printable } from './text.js';
import { DEFAULT_RIVALS, type BacktestFlags, type FitFlags, type WorkFlags } from './work-flags.js';

/** A saved model holds its fit's result, and every later command would read a large matrix for nothing. */
const MOST_SAVED_DENSE = 100;

async function compute<Result extends { warnings: Warning<string>[] }>(
  type: 'fit' | 'backtest',
  paths: string[],
  flags: WorkFlags,
  fields: (assets: number) => Fields,
): Promise<Result> {
  const { assets, from, to, gaps, constantAssets, mean, horizon, seed, label, output, quiet } = flags;
  await requireWritable(output);
  const events = await eventsInFile(flags.events);
  const { summary, run } = await loadData(await readInputs(paths), pickReadOptions(flags), flags);
  if (!quiet) tell('read', summary.notes.join(' '));
  // The job repeats the warnings that concern the assets and rows that it uses.
  warn(summary.warnings.filter((warning) => !warning.assets || warning.code === 'duplicate-rows'));
  const select = defined({ assets, from, to, gaps, constantAssets });
  const result = (await withProgress(type, !quiet, (report) =>
    run(
      type,
      select,
      defined({ events, mean, horizon, seed, label, ...fields(assets?.length ?? summary.assets.length) }),
      report,
    ),
  )) as Result;
  warn(result.warnings);
  return result;
}

async function checkKeeping({ save, alias, refitEvery, url, output }: FitFlags): Promise<void> {
  if (save && url) badOption('--save keeps a model that is fitted here. With --url, name it with --alias.');
  if (alias && !url) badOption('--alias names a model on a server, so it needs --url. To keep one here, use --save.');
  if (refitEvery !== undefined && !save && !url)
    badOption('--refit-every needs a model that is kept, with --save or --url.');
  if (!save) return;
  requireApart(save, output);
  await requireWritable(save);
  await requireReplaceable(save);
}

export async function runFit(paths: string[], flags: FitFlags): Promise<void> {
  if (flags.csv === 'correlation' && (flags.form ?? 'dense') !== 'dense')
    throw codedError('invalid-request', '--csv correlation needs --form dense.');
  await checkKeeping(flags);
  const showsMatrix = ['.json', '.csv'].includes(endingOf(flags)) && flags.csv !== 'volatility';
  const result = await compute<FitResult | CompactFitResult>('fit', paths, flags, (assets) => ({
    model: flags.model ?? { name: 'auto' },
    alias: flags.alias,
    refitEvery: flags.refitEvery,
    keepRows: flags.keepRows,
    form:
      flags.form ??
      (!showsMatrix && assets > (flags.save ? MOST_SAVED_DENSE : MOST_SUMMARISED) ? 'volatility' : undefined),
  }));
  await write(result, flags, {
    summary: () => fitSummary(result, flags),
    csv: () => fitCsv(result, flags.csv ?? 'covariance'),
  });
}

/** Those of --set, and then those of --book, each named after its file. */
async function booksOf({ book: paths, bookOption, set }: BacktestFlags): Promise<unknown> {
  if (!paths) return bookOption ? badOption('--book-option needs --book.') : set?.books;
  const { baseCurrency, rates, ...options } = bookOption ?? {};
  const stems = paths.map((path) => parse(path).name);
  const books = (await readInputs(paths)).map(({ bytes }, k) => ({
    label: new Set(stems).size === stems.length ? stems[k] : paths[k].slice(-100),
    file: { ...options, base64: Buffer.from(bytes).toString('base64') },
    ...defined({ baseCurrency, rates }),
  }));
  return [set?.books ?? [], books].flat();
}

export async function runBacktest(paths: string[], flags: BacktestFlags): Promise<void> {
  const {
    model: models = collectModels(flags.book ? 'auto' : DEFAULT_RIVALS),
    refitEvery,
    expanding,
    periodsPerYear,
    set,
  } = flags;
  const fields = {
    models,
    window: flags.window,
    refitEvery,
    expanding,
    periodsPerYear,
    ...set,
    books: await booksOf(flags),
    series: flags.series && true,
  };
  await requireWritable(flags.series);
  const { series, ...result } = await compute<BacktestResult & { series?: BacktestSeries }>(
    'backtest',
    paths,
    flags,
    () => fields,
  );
  if (series)
    await write(
      series,
      { output: flags.series },
      { summary: () => seriesCsv(series).trimEnd(), csv: () => seriesCsv(series) },
    );
  for (const { label, notes } of result.books ?? [])
    if (notes && !flags.quiet) tell('read', `${label}: ${notes.join(' ')}`);
  if (fields.window === undefined && !flags.quiet)
    tell('note', `Each fit sees ${result.window} rows; --window sets that.`);
  for (const { label, error, warnings } of result.models) {
    if (error) tell(`${printable(label)} failed (${error.code})`, { message: error.detail, advice: error.advice });
    for (const warning of warnings) tell(`warning (${warning.code})`, say`${label}: ${warning}`);
  }
  await write(result, flags, { summary: () => backtestSummary(result), csv: () => backtestCsv(result) });
}
