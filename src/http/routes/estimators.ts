import { z } from 'zod';
import { diagnosticsOf } from '../../estimators/catalogue.js';
import { takesGaps } from '../../estimators/contract/estimator.js';
import { estimators } from '../../estimators/registry.js';
import { problems } from '../schemas.js';
import type { App } from '../services.js';

const jsonSchema = z.record(z.string(), z.unknown());

const entrySchema = z
  .strictObject({
    name: z.string(),
    summary: z.string(),
    dynamic: z.boolean().describe('Whether new rows move its forecast without a refit.'),
    takesGaps: z.boolean().describe('Whether it uses incomplete rows as they are.'),
    options: jsonSchema.describe('The JSON Schema of its options.'),
    parameters: jsonSchema.describe('The JSON Schema of the parameters in its results.'),
    diagnostics: jsonSchema.describe('The JSON Schema of its diagnostics, less `seconds` and `conditionNumber`.'),
  })
  .meta({ id: 'Estimator' });

export function estimatorRoutes(app: App): void {
  const items = estimators.map((estimator) => ({
    name: estimator.name,
    summary: estimator.summary,
    dynamic: estimator.dynamic,
    takesGaps: takesGaps(estimator),
    options: z.toJSONSchema(estimator.options, { io: 'input' }),
    parameters: z.toJSONSchema(estimator.parameters),
    diagnostics: z.toJSONSchema(diagnosticsOf(estimator)),
  }));
  const response = { 200: z.strictObject({ items: z.array(entrySchema) }).describe('Every model.'), ...problems };
  app.get(
    '/v1/estimators',
    {
      schema: { operationId: 'listEstimators', tags: ['jobs'], summary: 'List the models and their options', response },
    },
    () => ({ items }),
  );
}
