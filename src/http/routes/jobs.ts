import { z } from 'zod';
import { jobRequestSchema, jobResultSchema } from '../../jobs/registry.js';
import { hasEnded, JOB_FIELDS, jobSchema, toJob } from '../../store/jobs.js';
import { awaitJob, cancelJob, LONGEST_WAIT_SECONDS } from '../job-control.js';
import { askToReconnect, streamJob } from '../job-events.js';
import { readProduct } from '../read-product.js';
import { idParams, noContent, pageOf, pageQuery, problems, roomWarningsSchema } from '../schemas.js';
import { offload, refOf, sendBytes, type App, type Services } from '../services.js';
import { submitJob } from '../submit.js';

const REQUEST_BYTES = 64 * 2 ** 20;
const tags = ['jobs'];

const jobResponse = jobSchema
  .extend({ warnings: roomWarningsSchema.describe('On a submission, once the store is three quarters full.') })
  .meta({ id: 'Job', description: 'A job as it stands.' });
const preferHeader = z.looseObject({
  prefer: z
    .string()
    .max(200)
    .optional()
    .describe(`wait=N holds the answer until the job ends, for N seconds (at most ${LONGEST_WAIT_SECONDS}).`),
});
const submitHeaders = preferHeader.extend({
  'idempotency-key': z
    .string()
    .min(1)
    .max(255)
    .optional()
    .describe('Repeating a request with the same key finds the same job.'),
});

const SCHEMAS = {
  createJob: {
    operationId: 'createJob',
    tags,
    summary: 'Submit a job',
    headers: submitHeaders,
    body: jobRequestSchema,
    response: { 200: jobResponse, 202: jobResponse, ...problems },
  },
  listJobs: {
    operationId: 'listJobs',
    tags,
    summary: 'List jobs',
    querystring: pageQuery,
    response: { 200: pageOf(jobResponse), ...problems },
  },
  getJob: {
    operationId: 'getJob',
    tags,
    summary: 'Poll a job',
    params: idParams,
    headers: preferHeader,
    response: { 200: jobResponse, ...problems },
  },
  getJobResult: {
    operationId: 'getJobResult',
    tags,
    summary: 'Fetch a job’s result',
    params: idParams,
    headers: preferHeader,
    response: { 200: jobResultSchema.describe('The result, by the job’s type.'), ...problems },
  },
  streamJobEvents: {
    operationId: 'streamJobEvents',
    tags,
    summary: 'Follow a job as server-sent events',
    params: idParams,
    response: {
      200: {
        description: 'Each event is named after the job’s status, and its data is the job. The last has the id `end`.',
        content: { 'text/event-stream': { schema: z.string() } },
      },
      204: noContent.describe('With `Last-Event-ID: end`: nothing follows, which stops an EventSource.'),
      ...problems,
    },
  },
  cancelJob: {
    operationId: 'cancelJob',
    tags,
    summary: 'Cancel a job',
    params: idParams,
    response: { 200: jobResponse, ...problems },
  },
  deleteJob: {
    operationId: 'deleteJob',
    tags,
    summary: 'Delete a job and its result, cancelling it first',
    params: idParams,
    response: { 204: noContent, ...problems },
  },
};

export function jobRoutes(app: App, services: Services): void {
  const { store } = services;

  const submitting = { schema: SCHEMAS.createJob, bodyLimit: REQUEST_BYTES, config: { rawBody: true } };
  app.post('/v1/jobs', submitting, async (request, reply) => {
    const { prefer, 'idempotency-key': idempotencyKey } = request.headers;
    const submission = await offload(services, 'submission', { bytes: request.body as unknown as Buffer });
    const { ref, accepted } = await submitJob(services, request, submission, idempotencyKey);
    // The job stands even if the store goes away now, so the answer must not be an error.
    const job = prefer ? await awaitJob(services, reply, ref, prefer).catch(() => accepted) : accepted;
    const status = prefer && hasEnded(job) ? 200 : 202;
    return reply
      .code(status)
      .header('location', `/v1/jobs/${ref.id}`)
      .send({ ...job, ...store.room.notice });
  });

  app.get('/v1/jobs', { schema: SCHEMAS.listJobs }, async ({ tenant, query }) => {
    const { items, next } = await store.jobs.page(tenant, query.limit, query.before, ...JOB_FIELDS);
    return { items: items.map(toJob), next };
  });

  app.get('/v1/jobs/:id', { schema: SCHEMAS.getJob }, (request, reply) =>
    awaitJob(services, reply, refOf(request), request.headers.prefer),
  );

  app.get('/v1/jobs/:id/result', { schema: SCHEMAS.getJobResult }, async (request, reply) => {
    if (request.headers.prefer) await awaitJob(services, reply, refOf(request), request.headers.prefer);
    const bytes = await readProduct(store, refOf(request), 'result');
    return sendBytes(reply, await offload(services, 'render', { bytes, notices: store.room.warnings }));
  });

  app.get(
    '/v1/jobs/:id/events',
    { schema: SCHEMAS.streamJobEvents, errorHandler: askToReconnect },
    (request, reply) => streamJob(services, refOf(request), reply) as Promise<never>,
  );

  app.post('/v1/jobs/:id/cancel', { schema: SCHEMAS.cancelJob }, (request) => cancelJob(services, refOf(request)));

  app.delete('/v1/jobs/:id', { schema: SCHEMAS.deleteJob }, async (request, reply) => {
    await store.jobs.finish(refOf(request), { status: 'cancelled' });
    await store.jobs.delete(refOf(request));
    return reply.code(204).send();
  });
}
