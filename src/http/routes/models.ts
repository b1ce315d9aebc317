import { z } from 'zod';
import { decode, encode, type Encoded } from '../../core/encoding.js';
import { modelSummarySchema, observationCountsSchema, type ModelSummary } from '../../live/model.js';
import type { ModelStatus } from '../../jobs/products.js';
import type { Found } from '../../store/collection.js';
import { lifetimeShape } from '../../store/jobs.js';
import { idParams, noContent, pageOf, pageQuery, problems } from '../schemas.js';
import { offload, refOf, sendBytes, type App, type Services } from '../services.js';
import { allocationRoutes } from './allocation.js';
import { liveRoutes } from './live.js';
import { seriesRoutes } from './series.js';

const tags = ['models'];

const listedSchema = z.strictObject({
  ...lifetimeShape,
  name: z.string(),
  assets: z.array(z.string()),
  version: z.int().describe('1 after the fit, and one more for each update.'),
  rows: z.int().describe('The number of rows fitted and applied.'),
  asOf: z.string().nullable().describe('The date of the last of them.'),
});
const modelSchema = listedSchema
  .extend({ ...modelSummarySchema.shape, observations: observationCountsSchema })
  .meta({ id: 'FittedModel', description: 'A fitted model.' });

function toListed({ fields, ...lifetime }: Found<'status'>): z.output<typeof listedSchema> {
  const { name, assets, version, rows, asOf } = decode<ModelStatus>(fields.status as Buffer);
  return { ...lifetime, name, assets, version, rows, asOf };
}

function observationsOf({ fields }: Found<'status'>): number[] {
  const { assets, rows, observations } = decode<ModelStatus>(fields.status as Buffer);
  return assets.map((_, j) => observations?.[j] ?? rows);
}

/** The fit's summary, with the parameters that updates move as they stand now. */
function currentSummary({ fields }: Found<'status' | 'summary'>): Encoded<ModelSummary> {
  const { current } = decode<ModelStatus>(fields.status as Buffer);
  if (!current) return fields.summary as Buffer;
  const summary = decode<ModelSummary>(fields.summary as Buffer);
  return encode({ ...summary, parameters: { ...summary.parameters, ...current } });
}

export function modelRoutes(app: App, services: Services): void {
  const { models } = services.store;

  app.get(
    '/v1/models',
    {
      schema: {
        operationId: 'listModels',
        tags,
        summary: 'List fitted models',
        querystring: pageQuery,
        response: { 200: pageOf(listedSchema), ...problems },
      },
    },
    async ({ tenant, query }) => {
      const { items, next } = await models.page(tenant, query.limit, query.before, 'status');
      return { items: items.map(toListed), next };
    },
  );

  app.get(
    '/v1/models/:id',
    {
      schema: {
        operationId: 'getModel',
        tags,
        summary: 'Describe a fitted model',
        params: idParams,
        response: { 200: modelSchema, ...problems },
      },
    },
    async (request, reply) => {
      const found = await models.read(refOf(request), 'status', 'summary');
      return sendBytes(
        reply,
        await offload(services, 'render', {
          bytes: currentSummary(found),
          beside: { ...toListed(found), observations: observationsOf(found) },
        }),
      );
    },
  );

  app.delete(
    '/v1/models/:id',
    {
      schema: {
        operationId: 'deleteModel',
        tags,
        summary: 'Delete a fitted model',
        params: idParams,
        response: { 204: noContent, ...problems },
      },
    },
    async (request, reply) => {
      await models.delete(refOf(request));
      return reply.code(204).send();
    },
  );

  for (const routes of [liveRoutes, allocationRoutes, seriesRoutes]) routes(app, services);
}
