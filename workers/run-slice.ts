// A tenant's jobs take turns by deficit round robin (Shreedhar and Varghese, 1995). A slice runs tasks of one round for
// a quantum, or for longer if it waited long, and what a round does not use puts the job's next round at the front.
import type { TaskFailure } from '../src/core/context.js';
import { encode } from '../src/core/encoding.js';
import { CovariaError } from '../src/core/errors.js';
import { RELEASE } from '../src/core/files.js';
import { toProblem } from '../src/core/problem.js';
import type { Store } from '../src/store/store.js';
import type { SliceRef, StartedTask } from '../src/store/tasks.js';
import { attempt, crashed, MOST_STARTS, retryCrashes, type Runtime } from './attempt.js';
import { LastValueCache } from './last-value-cache.js';
import type { Lease } from './lease.js';

const QUANTUM_MS = 50;
/** A worker leads about five jobs, so an equal share is one part of running for four of waiting. */
const CREDIT_PER_WAIT = 1 / 4;
const MOST_CREDIT_MS = 5000;
/** Fewer than its job gets, which may be led by the very worker that the task kills. */
const MOST_SETTLED_STARTS = MOST_STARTS / 2;

const sharedBytes = new LastValueCache<Buffer | null>();

/** The task's output, or its failure if the round takes that as an output. */
async function runTask(
  { store, pool, log }: Runtime,
  { data: slice, signal }: Lease<SliceRef>,
  { input, starts }: StartedTask,
  shared: Buffer,
): Promise<Uint8Array> {
  const mostStarts = slice.settle ? MOST_SETTLED_STARTS : MOST_STARTS;
  try {
    if (starts > mostStarts) throw crashed('worker', mostStarts);
    return await retryCrashes(() => pool.run('task', { input, shared, digest: slice.shared }, { signal }), log);
  } catch (error) {
    if (!slice.settle || !(error instanceof CovariaError)) throw error;
    if (starts > mostStarts) await store.jobs.resetStarts(slice);
    return encode<TaskFailure>({ error: toProblem(error) });
  }
}

/** Queues the slice that goes on where this one stops. If that fails, the job's coordinator queues it. */
async function queueSuccessor({ tasks, queues }: Store, slice: SliceRef): Promise<void> {
  const positions = await tasks.openSlices(slice, 1);
  await queues.addSlices(positions.map((position) => ({ ...slice, position, creditMs: 0 })));
}

export async function runSlice(runtime: Runtime, lease: Lease<SliceRef>): Promise<void> {
  const { store } = runtime;
  const slice = lease.data;
  // If its job is led by a worker of that other release, the slice is queued again. If not, the job begins afresh.
  if (slice.release !== RELEASE) return;
  const log = runtime.log.child({ jobId: slice.id, round: slice.round });
  const startedAt = performance.now();
  const dueMs = Math.min(MOST_CREDIT_MS, (slice.creditMs ?? 0) + CREDIT_PER_WAIT * lease.waitedMs);
  // The successor is queued even in the middle of a task, which is how a worker that has just come up joins in.
  let successor: Promise<void> | undefined;
  const quantum = setTimeout(() => (successor = queueSuccessor(store, slice).catch(() => undefined)), QUANTUM_MS);
  let task: StartedTask | undefined;
  await attempt({ ...runtime, log }, lease, {
    takeBackStart: async () => task && store.tasks.takeBackStart(slice, task.position),
    async work() {
      const loading = sharedBytes.get(slice.shared, () => store.tasks.shared(slice));
      const [first, shared] = await Promise.all([store.tasks.advance(slice), loading]);
      for (task = first; task && shared;) {
        const { position } = task;
        const output = await runTask({ ...runtime, log }, lease, task, shared);
        log.debug({ position }, 'task done');
        await successor;
        const creditMs = Math.max(0, Math.floor(dueMs - (performance.now() - startedAt)));
        task = await store.tasks.advance(slice, { position, output, creditMs, more: !successor || creditMs > 0 });
      }
    },
  }).finally(() => clearTimeout(quantum));
}
