import { MessageChannel } from 'node:worker_threads';
import { decode } from '../src/core/encoding.js';
import { CovariaError } from '../src/core/errors.js';
import type { JobRequest } from '../src/jobs/job-type.js';
import type { Products } from '../src/jobs/products.js';
import { productIds, type Ref } from '../src/store/keys.js';
import type { Store } from '../src/store/store.js';
import { Coordinator } from './coordinator.js';
import type { Idle } from './dispatcher.js';
import { attempt, type Runtime } from './guard.js';
import type { Lease } from './lease.js';
import type { JobMessage, JobOrder } from './thread.js';

async function loadOrder(store: Store, job: Ref): Promise<{ order: JobOrder; requestId: string }> {
  const { fields } = await store.jobs.read(job, 'request', 'inline', 'model', 'results', 'lane', 'requestId');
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
    results: fields.results,
    ids: productIds(job.id),
    spread: String(fields.lane) === 'jobs',
  };
  return { order, requestId: String(fields.requestId) };
}

/** Runs the job's own code on a thread, and serves that thread's requests. */
async function compute({ store, pool }: Runtime, lease: Lease<Ref>, order: JobOrder, idle: Idle): Promise<Products> {
  const job = lease.data;
  const { port1: ours, port2: port } = new MessageChannel();
  const over = new AbortController();
  const coordinator = new Coordinator(store, job, over.signal);
  let round: Promise<unknown> | undefined;
  ours.on('message', (message: JobMessage) => {
    if (over.signal.aborted) return;
    if ('progress' in message) store.jobs.progress(job, message.progress).catch(() => undefined);
    else
      round = idle(() => coordinator.gather(message.batch)).then(
        (outputs) => ours.postMessage(outputs),
        (error: Error) => over.signal.aborted || lease.abort(error),
      );
  });
  try {
    return await pool.run('job', { ...order, port }, { signal: lease.signal, transferList: [port] });
  } finally {
    over.abort();
    ours.close();
    await round;
  }
}

export async function runJob(runtime: Runtime, lease: Lease<Ref>, idle: Idle): Promise<void> {
  const { store, settings } = runtime;
  const job = lease.data;
  const log = runtime.log.child({ jobId: job.id, tenant: job.tenant });
  const seconds = settings.COVARIA_JOB_SECONDS;
  const limit = setTimeout(() => {
    lease.abort(
      new CovariaError(
        'time-limit',
        `The job ran past the limit of ${seconds} s. Use fewer assets, rows or iterations.`,
      ),
    );
  }, 1000 * seconds);
  await attempt({ ...runtime, log }, lease, {
    start: () => store.jobs.start(job),
    takeBackStart: () => store.jobs.requeue(job),
    async work() {
      const { order, requestId } = await loadOrder(store, job);
      log.info({ requestId }, 'job started');
      const products = await compute(runtime, lease, order, idle);
      if (await store.jobs.finish(job, { status: 'succeeded', products })) log.info({ requestId }, 'job succeeded');
    },
  }).finally(() => clearTimeout(limit));
}
