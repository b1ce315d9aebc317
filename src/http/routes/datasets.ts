import { z } from 'zod';
import { inlineDataSchema, joinOptionsSchema, LIMITS, readOptionsSchema } from '../../ingest/options.js';
import { spansSchema } from '../../ingest/spans.js';
import { idSchema } from '../../jobs/job-type.js';
import { createDataset, datasetSchema, readEncoded, readForJoin, toDataset } from '../dataset-records.js';
import { formatOf, formatQuery, isArrow } from '../format.js';
import { idParams, noContent, pageOf, pageQuery, problems } from '../schemas.js';
import { offload, refOf, sendBytes, type App, type Services } from '../services.js';
import { acceptUploads, readUpload } from '../upload.js';

const tags = ['datasets'];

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

const SCHEMAS = {
  createDataset: {
    operationId: 'createDataset',
    tags,
    summary: 'Upload prices or returns',
    description:
      'Takes CSV, xlsx, xls, JSON, JSON Lines, Parquet or Arrow, plain, in gzip or in zip. A multipart form may hold several files, which are joined by date, and the options as fields.',
    querystring: readOptionsSchema,
    body: inlineDataSchema as z.ZodType,
    response: { 201: datasetSchema, ...problems },
  },
  joinDatasets: {
    operationId: 'joinDatasets',
    tags,
    summary: 'Join datasets by date',
    body: joinRequestSchema,
    response: { 201: datasetSchema, ...problems },
  },
  listDatasets: {
    operationId: 'listDatasets',
    tags,
    summary: 'List datasets',
    querystring: pageQuery,
    response: { 200: pageOf(datasetSchema), ...problems },
  },
  getDataset: {
    operationId: 'getDataset',
    tags,
    summary: 'Describe a dataset',
    params: idParams,
    response: { 200: datasetSchema, ...problems },
  },
  getReturns: {
    operationId: 'getReturns',
    tags,
    summary: 'Download a dataset’s returns',
    params: idParams,
    querystring: z.strictObject({ format: formatQuery() }),
    response: { 200: returnsSchema, ...problems },
  },
  getSpans: {
    operationId: 'getSpans',
    tags,
    summary: 'List where each asset’s values begin and end',
    params: idParams,
    response: { 200: spansSchema, ...problems },
  },
  deleteDataset: {
    operationId: 'deleteDataset',
    tags,
    summary: 'Delete a dataset',
    params: idParams,
    response: { 204: noContent, ...problems },
  },
};

export async function datasetRoutes(app: App, services: Services): Promise<void> {
  const { store, threads } = services;

  await app.register(async (scope: App) => {
    await acceptUploads(scope);
    scope.post(
      '/v1/datasets',
      // The body's schema documents its JSON form, and lets bytes pass.
      { schema: SCHEMAS.createDataset, preValidation: async (request) => void (request.body ??= Buffer.alloc(0)) },
      async (_, reply) => createDataset(services, reply, await readUpload(services, reply, 'upload')),
    );
  });

  app.post('/v1/datasets/join', { schema: SCHEMAS.joinDatasets }, async ({ tenant, body }, reply) => {
    const { datasetIds, ...options } = body;
    const bytes = await readForJoin(services, tenant, datasetIds);
    return createDataset(services, reply, await threads.run('join', { bytes, options }));
  });

  app.get('/v1/datasets', { schema: SCHEMAS.listDatasets }, async ({ tenant, query }) => {
    const { items, next } = await store.datasets.page(tenant, query.limit, query.before, 'summary');
    return { items: items.map(toDataset), next };
  });

  app.get('/v1/datasets/:id', { schema: SCHEMAS.getDataset }, async (request) =>
    toDataset(await store.datasets.read(refOf(request), 'summary')),
  );

  app.get('/v1/datasets/:id/returns', { schema: SCHEMAS.getReturns }, async (request, reply) => {
    const bytes = await readEncoded(services, refOf(request));
    const format = formatOf(request);
    const body = isArrow(format)
      ? await threads.run('renderArrow', { table: 'returns', bytes, format })
      : await offload(services, 'renderReturns', { bytes, format });
    return sendBytes(reply, body, format);
  });

  app.get('/v1/datasets/:id/spans', { schema: SCHEMAS.getSpans }, async (request, reply) => {
    const bytes = await readEncoded(services, refOf(request));
    return sendBytes(reply, await offload(services, 'renderSpans', { bytes }));
  });

  app.delete('/v1/datasets/:id', { schema: SCHEMAS.deleteDataset }, async (request, reply) => {
    await store.datasets.delete(refOf(request));
    return reply.code(204).send();
  });
}
