import { keys } from '../src/store/keys.js';
import type { JobLane } from '../src/store/queues.js';
import type { Store } from '../src/store/store.js';

export const SWEEP_MS = 5000;

/** A job is recorded, then queued. If its API died in between, it is queued here. */
async function queueOrphans(store: Store, tenant: string): Promise<void> {
  const ids = await store.redis.smembers(keys.unfinished(tenant));
  await Promise.all(
    ids.map(async (id) => {
      const lane = (await store.redis.hget(keys.record('job', { tenant, id }), 'lane')) as JobLane | null;
      if (lane && !(await store.queues.hasJob(lane, { tenant, id }))) await store.queues.addJob(lane, { tenant, id });
    }),
  );
}

/** Housekeeping that one worker at a time does for all. */
export async function sweep(store: Store): Promise<void> {
  const acquire = async (name: string, everyMs: number): Promise<boolean> =>
    (await store.redis.set(`${keys.janitor}:${name}`, '', 'PX', Math.ceil(0.9 * everyMs), 'NX')) !== null;
  if (!(await acquire('strays', SWEEP_MS))) return;
  const prune = await acquire('indexes', Math.min(600_000, store.jobs.retentionMs));
  for (const tenant of await store.redis.smembers(keys.tenants)) {
    await queueOrphans(store, tenant);
    if (prune) for (const collection of [store.datasets, store.jobs, store.models]) await collection.pruneIndex(tenant);
  }
}
