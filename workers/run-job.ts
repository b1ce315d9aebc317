import { setTimeout as sleep } from 'node:timers/promises';
import { MessageChannel } from 'node:worker_threads';
import { decode } from '../src/core/encoding.js';
import { codedError, type CovariaError } from '../src/core/errors.js';
import type { JobRequest } from '../src/jobs/job-type.js';
import type { Products } from '../src/jobs/products.js';
import { ROWS_REVISED } from '../src/live/refit.js';
import { productIds, type Ref } from '../src/store/keys.js';
import type { Store } from '../src/store/store.js';
import { attempt, crashed, MOST_STARTS, retryCrashes, type Runtime } from './attempt.js';
import { Coordinator } from './coordinator.js';
import type { Idle } from './dispatcher.js';
import type { Lease } from './lease.js';
import { modelFunctions } from './refit-access.js';
import { offering } from './remote.js';
import type { JobMessage, JobOrder } from './thread.js';

/** A refit starts again when rows that it fits are revised, but only so often. */
const MOST_RESTARTS = 5;

async function loadOrder(store: Store, job: Ref): Promise<{ order: JobOrder; requestId: string }> {
  const { fields } = await store.jobs.read(
    job,
    'request',
    'inline',
    'model',
    'record',
    'results',
    'lane',
    'requestId',
    'modelId',
    'modelVersion',
    'seed',
  );
  const request = fields.request as Buffer;
  const { data } = decode<JobRequest>(request);
  const held =
    !fields.inline && data && 'datasetId' in data
      ? await store.datasets.read({ tenant: job.tenant, id: data.datasetId }, 'dataset')
      : undefined;
  const dataset = held?.fields.dataset ?? fields.inline;
  const order = {
    request,
    dataset,
    model: fields.model,
    record: fields.record,
    refit: fields.modelVersion
      ? { id: String(fields.modelId), jobId: job.id, version: Number(fields.modelVersion), seed: Number(fields.seed) }
      : undefined,
    results: fields.results,
    ids: productIds(job.id),
    spread: String(fields.lane) !== 'quick',
  };
  return { order, requestId: String(fields.requestId) };
}

/** Samples whether the job or any of its tasks is running, so that time spent in a queue does not count. */
async function timeOut(seconds: number, isRunning: () => Promise<boolean>, stop: AbortSignal): Promise<never> {
  const step = Math.min(1, seconds / 4);
  for (let used = 0; used < seconds;) {
    await sleep(1000 * step, undefined, { signal: stop });
    if (await isRunning().catch(() => false)) used += step;
  }
  const detail = `The job ran past the limit of ${seconds} s. Use fewer assets, rows or iterations.`;
  throw codedError('time-limit', detail);
}

/** Runs the job's own code on a thread, and serves that thread's requests. */
async function compute(runtime: Runtime, lease: Lease<Ref>, order: JobOrder, idle: Idle): Promise<Products> {
  const { store, pool, settings } = runtime;
  const job = lease.data;
  const { port1: ours, port2: port } = new MessageChannel();
  const over = new AbortController();
  const abort = (error: Error): unknown => over.signal.aborted || lease.abort(error);
  const coordinator = new Coordinator(store, job, runtime.fleetSlots, over.signal);
  let round: Promise<unknown> | undefined;
  ours.on('message', (message: JobMessage) => {
    if (over.signal.aborted) return;
    if ('progress' in message) return coordinator.reportProgress(message.progress);
    round = idle(() => coordinator.gather(message.batch)).then((outputs) => {
      round = undefined;
      ours.postMessage(outputs);
    }, abort);
  });
  const isRunning = async (): Promise<boolean> => !round || store.queues.hasActiveSlice(job);
  timeOut(settings.COVARIA_JOB_SECONDS, isRunning, over.signal).catch(abort);
  try {
    const functions = order.refit ? modelFunctions(store, { tenant: job.tenant, id: order.refit.id }, job) : {};
    return await offering(functions, lease.signal, (modelPort, signal) =>
      pool.run('job', { ...order, port, modelPort }, { signal, transferList: [port, modelPort] }),
    );
  } finally {
    over.abort();
    ours.close();
    await round;
  }
}

async function computeAfresh(runtime: Runtime, lease: Lease<Ref>, order: JobOrder, idle: Idle): Promise<Products> {
  const { store } = runtime;
  for (let restarts = 0; ; restarts++)
    try {
      return await compute(runtime, lease, order, idle);
    } catch (error) {
      if (!order.refit || (error as CovariaError).code !== ROWS_REVISED || restarts === MOST_RESTARTS) throw error;
      const { head } = await store.models.open({ tenant: lease.data.tenant, id: order.refit.id });
      await store.jobs.restart(lease.data, (order.refit.version = head.version));
    }
}

export function runJob(runtime: Runtime, lease: Lease<Ref>, idle: Idle): Promise<void> {
  const { store } = runtime;
  const job = lease.data;
  const log = runtime.log.child({ jobId: job.id, tenant: job.tenant });
  return attempt({ ...runtime, log }, lease, {
    takeBackStart: () => store.jobs.requeue(job),
    async work() {
      const starts = await store.jobs.start(job);
      if (starts === 0) return;
      if (starts > MOST_STARTS) throw crashed('worker', MOST_STARTS);
      const { order, requestId } = await loadOrder(store, job);
      log.info({ requestId }, 'job started');
      // After a crash even a quick job spreads its tasks, so that the one at fault can fail alone.
      const products = await retryCrashes(
        (crashes) => computeAfresh(runtime, lease, { ...order, spread: order.spread || crashes > 0 }, idle),
        log,
      );
      if (await store.jobs.finish(job, { status: 'succeeded', products })) log.info({ requestId }, 'job succeeded');
    },
  });
}
