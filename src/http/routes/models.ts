import { z } from 'zod';
import { CALLS, liveCalls } from '../../calls/calls.js';
import { decode, encode, type Encoded } from '../../core/encoding.js';
import { calibrationSchema } from '../../live/calibration/report.js';
import { answerShape } from '../../live/call.js';
import { modelSummarySchema, observationCountsSchema, type ModelSummary } from '../../live/model.js';
import { warningsSchema } from '../../core/problem.js';
import { assetCountOf, reachSchema, type ModelStatus } from '../../live/journal/status.js';
import type { Found } from '../../store/collection.js';
import { lifetimeShape } from '../../store/jobs.js';
import { refitNotices } from '../../store/models.js';
import { modelParams, noContent, pageOf, pageQuery, problems } from '../schemas.js';
import { offload, refOf, sendBytes, type App, type Services } from '../services.js';
import { callRoute } from './calls.js';
import { eventsRoute } from './events.js';
import { riskRoute } from './risk.js';
import { seriesRoutes } from './series.js';
import { updateRoutes } from './updates.js';
import { differencesSchema } from '../../ingest/dataset.js';

const tags = ['models'];

const listedSchema = z.strictObject({
  ...lifetimeShape,
  alias: z.string().optional(),
  label: z.string().optional().describe('That of the job that fitted it.'),
  datasetId: z.string().optional().describe('The dataset that it was first fitted to, which may have expired.'),
  name: z.string(),
  assets: z.array(z.string()),
  version: z.int().describe('1 after the fit, and one more for each change.'),
  rows: z.int().describe('The number of rows fitted and applied.'),
  asOf: z.string().nullable().describe('The date of the last of them.'),
  fittedRows: z.int().optional().describe('How many of them the last fit used.'),
  updatedAt: z.iso.datetime().optional().describe('The time of its last change.'),
  takesPrices: z.boolean().optional().describe('Whether it was fitted from prices, and so takes more.'),
  takesGaps: z.boolean().optional().describe('Whether it takes incomplete rows, and changes of its assets.'),
  returns: z.enum(['log', 'simple', 'difference']).optional().describe('What its returns are, if the data said.'),
  differences: differencesSchema,
  period: z
    .enum(['day', 'week', 'month', 'quarter', 'year'])
    .optional()
    .describe('What a row stands for, if the dates show it.'),
  periodsPerYear: z.int().optional().describe('With period: 252 for days of five-day weeks, for example.'),
  refitEvery: z.int().optional(),
  reach: reachSchema.optional(),
  calibration: calibrationSchema.optional(),
  warnings: warningsSchema
    .optional()
    .describe(
      'Suspect rows that still weigh on it, stopped assets, risk that has stopped holding, and a refit that failed.',
    ),
});
const modelSchema = listedSchema
  .extend({ modelId: answerShape.modelId, ...modelSummarySchema.shape, observations: observationCountsSchema })
  .meta({ id: 'FittedModel', description: 'A fitted model.' });

const LISTED = ['status', 'assets', 'alias', 'label', 'datasetId', 'refitEvery', 'refitError'] as const;
type Listed = Found<(typeof LISTED)[number]>;

function toListed({ fields, ...lifetime }: Listed): z.output<typeof listedSchema> {
  const status = decode<ModelStatus>(fields.status as Buffer);
  const { name, version, rows, asOf, fittedRows, updatedAt, takesPrices, warnings = [] } = status;
  const { takesGaps, returns, period, periodsPerYear } = status;
  const assets = status.assets ?? decode<string[]>(fields.assets as Buffer);
  return {
    ...lifetime,
    alias: fields.alias?.toString(),
    label: fields.label?.toString(),
    datasetId: fields.datasetId?.toString(),
    ...{ name, version, rows, asOf, fittedRows, updatedAt, takesPrices, takesGaps, returns, period, periodsPerYear },
    assets,
    differences: returns === 'difference' ? assets : status.differences,
    reach: status.reach,
    calibration: status.calibration,
    refitEvery: fields.refitEvery ? Number(fields.refitEvery) : undefined,
    warnings: [...refitNotices(fields.refitError), ...warnings],
  };
}

function observationsOf({ fields }: Listed): number[] {
  const status = decode<ModelStatus>(fields.status as Buffer);
  return Array.from({ length: assetCountOf(status) }, (_, j) => status.observations?.[j] ?? status.rows);
}

/** The fit's summary, with the parameters that updates move as they stand now. */
function currentSummary({ fields }: Found<'status' | 'summary'>): Encoded<ModelSummary> {
  const { current } = decode<ModelStatus>(fields.status as Buffer);
  if (!current) return fields.summary as Buffer;
  const summary = decode<ModelSummary>(fields.summary as Buffer);
  return encode({ ...summary, parameters: { ...summary.parameters, ...current } });
}

export async function modelRoutes(app: App, services: Services): Promise<void> {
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
      const { items, next } = await models.page(tenant, query.limit, query.before, ...LISTED);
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
        params: modelParams,
        response: { 200: modelSchema, ...problems },
      },
    },
    async (request, reply) => {
      const found = await models.read(await models.resolve(refOf(request)), ...LISTED, 'summary');
      return sendBytes(
        reply,
        await offload(services, 'render', {
          bytes: currentSummary(found),
          beside: { modelId: found.id, ...toListed(found), observations: observationsOf(found) },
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
        params: modelParams,
        response: { 204: noContent, ...problems },
      },
    },
    async (request, reply) => {
      await models.delete(await models.resolve(refOf(request)));
      return reply.code(204).send();
    },
  );

  // Three calls take files too, and so read their requests themselves.
  const plain = liveCalls.filter(
    (call) => call !== CALLS.observe && call !== CALLS.risk && call !== CALLS.changeEvents,
  );
  for (const call of plain.filter((own) => !('change' in own))) callRoute(app, services, call);
  await app.register((scope: App) => riskRoute(scope, services));
  seriesRoutes(app, services);
  await updateRoutes(app, services);
  await app.register((scope: App) => eventsRoute(scope, services));
  for (const call of plain.filter((own) => 'change' in own)) callRoute(app, services, call);
}
