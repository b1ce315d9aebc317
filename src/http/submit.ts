import type { FastifyRequest } from 'fastify';
import { decode, encode } from '../core/encoding.js';
import type { Shape } from '../core/panel.js';
import type { Outline } from '../ingest/dataset.js';
import { selectedShape } from '../ingest/select.js';
import { planJob } from '../jobs/budget.js';
import type { Width } from '../live/model.js';
import type { ModelStatus } from '../jobs/products.js';
import type { Submission } from '../jobs/submission.js';
import type { Job, NewJob } from '../store/jobs.js';
import type { Ref } from '../store/keys.js';
import type { Store } from '../store/store.js';
import { readProduct } from './read-product.js';
import { offload, type Services } from './services.js';

/** A job estimated below this many seconds runs its tasks in place: the queue would cost more than it gains. */
const QUICK_SECONDS = 0.25;
/** A job estimated below this is admitted apart from the long ones, so it never waits for one of those to end. */
const SHORT_SECONDS = 10;

/** Finds what the request refers to. A dataset is held; a model and results are copied, since they may change or go. */
async function gatherInputs(
  store: Store,
  tenant: string,
  { request, inline }: Submission,
): Promise<{ shape: Shape; inputs: Partial<NewJob> }> {
  const inputs: Partial<NewJob> = { inline: inline?.dataset };
  let shape: Shape & Width = { rows: 0, assets: 0 };
  if (request.modelId !== undefined) {
    const model = { tenant, id: request.modelId };
    const [{ fields }] = await Promise.all([store.models.read(model, 'status', 'live'), store.models.touch(model)]);
    const { rows, assets, factors } = decode<ModelStatus>(fields.status as Buffer);
    shape = { rows, assets: assets.length, factors };
    inputs.model = fields.live as Buffer;
  }
  if (request.jobIds)
    inputs.results = encode(
      await Promise.all(request.jobIds.map((id) => readProduct(store, { tenant, id }, 'result'))),
    );
  if (request.data && inline) shape = selectedShape(inline.outline, request.data);
  else if (request.data && 'datasetId' in request.data) {
    inputs.dataset = { tenant, id: request.data.datasetId };
    const { fields } = await store.datasets.read(inputs.dataset, 'outline');
    shape = selectedShape(decode<Outline>(fields.outline as Buffer), request.data);
  }
  return { shape, inputs };
}

/** Checks, costs, records and queues a job. With a known idempotency key, it finds the earlier job instead. */
export async function submitJob(
  services: Services,
  http: FastifyRequest,
  idempotencyKey?: string,
): Promise<{ ref: Ref; accepted: Job }> {
  const { store, settings } = services;
  const { tenant } = http;
  const submission = await offload(services, 'submission', { bytes: http.body as Buffer });
  const { request, fingerprint } = submission;
  const idempotency = idempotencyKey === undefined ? undefined : { key: idempotencyKey, fingerprint };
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
  const label = (request as { model?: { name: string } }).model?.name;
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
