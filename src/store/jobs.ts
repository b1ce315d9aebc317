import type { Redis } from 'ioredis';
import { z } from 'zod';
import { field, say } from '../core/advice.js';
import { decode, encode, FORMAT_VERSION, type Encoded } from '../core/encoding.js';
import { codedError } from '../core/errors.js';
import { RELEASE } from '../core/files.js';
import { problemSchema, type Problem } from '../core/problem.js';
import type { Dataset } from '../ingest/dataset.js';
import { fingerprintsAs } from '../jobs/fingerprint.js';
import type { JobRequest } from '../jobs/job-type.js';
import type { RecordCopy } from '../calls/local-record.js';
import type { Products } from '../jobs/products.js';
import type { Submission } from '../jobs/submission.js';
import { Collection, type Found } from './collection.js';
import { storeUnavailable } from './connection.js';
import { createJob, finishJob, raiseProgress, requeueJob, resetStarts, restartJob, startJob } from './job-scripts.js';
import { keys, newId, productIds, type Ref } from './keys.js';
import type { JobLane } from './queues.js';
import { BULK_BYTES, flatten, stamped, type Argument } from './script.js';
import { countsFor } from './statistics.js';

export const lifetimeShape = {
  id: z.string(),
  createdAt: z.iso.datetime(),
  expiresAt: z.iso
    .datetime()
    .nullable()
    .describe('When it will be deleted. Null while an unfinished job needs it, or it has an alias.'),
};

const scopeSchema = z.strictObject({
  models: z.array(z.string()).optional().describe('The labels of a backtest’s models, or else their names.'),
  data: z
    .strictObject({ assets: z.int(), rows: z.int(), firstDate: z.string().nullable(), lastDate: z.string().nullable() })
    .meta({ id: 'JobExtent', description: 'The part of its data that a job selects, before gaps are left out.' })
    .optional(),
});
export type Scope = z.output<typeof scopeSchema>;

export const jobSchema = z.strictObject({
  ...lifetimeShape,
  type: z.string(),
  model: z.string().optional().describe('The name of the model, for a fit.'),
  label: z.string().optional(),
  ...scopeSchema.shape,
  datasetId: z.string().optional().describe('The dataset that it reads.'),
  modelId: z.string().optional().describe('The model that it reads or refits.'),
  status: z.enum(['queued', 'running', 'succeeded', 'failed', 'cancelled']),
  progress: z.number().min(0).max(1),
  startedAt: z.iso.datetime().nullable(),
  finishedAt: z.iso.datetime().nullable(),
  error: problemSchema.optional(),
});
export type Job = z.output<typeof jobSchema>;

/** `label` holds the model's name, and `title` the user's label. */
export const JOB_FIELDS = [
  'type',
  'label',
  'title',
  'scope',
  'dataset',
  'modelId',
  'status',
  'progress',
  'startedAt',
  'finishedAt',
  'error',
] as const;

const idOfKey = (key: Buffer): string => String(key).replace(/.*:/, '');

export function toJob({ fields, ...lifetime }: Found<(typeof JOB_FIELDS)[number]>): Job {
  const time = (value: Buffer | null): string | null => value && new Date(Number(value)).toISOString();
  return {
    id: lifetime.id,
    type: String(fields.type),
    ...(fields.label && { model: String(fields.label) }),
    ...(fields.title && { label: String(fields.title) }),
    ...(fields.scope && decode<Scope>(fields.scope)),
    ...(fields.dataset && { datasetId: idOfKey(fields.dataset) }),
    ...(fields.modelId && { modelId: String(fields.modelId) }),
    status: String(fields.status) as Job['status'],
    progress: Number(fields.progress),
    createdAt: lifetime.createdAt,
    startedAt: time(fields.startedAt),
    finishedAt: time(fields.finishedAt),
    expiresAt: lifetime.expiresAt,
    ...(fields.error && { error: decode<Problem>(fields.error) }),
  };
}

export const hasEnded = ({ status }: Job): boolean => status !== 'queued' && status !== 'running';

/** Copies of a job's inputs, kept until it ends. */
export interface Attachments {
  inline?: Encoded<Dataset>;
  record?: Encoded<RecordCopy>;
  results?: Encoded<Encoded<unknown>[]>;
}

