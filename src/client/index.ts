// The typed client of the HTTP API. It needs nothing but fetch.
import createApi, { type Client } from 'openapi-fetch';
import { codedError, CovariaError } from '../core/errors.js';
import { outlastOutage, withRetries, type Fetch } from './retry.js';
import type { components, operations, paths } from './schema.generated.js';

export { CovariaError };
export type { components, operations, paths };

type Schemas = components['schemas'];
type Body<Name extends keyof operations> = operations[Name] extends {
  requestBody: { content: { 'application/json': infer Json } };
}
  ? Json
  : never;
type Query<Name extends keyof operations> = NonNullable<operations[Name]['parameters']['query']>;
type Reply<Name extends keyof operations> = operations[Name]['responses'] extends {
  200: { content: { 'application/json': infer Json } };
}
  ? Json
  : never;

export type Dataset = Schemas['Dataset'];
export type Job = Schemas['Job'];
export type JobRequest = Body<'createJob'>;
export type FitResult = Schemas['FitResult'];
export type CompactFitResult = Schemas['CompactFitResult'];
export type BacktestResult = Schemas['BacktestResult'];
export type UploadOptions = Query<'createDataset'>;

/** A request whose answer holds no matrix. */
type Compact<Request> = Omit<Request, 'form'> & { form: 'volatility' | 'factor' };
type ForecastQuery = Omit<Query<'getForecast'>, 'format'>;
type FileContent = string | Uint8Array | Blob | File[];
type Keyed = Pick<RunOptions, 'idempotencyKey'>;

interface Results {
  fit: FitResult;
  refit: FitResult;
  backtest: BacktestResult;
  rank: Schemas['RankResult'];
  simulate: Schemas['SimulateResult'];
}

export interface ClientOptions {
  /** Default: http://127.0.0.1:3000. */
  url?: string;
  apiKey?: string;
  /** How often a request is sent again after a passing fault (default 5). */
  retries?: number;
  fetch?: Fetch;
}

export interface WaitOptions {
  /** Called with the job about twice a second, and when it ends. */
  onProgress?(job: Job): void;
  signal?: AbortSignal;
  /** How long the service may be away before the wait is given up (default 600). The job goes on. */
  outageSeconds?: number;
}

export interface RunOptions extends WaitOptions {
  /** Give your own to find the same job again after your program restarts. */
  idempotencyKey?: string;
}

function toError(problem: unknown, status: number, jobId?: string): CovariaError {
  const { code, detail, assets, advice } = (problem ?? {}) as Partial<Schemas['Problem']>;
  return code && detail
    ? new CovariaError(code, detail, { status, assets, ...(advice && { advice }), ...(jobId && { jobId }) })
    : codedError('unexpected-response', `The server answered with status ${status}, and not as Covaria does.`, {
        status,
      });
}

/** The data of a call of `api`, or its problem as a `CovariaError`. */
export async function unwrap<Data>(call: Promise<{ data?: Data; error?: unknown; response: Response }>): Promise<Data> {
  const { data, error, response } = await call;
  if (!response.ok) throw toError(error, response.status);
  return data as Data;
}

/** Asks about a job through an outage. If it must give up, its error says which job to come back for. */
async function persist<Data>(jobId: string, ask: () => Promise<Data>, options: WaitOptions): Promise<Data> {
  try {
    return await outlastOutage(ask, options.outageSeconds ?? 600, options.signal);
  } catch (error) {
    if (!(error instanceof CovariaError)) throw error;
    const message = error.message.includes(jobId) ? error.message : `${error.message} The job is ${jobId}.`;
    throw new CovariaError(error.code, message, { ...error.details, jobId });
  }
}

const hasEnded = ({ status }: Job): boolean => status !== 'queued' && status !== 'running';

/** Files go as a form, bytes and text as they are, and anything else as JSON. */
function asBody(content: FileContent | object): { body: never; bodySerializer(given: unknown): unknown } {
  const files = Array.isArray(content) ? (content as File[]) : content instanceof Blob ? [content] : undefined;
  const form = new FormData();
  for (const file of files ?? []) form.append('file', file);
  const raw = typeof content === 'string' || content instanceof Uint8Array;
  return { body: (files ? form : raw ? content : JSON.stringify(content)) as never, bodySerializer: (given) => given };
}

export class CovariaClient {
  /** Every route, as openapi-fetch offers it, with the key and the retries. */
  readonly api: Client<paths>;

  constructor({
    url = 'http://127.0.0.1:3000',
    apiKey,
    retries = 5,
    fetch: send = (request) => fetch(request),
  }: ClientOptions = {}) {
    const headers = apiKey ? { authorization: `Bearer ${apiKey}` } : {};
    this.api = createApi<paths>({ baseUrl: url, headers, fetch: withRetries(send, retries) });
  }

