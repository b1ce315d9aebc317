import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { CovariaError } from '../../core/errors.js';
import { jobRequestSchema, jobResultSchema } from '../../jobs/registry.js';
import { hasEnded, JOB_FIELDS, jobSchema, toJob, type Job } from '../../store/jobs.js';
import type { Ref } from '../../store/keys.js';
import { askToReconnect, streamJob } from '../job-events.js';
import { readProduct } from '../read-product.js';
import { idParams, noContent, pageOf, pageQuery, problems } from '../schemas.js';
import { offload, refOf, sendBytes, waitWithin, type App, type Services } from '../services.js';
import { submitJob } from '../submit.js';

const REQUEST_BYTES = 64 * 2 ** 20;
const LONGEST_WAIT_SECONDS = 120;
const tags = ['jobs'];

const jobResponse = jobSchema.meta({ id: 'Job', description: 'A job as it stands.' });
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

export function jobRoutes(app: App, services: Services): void {
  const { store } = services;

  /** The job as soon as it ends, or as it stands when the preferred wait is over. */
  async function awaitJob(ref: Ref, prefer: string | undefined, reply: FastifyReply): Promise<Job> {
    const seconds = Math.min(
      LONGEST_WAIT_SECONDS,
      Number(/\bwait\s*=\s*"?(\d+(\.\d+)?)/i.exec(prefer ?? '')?.[1] ?? 0),
    );
    if (seconds === 0) return store.jobs.get(ref);
    reply.header('preference-applied', `wait=${seconds}`);
    return waitWithin(services, reply, 1000 * seconds, async (stop) => {
      const look = async (): Promise<Job | undefined> => {
        const last = stop.aborted;
        const job = await store.jobs.get(ref);
        return hasEnded(job) || last ? job : undefined;
      };
      return (await store.signals.until(ref.id, look, stop, (detail) => detail === 'ended')) ?? store.jobs.get(ref);
    });
  }

  app.post(
    '/v1/jobs',
    {
      bodyLimit: REQUEST_BYTES,
      config: { rawBody: true },
      schema: {
        operationId: 'createJob',
        tags,
        summary: 'Submit a job',
        headers: submitHeaders,
        body: jobRequestSchema,
        response: { 200: jobResponse, 202: jobResponse, ...problems },
      },
    },
    async (request, reply) => {
      const { prefer, 'idempotency-key': idempotencyKey } = request.headers;
      const submission = await offload(services, 'submission', { bytes: request.body as unknown as Buffer });
      const { ref, accepted } = await submitJob(services, request, submission, idempotencyKey);
      // The job stands even if the store goes away now, so the answer must not be an error.
      const job = prefer ? await awaitJob(ref, prefer, reply).catch(() => accepted) : accepted;
      return reply
        .code(prefer && hasEnded(job) ? 200 : 202)
        .header('location', `/v1/jobs/${ref.id}`)
        .send(job);
    },
  );

  app.get(
    '/v1/jobs',
    {
      schema: {
        operationId: 'listJobs',
        tags,
        summary: 'List jobs',
        querystring: pageQuery,
        response: { 200: pageOf(jobResponse), ...problems },
      },
    },
    async ({ tenant, query }) => {
      const { items, next } = await store.jobs.page(tenant, query.limit, query.before, ...JOB_FIELDS);
      return { items: items.map(toJob), next };
    },
  );

  app.get(
    '/v1/jobs/:id',
    {
      schema: {
        operationId: 'getJob',
        tags,
        summary: 'Poll a job',
        params: idParams,
        headers: preferHeader,
        response: { 200: jobResponse, ...problems },
      },
    },
    (request, reply) => awaitJob(refOf(request), request.headers.prefer, reply),
  );

  app.get(
    '/v1/jobs/:id/result',
    {
      schema: {
        operationId: 'getJobResult',
        tags,
        summary: 'Fetch a job’s result',
        params: idParams,
        headers: preferHeader,
        response: { 200: jobResultSchema.describe('The result, by the job’s type.'), ...problems },
      },
    },
    async (request, reply) => {
      if (request.headers.prefer) await awaitJob(refOf(request), request.headers.prefer, reply);
      return sendBytes(
        reply,
        await offload(services, 'render', { bytes: await readProduct(store, refOf(request), 'result') }),
      );
    },
  );

  app.get(
    '/v1/jobs/:id/events',
    {
      errorHandler: askToReconnect,
      schema: {
        operationId: 'streamJobEvents',
        tags,
        summary: 'Follow a job as server-sent events',
        params: idParams,
        response: {
          200: {
            description: 'Each event is named after the job’s status, and its data is the job.',
            content: { 'text/event-stream': { schema: z.string() } },
          },
          ...problems,
        },
      },
    },
    (request, reply) => streamJob(services, refOf(request), reply) as Promise<never>,
  );

  app.post(
    '/v1/jobs/:id/cancel',
    {
      schema: {
        operationId: 'cancelJob',
        tags,
        summary: 'Cancel a job',
        params: idParams,
        response: { 200: jobResponse, ...problems },
      },
    },
    async (request) => {
      await store.jobs.finish(refOf(request), { status: 'cancelled' });
      const job = await store.jobs.get(refOf(request));
      if (job.status === 'cancelled') return job;
      throw new CovariaError(
        'job-ended',
        `The job has already ${hasEnded(job) ? job.status : 'changed its model'}, so it cannot be cancelled.`,
        {
          status: 409,
        },
      );
    },
  );

  app.delete(
    '/v1/jobs/:id',
    {
      schema: {
        operationId: 'deleteJob',
        tags,
        summary: 'Delete a job and its result, cancelling it first',
        params: idParams,
        response: { 204: noContent, ...problems },
      },
    },
    async (request, reply) => {
      await store.jobs.finish(refOf(request), { status: 'cancelled' });
      await store.jobs.delete(refOf(request));
      return reply.code(204).send();
    },
  );
}
