import type { Redis } from 'ioredis';
import type { DatasetFields } from '../jobs/products.js';
import { Collection } from './collection.js';
import { keys, newId, type Ref } from './keys.js';
import { BULK_BYTES, replies, stamped } from './script.js';

export class Datasets extends Collection {
  constructor(
    redis: Redis,
    private readonly bulk: Redis,
    retentionMs: number,
  ) {
    super(redis, 'dataset', retentionMs);
  }

  async create(tenant: string, fields: DatasetFields): Promise<Ref> {
    const ref = { tenant, id: newId('dataset') };
    const key = this.key(ref);
    const batch = (fields.dataset.length > BULK_BYTES ? this.bulk : this.redis)
      .multi()
      .hset(key, ...stamped(fields))
      .pexpire(key, this.retentionMs);
    await replies(batch.zadd(keys.index('dataset', tenant), 0, ref.id).sadd(keys.tenants, tenant));
    return ref;
  }
}
