import type { Redis } from 'ioredis';
import { FORMAT_VERSION, requireFormat } from '../core/encoding.js';
import { codedError, type CovariaError } from '../core/errors.js';
import { isId, keys, type Kind, type Ref } from './keys.js';
import { replies, script } from './script.js';

export interface Lifetime {
  id: string;
  createdAt: string;
  /** Null while an unfinished job holds it, or it has an alias. */
  expiresAt: string | null;
}

export interface Found<Field extends string> extends Lifetime {
  fields: Record<Field, Buffer | null>;
}

export interface Page<Item> {
  items: Item[];
  /** Pass it as `before` for the next page. */
  next: string | null;
}

/** The signal topic on which the id of a deleted record is announced. */
export const DELETED_TOPIC = 'deleted';

const remove = script<'removed' | 'missing' | 'held'>(`
  local holds, idempotency, alias = unpack(redis.call('HMGET', a.key, 'holds', 'idempotency', 'aliasKey'))
  if tonumber(holds or 0) > 0 then return 'held' end
  if redis.call('UNLINK', a.key) == 0 then return 'missing' end
  redis.call('ZREM', a.index, a.id)
  if idempotency then redis.call('DEL', idempotency) end
  if alias then redis.call('DEL', alias) end
  redis.call('PUBLISH', a.signals, '${DELETED_TOPIC} ' .. a.id)
  return 'removed'`);

/** What datasets, jobs and models share: a hash that expires, and its tenant's index. */
export class Collection {
  constructor(
    protected readonly redis: Redis,
    readonly kind: Kind,
    readonly retentionMs: number,
    readonly format: number = FORMAT_VERSION,
  ) {}

  key(ref: Ref): string {
    if (!isId(this.kind, ref.id)) throw this.notFound(ref);
    return keys.record(this.kind, ref);
  }

  notFound({ id }: Ref): CovariaError {
    const detail = `There is no ${this.kind} ${JSON.stringify(id)}. It may have expired or been deleted.`;
    return codedError(`${this.kind}-not-found`, detail);
  }

  async find<Field extends string>(ref: Ref, ...names: Field[]): Promise<Found<Field> | undefined> {
    const key = this.key(ref);
    const batch = this.redis
      .pipeline()
      .hmgetBuffer(key, 'format', 'createdAt', ...names)
      .pexpiretime(key);
    const [[format, createdAt, ...values], expiry] = (await replies(batch)) as [(Buffer | null)[], number];
    if (!format) return undefined;
    requireFormat(Number(format), this.format);
    return {
      id: ref.id,
      createdAt: new Date(Number(createdAt)).toISOString(),
      expiresAt: expiry < 0 ? null : new Date(expiry).toISOString(),
      fields: Object.fromEntries(names.map((name, k) => [name, values[k]])) as Found<Field>['fields'],
    };
  }

  async read<Field extends string>(ref: Ref, ...names: Field[]): Promise<Found<Field>> {
    const found = await this.find(ref, ...names);
    if (!found) throw this.notFound(ref);
    return found;
  }

  /** Newest first. */
  async page<Field extends string>(
    tenant: string,
    limit: number,
    before: string | undefined,
    ...names: Field[]
  ): Promise<Page<Found<Field>>> {
    const items: Found<Field>[] = [];
    for (let from = before; items.length <= limit;) {
      const ids = await this.redis.zrevrangebylex(
        keys.index(this.kind, tenant),
        from ? `(${from}` : '+',
        '-',
        'LIMIT',
        0,
        limit + 1,
      );
      const found = await Promise.all(ids.map((id) => this.find({ tenant, id }, ...names)));
      items.push(...found.filter((item) => item !== undefined));
      if (ids.length <= limit) break;
      from = ids[limit];
    }
    return { items: items.slice(0, limit), next: items.length > limit ? items[limit - 1].id : null };
  }

  async delete(ref: Ref): Promise<void> {
    const outcome = await remove(this.redis, {
      key: this.key(ref),
      index: keys.index(this.kind, ref.tenant),
      id: ref.id,
      signals: keys.signals,
    });
    if (outcome === 'missing') throw this.notFound(ref);
    if (outcome === 'held')
      throw codedError('in-use', `An unfinished job needs this ${this.kind}. Cancel the job, or wait for it.`);
  }

  /** Drops expired records from a tenant's index. */
  async pruneIndex(tenant: string): Promise<void> {
    const index = keys.index(this.kind, tenant);
    for await (const entries of this.redis.zscanStream(index, { count: 500 }) as AsyncIterable<string[]>) {
      const ids = entries.filter((_, k) => k % 2 === 0);
      const present = await replies(this.redis.pipeline(ids.map((id) => ['exists', this.key({ tenant, id })])));
      const expired = ids.filter((_, k) => !present[k]);
      if (expired.length > 0) await this.redis.zrem(index, ...expired);
    }
  }
}
