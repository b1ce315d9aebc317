import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Settings } from '../src/service/settings.js';
import { keys } from '../src/store/keys.js';
import { Store } from '../src/store/store.js';
import { ThreadPool } from '../src/threads/pool.js';
import { Dispatcher, type Consumer } from './dispatcher.js';
import type { Runtime } from './guard.js';
import { sweep, SWEEP_MS } from './janitor.js';
import { runCall } from './run-call.js';
import { runJob } from './run-job.js';
import { runTask } from './run-task.js';

const THREAD_SCRIPT = 'dist/workers/thread.js';
/** A job that waits on its tasks holds no slot, but it does hold a sleeping thread and its memory. */
const MOST_WAITING_JOBS = 4;

/** Starts taking work. Resolves with a function that drains the worker and stops it. */
export async function startWorker(
  settings: Settings,
  log: Logger,
  threadScript: string = THREAD_SCRIPT,
): Promise<() => Promise<void>> {
  const id = randomUUID();
  const slots = settings.COVARIA_THREADS;
  const store = new Store(settings, 'worker', log);
  const runtimeWith = (warm: number, most: number): Runtime => ({
    store,
    settings,
    log,
    pool: new ThreadPool(threadScript, { warm, most, heapMb: settings.COVARIA_JOB_MB }),
  });
  // One thread more than the slots is kept ready, for the tasks of a job that waits.
  const compute = runtimeWith(slots + 1, 2 * slots + MOST_WAITING_JOBS);
  const live = runtimeWith(1, 2);
  await Promise.all([store.connected(), compute.pool.run('ready', undefined), live.pool.run('ready', undefined)]);

  const quick: Consumer<'quick'> = { lane: 'quick', run: (lease, idle) => runJob(compute, lease, idle) };
  const jobs: Consumer<'jobs'> = { ...quick, lane: 'jobs', most: slots + MOST_WAITING_JOBS };
  const tasks: Consumer<'tasks'> = { lane: 'tasks', run: (lease) => runTask(compute, lease) };
  const calls: Consumer<'live'> = { lane: 'live', run: (lease) => runCall(live, lease) };
  const slowCalls: Consumer<'slow'> = { ...calls, lane: 'slow' };
  const dispatchers = [
    new Dispatcher(store, slots, [quick, jobs, tasks], log),
    new Dispatcher(store, 1, [calls], log),
    new Dispatcher(store, 1, [slowCalls], log),
  ];

  const every = (milliseconds: number, chore: () => Promise<unknown>): NodeJS.Timeout =>
    setInterval(() => {
      if (store.redis.status === 'ready') chore().catch((err: unknown) => log.warn({ err }, 'housekeeping failed'));
    }, milliseconds);
  const timers = [every(2000, () => store.workers(id)), every(SWEEP_MS, () => sweep(store))];
  await store.workers(id).catch(() => undefined);
  log.info({ threads: slots }, 'worker ready');

  return async () => {
    timers.forEach(clearInterval);
    const drainMs = 1000 * settings.COVARIA_DRAIN_SECONDS;
    const drained = Promise.allSettled([
      store.redis.zrem(keys.workers, id),
      ...dispatchers.map((dispatcher) => dispatcher.stop(drainMs)),
    ]);
    // With the store away nothing can be handed back; the locks then lapse by themselves.
    await Promise.race([drained, sleep(drainMs + 2000, undefined, { ref: false })]);
    await Promise.all([compute.pool.close(), live.pool.close()]);
    store.close();
  };
}
