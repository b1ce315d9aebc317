import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Settings } from '../src/service/settings.js';
import { DELETED_TOPIC } from '../src/store/collection.js';
import { keys } from '../src/store/keys.js';
import type { CallLane } from '../src/store/queues.js';
import { HEARTBEAT_LIFE_MS, Store } from '../src/store/store.js';
import { ThreadPool, type PoolSize } from '../src/threads/pool.js';
import type { Runtime } from './attempt.js';
import { CallThreads } from './call-threads.js';
import { Dispatcher, type Consumer } from './dispatcher.js';
import { FairShare, OVERCOMMIT } from './fair-share.js';
import { serveHealth } from './health.js';
import { sweep, SWEEP_MS } from './housekeeping.js';
import { runCall } from './run-call.js';
import { runJob } from './run-job.js';
import { runSlice } from './run-slice.js';

const THREAD_SCRIPT = 'dist/src/linked/worker-thread.js';
/** A job that waits on its tasks holds no slot, but it does hold a sleeping thread and its memory. */
const MOST_WAITING = { short: 1, jobs: 4 };
/** A newcomer needs a thread for its job and one for its tasks, and starting one takes longer than a small job. */
const SPARE_THREADS = 2;
/** With two slow calls at once, a tenant's own simulation does not hold up its other questions. */
const CALL_LANES = [
  { lane: 'live', slots: 1, keptMs: 600_000 },
  { lane: 'slow', slots: 2, keptMs: 120_000 },
] as const;

/** Starts taking work. Resolves with a function that drains the worker and stops it. */
export async function startWorker(
  settings: Settings,
  log: Logger,
  threadScript: string = THREAD_SCRIPT,
): Promise<() => Promise<void>> {
  const id = randomUUID();
  const slots = settings.COVARIA_THREADS;
  const store = new Store(settings, 'worker', log);
  let workers = 1;
  let heartbeatAt = -Infinity;
  const heartbeat = async (): Promise<void> => {
    if (store.check.unusable) return;
    workers = await store.workers(id);
    heartbeatAt = performance.now();
  };
  const stopped = new AbortController();
  const trouble = (): string | undefined => {
    if (stopped.signal.aborted) return 'The worker is stopping.';
    const silent = performance.now() - heartbeatAt > HEARTBEAT_LIFE_MS;
    return store.check.unusable?.message ?? (silent ? 'The store does not answer.' : undefined);
  };
  const port = settings.COVARIA_WORKER_PORT;
  const closeHealth = port === undefined ? undefined : await serveHealth(settings.HOST, port, trouble);
  const poolOf = (size: PoolSize): Runtime['pool'] =>
    new ThreadPool(threadScript, { ...size, heapMb: settings.COVARIA_JOB_MB });
  // One thread more than the slots is kept ready, for the tasks of a job that waits.
  const pool = poolOf({ warm: slots + 1, most: OVERCOMMIT * (3 * slots + MOST_WAITING.short + MOST_WAITING.jobs) });
  const runtime: Runtime = { store, settings, log, pool, fleetSlots: () => workers * slots };
  const callLanes = CALL_LANES.map(({ lane, slots: atOnce, keptMs }) => ({
    lane,
    atOnce,
    threads: new CallThreads(() => poolOf({ warm: 1, most: 1, keepsState: true }), {
      most: OVERCOMMIT * atOnce,
      keptMs,
    }),
  }));
  const [live] = callLanes;
  store.signals.on(DELETED_TOPIC, (model) => callLanes.forEach(({ threads }) => threads.forget(model)));
  await Promise.all([store.connected(), pool.run('ready', undefined), live.threads.keepSpare()]);
  await store.check.run();

  const quick: Consumer<'quick'> = { lane: 'quick', run: (lease, idle) => runJob(runtime, lease, idle) };
  const spread = (['short', 'jobs'] as const).map((lane): Consumer<typeof lane> => ({
    ...quick,
    lane,
    admission: new FairShare(slots + MOST_WAITING[lane]),
  }));
  const tasks: Consumer<'tasks'> = { lane: 'tasks', run: (lease) => runSlice(runtime, lease) };
  const dispatchers = [
    new Dispatcher(store, slots, [quick, ...spread, tasks], log),
    ...callLanes.map(({ lane, atOnce, threads }) => {
      const calls: Consumer<CallLane> = { lane, run: (lease) => runCall(runtime, threads, lease) };
      return new Dispatcher(store, atOnce, [calls], log);
    }),
  ];

  const every = async (milliseconds: number, action: () => Promise<unknown>): Promise<void> => {
    while (await sleep(milliseconds, true, { signal: stopped.signal }).catch(() => false))
      await action().catch((err: unknown) => log.warn({ err }, 'housekeeping failed'));
  };
  const tendThreads = async (): Promise<void> => {
    await Promise.all(callLanes.map(({ threads }) => threads.trim()));
    // Only a store with several tenants has newcomers, and only a busy worker lacks threads for their jobs.
    const shared = (await store.redis.scard(keys.tenants)) > 1;
    if (shared || live.threads.isEmpty) await live.threads.keepSpare();
    if (shared && pool.running > 0)
      await Promise.all(Array.from({ length: SPARE_THREADS }, () => pool.run('ready', undefined)));
  };
  void every(2000, heartbeat);
  void every(2000, tendThreads);
  void every(SWEEP_MS, async () => store.check.unusable ?? sweep(store));
  await heartbeat().catch(() => undefined);
  log.info({ threads: slots }, 'worker ready');

  return async () => {
    stopped.abort();
    const drainMs = 1000 * settings.COVARIA_DRAIN_SECONDS;
    const drained = Promise.allSettled([
      store.redis.zrem(keys.workers, id),
      ...dispatchers.map((dispatcher) => dispatcher.stop(drainMs)),
    ]);
    // With the store away nothing can be handed back; the locks then lapse by themselves.
    await Promise.race([drained, sleep(drainMs + 2000, undefined, { ref: false })]);
    await Promise.all([pool.close(), ...callLanes.map(({ threads }) => threads.close())]);
    store.close();
    closeHealth?.();
  };
}
