import { randomBytes } from 'node:crypto';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { FastifyReply } from 'fastify';
import { decode, encode, type Encoded } from '../core/encoding.js';
import { codedError } from '../core/errors.js';
import { toPlain } from '../core/plain.js';
import { fromProblem } from '../core/problem.js';
import type { AnyCall } from '../live/call.js';
import type { Past } from '../live/journal/past.js';
import { readThrough, type Stored } from '../live/journal/reading.js';
import { assetCountOf } from '../live/journal/status.js';
import { serve, type Remarks } from '../calls/serve.js';
import type { TableName } from '../calls/tables.js';
import { CALL_TIMEOUTS_MS } from '../store/calls.js';
import type { Ref } from '../store/keys.js';
import type { Opened } from '../store/models.js';
import type { CallLane, ReplyAddress } from '../store/queues.js';
import { untilSettled } from '../store/turns.js';
import { isArrow, type Format } from './format.js';
import { refitIfDue } from './refit-when-due.js';
import { noWorker } from './routes/health.js';
import { offload, sendBytes, waitWithin, type Services } from './services.js';

const toText = (reply: unknown): Buffer =>
  Buffer.from(typeof reply === 'string' ? reply : JSON.stringify(toPlain(reply)));

/** In this process, on the model in its cache. */
function runHere<Input>(
  { store, cache }: Services,
  opened: Opened,
  call: AnyCall<Input>,
  input: Input,
  toBytes: (reply: unknown) => Uint8Array,
): Promise<Uint8Array> {
  const { models } = store;
  const { ref } = opened;
  const read = (names: string[]): Promise<Stored[]> =>
    names.length > 0 ? models.values(ref, names) : letOthersRun([]);
  return cache.use(`${ref.tenant}:${ref.id}`, opened.head, (cached) => {
    // A call that has waited for another one holds an outdated head.
    const current = (cached.live?.version ?? 0) <= opened.head.version ? opened : undefined;
    return untilSettled(models, ref, { writes: 'change' in call, opened: current }, async ({ head }, writer) => {
      const { reply, write } = await readThrough(serve(call, input, head, cached), read);
      const render = async (): Promise<Uint8Array> => toBytes(reply);
      const [stored, body] = await Promise.all([!write || models.commit(ref, write, writer()), render()]);
      if (!stored) cached.live = undefined;
      return stored ? body : undefined;
    });
  });
}

async function runOnWorker(
  services: Services,
  reply: FastifyReply,
  model: Ref,
  lane: CallLane,
  call: string,
  input: unknown,
): Promise<Encoded<unknown>> {
  const { store } = services;
  const { calls, queues } = store;
  if ((await store.workers()) === 0) throw noWorker();
  const callId = `c${randomBytes(9).toString('base64url')}`;
  const start = (address: ReplyAddress): Promise<unknown> =>
    store.together(() => [calls.open(callId, input), queues.addCall(lane, { ...model, call, callId, ...address })]);
  const answer = await waitWithin(services, reply, CALL_TIMEOUTS_MS[lane], (stop) => calls.await(callId, start, stop));
  if (!answer) {
    const detail =
      'No worker answered in time. An update may or may not have been applied: send it again as it was. For a long path or batch, ask for less at once.';
    throw codedError('no-answer', detail, { retryAfterSeconds: 1 });
  }
  if ('error' in answer) throw fromProblem(decode(answer.error));
  return answer.reply;
}

/** Runs a call on the model of this id or alias, here if it is instant, and sends its reply. */
export async function callModel<Input>(
  services: Services,
  reply: FastifyReply,
  model: Ref,
  call: AnyCall<Input>,
  given: Input,
  format: Format = 'json',
): Promise<never> {
  const { models, check, room } = services.store;
  const writes = 'change' in call;
  if (!writes && check.unusable) throw check.unusable;
  const [, opened] = writes
    ? await services.store.together(() => [check.requireSafe(), models.open(model)])
    : [undefined, await models.open(model)];
  const { remarks = [] } = given as Remarks;
  const input = writes ? { ...given, remarks: [...remarks, ...room.warnings] } : given;
  const status = decode(opened.status);
  const width = { assets: assetCountOf(status), factors: status.factors };
  call.check?.(input, status.name, width);
  const { asOf, version = opened.head.version } = input as Past;
  const replays = asOf !== undefined || version !== opened.head.version;
  const slow = replays || (!writes && call.needsHistory?.(input)) || call.isSlow?.(input, width);
  const here = !slow && status.instant && call.isInstant?.(input);
  let bytes = here
    ? await runHere(services, opened, call, input, isArrow(format) ? encode : toText)
    : await runOnWorker(services, reply, opened.ref, slow ? 'slow' : 'live', call.name, input);
  if (isArrow(format)) {
    const table = call.name as TableName;
    bytes = await services.threads.run('renderArrow', { table, bytes, format, request: input as object });
  } else if (!here) bytes = await offload(services, 'render', { bytes });
  if (writes && opened.refitEvery) await refitIfDue(services, reply.request, opened.ref, opened.refitEvery);
  return sendBytes(reply, bytes, format);
}
