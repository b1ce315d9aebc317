import type { Redis } from 'ioredis';
import { encode, FORMAT_VERSION, type Encoded } from '../core/encoding.js';
import type { Problem } from '../core/problem.js';
import { keys } from './keys.js';
import { flatten, replies, script } from './script.js';

/** A caller waits no longer than this, and then its call is withdrawn. */
export const CALL_TIMEOUT_MS = 20_000;

export type Answer = { reply: Encoded<unknown> } | { error: Encoded<Problem> };

const answer = script<null>(`
  if redis.call('HDEL', a.key, 'input') == 0 then return end
  redis.call('HSET', a.key, unpack(ARGV, 2))
  redis.call('PUBLISH', a.signals, a.id .. ' answered')`);

/** The mailboxes of calls on fitted models. */
export class Calls {
  constructor(private readonly redis: Redis) {}

  async open(id: string, input: unknown): Promise<void> {
    const batch = this.redis.multi().hset(keys.call(id), ...flatten({ format: FORMAT_VERSION, input: encode(input) }));
    await replies(batch.pexpire(keys.call(id), CALL_TIMEOUT_MS));
  }

  /** Null once the call is answered or withdrawn. */
  input(id: string): Promise<Buffer | null> {
    return this.redis.hgetBuffer(keys.call(id), 'input');
  }

  async answer(id: string, content: Answer): Promise<void> {
    await answer(this.redis, { key: keys.call(id), id, signals: keys.signals }, ...flatten(content));
  }

  async collect(id: string): Promise<Answer | undefined> {
    const [reply, error] = await this.redis.hmgetBuffer(keys.call(id), 'reply', 'error');
    return reply ? { reply } : error ? { error } : undefined;
  }

  close(id: string): void {
    this.redis.unlink(keys.call(id)).catch(() => undefined);
  }
}
