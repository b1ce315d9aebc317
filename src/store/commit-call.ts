import type { Encoded } from '../core/encoding.js';
import type { LiveFields } from '../jobs/products.js';
import { keys, type Ref } from './keys.js';
import { flatten, script, toBuffer } from './script.js';
import type { Store } from './store.js';

const commit = script<number>(`
  if redis.call('HEXISTS', a.call, 'input') == 0 then return 1 end
  if tonumber(redis.call('HGET', a.model, 'version') or 0) ~= a.from then return 0 end
  redis.call('HSET', a.model, unpack(ARGV, 3))
  redis.call('HDEL', a.call, 'input')
  redis.call('HSET', a.call, 'reply', ARGV[2])
  redis.call('PUBLISH', a.signals, a.id .. ' answered')
  return 1`);

/**
 * Stores a model's next version and answers the call that made it, as one step: whenever a worker dies, a call that is
 * still open has changed nothing. False if the model has moved on since version `from`, and the call must run again.
 */
export async function commitCall(
  { redis, models }: Store,
  { callId, ...model }: Ref & { callId: string },
  from: number,
  { reply, updated }: { reply: Encoded<unknown>; updated: LiveFields },
): Promise<boolean> {
  const named = { model: models.key(model), call: keys.call(callId), id: callId, signals: keys.signals, from };
  return (await commit(redis, named, toBuffer(reply), ...flatten(updated))) === 1;
}
