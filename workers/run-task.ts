import type { TaskRef } from '../src/store/tasks.js';
import { attempt, type Runtime } from './guard.js';
import type { Lease } from './lease.js';
import { Recent } from './recent.js';

const sharedBytes = new Recent<Buffer | null>();

export function runTask(runtime: Runtime, lease: Lease<TaskRef>): Promise<void> {
  const { store, pool } = runtime;
  const task = lease.data;
  const log = runtime.log.child({ jobId: task.id, round: task.round, position: task.position });
  return attempt({ ...runtime, log }, lease, {
    start: () => store.tasks.start(task),
    takeBackStart: () => store.tasks.start(task, -1),
    async work() {
      const [input, shared] = await Promise.all([
        store.tasks.input(task),
        sharedBytes.get(task.shared, () => store.tasks.shared(task)),
      ]);
      if (!input || !shared) return;
      await store.tasks.complete(
        task,
        await pool.run('task', { input, shared, digest: task.shared }, { signal: lease.signal }),
      );
      log.debug('task done');
    },
  });
}
