import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { decode } from '../../core/encoding.js';
import { datasetSummarySchema, type DatasetSummary } from '../../ingest/dataset.js';
import { inlineDataSchema, joinOptionsSchema, LIMITS, readOptionsSchema } from '../../ingest/options.js';
import { requireWithin } from '../../ingest/report.js';
import { spansSchema } from '../../ingest/spans.js';
import { idSchema } from '../../jobs/job-type.js';
import type { DatasetFields } from '../../jobs/products.js';
import type { Found } from '../../store/collection.js';
import { lifetimeShape } from '../../store/jobs.js';
import { CSV, formatQuery, wantsCsv } from '../format.js';
import { idParams, noContent, pageOf, pageQuery, problems } from '../schemas.js';
import { offload, refOf, sendBytes, type App, type Services } from '../services.js';
import { acceptUploads, readUpload } from '../upload.js';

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

const joinRequestSchema = z
  .strictObject({ datasetIds: z.array(idSchema).min(2).max(LIMITS.assets), ...joinOptionsSchema.shape })
  .meta({ id: 'JoinRequest', description: 'Datasets to set side by side in a new one, matched by date.' });

function toDataset({ fields, ...lifetime }: Found<'summary'>): z.output<typeof datasetSchema> {
  return { ...lifetime, ...decode<DatasetSummary>(fields.summary as Buffer) };
}

export async function datasetRoutes(app: App, services: Services): Promise<void> {
  const { store, threads } = services;

  async function create(
    tenant: string,
    fields: DatasetFields,
    reply: FastifyReply,
  ): Promise<z.output<typeof datasetSchema>> {
    await store.requireRoom(fields.dataset.length);
    const ref = await store.datasets.create(tenant, fields);
    reply.code(201).header('location', `/v1/datasets/${ref.id}`);
    return toDataset(await store.datasets.read(ref, 'summary'));
  }

  await app.register(async (scope: App) => {
    await acceptUploads(scope);
    scope.post(
      '/v1/datasets',
      {
        // The body's schema documents its JSON form, and lets bytes pass.
        preValidation: async (request) => void (request.body ??= Buffer.alloc(0)),
        schema: {
          operationId: 'createDataset',
          tags,
          summary: 'Upload prices or returns',
          description:
            'Takes CSV, xlsx, xls, JSON, JSON Lines, Parquet or Arrow, plain, in gzip or in zip. A multipart form may hold several files, which are joined by date, and the options as fields.',
          querystring: readOptionsSchema,
          body: inlineDataSchema as z.ZodType,
          response: { 201: datasetSchema, ...problems },
        },
      },
      async (request, reply) => create(request.tenant, await readUpload(services, reply, 'upload'), reply),
    );
  });

  app.post(
    '/v1/datasets/join',
    {
      schema: {
        operationId: 'joinDatasets',
        tags,
        summary: 'Join datasets by date',
        body: joinRequestSchema,
        response: { 201: datasetSchema, ...problems },
      },
    },
    async ({ tenant, body: { datasetIds, ...options } }, reply) => {
      const datasets: Buffer[] = [];
      let bytes = 0;
      for (const id of datasetIds) {
        const dataset = (await store.datasets.read({ tenant, id }, 'dataset')).fields.dataset as Buffer;
        requireWithin('bytes', (bytes += dataset.length));
        datasets.push(dataset);
      }
      return create(tenant, await threads.run('join', { bytes: datasets, options }), reply);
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
        querystring: z.strictObject({ format: formatQuery }),
        response: { 200: returnsSchema, ...problems },
      },
    },
    async (request, reply) => {
      const { fields } = await store.datasets.read(refOf(request), 'dataset');
      const format = wantsCsv(request, request.query.format) ? 'csv' : 'json';
      const body = await offload(services, 'renderReturns', { bytes: fields.dataset as Buffer, format });
      return sendBytes(reply, body, format === 'csv' ? CSV : undefined);
    },
  );

  app.get(
    '/v1/datasets/:id/spans',
    {
      schema: {
        operationId: 'getSpans',
        tags,
        summary: 'List where each asset’s values begin and end',
        params: idParams,
        response: { 200: spansSchema, ...problems },
      },
    },
    async (request, reply) => {
      const { fields } = await store.datasets.read(refOf(request), 'dataset');
      return sendBytes(reply, await offload(services, 'renderSpans', { bytes: fields.dataset as Buffer }));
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
