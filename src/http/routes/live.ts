import { z } from 'zod';
import { periodsPerYearSchema } from '../../analysis/backtest/options.js';
import { assetNameSchema, LIMITS } from '../../ingest/options.js';
import { formSchema } from '../../live/form.js';
import {
  compactConditionalSchema,
  conditionalCall,
  conditionalRequestSchema,
  conditionalSchema,
} from '../../questions/conditional.js';
import { compactModelForecastSchema, forecastCall, MATRICES, modelForecastSchema } from '../../questions/forecast.js';
import { pastShape } from '../../live/journal/past.js';
import { PATH_KINDS, pathCall, pathSchema } from '../../questions/path.js';
import { callModel } from '../call-model.js';
import { CSV, formatQuery, wantsCsv } from '../format.js';
import { readNamedBody } from '../named-body.js';
import { modelParams, problems, queryBoolean, queryInteger } from '../schemas.js';
import { refOf, type App, type Services } from '../services.js';

const tags = ['models'];

const assetsQuery = z
  .preprocess((names) => (typeof names === 'string' ? [names] : names), z.array(assetNameSchema).max(LIMITS.assets))
  .optional()
  .describe('Once for each asset to show, as assets=A&assets=B (default: all).');

const forecastQuery = z.strictObject({
  horizon: queryInteger(1, 1000).default(1).describe('The number of periods ahead.'),
  cumulative: queryBoolean.default(false).describe('Forecast the sum of the rows up to the horizon, not its last row.'),
  matrix: z
    .enum(MATRICES)
    .default('covariance')
    .describe('The matrix that CSV holds, and that JSON holds beside the covariance.'),
  periodsPerYear: z
    .preprocess(
      (text) => (typeof text === 'string' && /^\d+(\.\d+)?$/.test(text) ? Number(text) : text),
      periodsPerYearSchema,
    )
    .optional()
    .describe('Annualise the figures.'),
  form: formSchema,
  assets: assetsQuery,
  asOf: pastShape.asOf,
  version: queryInteger(1, Number.MAX_SAFE_INTEGER)
    .optional()
    .describe(pastShape.version.description as string),
  format: formatQuery,
});

const pathQuery = z.strictObject({
  kind: z.enum(PATH_KINDS).default('volatility').describe('Volatilities, correlations of pairs, or whole matrices.'),
  assets: assetsQuery,
  offset: queryInteger(0, LIMITS.rows).default(0).describe('The number of rows to pass over.'),
  limit: queryInteger(1, 100_000).default(1000).describe('The most rows to show. Wide rows make shorter pages.'),
  every: queryInteger(1, LIMITS.rows).default(1).describe('Show one row in this many.'),
  format: formatQuery,
});

export function liveRoutes(app: App, services: Services): void {
  app.get(
    '/v1/models/:id/forecast',
    {
      schema: {
        operationId: 'getForecast',
        tags,
        summary: 'Forecast from a model as it stands',
        params: modelParams,
        querystring: forecastQuery,
        response: {
          200: z
            .union([modelForecastSchema, compactModelForecastSchema])
            .describe('A forecast, in the form asked for.'),
          ...problems,
        },
      },
    },
    (request, reply) => {
      const csv = wantsCsv(request, request.query.format);
      return callModel(services, reply, refOf(request), forecastCall, { ...request.query, csv }, csv ? CSV : undefined);
    },
  );

  app.post(
    '/v1/models/:id/conditional',
    {
      config: { rawBody: true },
      schema: {
        operationId: 'getConditionalForecast',
        tags,
        summary: 'Forecast some assets given the others',
        params: modelParams,
        body: conditionalRequestSchema,
        response: {
          200: z
            .union([conditionalSchema, compactConditionalSchema])
            .describe('The forecast of some assets given the others.'),
          ...problems,
        },
      },
    },
    (request, reply) =>
      callModel(
        services,
        reply,
        refOf(request),
        conditionalCall,
        readNamedBody(conditionalRequestSchema, request.body),
      ),
  );

  app.get(
    '/v1/models/:id/path',
    {
      schema: {
        operationId: 'getPath',
        tags,
        summary: 'Page through a model’s in-sample path',
        params: modelParams,
        querystring: pathQuery,
        response: { 200: pathSchema, ...problems },
      },
    },
    (request, reply) => {
      const csv = wantsCsv(request, request.query.format);
      return callModel(services, reply, refOf(request), pathCall, { ...request.query, csv }, csv ? CSV : undefined);
    },
  );
}
