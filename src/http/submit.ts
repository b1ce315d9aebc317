import type { FastifyRequest } from 'fastify';
import { planJob } from '../jobs/budget.js';
import type { Submission } from '../jobs/submission.js';
import type { Job } from '../store/jobs.js';
import type { Ref } from '../store/keys.js';
import { gatherInputs } from './job-inputs.js';
import type { Services } from './services.js';

/** A job estimated below this many seconds runs its tasks in place: the queue would cost more than it gains. */
const QUICK_SECONDS = 0.25;
/** A job estimated below this is admitted apart from the long ones, so it never waits for one of those to end. */
const SHORT_SECONDS = 10;

/** Costs, records and queues a job. With a known idempotency key, it finds the earlier job instead. */
export async function submitJob(
  services: Services,
  http: FastifyRequest,
  submission: Submission,
  idempotencyKey?: string,
): Promise<{ ref: Ref; accepted: Job }> {
  const { store, settings } = services;
  const { tenant } = http;
  const { request } = submission;
  const idempotency = idempotencyKey === undefined ? undefined : { key: idempotencyKey, submission };
  const earlier = idempotency && (await store.jobs.earlier(tenant, idempotency));
  if (earlier) return { ref: earlier, accepted: await store.jobs.get(earlier) };

  const [{ shape, inputs }] = await Promise.all([
    gatherInputs(store, tenant, submission),
    store.requireRoom(submission.inline?.dataset.length ?? 0),
  ]);
  const cost = planJob(request, shape, {
    seconds: settings.COVARIA_JOB_SECONDS,
    bytes: settings.COVARIA_JOB_MB * 2 ** 20,
  });
  const lane = cost.seconds < QUICK_SECONDS ? 'quick' : cost.seconds < SHORT_SECONDS ? 'short' : 'jobs';
  const label = (request as { model?: { name: string } }).model?.name ?? inputs.label;
  const accepted = await store.jobs.create(tenant, {
    ...inputs,
    request,
    label,
    lane,
    idempotency,
    requestId: http.id,
  });
  const ref = { tenant, id: accepted.id };
  http.log.info({ jobId: ref.id, tenant, type: request.type, model: label }, 'job accepted');
  // Once recorded, the job stands. If it cannot be queued now, a worker's housekeeping will queue it.
  store.queues.addJob(lane, ref).catch((err: unknown) => http.log.warn({ err, jobId: ref.id }, 'job not queued yet'));
  return { ref, accepted };
}