  /** Stores a file's content, several files joined by date, or values as they are. */
  upload(content: FileContent | Body<'createDataset'>, options: UploadOptions = {}): Promise<Dataset> {
    return unwrap(this.api.POST('/v1/datasets', { params: { query: options }, ...asBody(content) }));
  }

  join(body: Body<'joinDatasets'>): Promise<Dataset> {
    return unwrap(this.api.POST('/v1/datasets/join', { body }));
  }

  submit(body: JobRequest, { idempotencyKey }: Pick<RunOptions, 'idempotencyKey'> = {}): Promise<Job> {
    return unwrap(this.api.POST('/v1/jobs', { body, params: { header: { 'idempotency-key': idempotencyKey } } }));
  }

  /** The job once it has ended, in whatever way. Aborting ends the wait, and leaves the job. */
  async wait(id: string, options: WaitOptions = {}): Promise<Job> {
    const { onProgress, signal } = options;
    const params = { path: { id }, header: { prefer: `wait=${onProgress ? 0.5 : 25}` } };
    for (;;) {
      const job = await persist(id, () => unwrap(this.api.GET('/v1/jobs/{id}', { params, signal })), options);
      onProgress?.(job);
      if (hasEnded(job)) return job;
    }
  }

  result(id: string): Promise<Reply<'getJobResult'>> {
    return unwrap(this.api.GET('/v1/jobs/{id}/result', { params: { path: { id } } })) as Promise<Reply<'getJobResult'>>;
  }

  /** A backtest's figures, one for each forecast. */
  series(id: string): Promise<Schemas['Series']> {
    return unwrap(this.api.GET('/v1/jobs/{id}/series', { params: { path: { id } } })) as Promise<Schemas['Series']>;
  }

  cancel(id: string): Promise<Job> {
    return unwrap(this.api.POST('/v1/jobs/{id}/cancel', { params: { path: { id } } }));
  }

  /** Submits a job, waits, and answers with its result or throws its error. Aborting cancels the job. */
  run(
    request: Compact<Extract<JobRequest, { type: 'fit' }>> | Compact<Extract<JobRequest, { type: 'refit' }>>,
    options?: RunOptions,
  ): Promise<CompactFitResult>;
  run<Type extends keyof Results>(request: JobRequest & { type: Type }, options?: RunOptions): Promise<Results[Type]>;
  async run(sent: object, options: RunOptions = {}): Promise<unknown> {
    options.signal?.throwIfAborted();
    const { id } = await this.submit(sent as JobRequest, options);
    const { error } = await this.wait(id, options).catch(async (fault: unknown) => {
      if (options.signal?.aborted) await this.cancel(id).catch(() => undefined);
      throw fault;
    });
    if (error) throw toError(error, error.status, id);
    return persist(id, () => this.result(id), options);
  }

  /** Gives a fitted model new rows. A retry never applies them twice. */
  observe(id: string, body: Compact<Body<'addObservations'>>, options?: Keyed): Promise<Schemas['CompactUpdate']>;
  observe(id: string, body: Body<'addObservations'>, options?: Keyed): Promise<Schemas['Update']>;
  observe(id: string, body: Body<'addObservations'>, { idempotencyKey }: Keyed = {}): Promise<unknown> {
    const params = { path: { id }, header: { 'idempotency-key': idempotencyKey } };
    return unwrap(this.api.POST('/v1/models/{id}/observations', { params, body }));
  }

  /** The same for the rows of a file, or of several joined by date. `options.kind` must say what they hold. */
  observeFiles(
    id: string,
    content: FileContent,
    options: Compact<Query<'addObservations'>>,
    keyed?: Keyed,
  ): Promise<Schemas['CompactUpdate']>;
  observeFiles(
    id: string,
    content: FileContent,
    options: Query<'addObservations'>,
    keyed?: Keyed,
  ): Promise<Schemas['Update']>;
  observeFiles(
    id: string,
    content: FileContent,
    query: Query<'addObservations'>,
    { idempotencyKey }: Keyed = {},
  ): Promise<unknown> {
    const params = { path: { id }, query, header: { 'idempotency-key': idempotencyKey } };
    return unwrap(this.api.POST('/v1/models/{id}/observations', { params, ...asBody(content) }));
  }

  changeUniverse(id: string, body: Body<'changeUniverse'>): Promise<Reply<'changeUniverse'>> {
    return unwrap(this.api.POST('/v1/models/{id}/universe', { params: { path: { id } }, body }));
  }

