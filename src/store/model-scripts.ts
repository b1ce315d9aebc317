// A model's record changes only by a write made from its present head, so each version is stored exactly once.
import { script } from './script.js';

const NOW = `
  local time = redis.call('TIME')
  local now = time[1] * 1000 + math.floor(time[2] / 1000)`;

/** Finds a model by `a.id` or by `a.alias`. Returns its id, the milliseconds left of a claim on it, and `a.fields`. */
export const readHead = script<[Buffer, number, ...(Buffer | null)[]] | null>(
  `local id = a.id or redis.call('HGET', a.alias, 'id')
  if not id then return false end
  local key = a.prefix .. id
  local left = redis.call('PTTL', key)
  if left == -2 then return false end
  if a.touchBelow and left >= 0 and left < a.touchBelow then redis.call('PEXPIRE', key, a.retention) end
  local claimant, claimedUntil = unpack(redis.call('HMGET', key, 'claimant', 'claimedUntil'))
  local wait = 0
  if claimant and claimant ~= a.writer then ${NOW}
    wait = math.max(0, claimedUntil - now)
  end
  return {id, wait, unpack(redis.call('HMGET', key, unpack(a.fields)))}`,
  { binary: true },
);

/**
 * Stores `a.write`, whose values follow from ARGV[a.write.start], or returns 0. A writer that has lost claims the model
 * for a while, or quicker ones could overtake it for ever.
 */
export const COMMIT = `
  local write = a.write
  local version, stamp, claimant, claimedUntil =
    unpack(redis.call('HMGET', write.key, 'version', 'stamp', 'claimant', 'claimedUntil'))
  if not version then return 0 end
  local moved = tonumber(version) ~= write.from.version or (stamp or '') ~= write.from.stamp
  if moved or claimant then ${NOW}
    if claimant and claimant ~= write.writer and tonumber(claimedUntil) > now then return 0 end
    if moved then
      redis.call('HSET', write.key, 'claimant', write.writer, 'claimedUntil', string.format('%.0f', now + write.claimMs))
      return 0
    end
  end
  redis.call('HSET', write.key, unpack(ARGV, write.start))
  if claimant then redis.call('HDEL', write.key, 'claimant', 'claimedUntil') end
  for _, field in ipairs(write.remove) do redis.call('HDEL', write.key, field) end`;

/** A refit's write is stored only while its job is unfinished, and the job can then no longer be cancelled. */
export const commit = script<number>(`
  if a.job and redis.call('HGET', a.job, 'status') ~= 'running' then return 0 end
  ${COMMIT}
  if a.job then
    redis.call('HSET', a.job, 'committed', 1)
    redis.call('HDEL', write.key, 'refitError')
  end
  return 1`);

export const release = script<null>(`
  if redis.call('HGET', a.key, 'claimant') == a.writer then redis.call('HDEL', a.key, 'claimant', 'claimedUntil') end`);

export const annotate = script<null>(`
  if redis.call('EXISTS', a.key) == 1 then redis.call('HSET', a.key, unpack(ARGV, 2)) end`);
