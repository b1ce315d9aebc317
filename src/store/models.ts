import type { LiveFields } from '../jobs/products.js';
import { Collection } from './collection.js';
import type { Ref } from './keys.js';
import { flatten, script } from './script.js';

const advance = script<number>(`
  if tonumber(redis.call('HGET', a.key, 'version') or 0) ~= a.from then return 0 end
  redis.call('HSET', a.key, unpack(ARGV, 2))
  return 1`);

export class Models extends Collection {
  /** Stores the next version, unless another call has got in since `from` was read. */
  async advance(ref: Ref, from: number, fields: LiveFields): Promise<boolean> {
    return (await advance(this.redis, { key: this.key(ref), from }, ...flatten(fields))) === 1;
  }

  /** A model in use starts its retention afresh. */
  async touch(ref: Ref): Promise<void> {
    await this.redis.pexpire(this.key(ref), this.retentionMs);
  }
}
