import type { z } from 'zod';
import type { riskSchema } from '../book/answer.js';
import { CALLS, type CallName } from '../calls/calls.js';
import { createContext } from '../core/context.js';
import type { Panel } from '../core/panel.js';
import { toPlain } from '../core/plain.js';
import { validate } from '../core/validate.js';
import { cadenceOf, type Cadence } from '../ingest/calendar/schedule.js';
import type { Holdings, HoldingsOptions } from '../ingest/holdings/options.js';
import { simulateDataset, simulateJob } from '../jobs/simulate.js';
import type { NamedFile } from '../ingest/read.js';
import { refitJob } from '../jobs/refit.js';
import { openModel, widthOf } from '../live/open.js';
import { readUpdate, type FileUpdate } from '../live/update/file.js';
import { readChanges } from '../live/journal/changes.js';
import type { Change } from '../live/journal/entries.js';
import { indexOf } from '../live/journal/record.js';
import { calibrationOf, type Calibration } from '../live/calibration/report.js';
import { reachOf, type Reach } from '../live/journal/status.js';
import { differencesAmong, outlineOf } from '../ingest/dataset.js';
import { badOption } from '../ingest/report.js';
import { selectedShape } from '../ingest/select.js';
import type { suspectsRequestSchema, suspectsSchema } from '../questions/suspects.js';
import { toDataset, type RefitOptions } from './data.js';
import { LocalRecord, type RecordCopy } from '../calls/local-record.js';
import type { StoredModel } from '../live/model.js';
import type { universeRequestSchema, universeSchema } from '../live/universe.js';
import { upgrade } from '../live/upgrade.js';
import { toRows } from '../numerics/matrix.js';
import { Random } from '../numerics/random.js';
import { releaseKernelMemory } from '../numerics/workspace.js';
import type { AnyCall } from '../live/call.js';
import type { compactConditionalSchema, conditionalSchema } from '../questions/conditional.js';
import type { compactModelForecastSchema, modelForecastSchema, forecastRequestSchema } from '../questions/forecast.js';
import type { observationsSchema, compactUpdateSchema, updateSchema } from '../live/update/observe.js';
import type { eventsChangeSchema, eventsRequestSchema } from '../live/calendar.js';
import type { eventListRequestSchema, eventListSchema } from '../questions/events.js';
import type { pathRequestSchema, pathSchema } from '../questions/path.js';
import type { portfolioRequestSchema, portfolioSchema } from '../questions/portfolio/schemas.js';
import type { posteriorRequestSchema, posteriorSchema } from '../questions/posterior.js';
import { readRiskFile } from '../book/file.js';
import { decodeChecked, encodeChecked } from './checksum.js';
import type {
  Answer,
  Compact,
  CompactFitResult,
  ConditionalOptions,
  Dense,
  FitResult,
  RiskOptions,
  SimulateOptions,
  Simulation,
} from './types.js';

