import { z } from 'zod';
import { periodsPerYearSchema } from '../analysis/backtest/options.js';
import { decode, encode } from '../core/encoding.js';
import type { Warning } from '../core/errors.js';
import type { Panel } from '../core/panel.js';
import { toPlain } from '../core/plain.js';
import { validate } from '../core/validate.js';
import type { Holdings, HoldingsOptions } from '../ingest/holdings/options.js';
import { assetNameSchema } from '../ingest/options.js';
import { formSchema, type compactForecastSchema, type forecastSchema } from '../live/form.js';
import { horizonSchema } from '../core/schemas.js';
import type { LiveModel, ModelSummary } from '../live/model.js';
import { cumulativeSchema, type LiveCall } from '../live/call.js';
import { forecastCall, MATRICES, type compactModelForecastSchema, type modelForecastSchema } from '../live/forecast.js';
import { observationsSchema, observeCall, type compactUpdateSchema, type updateSchema } from '../live/observe.js';
import { copySnapshot } from '../live/open.js';
import { portfolioCall, portfolioRequestSchema, type portfolioSchema } from '../live/portfolio.js';
import { readRiskFile } from '../live/risk-file.js';
import { riskCall, riskRequestSchema, type riskSchema } from '../live/risk.js';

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

/** A request whose answer holds the matrix, and one whose answer does not. */
export type Dense<Request> = Omit<Request, 'form'> & { form?: 'dense' };
export type Compact<Request> = Omit<Request, 'form'> & { form: 'volatility' | 'factor' };

const forecastOptionsSchema = z.strictObject({
  horizon: horizonSchema,
  cumulative: cumulativeSchema,
  matrix: z.enum(MATRICES).default('covariance'),
  periodsPerYear: periodsPerYearSchema.optional(),
  form: formSchema,
  assets: z.array(assetNameSchema).min(1).optional(),
});
type ForecastOptions = z.input<typeof forecastOptionsSchema>;
type Rows = z.input<typeof observationsSchema>;

type Amounts = Record<string, number>;
type RiskOptions = Pick<z.input<typeof riskRequestSchema>, 'level' | 'horizon' | 'method' | 'seed'> & {
  /** Give these or `positions`. */
  weights?: Amounts;
  positions?: Amounts;
  benchmark?: Amounts;
  groups?: Record<string, string>;
  scenarios?: ({ label: string; given: Amounts } | { label: string; from: string; to: string })[];
};

/** A fitted model in this process. Its methods take and give what the routes under /v1/models/{id} do. */
export class FittedModel {
  /** `fit` and `FittedModel.load` make one. */
  constructor(
    /** As it stood after the fit. */
    readonly result: FitResult,
    private live: LiveModel,
    private readonly history?: Panel,
  ) {}

  static load(bytes: Uint8Array): FittedModel {
    const { result, live, history } = decode<{ result: FitResult; live: LiveModel; history?: Panel }>(bytes);
    return new FittedModel(result, live, history);
  }

  /** The model with all that it has observed, in a versioned form. Historical risk and replays need its `history` too. */
  save({ history = false }: { history?: boolean } = {}): Uint8Array {
    return encode({ result: this.result, live: this.live, history: history ? this.history : undefined });
  }

  /** Takes in new rows: all of them or, if it throws, none. */
  observe(rows: Compact<Rows>): z.output<typeof compactUpdateSchema>;
  observe(rows: Dense<Rows>): z.output<typeof updateSchema>;
  observe(rows: Rows): unknown {
    const copy = { ...this.live, snapshot: copySnapshot(this.live.snapshot) };
    const { reply, updated } = observeCall.run(copy, validate(observationsSchema, rows), {});
    this.live = updated ?? this.live;
    return toPlain(reply);
  }

  forecast(options: Compact<ForecastOptions>): z.output<typeof compactModelForecastSchema>;
  forecast(options?: Dense<ForecastOptions>): z.output<typeof modelForecastSchema>;
  forecast(options: ForecastOptions = {}): unknown {
    return this.ask(forecastCall, { ...validate(forecastOptionsSchema, options), csv: false });
  }

  portfolio(request: z.input<typeof portfolioRequestSchema> = {}): z.output<typeof portfolioSchema> {
    return this.ask(portfolioCall, validate(portfolioRequestSchema, request));
  }

  risk(request: RiskOptions): z.output<typeof riskSchema> {
    return this.ask(riskCall, validate(riskRequestSchema, request));
  }

  /** The risk of what a positions file holds. The answer's `book` says how the file was read. */
  async riskOfFile(
    bytes: Uint8Array,
    options: Omit<RiskOptions, 'weights' | 'positions'> & HoldingsOptions = {},
  ): Promise<z.output<typeof riskSchema> & { book: Holdings }> {
    return this.ask(riskCall, await readRiskFile(bytes, this.live.snapshot.assets, options));
  }

  /** These calls leave the model as it is. */
  private ask<Input, Reply>(call: LiveCall<Input>, input: Input): Reply {
    return toPlain(call.run(this.live, input, { history: this.history }).reply) as Reply;
  }
}

export type CompactFittedModel = Omit<FittedModel, 'result'> & { readonly result: CompactFitResult };
