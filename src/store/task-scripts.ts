// A job's tasks live in one hash. While a round is under way, its field `round:N` holds {next, count, open}: the next
// position that no slice has claimed, the number of tasks, and the position that each open slice holds, by its first.
// A slice gives up a position only once that task is done, so running a script twice loses no task.
import { UNFINISHED } from './job-scripts.js';
import { script } from './script.js';

const ROUND = `
  local function field(part, position) return part .. ':' .. a.round .. ':' .. position end
  local stored = redis.call('HGET', a.tasks, 'round:' .. a.round)
  local round = stored and cjson.decode(stored)
  local function save()
    if next(round.open) then redis.call('HSET', a.tasks, 'round:' .. a.round, cjson.encode(round))
    else redis.call('HDEL', a.tasks, 'round:' .. a.round) end
  end
  local function claim()
    while round.next < round.count do
      round.next = round.next + 1
      if redis.call('HEXISTS', a.tasks, field('input', round.next - 1)) == 1 then return round.next - 1 end
    end
  end`;

/** Like `storeInputs`, it writes only while the job is unfinished, so nothing is left behind. */
export const storeShared = script<null>(`${UNFINISHED}
  if not unfinished then return end
  if a.outdated then redis.call('HDEL', a.tasks, a.outdated) end
  redis.call('HSET', a.tasks, a.field, ARGV[2])`);

export const storeInputs = script<null>(`${UNFINISHED}
  if not unfinished then return end
  for k, position in ipairs(a.positions) do
    local suffix = ':' .. a.round .. ':' .. position
    if redis.call('HEXISTS', a.tasks, 'output' .. suffix) == 0 then
      redis.call('HSET', a.tasks, 'input' .. suffix, ARGV[k + 1])
    end
  end`);

/** Opens up to `a.most` more slices, and returns their first positions. With `a.count` it may begin the round. */
export const openSlices = script<number[]>(`${ROUND}
  round = round or (a.count and {next = 0, count = a.count, open = {}})
  local opened = {}
  while round and #opened < a.most do
    local position = claim()
    if not position then break end
    round.open[tostring(position)] = position
    opened[#opened + 1] = position
  end
  if #opened > 0 then save() end
  return opened`);

/**
 * Stores the output of task `a.done`, if given, and starts the slice's next task. Returns its position, its count of
 * starts and its input, or nothing once the slice has ended.
 */
export const advanceSlice = script<[number, number, Buffer] | null>(
  `${ROUND}
  if a.done and redis.call('HDEL', a.tasks, field('input', a.done), field('starts', a.done)) > 0 then
    redis.call('HSET', a.tasks, field('output', a.done), ARGV[2])
    redis.call('PUBLISH', a.signals, a.signal)
  end
  local position = round and round.open[tostring(a.first)]
  if not position then return false end
  local input = position ~= a.done and redis.call('HGET', a.tasks, field('input', position))
  if not input then
    position = a.more and claim() or nil
    round.open[tostring(a.first)] = position
    save()
    input = position and redis.call('HGET', a.tasks, field('input', position))
  end
  if not input then return false end
  return {position, redis.call('HINCRBY', a.tasks, field('starts', position), 1), input}`,
  { binary: true },
);

export const takeBackStart = script<null>(`
  if redis.call('HEXISTS', a.tasks, a.field) == 1 then redis.call('HINCRBY', a.tasks, a.field, -1) end`);