export interface NewJob extends Attachments {
  request: JobRequest;
  /** The model's name, if the request names one. */
  label?: string;
  scope?: Scope;
  lane: JobLane;
  /** Held until the job ends. */
  dataset?: Ref;
  /** The model that it reads and, if it refits that, from which version and with which seed. */
  modelId?: string;
  modelVersion?: number;
  seed?: number;
  requestId: string;
  idempotency?: { key: string; submission: Submission };
}

export type JobEnding =
  { status: 'succeeded'; products: Products } | { status: 'failed'; error: Problem } | { status: 'cancelled' };

/** How long after its caller read the store's clock a job may still be created: less than each connection waits. */
const CREATE_WITHIN_MS = { prompt: 1000, bulk: 45_000 };
const MOST_TRIES = 3;

export class Jobs extends Collection {
  constructor(
    redis: Redis,
    private readonly bulk: Redis,
    retentionMs: number,
    private readonly unfinishedCap: number,
    private readonly datasets: Collection,
    private readonly models: Collection,
  ) {
    super(redis, 'job', retentionMs);
  }

  private place(ref: Ref): object {
    return { key: this.key(ref), id: ref.id, signals: keys.signals, unfinished: keys.unfinished(ref.tenant) };
  }

  /** The job that an idempotency key already stands for. */
  async earlier(tenant: string, { key, submission }: NonNullable<NewJob['idempotency']>): Promise<Ref | undefined> {
    const [id, known, release] = await this.redis.hmget(keys.idempotency(tenant, key), 'id', 'fingerprint', 'release');
    if (!id) return undefined;
    const ref = { tenant, id };
    const { request, sent, inline, fingerprint } = submission;
    if (known === fingerprint) return ref;
    const stored = release !== RELEASE && (await this.redis.hgetBuffer(this.key(ref), 'request'));
    const alike = stored ? fingerprintsAs(decode(stored), request, sent, inline && decode(inline.dataset)) : [];
    if (alike.includes(known as string)) return ref;
    const detail = say`This ${field('Idempotency-Key')} was used for a different request. Use a new one.`;
    throw codedError('idempotency-conflict', detail);
  }

  /** If we hear that it came too late, it was this process that paused, and not the store. */
  private async createInTime(named: object, fields: Argument[]): Promise<string> {
    const bytes = fields.reduce<number>((total, value) => total + (value instanceof Buffer ? value.length : 0), 0);
    const large = bytes > BULK_BYTES;
    for (let tries = 1; ; tries++) {
      const [seconds, microseconds] = await this.redis.time();
      const now = 1000 * Number(seconds) + Number(microseconds) / 1000;
      const deadline = now + CREATE_WITHIN_MS[large ? 'bulk' : 'prompt'];
      const [outcome] = await createJob(large ? this.bulk : this.redis, { ...named, deadline }, ...fields);
      if (outcome !== 'late' || tries === MOST_TRIES) return outcome;
    }
  }

  async create(tenant: string, { request, dataset, idempotency, scope, ...rest }: NewJob): Promise<Job> {
    const ref = { tenant, id: newId('job') };
    const now = new Date();
    const links = {
      dataset: dataset && this.datasets.key(dataset),
      idempotency: idempotency && keys.idempotency(tenant, idempotency.key),
      refits: rest.modelVersion && this.models.key({ tenant, id: rest.modelId as string }),
    };
    const fields = stamped({
      ...rest,
      ...links,
      createdAt: now.getTime(),
      type: request.type,
      title: request.label,
      scope: scope && encode(scope),
      request: encode(request),
      status: 'queued',
      progress: 0,
      holds: 1,
    });
    const named = {
      ...this.place(ref),
      ...links,
      tenant,
      format: FORMAT_VERSION,
      tenants: keys.tenants,
      index: keys.index('job', tenant),
      cap: this.unfinishedCap,
      fingerprint: idempotency?.submission.fingerprint,
      release: RELEASE,
    };
    const outcome = await this.createInTime(named, fields);
    if (outcome === 'created') {
      const times = { createdAt: now.toISOString(), startedAt: null, finishedAt: null, expiresAt: null };
      const about = { model: rest.label, label: request.label, datasetId: dataset?.id, modelId: rest.modelId };
      return { id: ref.id, type: request.type, ...about, ...scope, status: 'queued', progress: 0, ...times };
    }
    if (outcome === 'no-dataset') throw this.datasets.notFound(dataset as Ref);
    if (outcome === 'capped') {
      const detail = `${this.unfinishedCap} of your jobs are unfinished, which is the limit. Wait for some, or cancel them.`;
      throw codedError('too-many-jobs', detail, { retryAfterSeconds: 5 });
    }
    const repeated = outcome === 'repeated' && idempotency && (await this.earlier(tenant, idempotency));
    if (repeated) return this.get(repeated);
    throw storeUnavailable();
  }

