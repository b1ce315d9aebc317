// What the library's models take and give: the API's requests and answers, without the ids that only a server has.
import type { z } from 'zod';
import type { riskRequestSchema } from '../book/request.js';
import type { Warning } from '../core/errors.js';
import type { Holding } from '../core/holding.js';
import type { Dataset } from '../ingest/dataset.js';
import type { compactForecastSchema, forecastSchema } from '../live/form.js';
import type { ModelSummary } from '../live/model.js';
import type { conditionalRequestSchema } from '../questions/conditional.js';

export type Answer<Schema extends z.ZodType> = Omit<z.output<Schema>, 'modelId'>;

/** A request whose answer holds the matrix, and one whose answer does not. */
export type Dense<Request> = Omit<Request, 'form'> & { form?: 'dense' };
export type Compact<Request> = Omit<Request, 'form'> & { form: 'volatility' | 'factor' };

/** The result of the API's fit job, without its `modelId`. */
export interface FitResult extends ModelSummary {
  rows: number;
  /** For each asset, the number of returns fitted. A model saved by release 0.1.0 lacks it. */
  observations?: number[];
  asOf: string | null;
  forecast: z.output<typeof forecastSchema>;
  logLikelihood: number;
  diagnostics: { converged: boolean; seconds: number; conditionNumber: number; [name: string]: unknown };
  warnings: Warning[];
}

/** The same in the form volatility or factor. */
export interface CompactFitResult extends Omit<FitResult, 'forecast'> {
  forecast: z.output<typeof compactForecastSchema>;
}

type Amounts = Record<string, number>;

export type ConditionalOptions = Omit<z.input<typeof conditionalRequestSchema>, 'given'> & { given: Amounts };

/** Give one of these. */
interface BookOptions {
  weights?: Amounts;
  positions?: Amounts;
  holdings?: Holding[];
}

interface KeyedByName extends BookOptions {
  rates?: Record<string, string>;
  benchmark?: Amounts;
  groups?: Record<string, string>;
  factors?: { series?: string[]; groups?: Record<string, string>; exposures?: Record<string, Amounts> };
  baseline?: BookOptions & { asOf?: string; version?: number };
  scenarios?: (
    { label: string; given: Amounts } | { label: string; from: string; to: string } | { label: string; change: Amounts }
  )[];
}
export type RiskOptions = Omit<z.input<typeof riskRequestSchema>, keyof KeyedByName> & KeyedByName;

export interface SimulateOptions {
  /** The length of a path (default 1000). */
  rows?: number;
  paths?: number;
  seed?: number;
}

export interface Simulation {
  assets: string[];
  /** Of one path. */
  rows: number;
  paths: number;
  /** Of the model drawn from. */
  version: number;
  /** A row a period. The paths lie one below the other. */
  values: number[][];
  /** The same for `fit` and `backtest`, which then knows the true covariance. */
  dataset: Dataset;
}
