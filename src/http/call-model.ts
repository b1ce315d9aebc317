import { randomUUID } from 'node:crypto';
import type { FastifyReply } from 'fastify';
import { decode } from '../core/encoding.js';
import { CovariaError } from '../core/errors.js';
import { fromProblem } from '../core/problem.js';
import type { LiveCall } from '../live/call.js';
import type { ModelStatus } from '../jobs/products.js';
import { CALL_TIMEOUTS_MS, type Answer } from '../store/calls.js';
import type { Ref } from '../store/keys.js';
import { noWorker } from './routes/health.js';
import { offload, sendBytes, waitWithin, type Services } from './services.js';

/** Has a worker run a call on a fitted model, and sends its reply: JSON, or text of the given type. */
export async function callModel<Input>(
  services: Services,
  reply: FastifyReply,
  model: Ref,
  call: LiveCall<Input>,
  input: Input,
  type?: string,
): Promise<never> {
  const { store } = services;
  const { models, calls, queues, signals } = store;
  if (store.check.unusable) throw store.check.unusable;
  const callId = `call-${randomUUID()}`;
  const [workers, { fields }] = await store.together(() => [store.workers(), models.read(model, 'status')]);
  if (workers === 0) throw noWorker();
  const { name } = call;
  const status = decode<ModelStatus>(fields.status as Buffer);
  const width = { assets: status.assets.length, factors: status.factors };
  call.check?.(input, status.name, width);
  const needsHistory = call.needsHistory?.(input);
  const slow = needsHistory || call.isSlow?.(input, width);
  const lane = slow ? 'slow' : 'live';
  let answer: Answer | undefined;
  try {
    await store.together(() => [
      models.touch(model),
      calls.open(callId, input),
      queues.addCall(lane, { ...model, call: name, callId, needsHistory }),
    ]);
    answer = await waitWithin(services, reply, CALL_TIMEOUTS_MS[lane], (stop) =>
      signals.until(callId, () => calls.collect(callId), stop),
    );
    if (!answer) {
      const detail =
        'No worker answered in time. An update may or may not have been applied: send it again as it was. For a long path or batch, ask for less at once.';
      throw new CovariaError('no-answer', detail, { status: 503, retryAfterSeconds: 1 });
    }
    if ('error' in answer) throw fromProblem(decode(answer.error));
    return sendBytes(reply, await offload(services, 'render', { bytes: answer.reply }), type);
  } finally {
    if (answer) calls.discard(callId);
    else calls.withdraw(callId);
  }
}
