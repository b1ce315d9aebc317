import { encode } from '../src/core/encoding.js';
import { CovariaError } from '../src/core/errors.js';
import { toProblem } from '../src/core/problem.js';
import { liveCalls } from '../src/calls/calls.js';
import { storeFault } from '../src/store/connection.js';
import type { CallRef } from '../src/store/queues.js';
import { untilSettled } from '../src/store/turns.js';
import type { Runtime } from './attempt.js';
import type { CallThreads } from './call-threads.js';
import { Interruption, type Lease } from './lease.js';
import { offering } from './remote.js';

/** Runs a call on a fitted model for as long as its caller waits. */
export async function runCall({ store, log }: Runtime, threads: CallThreads, lease: Lease<CallRef>): Promise<void> {
  const { call, callId, tenant, id } = lease.data;
  const model = { tenant, id };
  const writes = liveCalls.some((known) => known.name === call && 'change' in known);
  lease.keepWhile(() => store.calls.isOpen(callId));
  try {
    const [input, opened] = await store.together(() => [store.calls.input(callId), store.models.open(model)]);
    if (!input) return;
    const values = (names: string[]): Promise<(Uint8Array | null)[]> => store.models.values(model, names);
    await untilSettled(store.models, model, { writes, opened, signal: lease.signal }, async ({ head }, writer) => {
      const { reply, write } = await offering({ values }, lease.signal, (port, signal) =>
        threads.use(model, (pool) =>
          pool.run('live', { call, input, head, key: `${tenant}:${id}`, port }, { signal, transferList: [port] }),
        ),
      );
      return (await store.calls.answer(lease.data, { reply }, write && { write, writer: writer() })) || undefined;
    });
  } catch (err) {
    const fault = storeFault(err);
    if (err instanceof Interruption || fault?.details.status === 503) throw err;
    if (!fault && !(err instanceof CovariaError)) log.error({ err, call, modelId: model.id }, 'live call failed');
    await store.calls.answer(lease.data, { error: encode(toProblem(fault ?? err)) });
  }
}
