import type { Store } from '../src/store/store.js';
import type { TaskRef } from '../src/store/tasks.js';
import { attempt, type Runtime } from './guard.js';
import type { Lease } from './lease.js';

const SHARED_KEPT_MS = 10_000;

/** The shared data that this worker fetched last, which the next task most likely needs too. */
let recent: { digest: string; bytes: Buffer; expiry: NodeJS.Timeout } | undefined;

async function sharedData(store: Store, task: TaskRef): Promise<Buffer | null> {
  if (recent?.digest === task.shared) {
    recent.expiry.refresh();
    return recent.bytes;
  }
  const bytes = await store.tasks.shared(task);
  clearTimeout(recent?.expiry);
  recent = bytes
    ? { digest: task.shared, bytes, expiry: setTimeout(() => (recent = undefined), SHARED_KEPT_MS).unref() }
    : undefined;
  return bytes;
}

export function runTask(runtime: Runtime, lease: Lease<TaskRef>): Promise<void> {
  const { store, pool } = runtime;
  const task = lease.data;
  const log = runtime.log.child({ jobId: task.id, round: task.round, position: task.position });
  return attempt({ ...runtime, log }, lease, {
    start: () => store.tasks.start(task),
    takeBackStart: () => store.tasks.start(task, -1),
    async work() {
      const [input, shared] = await Promise.all([store.tasks.input(task), sharedData(store, task)]);
      if (!input || !shared) return;
      await store.tasks.complete(task, await pool.run('task', { input, shared }, { signal: lease.signal }));
      log.debug('task done');
    },
  });
}
