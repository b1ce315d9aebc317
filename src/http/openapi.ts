import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import { jsonSchemaTransform, jsonSchemaTransformObject } from 'fastify-type-provider-zod';
import { tidyComponents, typeModelFields } from './document/components.js';
import type { ApiDocument } from './document/model.js';
import { illustrate } from './document/operations.js';
import { makePortable } from './document/portable.js';
import type { App } from './services.js';

const DESCRIPTION = `Estimates and forecasts the covariance of asset returns.

Upload a dataset, submit a job, and fetch its result. A fit leaves a model, which takes new rows and answers with \
forecasts, portfolios and risk. To try that here, run the first example of \`POST /v1/jobs\`: the examples under \
models ask the model that it makes. The ids of datasets and jobs in examples are made up, so put in your own.

Matrices are lists of rows in the order of \`assets\`. Results are per period, in the unit of the stored returns. \
Unknown fields in a request are refused, and a reply may gain fields. An error is \`application/problem+json\` with a stable \`code\`.`;

const TAGS = [
  { name: 'datasets', description: 'Stored panels of prices or returns.' },
  { name: 'jobs', description: 'Computations that run on the workers.' },
  { name: 'models', description: 'Fitted models, kept up to date row by row.' },
  { name: 'operations', description: 'Health and monitoring.' },
];

/** Swagger UI sets style attributes and draws icons from data URLs. It loads nothing from elsewhere. */
const VIEWER_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "frame-ancestors 'none'",
].join('; ');

function finish(generated: object): object {
  // A copy, since the generator shares objects between operations.
  const document = JSON.parse(JSON.stringify(generated)) as ApiDocument;
  typeModelFields(document);
  illustrate(document);
  return makePortable(tidyComponents(document));
}

/** Collects the routes registered after it into a document at /openapi.json, with a viewer at /docs. */
export async function documentApi(app: App): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Covaria', version: '1', description: DESCRIPTION, license: { name: 'MIT', identifier: 'MIT' } },
      servers: [{ url: '/' }],
      tags: TAGS,
      components: { securitySchemes: { apiKey: { type: 'http', scheme: 'bearer' } } },
      security: [{ apiKey: [] }, {}],
    },
    transform: jsonSchemaTransform,
    transformObject: (input) => finish(jsonSchemaTransformObject(input)),
  });
  await app.register(swaggerUi, {
    routePrefix: '/docs',
    staticCSP: VIEWER_POLICY,
    theme: { title: 'Covaria API' },
    uiConfig: { layout: 'BaseLayout' },
  });
  app.get('/openapi.json', { schema: { hide: true } }, () => app.swagger());
}
