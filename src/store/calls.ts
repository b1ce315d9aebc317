import type { Redis } from 'ioredis';
import { encode, FORMAT_VERSION, type Encoded } from '../core/encoding.js';
import type { Problem } from '../core/problem.js';
import type { LiveFields } from '../jobs/products.js';
import { keys } from './keys.js';
import type { CallRef } from './queues.js';
import { flatten, replies, script } from './script.js';

/** A caller waits no longer than this, and then its call is withdrawn. */
export const CALL_TIMEOUTS_MS = { live: 20_000, slow: 120_000 } as const;

const DISCARD_MS = 250;

export type Answer = { reply: Encoded<unknown> } | { error: Encoded<Problem> };

const answer = script<number>(`
  if redis.call('HEXISTS', a.key, 'input') == 0 then return 1 end
  if a.model then
    if tonumber(redis.call('HGET', a.model, 'version') or 0) ~= a.from then return 0 end
    redis.call('HSET', a.model, unpack(ARGV, 4))
  end
  redis.call('HDEL', a.key, 'input')
  redis.call('HSET', a.key, ARGV[2], ARGV[3])
  redis.call('PUBLISH', a.signals, a.id .. ' answered')
  return 1`);

/** The inputs and replies of calls on fitted models. */
export class Calls {
  private readonly spent: string[] = [];

  constructor(private readonly redis: Redis) {}

  /** Not a script, which Redis may have to be sent again: the input must be there before the queue's entry. */
  async open(id: string, input: unknown): Promise<void> {
    const fields = flatten({ format: FORMAT_VERSION, input: encode(input) });
    await replies(
      this.redis
        .multi()
        .hset(keys.call(id), ...fields)
        .pexpire(keys.call(id), CALL_TIMEOUTS_MS.slow),
    );
  }

  /** Null once the call is answered or withdrawn. */
  input(id: string): Promise<Buffer | null> {
    return this.redis.hgetBuffer(keys.call(id), 'input');
  }

  async isOpen(id: string): Promise<boolean> {
    return (await this.redis.hexists(keys.call(id), 'input')) === 1;
  }

  /**
   * Answers a call and stores the change that it made, as one step: whenever a worker dies, a call that is still open
   * has changed nothing. False if the model has moved on since version `from`, and the call must run again.
   */
  async answer(call: CallRef, content: Answer, change?: { from: number; fields: LiveFields }): Promise<boolean> {
    const place = { key: keys.call(call.callId), id: call.callId, signals: keys.signals };
    const model = change && { model: keys.record('model', call), from: change.from };
    return (
      (await answer(this.redis, { ...place, ...model }, ...flatten(content), ...flatten(change?.fields ?? {}))) === 1
    );
  }

  async collect(id: string): Promise<Answer | undefined> {
    const [reply, error] = await this.redis.hmgetBuffer(keys.call(id), 'reply', 'error');
    return reply ? { reply } : error ? { error } : undefined;
  }

  /** After this, a worker that still runs the call can change nothing. */
  withdraw(id: string): void {
    this.redis.unlink(keys.call(id)).catch(() => undefined);
  }

  /** Answered calls are removed a few at a time, since each write makes the next call wait for the disk. */
  discard(id: string): void {
    if (this.spent.push(keys.call(id)) > 1) return;
    setTimeout(() => void this.redis.unlink(this.spent.splice(0)).catch(() => undefined), DISCARD_MS).unref();
  }
}
