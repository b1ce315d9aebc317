import multipart from '@fastify/multipart';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { decode } from '../../core/encoding.js';
import { CovariaError } from '../../core/errors.js';
import { datasetSummarySchema, type DatasetSummary } from '../../ingest/dataset.js';
import { inlineDataSchema, readOptionsSchema } from '../../ingest/options.js';
import type { Found } from '../../store/collection.js';
import { lifetimeShape } from '../../store/jobs.js';
import { idParams, noContent, pageOf, pageQuery, problems } from '../schemas.js';
import { offload, refOf, sendBytes, type App, type Services } from '../services.js';

const UPLOAD_BYTES = 256 * 2 ** 20;
const tags = ['datasets'];

const datasetSchema = z
  .strictObject({ ...lifetimeShape, ...datasetSummarySchema.shape })
  .meta({ id: 'Dataset', description: 'A stored panel.' });

const returnsSchema = z
  .strictObject({
    assets: z.array(z.string()),
    dates: z.array(z.string()).nullable(),
    values: z.array(z.array(z.number().nullable())),
  })
  .describe('The returns as stored. null is a missing value.');

function toDataset({ fields, ...lifetime }: Found<'summary'>): z.output<typeof datasetSchema> {
  return { ...lifetime, ...decode<DatasetSummary>(fields.summary as Buffer) };
}

async function uploadedBytes(request: FastifyRequest): Promise<Uint8Array> {
  const bytes = request.isMultipart() ? await (await request.file())?.toBuffer() : request.body;
  if (bytes instanceof Buffer && bytes.length > 0) return bytes;
  throw new CovariaError('invalid-request', 'Send a file as the body, or as a part of a multipart form.', {
    status: 400,
  });
}

export async function datasetRoutes(app: App, services: Services): Promise<void> {
  const { store, threads } = services;
  await app.register(multipart, { limits: { fileSize: UPLOAD_BYTES, files: 1 } });

  app.post(
    '/v1/datasets',
    {
      bodyLimit: UPLOAD_BYTES,
      config: { rawBody: true },
      preValidation: async (request) => void (request.body = await uploadedBytes(request)),
      schema: {
        operationId: 'createDataset',
        tags,
        summary: 'Upload prices or returns',
        querystring: readOptionsSchema,
        body: inlineDataSchema as z.ZodType,
        response: { 201: datasetSchema, ...problems },
      },
    },
    async (request, reply) => {
      const fields = await threads.run('upload', { bytes: request.body as Buffer, options: request.query });
      await store.requireRoom(fields.dataset.length);
      const ref = await store.datasets.create(request.tenant, fields);
      return reply
        .code(201)
        .header('location', `/v1/datasets/${ref.id}`)
        .send(toDataset(await store.datasets.read(ref, 'summary')));
    },
  );

  app.get(
    '/v1/datasets',
    {
      schema: {
        operationId: 'listDatasets',
        tags,
        summary: 'List datasets',
        querystring: pageQuery,
        response: { 200: pageOf(datasetSchema), ...problems },
      },
    },
    async ({ tenant, query }) => {
      const { items, next } = await store.datasets.page(tenant, query.limit, query.before, 'summary');
      return { items: items.map(toDataset), next };
    },
  );

  app.get(
    '/v1/datasets/:id',
    {
      schema: {
        operationId: 'getDataset',
        tags,
        summary: 'Describe a dataset',
        params: idParams,
        response: { 200: datasetSchema, ...problems },
      },
    },
    async (request) => toDataset(await store.datasets.read(refOf(request), 'summary')),
  );

  app.get(
    '/v1/datasets/:id/returns',
    {
      schema: {
        operationId: 'getReturns',
        tags,
        summary: 'Download a dataset’s returns',
        params: idParams,
        response: { 200: returnsSchema, ...problems },
      },
    },
    async (request, reply) => {
      const { fields } = await store.datasets.read(refOf(request), 'dataset');
      return sendBytes(reply, await offload(services, 'renderReturns', { bytes: fields.dataset as Buffer }));
    },
  );

  app.delete(
    '/v1/datasets/:id',
    {
      schema: {
        operationId: 'deleteDataset',
        tags,
        summary: 'Delete a dataset',
        params: idParams,
        response: { 204: noContent, ...problems },
      },
    },
    async (request, reply) => {
      await store.datasets.delete(refOf(request));
      return reply.code(204).send();
    },
  );
}
