// What `fit` and `backtest` do. Results go to standard output, and all else to standard error.
import { access, constants, readFile, stat, writeFile } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { SingleBar } from 'cli-progress';
import { CovariaError, type Warning } from '../core/errors.js';
import type { BacktestResult, CompactFitResult, FitResult, NamedFile } from '../index.js';
import { requireWithin } from '../ingest/report.js';
import { collectModels, inFlagWords, pickReadOptions, type Fields } from './arguments.js';
import { loadData } from './engine.js';
import { backtestCsv, backtestSummary, fitCsv, fitSummary } from './summaries.js';
import { printable } from './text.js';
import { DEFAULT_RIVALS, type BacktestFlags, type FitFlags, type WorkFlags } from './work-flags.js';

const REASONS: Partial<Record<string, string>> = {
  ENOENT: 'it does not exist',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

/** A summary of more assets leaves out the correlations, so that no matrix is formed for it. */
const MOST_SUMMARISED = 2000;

function fileFault(action: string, path: string): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    if (error instanceof CovariaError) throw error;
    throw new CovariaError('file-error', `Cannot ${action} ${path}: ${REASONS[error.code ?? ''] ?? error.message}.`);
  };
}

async function readInput(path: string): Promise<NamedFile> {
  if (path === '-') return { bytes: await buffer(process.stdin) };
  requireWithin('bytes', (await stat(path)).size);
  return { bytes: await readFile(path), name: path };
}

function tell(label: string, message: string): void {
  console.error(`${label}: ${printable(inFlagWords(message))}`);
}

async function withProgress<Result>(
  label: string,
  shown: boolean,
  work: (report: (fraction: number) => void) => Promise<Result>,
): Promise<Result> {
  if (!shown || !process.stderr.isTTY) return work(() => undefined);
  const bar = new SingleBar({
    format: `${label} {bar} {percentage}%  {duration_formatted}`,
    barCompleteChar: '█',
    barIncompleteChar: '░',
    barsize: 30,
    clearOnComplete: true,
    linewrap: true,
  });
  bar.start(1000, 0);
  try {
    return await work((fraction) => bar.update(Math.floor(1000 * fraction)));
  } finally {
    bar.stop();
  }
}

const defined = (fields: Fields): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));

async function compute<Result extends { warnings: Warning[] }>(
  type: 'fit' | 'backtest',
  paths: string[],
  flags: WorkFlags,
  fields: (assets: number) => Fields,
): Promise<Result> {
  const { assets, from, to, gaps, constantAssets, mean, horizon, seed, output, quiet } = flags;
  if (output) await access(dirname(output), constants.W_OK).catch(fileFault('write to', dirname(output)));
  const files = await Promise.all(paths.map((path) => readInput(path).catch(fileFault('read', path))));
  try {
    const { summary, run } = await loadData(files, pickReadOptions(flags), flags);
    if (!quiet) tell('read', summary.notes.join(' '));
    // The job repeats the warnings that concern the assets and rows that it uses.
    for (const { code, message } of summary.warnings.filter(
      (warning) => !warning.assets || warning.code === 'duplicate-rows',
    ))
      tell(`warning (${code})`, message);
    const select = defined({ assets, from, to, gaps, constantAssets });
    const result = (await withProgress(type, !quiet, (report) =>
      run(type, select, defined({ mean, horizon, seed, ...fields(assets?.length ?? summary.assets.length) }), report),
    )) as Result;
    for (const { code, message } of result.warnings) tell(`warning (${code})`, message);
    return result;
  } catch (error) {
    throw error instanceof CovariaError
      ? new CovariaError(error.code, inFlagWords(error.message), error.details)
      : error;
  }
}

const endingOf = ({ json, csv, output }: FitFlags | BacktestFlags): string =>
  json ? '.json' : csv ? '.csv' : extname(output ?? '').toLowerCase();

async function write(
  result: unknown,
  flags: FitFlags | BacktestFlags,
  forms: { summary(): string; csv(): string },
): Promise<void> {
  const { output } = flags;
  const form = endingOf(flags);
  const text =
    form === '.json' ? `${JSON.stringify(result)}\n` : form === '.csv' ? forms.csv() : `${forms.summary()}\n`;
  if (output) await writeFile(output, text).catch(fileFault('write', output));
  else process.stdout.write(text);
}

export async function runFit(paths: string[], flags: FitFlags): Promise<void> {
  if (flags.csv === 'correlation' && (flags.form ?? 'dense') !== 'dense')
    throw new CovariaError('invalid-request', '--csv correlation needs --form dense.', { status: 400 });
  const showsMatrix = ['.json', '.csv'].includes(endingOf(flags)) && flags.csv !== 'volatility';
  const result = await compute<FitResult | CompactFitResult>('fit', paths, flags, (assets) => ({
    model: flags.model ?? { name: 'auto' },
    form: flags.form ?? (!showsMatrix && assets > MOST_SUMMARISED ? 'volatility' : undefined),
  }));
  await write(result, flags, {
    summary: () => fitSummary(result),
    csv: () => fitCsv(result, flags.csv ?? 'covariance'),
  });
}

export async function runBacktest(paths: string[], flags: BacktestFlags): Promise<void> {
  const { model: models = collectModels(DEFAULT_RIVALS), refitEvery, expanding, periodsPerYear, set } = flags;
  const fields = { models, window: flags.window, refitEvery, expanding, periodsPerYear, ...set };
  const result = await compute<BacktestResult>('backtest', paths, flags, () => fields);
  if (fields.window === undefined && !flags.quiet)
    tell('note', `Each fit sees ${result.window} rows; --window sets that.`);
  for (const { label, error, warnings } of result.models) {
    if (error) tell(`${printable(label)} failed (${error.code})`, error.detail);
    for (const { code, message } of warnings) tell(`warning (${code})`, `${label}: ${message}`);
  }
  await write(result, flags, { summary: () => backtestSummary(result), csv: () => backtestCsv(result) });
}
