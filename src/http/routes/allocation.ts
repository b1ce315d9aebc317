import multipart from '@fastify/multipart';
import { portfolioCall, portfolioRequestSchema, portfolioSchema } from '../../questions/portfolio.js';
import { riskCall, riskRequestSchema, riskSchema } from '../../questions/risk.js';
import { callModel } from '../call-model.js';
import { readNamedBody } from '../named-body.js';
import { holdsFile, positionsQuery, readPositions } from '../positions-upload.js';
import { modelParams, problems } from '../schemas.js';
import { refOf, type App, type Services } from '../services.js';

const tags = ['models'];

export function allocationRoutes(app: App, services: Services): void {
  app.post(
    '/v1/models/:id/portfolio',
    {
      config: { rawBody: true },
      schema: {
        operationId: 'buildPortfolio',
        tags,
        summary: 'Build a portfolio from a model’s forecast',
        params: modelParams,
        body: portfolioRequestSchema,
        response: { 200: portfolioSchema, ...problems },
      },
    },
    (request, reply) =>
      callModel(services, reply, refOf(request), portfolioCall, readNamedBody(portfolioRequestSchema, request.body)),
  );

  void app.register(async (scope: App) => riskRoute(scope, services));
}

async function riskRoute(scope: App, services: Services): Promise<void> {
  await scope.register(multipart);
  scope.post(
    '/v1/models/:id/risk',
    {
      config: { rawBody: true },
      // The query is a file's alone. The body's schema documents its JSON form, and lets bytes pass.
      preValidation: async (request) => {
        if (holdsFile(request)) request.body ??= Buffer.alloc(0) as never;
        else request.query = {};
      },
      schema: {
        operationId: 'measureRisk',
        tags,
        summary: 'Measure a portfolio’s risk',
        description:
          'Takes JSON, or a positions file with its options in the query. In a multipart form the file is the part `file`, and the part `request` may hold further JSON, such as scenarios or a benchmark. The query does not apply to a JSON body.',
        params: modelParams,
        querystring: positionsQuery,
        body: riskRequestSchema,
        response: { 200: riskSchema, ...problems },
      },
    },
    async (request, reply) => {
      const model = refOf(request);
      const input = holdsFile(request)
        ? await readPositions(services, request, reply, model)
        : readNamedBody(riskRequestSchema, request.body);
      return callModel(services, reply, model, riskCall, input);
    },
  );
}
