import type { Redis } from 'ioredis';
import { say } from '../core/advice.js';
import { decode, encode, requireFormat, type Encoded } from '../core/encoding.js';
import { warning, type Warning } from '../core/errors.js';
import type { Problem } from '../core/problem.js';
import type { Write } from '../live/journal/record.js';
import type { ModelStatus } from '../live/journal/status.js';
import type { ServedHead } from '../calls/serve.js';
import { Collection } from './collection.js';
import { isId, keys, type Ref } from './keys.js';
import { annotate, commit, readHead, release } from './model-scripts.js';
import { flatten, replies, type Argument } from './script.js';

/** Format 1 held one state, and is read as a checkpoint without entries. Format 2 had one history, and fewer kinds of step. */
export const MODEL_FORMAT = 3;
/** A model in use starts its retention afresh once this share of it has passed. */
const TOUCH_AFTER = 0.001;
const MODELS_AT_ONCE = 500;

const HEAD_FIELDS = ['format', 'version', 'stamp', 'index', 'status', 'refitError', 'refitEvery'] as const;

export interface Opened {
  /** By its id, also if an alias was given. */
  ref: Ref;
  head: ServedHead;
  status: Encoded<ModelStatus>;
  refitEvery?: number;
  /** Whether another writer has the next turn. */
  claimed: boolean;
}

/** One who tries to store a write: its name, and how long its next try may take. */
export interface Writer {
  writer: string;
  claimMs: number;
}

export function refitNotices(error: Encoded<Problem> | null): Warning[] {
  if (!error) return [];
  const { detail: message, advice } = decode(error);
  const text = say`The last refit failed, so the model goes on with its earlier parameters. ${{ message, advice }}`;
  return [warning('refit-failed', text)];
}

/** The arguments of a script that holds `COMMIT`, after `start` − 2 others. */
export function commitArguments(ref: Ref, write: Write, writer: Writer, start: number): [object, Argument[]] {
  const { from, version, stamp, set, remove } = write;
  const named = { key: keys.record('model', ref), from, remove, start, ...writer };
  return [named, flatten({ format: MODEL_FORMAT, version, stamp, ...set })];
}

export class Models extends Collection {
  constructor(redis: Redis, retentionMs: number) {
    super(redis, 'model', retentionMs, MODEL_FORMAT);
  }

  /** The model that has this id or alias. */
  async resolve(ref: Ref): Promise<Ref> {
    if (isId('model', ref.id)) return ref;
    const id = await this.redis.hget(keys.alias(ref.tenant, ref.id), 'id');
    if (!id) throw this.notFound(ref);
    return { ...ref, id };
  }

  /** The head of the model that has this id or alias, which is thereby in use. */
  async open(ref: Ref, writer?: string): Promise<Opened> {
    const { tenant, id } = ref;
    const found = await readHead(this.redis, {
      ...(isId('model', id) ? { id } : { alias: keys.alias(tenant, id) }),
      prefix: keys.record('model', { tenant, id: '' }),
      fields: HEAD_FIELDS,
      touchBelow: (1 - TOUCH_AFTER) * this.retentionMs,
      retention: String(this.retentionMs),
      writer,
    });
    if (!found) throw this.notFound(ref);
    const [own, claimMs, format, version, stamp, index, status, refitError, refitEvery] = found;
    requireFormat(Number(format), this.format);
    return {
      ref: { tenant, id: String(own) },
      head: {
        modelId: String(own),
        version: Number(version),
        stamp: String(stamp ?? ''),
        index,
        notices: refitNotices(refitError),
      },
      status: status as Buffer,
      refitEvery: refitEvery ? Number(refitEvery) : undefined,
      claimed: claimMs > 0,
    };
  }

  /** The tenant's models that have an alias or have changed since their fit, each by its alias or else its id. */
  async *inUse(tenant: string): AsyncGenerator<{ name: string; status: ModelStatus; createdAt: number }> {
    const all = await this.redis.zrange(keys.index('model', tenant), 0, -1);
    for (let from = 0; from < all.length; from += MODELS_AT_ONCE) {
      const ids = all.slice(from, from + MODELS_AT_ONCE);
      const batch = this.redis.pipeline();
      for (const id of ids) batch.hmget(this.key({ tenant, id }), 'alias', 'version', 'format', 'createdAt');
      const heads = (await replies(batch)) as (string | null)[][];
      const used = heads.flatMap(([alias, version, format, createdAt], k) =>
        (alias || Number(version) > 1) && Number(format) <= this.format
          ? { id: ids[k], name: alias ?? ids[k], createdAt: Number(createdAt) }
          : [],
      );
      const statuses = await Promise.all(used.map(({ id }) => this.values({ tenant, id }, ['status'])));
      for (const [k, [status]] of statuses.entries()) if (status) yield { ...used[k], status: decode(status) };
    }
  }

  async assets(ref: Ref): Promise<string[]> {
    const { fields } = await this.read(await this.resolve(ref), 'assets', 'status');
    return fields.assets
      ? decode<string[]>(fields.assets)
      : (decode<ModelStatus>(fields.status as Buffer).assets as string[]);
  }

  values(ref: Ref, names: string[]): Promise<(Buffer | null)[]> {
    return names.length > 0 ? this.redis.hmgetBuffer(this.key(ref), ...names) : Promise.resolve([]);
  }

  /** False if the model has moved on, or it is another writer's turn. `job` is the refit that makes the write. */
  async commit(ref: Ref, write: Write, writer: Writer, job?: Ref): Promise<boolean> {
    const [named, values] = commitArguments(ref, write, writer, 2);
    return (await commit(this.redis, { write: named, job: job && keys.record('job', job) }, ...values)) === 1;
  }

  /** Gives up a turn that is no longer needed. */
  async release(ref: Ref, writer: string): Promise<void> {
    await release(this.redis, { key: this.key(ref), writer });
  }

  async noteRefitError(ref: Ref, error: Problem): Promise<void> {
    await annotate(this.redis, { key: this.key(ref) }, ...flatten({ refitError: encode(error) }));
  }
}
