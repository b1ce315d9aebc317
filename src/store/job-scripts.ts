// A job's state changes only in these scripts, so it ends exactly once however often it is run.
import { script } from './script.js';

export const UNFINISHED = `
  local status = redis.call('HGET', a.key, 'status')
  local unfinished = status == 'queued' or status == 'running'`;

/** Refuses to run late: by then its caller has been told that the store is away, and the job would be a phantom. */
export const createJob = script<['created' | 'repeated' | 'late' | 'capped' | 'no-dataset']>(`
  local now = redis.call('TIME')
  if now[1] * 1000 + now[2] / 1000 > a.deadline then return {'late'} end
  if a.idempotency and redis.call('EXISTS', a.idempotency) == 1 then return {'repeated'} end
  if redis.call('SCARD', a.unfinished) >= a.cap then return {'capped'} end
  if a.dataset and redis.call('EXISTS', a.dataset) == 0 then return {'no-dataset'} end
  redis.call('HSET', a.key, unpack(ARGV, 2))
  redis.call('ZADD', a.index, 0, a.id)
  redis.call('SADD', a.unfinished, a.id)
  redis.call('SADD', a.tenants, a.tenant)
  if a.idempotency then
    redis.call('HSET', a.idempotency, 'format', a.format, 'id', a.id, 'fingerprint', a.fingerprint, 'release', a.release)
  end
  if a.refits and redis.call('EXISTS', a.refits) == 1 then redis.call('HSET', a.refits, 'refitJob', a.id) end
  if a.dataset then
    redis.call('HINCRBY', a.dataset, 'holds', 1)
    redis.call('PERSIST', a.dataset)
  end
  return {'created'}`);

/** Returns how often the job has been started, or 0 if it has ended. */
export const startJob = script<number>(`${UNFINISHED}
  if not unfinished then return 0 end
  redis.call('HSET', a.key, 'status', 'running')
  redis.call('HSETNX', a.key, 'startedAt', a.now)
  redis.call('PUBLISH', a.signals, a.id .. ' running')
  return redis.call('HINCRBY', a.key, 'starts', 1)`);

/** An orderly hand-back is no crash, so it does not count as a start. */
export const requeueJob = script<null>(`${UNFINISHED}
  if status ~= 'running' then return end
  redis.call('HSET', a.key, 'status', 'queued')
  redis.call('HINCRBY', a.key, 'starts', -1)
  redis.call('PUBLISH', a.signals, a.id .. ' queued')`);

export const resetStarts = script<null>(`${UNFINISHED}
  if unfinished then redis.call('HSET', a.key, 'starts', 1) end`);

export const raiseProgress = script<null>(`${UNFINISHED}
  if not unfinished or tonumber(redis.call('HGET', a.key, 'progress')) >= a.progress then return end
  redis.call('HSET', a.key, 'progress', a.progress)
  redis.call('PUBLISH', a.signals, a.id .. ' progress')`);

/** Has a refit start again from a later version, without the tasks that it has finished. */
export const restartJob = script<null>(`${UNFINISHED}
  if not unfinished then return end
  redis.call('UNLINK', a.tasks)
  redis.call('HSET', a.key, 'modelVersion', a.version)`);

/** It opens with a removal because Redis lets a script that has written go on when memory is full. */
export const finishJob = script<number>(`${UNFINISHED}
  if not unfinished or (a.cancels and redis.call('HEXISTS', a.key, 'committed') == 1) then return 0 end
  redis.call('SREM', a.unfinished, a.id)
  redis.call('UNLINK', a.tasks)
  redis.call('HDEL', a.key, 'holds', 'inline', 'model', 'record', 'results')
  local from = 2
  for _, record in ipairs(a.records) do
    redis.call('HSET', record.key, unpack(ARGV, from, from + record.count - 1))
    redis.call('PEXPIRE', record.key, record.retention)
    redis.call('ZADD', record.index, 0, record.id)
    from = from + record.count
  end
  local alias = a.alias
  local holder = alias and redis.call('HGET', alias.key, 'id')
  -- Ids sort by age, so of two fits the later keeps the alias, whichever ends first.
  if alias and not (holder and holder > alias.id) then
    if holder then
      redis.call('HDEL', alias.prefix .. holder, 'alias', 'aliasKey')
      redis.call('PEXPIRE', alias.prefix .. holder, alias.retention)
    end
    redis.call('HSET', alias.key, 'format', alias.format, 'id', alias.id)
    redis.call('HSET', alias.prefix .. alias.id, 'alias', alias.name, 'aliasKey', alias.key)
    redis.call('PERSIST', alias.prefix .. alias.id)
  end
  local dataset, idempotency, refits, fault = unpack(redis.call('HMGET', a.key, 'dataset', 'idempotency', 'refits', 'error'))
  if refits and fault and redis.call('EXISTS', refits) == 1 then redis.call('HSET', refits, 'refitError', fault) end
  if idempotency then redis.call('PEXPIREAT', idempotency, redis.call('PEXPIRETIME', a.key)) end
  if dataset and redis.call('HINCRBY', dataset, 'holds', -1) <= 0 then redis.call('PEXPIRE', dataset, a.datasetRetention) end
  for _, entry in ipairs(a.counts) do redis.call('HINCRBYFLOAT', a.statistics, entry[1], entry[2]) end
  redis.call('PUBLISH', a.signals, a.id .. ' ended')
  return 1`);
