import { encode } from '../src/core/encoding.js';
import { CovariaError } from '../src/core/errors.js';
import { toProblem } from '../src/core/problem.js';
import { storeFault } from '../src/store/connection.js';
import type { CallRef } from '../src/store/queues.js';
import type { Runtime } from './attempt.js';
import { Interruption, type Lease } from './lease.js';

/** Runs a call on a fitted model for as long as its caller waits. */
export async function runCall({ store, pool, log }: Runtime, lease: Lease<CallRef>): Promise<void> {
  const { call, callId, needsHistory, ...model } = lease.data;
  const names = needsHistory ? (['version', 'live', 'history'] as const) : (['version', 'live'] as const);
  lease.keepWhile(() => store.calls.isOpen(callId));
  try {
    for (let answered = false; !answered;) {
      const [input, { fields }] = await store.together(() => [
        store.calls.input(callId),
        store.models.read(model, ...names),
      ]);
      if (!input) return;
      const order = { call, input, model: fields.live as Buffer, history: fields.history };
      const { reply, updated } = await pool.run('live', order, { signal: lease.signal });
      answered = await store.calls.answer(
        lease.data,
        { reply },
        updated && { from: Number(fields.version), fields: updated },
      );
    }
  } catch (err) {
    const fault = storeFault(err);
    if (err instanceof Interruption || fault?.details.status === 503) throw err;
    if (!fault && !(err instanceof CovariaError)) log.error({ err, call, modelId: model.id }, 'live call failed');
    await store.calls.answer(lease.data, { error: encode(toProblem(fault ?? err)) });
  }
}
