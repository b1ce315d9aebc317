import { encode } from '../src/core/encoding.js';
import { CovariaError } from '../src/core/errors.js';
import { toProblem } from '../src/core/problem.js';
import { CALL_TIMEOUT_MS } from '../src/store/calls.js';
import { commitCall } from '../src/store/commit-call.js';
import { storeFault } from '../src/store/connection.js';
import type { CallRef } from '../src/store/queues.js';
import type { Runtime } from './guard.js';
import { Interruption, type Lease } from './lease.js';

/** Runs a call on a fitted model. A change is stored only over the version that it was computed from. */
export async function runCall(
  { store, pool, log }: Runtime,
  lease: Lease<CallRef & { needsHistory?: boolean }>,
  slow: boolean,
): Promise<void> {
  const { call, callId, needsHistory, ...model } = lease.data;
  const limit = setTimeout(() => lease.abort(new Interruption('ended')), CALL_TIMEOUT_MS);
  try {
    for (;;) {
      const names = slow && needsHistory ? (['version', 'live', 'history'] as const) : (['version', 'live'] as const);
      const [input, { fields }] = await Promise.all([store.calls.input(callId), store.models.read(model, ...names)]);
      if (!input) return;
      const order = { call, callId, input, model: fields.live as Buffer, history: fields.history };
      const { reply, updated } = await pool.run('live', order, { signal: lease.signal });
      if (!updated) return await store.calls.answer(callId, { reply });
      if (await commitCall(store, lease.data, Number(fields.version), { reply, updated })) return;
    }
  } catch (err) {
    const fault = storeFault(err);
    if (err instanceof Interruption || fault?.code === 'store-unavailable') throw err;
    if (!fault && !(err instanceof CovariaError)) log.error({ err, call, modelId: model.id }, 'live call failed');
    await store.calls.answer(callId, { error: encode(toProblem(fault ?? err)) });
  } finally {
    clearTimeout(limit);
  }
}
