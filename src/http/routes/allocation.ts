import { portfolioCall, portfolioRequestSchema, portfolioSchema } from '../../live/portfolio.js';
import { riskCall, riskRequestSchema, riskSchema } from '../../live/risk.js';
import { callModel } from '../call-model.js';
import { readNamedBody } from '../named-body.js';
import { idParams, problems } from '../schemas.js';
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
        params: idParams,
        body: portfolioRequestSchema,
        response: { 200: portfolioSchema, ...problems },
      },
    },
    (request, reply) =>
      callModel(services, reply, refOf(request), portfolioCall, readNamedBody(portfolioRequestSchema, request.body)),
  );

  app.post(
    '/v1/models/:id/risk',
    {
      config: { rawBody: true },
      schema: {
        operationId: 'measureRisk',
        tags,
        summary: 'Measure a portfolio’s risk',
        params: idParams,
        body: riskRequestSchema,
        response: { 200: riskSchema, ...problems },
      },
    },
    (request, reply) =>
      callModel(services, reply, refOf(request), riskCall, readNamedBody(riskRequestSchema, request.body)),
  );
}
