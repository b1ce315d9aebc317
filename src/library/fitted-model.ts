import { z } from 'zod';
import { periodsPerYearSchema } from '../analysis/backtest/options.js';
import { createContext } from '../core/context.js';
import { decode, encode } from '../core/encoding.js';
import type { Warning } from '../core/errors.js';
import type { Panel } from '../core/panel.js';
import { toPlain } from '../core/plain.js';
import { validate } from '../core/validate.js';
import { cadenceOf, type Cadence } from '../ingest/calendar/schedule.js';
import type { Holdings, HoldingsOptions } from '../ingest/holdings/options.js';
import { assetNameSchema } from '../ingest/options.js';
import { formSchema, type compactForecastSchema, type forecastSchema } from '../live/form.js';
import { horizonSchema } from '../core/schemas.js';
import type { NamedFile } from '../ingest/read.js';
import { refitJob } from '../jobs/refit.js';
import { readUpdate, type FileUpdate } from '../live/update/file.js';
import { readChanges } from '../live/journal/changes.js';
import type { Change } from '../live/journal/entries.js';
import { pastShape } from '../live/journal/past.js';
import { LocalRecord, type RecordCopy } from '../calls/local-record.js';
import type { ModelSummary, StoredModel } from '../live/model.js';
import { universeCall, universeRequestSchema, type universeSchema } from '../live/universe.js';
import { upgrade } from '../live/upgrade.js';
import { Random } from '../numerics/random.js';
import { releaseKernelMemory } from '../numerics/workspace.js';
import { cumulativeSchema, type AnyCall } from '../live/call.js';
import {
  forecastCall,
  MATRICES,
  type compactModelForecastSchema,
  type modelForecastSchema,
} from '../questions/forecast.js';
import {
  observationsSchema,
  observeCall,
  type compactUpdateSchema,
  type updateSchema,
} from '../live/update/observe.js';
import { portfolioCall, portfolioRequestSchema, type portfolioSchema } from '../questions/portfolio.js';
import { readRiskFile } from '../book/file.js';
import { riskCall, riskRequestSchema, type riskSchema } from '../questions/risk.js';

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
  ...pastShape,
});
type ForecastOptions = z.input<typeof forecastOptionsSchema>;
type Rows = z.input<typeof observationsSchema>;

type Amounts = Record<string, number>;
type RiskOptions = Pick<
  z.input<typeof riskRequestSchema>,
  'level' | 'horizon' | 'method' | 'seed' | 'asOf' | 'version'
> & {
  /** Give these or `positions`. */
  weights?: Amounts;
  positions?: Amounts;
  benchmark?: Amounts;
  groups?: Record<string, string>;
  scenarios?: ({ label: string; given: Amounts } | { label: string; from: string; to: string })[];
};

/** Release 0.1.0 saved the first two. */
interface Saved {
  result: FitResult;
  live: StoredModel;
  history?: Panel;
  record?: RecordCopy;
  settings?: FittedModel['settings'];
}

/** A fitted model in this process. Its methods take and give what the routes under /v1/models/{id} do. */
export class FittedModel {
  private readonly record: LocalRecord;
  /** Saved with the model. The command line refits by them; the library refits only when asked. */
  readonly settings: { label?: string; refitEvery?: number } = {};

  /** `fit` and `FittedModel.load` make one. */
  constructor(
    /** As it stood after the first fit. */
    readonly result: FitResult,
    live: StoredModel,
    history?: Panel,
    record?: LocalRecord,
  ) {
    this.record = record ?? LocalRecord.ofState(upgrade(live, result), history);
  }

  static load(bytes: Uint8Array): FittedModel {
    const { result, live, history, record, settings } = decode<Saved>(bytes);
    const model = new FittedModel(
      result,
      live,
      history,
      record && new LocalRecord(record, { live: upgrade(live, result), stamp: record.head.stamp }),
    );
    Object.assign(model.settings, settings);
    return model;
  }

  /** As the model stands. */
  get status(): Pick<StoredModel, 'version' | 'rows' | 'fittedRows' | 'asOf'> & {
    assets: string[];
    takesPrices: boolean;
    /** Of the last refit, if it had one. */
    window?: number;
    /** What a row stands for, if the dates show it. */
    period?: Cadence['period'];
  } {
    const { version, rows, fittedRows, asOf, snapshot, lastPrices, recipe, schedule } = this.record.live;
    const about = { takesPrices: lastPrices !== null, window: recipe.window, period: cadenceOf(schedule)?.period };
    return { version, rows, fittedRows, asOf, assets: [...snapshot.assets], ...about };
  }

  /**
   * The model with all that it has observed, in a versioned form. With `history` it keeps its rows and journal too, which
   * revisions, refits, answers for the past, historical risk and replays need.
   */
  save({ history = false }: { history?: boolean } = {}): Uint8Array {
    return encode<Saved>({
      result: this.result,
      live: this.record.live,
      record: history ? this.record.data : undefined,
      settings: this.settings,
    });
  }

  /** Takes in new rows: all of them or, if it throws, none. Rows sent again under the same key are not applied again. */
  observe(rows: Compact<Rows>, idempotencyKey?: string): z.output<typeof compactUpdateSchema>;
  observe(rows: Dense<Rows>, idempotencyKey?: string): z.output<typeof updateSchema>;
  observe(rows: Rows, idempotencyKey?: string): unknown {
    return this.ask(observeCall, { ...validate(observationsSchema, rows), idempotencyKey });
  }

  /** The same for the rows of files, which are read as `readFiles` reads them. */
  observeFiles(
    files: readonly NamedFile[],
    options: Compact<FileUpdate>,
    idempotencyKey?: string,
  ): Promise<z.output<typeof compactUpdateSchema>>;
  observeFiles(
    files: readonly NamedFile[],
    options: Dense<FileUpdate>,
    idempotencyKey?: string,
  ): Promise<z.output<typeof updateSchema>>;
  async observeFiles(files: readonly NamedFile[], options: FileUpdate, idempotencyKey?: string): Promise<unknown> {
    return this.ask(observeCall, { ...(await readUpdate(files, options)), idempotencyKey });
  }

  changeUniverse(request: z.input<typeof universeRequestSchema>): z.output<typeof universeSchema> {
    return this.ask(universeCall, validate(universeRequestSchema, request));
  }

  /** Fits the model again on its own rows, or the latest `window` of them. If it throws, the model stays as it was. */
  refit(options: Compact<{ window?: number }>): Promise<CompactFitResult>;
  refit(options?: Dense<{ window?: number }>): Promise<FitResult>;
  async refit(options: object = {}): Promise<unknown> {
    const request = validate(refitJob.request, { ...options, type: 'refit', modelId: 'local' });
    const context = createContext(Random.fromSeed(this.record.live.recipe.seed));
    try {
      const { result } = await refitJob.run(request, { access: this.record.access() }, context, {
        modelId: '',
        datasetId: '',
      });
      return toPlain({ ...result, modelId: undefined });
    } finally {
      releaseKernelMemory();
    }
  }

  /** The changes to the model, newest first. */
  journal({ limit = 100, before }: { limit?: number; before?: string } = {}): { items: Change[]; next: string | null } {
    return this.record.read((head) => readChanges(head, { limit, before }));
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
    return this.ask(riskCall, await readRiskFile(bytes, this.record.live.snapshot.assets, options));
  }

  private ask<Input, Reply>(call: AnyCall<Input>, input: Input): Reply {
    return toPlain(this.record.run(call, input)) as Reply;
  }
}

export type CompactFittedModel = Omit<FittedModel, 'result'> & { readonly result: CompactFitResult };
