import { z } from 'zod';
import { estimators } from '../../estimators/registry.js';
import { problems } from '../schemas.js';
import type { App } from '../services.js';

const jsonSchema = z.record(z.string(), z.unknown());

const entrySchema = z
  .strictObject({
    name: z.string(),
    summary: z.string(),
    dynamic: z.boolean().describe('Whether new rows move its forecast without a refit.'),
    options: jsonSchema.describe('The JSON Schema of its options.'),
    parameters: jsonSchema.describe('The JSON Schema of the parameters in its results.'),
  })
  .meta({ id: 'Estimator' });

export function estimatorRoutes(app: App): void {
  const items = estimators.map(({ name, summary, dynamic, options, parameters }) => ({
    name,
    summary,
    dynamic,
    options: z.toJSONSchema(options, { io: 'input' }),
    parameters: z.toJSONSchema(parameters),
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