type ForecastOptions = z.input<typeof forecastRequestSchema>;
type Rows = z.input<typeof observationsSchema>;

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
    const { result, live, history, record, settings } = decodeChecked<Saved>(bytes);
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
    /** The series whose returns are changes of a level. */
    differences: string[];
    /** Of the last refit, if it had one. */
    window?: number;
    /** What a row stands for, if the dates show it. */
    period?: Cadence['period'];
    reach: Reach;
    calibration?: Calibration;
  } {
    const { version, rows, fittedRows, asOf, snapshot, lastPrices, recipe, schedule } = this.record.live;
    const differences = differencesAmong(this.record.live, snapshot.assets);
    const about = {
      differences,
      takesPrices: lastPrices !== null,
      window: recipe.window,
      period: cadenceOf(schedule)?.period,
    };
    const reach = reachOf(indexOf(this.record.data.head, this.record.live), version);
    const calibration = calibrationOf(this.record.live);
    return { version, rows, fittedRows, asOf, assets: [...snapshot.assets], ...about, reach, calibration };
  }

  /**
   * The model with all that it has observed, in a versioned form with a checksum. With `history` it keeps its rows and journal too, which
   * revisions, refits, answers for the past, historical risk and replays need.
   */
  save({ history = false }: { history?: boolean } = {}): Uint8Array {
    return encodeChecked<Saved>({
      result: this.result,
      live: this.record.live,
      record: history ? this.record.data : undefined,
      settings: this.settings,
    });
  }

  /** Takes in new rows: all of them or, if it throws, none. Rows sent again under the same key are not applied again. */
  observe(rows: Compact<Rows>, idempotencyKey?: string): Answer<typeof compactUpdateSchema>;
  observe(rows: Dense<Rows>, idempotencyKey?: string): Answer<typeof updateSchema>;
  observe(rows: Rows, idempotencyKey?: string): unknown {
    return this.ask('observe', rows, { idempotencyKey });
  }

  /** The same for the rows of files, which are read as `readFiles` reads them. */
  observeFiles(
    files: readonly NamedFile[],
    options: Compact<FileUpdate>,
    idempotencyKey?: string,
  ): Promise<Answer<typeof compactUpdateSchema>>;
  observeFiles(
    files: readonly NamedFile[],
    options: Dense<FileUpdate>,
    idempotencyKey?: string,
  ): Promise<Answer<typeof updateSchema>>;
  async observeFiles(files: readonly NamedFile[], options: FileUpdate, idempotencyKey?: string): Promise<unknown> {
    return this.run('observe', { ...(await readUpdate(files, options)), idempotencyKey });
  }

  changeUniverse(request: z.input<typeof universeRequestSchema>): Answer<typeof universeSchema> {
    return this.ask('changeUniverse', request);
  }

  /** The suspect values that still weigh on the model, and the assets that have stopped trading. */
  suspects(options: z.input<typeof suspectsRequestSchema> = {}): Answer<typeof suspectsSchema> {
    return this.ask('suspects', options);
  }

  /** Adds, moves and removes scheduled events. `readEvents` reads them from a file. */
  changeEvents(request: z.input<typeof eventsRequestSchema>): Answer<typeof eventsChangeSchema> {
    return this.ask('changeEvents', request);
  }

  events(request: z.input<typeof eventListRequestSchema> = {}): Answer<typeof eventListSchema> {
    return this.ask('events', request);
  }

  /** Fits the model again on its own rows, or on `data` as its new history. If it throws, the model stays as it was. */
  refit(options: Compact<RefitOptions>): Promise<CompactFitResult>;
  refit(options?: Dense<RefitOptions>): Promise<FitResult>;
  async refit({ data, select, ...options }: RefitOptions = {}): Promise<unknown> {
    const dataset = data && toDataset(data);
    if (select && !dataset) badOption('select chooses among data, so it needs data.');
    const source = dataset && { ...select, datasetId: 'local' };
    const request = validate(refitJob.request, { ...options, type: 'refit', modelId: 'local', data: source });
    if (dataset)
      refitJob.plan(request, {
        ...selectedShape(outlineOf(dataset), select ?? {}),
        model: this.record.live.recipe.model,
      });
    const context = createContext(Random.fromSeed(this.record.live.recipe.seed));
    try {
      const { result } = await refitJob.run(request, { access: this.record.access(), dataset }, context, {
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

  forecast(options: Compact<ForecastOptions>): Answer<typeof compactModelForecastSchema>;
  forecast(options?: Dense<ForecastOptions>): Answer<typeof modelForecastSchema>;
  forecast(options: ForecastOptions = {}): unknown {
    return this.ask('forecast', options);
  }

  /** The forecast of the other assets, given the returns of some. */
  conditional(options: Compact<ConditionalOptions>): Answer<typeof compactConditionalSchema>;
  conditional(options: Dense<ConditionalOptions>): Answer<typeof conditionalSchema>;
  conditional(options: ConditionalOptions): unknown {
    return this.ask('conditional', options);
  }

  /** A page of the forecasts for the model's own rows, each from the rows before it. */
  path(options: z.input<typeof pathRequestSchema> = {}): Answer<typeof pathSchema> {
    return this.ask('path', options);
  }

  /** Draws paths of returns from the model as it stands. */
  simulate(options: SimulateOptions = {}): Simulation {
    const { live } = this.record;
    const request = validate(simulateJob.request, { ...options, type: 'simulate', modelId: 'local' });
    const { rows, paths, seed } = request;
    simulateJob.plan(request, { rows: live.rows, ...widthOf(openModel(live.snapshot)) });
    const dataset = simulateDataset(live, { rows, paths }, createContext(Random.fromSeed(seed)));
    const { assets, values } = dataset.table;
    return { assets: [...assets], rows, paths, version: live.version, values: toRows(values), dataset };
  }

  portfolio(request: z.input<typeof portfolioRequestSchema> = {}): Answer<typeof portfolioSchema> {
    return this.ask('portfolio', request);
  }

  /** Draws of a Bayesian model's covariance, and intervals for the weights of a portfolio. */
  posterior(request: z.input<typeof posteriorRequestSchema> = {}): Answer<typeof posteriorSchema> {
    return this.ask('posterior', request);
  }

  risk(request: RiskOptions): Answer<typeof riskSchema> {
    return this.ask('risk', request);
  }

  /** The risk of what a positions file holds. The answer's `book` says how the file was read. */
  async riskOfFile(
    bytes: Uint8Array,
    options: Omit<RiskOptions, 'weights' | 'positions' | 'holdings'> & HoldingsOptions = {},
  ): Promise<Answer<typeof riskSchema> & { book: Holdings }> {
    return this.run('risk', await readRiskFile(bytes, this.record.live.snapshot.assets, options));
  }

  private ask<Reply>(name: CallName, request: object, beside?: object): Reply {
    return this.run(name, { ...validate(CALLS[name].request, request), ...beside });
  }

  private run<Reply>(name: CallName, input: object): Reply {
    return toPlain(this.record.run(CALLS[name] as AnyCall, input)) as Reply;
  }
}

export type CompactFittedModel = Omit<FittedModel, 'result'> & { readonly result: CompactFitResult };
