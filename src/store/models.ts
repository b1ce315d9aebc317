import { Collection } from './collection.js';
import type { Ref } from './keys.js';

export class Models extends Collection {
  /** A model in use starts its retention afresh. */
  async touch(ref: Ref): Promise<void> {
    await this.redis.pexpire(this.key(ref), this.retentionMs);
  }
}
