// The service's jobs, run in the caller's thread. The same request gives the same numbers as on a server.
import { z } from 'zod';
import type { backtestOptionsSchema } from '../analysis/backtest/options.js';
import type { BacktestResult } from '../analysis/backtest/result.js';
import { createContext } from '../core/context.js';
import type { Holding } from '../core/holding.js';
import { toPlain } from '../core/plain.js';
import { validate } from '../core/validate.js';
import type { ModelRequest } from '../estimators/catalogue.js';
import { takesGaps } from '../estimators/contract/estimator.js';
import { estimators } from '../estimators/registry.js';
import type { MeanRule } from '../estimators/contract/sample.js';
import type { eventsSchema } from '../ingest/events.js';
import { outlineOf } from '../ingest/dataset.js';
import type { HoldingsOptions } from '../ingest/holdings/options.js';
import { selectedShape, type Selection } from '../ingest/select.js';
import type { JobOutput } from '../jobs/job-type.js';
import type { NewModel } from '../live/fitting.js';
import { LocalRecord } from '../calls/local-record.js';
import { findJobType, jobRequestSchema } from '../jobs/registry.js';
import { Random } from '../numerics/random.js';
import { releaseKernelMemory } from '../numerics/workspace.js';
import { toDataset, type Data } from './data.js';
import { FittedModel, type CompactFittedModel } from './fitted-model.js';
import type { Compact, FitResult } from './types.js';

export type { Data };

interface CommonOptions {
  /** The assets and dates to use, and what to do about gaps: the API's `data` without its source. */
  select?: Selection;
  /** Scheduled events, past and coming, for auto and dynamic-factor. */
  events?: z.input<typeof eventsSchema>;
  mean?: MeanRule;
  horizon?: number;
  seed?: number;
  /** Called with the share done, in [0, 1]. */
  onProgress?(fraction: number): void;
}

export interface FitOptions extends CommonOptions {
  /** Default: auto. */
  model?: ModelRequest;
  /** The default. With `volatility` or `factor`, the result's forecast holds no matrix. */
  form?: 'dense';
  /** How many rows back versions, dates and revisions reach at least (default 2500). */
  keepRows?: number;
}

type Amounts = Record<string, number>;

/** What was held at the close of each date, as data or in a long positions file. */
export type BookHistory = { label: string; baseCurrency?: string; rates?: Record<string, string> } & (
  | { history: ({ date: string } & ({ weights: Amounts } | { positions: Amounts } | { holdings: Holding[] }))[] }
  | { file: Omit<HoldingsOptions, 'date'> & ({ text: string } | { base64: string }) }
);

export interface BacktestOptions extends CommonOptions, Omit<z.input<typeof backtestOptionsSchema>, 'models'> {
  models: ModelRequest[];
  /** Your own portfolios, whose stated risk is tested. */
  books?: ({ label: string; weights: Record<string, number> } | BookHistory)[];
}

async function runInProcess(
  type: string,
  data: Data,
  { select, onProgress, ...options }: CommonOptions,
): Promise<JobOutput> {
  const dataset = toDataset(data);
  const request = validate(jobRequestSchema, { ...options, type, data: { ...select, datasetId: 'local' } });
  const job = findJobType(type);
  job.plan(request, selectedShape(outlineOf(dataset), request.data ?? {}));
  let done = 0;
  const progress = (fraction: number): void => void (fraction > done && onProgress?.((done = fraction)));
  const context = createContext(Random.fromSeed(request.seed ?? 1), { progress });
  try {
    const output = await job.run(request, { dataset }, context, { modelId: '', datasetId: '' });
    progress(1);
    return output;
  } finally {
    releaseKernelMemory();
  }
}

export function fit(data: Data, options: Compact<FitOptions>): Promise<CompactFittedModel>;
export function fit(data: Data, options?: FitOptions): Promise<FittedModel>;
export async function fit(
  data: Data,
  { model = { name: 'auto' }, ...options }: FitOptions | Compact<FitOptions> = {},
): Promise<CompactFittedModel> {
  const output = await runInProcess('fit', data, { ...options, model } as FitOptions);
  const made = output.model as NewModel;
  const result = toPlain({ ...output.result, modelId: undefined }) as FitResult;
  return new FittedModel(result, made.live, undefined, LocalRecord.ofFit(made));
}

/** A backtest's figures, one for each forecast, as /v1/jobs/{id}/series gives them. */
export interface BacktestSeries {
  dates: string[] | null;
  columns: { name: string; values: (number | null)[] }[];
}

/** With `series`, the result holds the figures of each forecast too. */
export function backtest(
  data: Data,
  options: BacktestOptions & { series: true },
): Promise<BacktestResult & { series: BacktestSeries }>;
export function backtest(data: Data, options: BacktestOptions): Promise<BacktestResult>;
export async function backtest(
  data: Data,
  { series: wanted, ...options }: BacktestOptions & { series?: boolean },
): Promise<BacktestResult> {
  const { result, series } = await runInProcess('backtest', data, options);
  return toPlain({ ...result, series: wanted ? series : undefined }) as BacktestResult;
}

export interface ModelEntry {
  name: string;
  summary: string;
  /** Whether new rows move its forecast without a refit. */
  dynamic: boolean;
  /** Whether it uses incomplete rows as they are. */
  takesGaps: boolean;
  /** The JSON Schema of its options. */
  options: Record<string, unknown>;
}

export function listModels(): ModelEntry[] {
  return estimators.map((estimator) => ({
    name: estimator.name,
    summary: estimator.summary,
    dynamic: estimator.dynamic,
    takesGaps: takesGaps(estimator),
    options: z.toJSONSchema(estimator.options, { io: 'input' }),
  }));
}