  async get(ref: Ref): Promise<Job> {
    return toJob(await this.read(ref, ...JOB_FIELDS));
  }

  async isUnfinished({ tenant, id }: Ref): Promise<boolean> {
    return (await this.redis.sismember(keys.unfinished(tenant), id)) === 1;
  }

  start(ref: Ref): Promise<number> {
    return startJob(this.redis, { ...this.place(ref), now: String(Date.now()) });
  }

  async requeue(ref: Ref): Promise<void> {
    await requeueJob(this.redis, this.place(ref));
  }

  async restart(ref: Ref, version: number): Promise<void> {
    await restartJob(this.redis, { ...this.place(ref), tasks: keys.tasks(ref), version });
  }

  /** Forgets the deaths of the job's workers, once one of its tasks has been given up as their cause. */
  async resetStarts(ref: Ref): Promise<void> {
    await resetStarts(this.redis, this.place(ref));
  }

  /** Progress never falls, and reaches 1 only with success. */
  async progress(ref: Ref, fraction: number): Promise<void> {
    await raiseProgress(this.redis, {
      ...this.place(ref),
      progress: Math.min(0.999, Math.floor(1000 * fraction) / 1000),
    });
  }

  private aliasing({ tenant, id }: Ref, name: string): object {
    const prefix = keys.record('model', { tenant, id: '' });
    return {
      key: keys.alias(tenant, name),
      name,
      id,
      prefix,
      format: FORMAT_VERSION,
      retention: String(this.models.retentionMs),
    };
  }

  /** Ends the job and stores all that it made, in one step. False if it had ended already. */
  async finish(ref: Ref, outcome: JobEnding): Promise<boolean> {
    const found = await this.find(ref, ...JOB_FIELDS, 'request');
    if (!found) return false;
    const { alias, refitEvery, label } = decode<JobRequest>(found.fields.request as Buffer);
    const { tenant } = ref;
    const products = outcome.status === 'succeeded' ? outcome.products : undefined;
    const error = outcome.status === 'failed' ? outcome.error : undefined;
    const own = {
      status: outcome.status,
      finishedAt: Date.now(),
      error: error && encode(error),
      progress: products && 1,
      ...products?.job,
    };
    const { modelId, datasetId } = productIds(ref.id);
    const writes: [Collection, string, Argument[]][] = [[this, ref.id, flatten(own)]];
    const about = { format: this.models.format, version: 1, refitEvery, label, datasetId: toJob(found).datasetId };
    if (products?.model) writes.push([this.models, modelId, stamped({ ...products.model, ...about })]);
    if (products?.dataset) writes.push([this.datasets, datasetId, stamped(products.dataset)]);
    const records = writes.map(([collection, id, fields]) => ({
      id,
      key: collection.key({ tenant, id }),
      index: keys.index(collection.kind, tenant),
      retention: String(collection.retentionMs),
      count: fields.length,
    }));
    const counts = countsFor({ ...toJob(found), status: outcome.status, error }, own.finishedAt);
    const named = {
      ...this.place(ref),
      records,
      counts,
      cancels: outcome.status === 'cancelled',
      alias: alias && products?.model && this.aliasing({ tenant, id: modelId }, alias),
      tasks: keys.tasks(ref),
      statistics: keys.statistics,
      datasetRetention: String(this.datasets.retentionMs),
    };
    return (await finishJob(this.redis, named, ...writes.flatMap(([, , fields]) => fields))) === 1;
  }
}