  changeEvents(id: string, body: Body<'changeEvents'>): Promise<Reply<'changeEvents'>> {
    return unwrap(this.api.POST('/v1/models/{id}/events', { params: { path: { id } }, body }));
  }

  events(id: string, query: Omit<Query<'listEvents'>, 'format'> = {}): Promise<Reply<'listEvents'>> {
    return unwrap(this.api.GET('/v1/models/{id}/events', { params: { path: { id }, query } }));
  }

  /** A model as it stands. Here and in every call on one, an alias serves as its id. */
  model(id: string): Promise<Reply<'getModel'>> {
    return unwrap(this.api.GET('/v1/models/{id}', { params: { path: { id } } })) as Promise<Reply<'getModel'>>;
  }

  suspects(id: string, query: Omit<Query<'getSuspects'>, 'format'> = {}): Promise<Schemas['Suspects']> {
    return unwrap(this.api.GET('/v1/models/{id}/suspects', { params: { path: { id }, query } })) as Promise<
      Schemas['Suspects']
    >;
  }

  journal(id: string, query: Query<'getJournal'> = {}): Promise<Reply<'getJournal'>> {
    return unwrap(this.api.GET('/v1/models/{id}/journal', { params: { path: { id }, query } }));
  }

  forecast(id: string, query: Compact<ForecastQuery>): Promise<Schemas['CompactModelForecast']>;
  forecast(id: string, query?: ForecastQuery): Promise<Schemas['ModelForecast']>;
  forecast(id: string, query: ForecastQuery = {}): Promise<unknown> {
    return unwrap(this.api.GET('/v1/models/{id}/forecast', { params: { path: { id }, query } }));
  }

  conditional(
    id: string,
    body: Compact<Body<'getConditionalForecast'>>,
  ): Promise<Schemas['CompactConditionalForecast']>;
  conditional(id: string, body: Body<'getConditionalForecast'>): Promise<Schemas['ConditionalForecast']>;
  conditional(id: string, body: Body<'getConditionalForecast'>): Promise<unknown> {
    return unwrap(this.api.POST('/v1/models/{id}/conditional', { params: { path: { id } }, body }));
  }

  path(id: string, query: Omit<Query<'getPath'>, 'format'> = {}): Promise<Schemas['Path']> {
    return unwrap(this.api.GET('/v1/models/{id}/path', { params: { path: { id }, query } })) as Promise<
      Schemas['Path']
    >;
  }

  /** Runs a simulate job, and fetches what it drew. */
  async simulate(
    id: string,
    request: Omit<Schemas['SimulateRequest'], 'type' | 'modelId'> = {},
    options?: RunOptions,
  ): Promise<Schemas['SimulateResult'] & { values: number[][] }> {
    const result = await this.run({ ...request, type: 'simulate', modelId: id }, options);
    const drawn = await unwrap(
      this.api.GET('/v1/datasets/{id}/returns', { params: { path: { id: result.datasetId } } }),
    );
    return { ...result, values: (drawn as { values: number[][] }).values };
  }

  portfolio(id: string, body: Body<'buildPortfolio'> = {}): Promise<Reply<'buildPortfolio'>> {
    return unwrap(this.api.POST('/v1/models/{id}/portfolio', { params: { path: { id } }, body }));
  }

  posterior(id: string, body: Body<'drawPosterior'> = {}): Promise<Reply<'drawPosterior'>> {
    return unwrap(this.api.POST('/v1/models/{id}/posterior', { params: { path: { id } }, body }));
  }

  risk(id: string, body: Body<'measureRisk'>): Promise<Reply<'measureRisk'>> {
    return unwrap(this.api.POST('/v1/models/{id}/risk', { params: { path: { id } }, body }));
  }

  /** The risk of what a positions file holds. The answer's `book` says how the file was read. */
  riskOfFile(
    id: string,
    content: string | Uint8Array | Blob,
    options: Query<'measureRisk'> & Omit<Body<'measureRisk'>, 'weights' | 'positions' | 'holdings'> = {},
  ): Promise<Reply<'measureRisk'> & { book: Schemas['Book'] }> {
    const form = new FormData();
    form.append('file', new Blob([content as Blob]));
    const fields = Object.entries(options);
    const query = Object.fromEntries(fields.filter(([, value]) => typeof value !== 'object'));
    form.append('request', JSON.stringify(Object.fromEntries(fields.filter(([key]) => !(key in query)))));
    const params = { path: { id }, query };
    return unwrap(
      this.api.POST('/v1/models/{id}/risk', { params, body: form as never, bodySerializer: (given) => given }),
    ) as never;
  }
}
