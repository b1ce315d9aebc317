// Runs a call on a model's record, wherever that lies.
import { field, say } from '../core/advice.js';
import { codedError, type Warning } from '../core/errors.js';
import type { AnyCall, Extras, LiveCall, LiveChange, Source } from '../live/call.js';
import { readHistory } from '../live/journal/history.js';
import { isAboutPast, stateAsOf, type Past } from '../live/journal/past.js';
import type { Lookup } from '../live/journal/reading.js';
import { FIRST_STATE, indexOf, writeOf, type Head, type Write } from '../live/journal/record.js';
import { latestState, readState, stateAt, type Cached } from '../live/journal/states.js';
import type { LiveModel } from '../live/model.js';

export interface Served {
  /** Plain data, or text that is sent as it is. It may share arrays with the cached model until its next call. */
  reply: unknown;
  write?: Write;
}

/** A head, with what is to be said beside every answer about it. */
export interface ServedHead extends Head {
  modelId?: string;
  notices?: Warning[];
}

/** Beside a call's own input: warnings about how its request was read. */
export interface Remarks {
  remarks?: Warning[];
}

function* resumption(head: Head, live: LiveModel): Lookup<Extras['resumed']> {
  const [first] = indexOf(head, live).checkpoints;
  if (first.field !== FIRST_STATE || live.version >= (first.until ?? Infinity)) return undefined;
  return { row: live.fittedRows, snapshot: (yield* readState(FIRST_STATE)).snapshot };
}

/** The model of some time, with its rows if they are wanted. */
function* sourceAt(
  past: Past,
  withRows: boolean,
  head: ServedHead,
  cached: Cached,
): Lookup<Source & Pick<Extras, 'notices'>> {
  const { asOf, version = head.version } = past;
  if (asOf !== undefined && past.version !== undefined)
    throw codedError('invalid-request', say`Give ${field('asOf')} or ${field('version')}, not both.`);
  let live = version === head.version ? yield* latestState(head, cached) : yield* stateAt(head, version);
  let notices = isAboutPast(past) ? [] : (head.notices ?? []);
  const { assets } = live.snapshot;
  if (asOf !== undefined) ({ live, warnings: notices } = yield* stateAsOf(head, live, asOf));
  const time = asOf === undefined ? undefined : Date.parse(live.asOf as string);
  const history = withRows
    ? yield* readHistory(head, version, { assets, shown: live.snapshot.assets, time, rows: live.rows })
    : undefined;
  const resumed = history && history.values.rows < live.rows ? yield* resumption(head, live) : undefined;
  return { live, history, resumed, notices };
}

function* ask<Input>(call: LiveCall<Input>, input: Input, head: ServedHead, cached: Cached): Lookup<Served> {
  const withRows = call.needsHistory?.(input) ?? false;
  const { live, notices = [], ...rows } = yield* sourceAt(input as Past, withRows, head, cached);
  const other = call.comparesWith?.(input);
  const earlier = other && (yield* sourceAt(other, withRows, head, cached));
  const more = earlier?.notices?.filter(({ message }) => notices.every((said) => said.message !== message)) ?? [];
  return call.run(live, input, { ...rows, earlier, notices: [...notices, ...more] });
}

function* change<Input>(call: LiveChange<Input>, input: Input, head: Head, cached: Cached): Lookup<Served> {
  const live = yield* latestState(head, cached);
  const index = indexOf(head, live);
  const own = (): LiveModel => ((cached.live = undefined), live);
  const { reply, changed } = yield* call.change({ head, index, live, own }, input);
  if (!changed) return { reply };
  cached.live = undefined;
  const write = writeOf(head, index, changed);
  // If the write is never stored, no head will have this stamp, and the next call loads the model afresh.
  Object.assign(cached, { live: changed.live, stamp: write.stamp });
  return { reply, write };
}

/** Calls that share a cache must not overlap. */
export function* serve<Input>(call: AnyCall<Input>, input: Input, head: ServedHead, cached: Cached): Lookup<Served> {
  const served = yield* 'change' in call ? change(call, input, head, cached) : ask(call, input, head, cached);
  if (typeof served.reply === 'string') return served;
  const reply = { modelId: head.modelId, ...(served.reply as { warnings?: Warning[] }) };
  const { remarks = [] } = input as Remarks;
  if (remarks.length > 0) reply.warnings = [...remarks, ...(reply.warnings ?? [])];
  return { ...served, reply };
}
