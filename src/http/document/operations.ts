// Adds examples, and the media types that Zod does not describe, to the operations that the routes declare.
import { isArrow, MEDIA_TYPES, type Format } from '../format.js';
import { datasetExamples } from './dataset-examples.js';
import { ALIAS, IDS } from './example-ids.js';
import { jobExamples } from './job-examples.js';
import { modelExamples } from './model-examples.js';
import {
  REFERENCE,
  text,
  type ApiDocument,
  type Examples,
  type Illustration,
  type Media,
  type Message,
  type Operation,
} from './model.js';

const PATH_IDS: Record<string, string> = { datasets: IDS.dataset, jobs: IDS.fit, models: ALIAS };

const illustrations: Partial<Record<string, Illustration>> = {
  ...datasetExamples,
  ...jobExamples,
  ...modelExamples,
  getHealth: { replies: { alive: { status: 'ok' } } },
  getReadReadiness: { replies: { ready: { status: 'ok' } } },
  getReadiness: { replies: { ready: { status: 'ok', workers: 2 } } },
  getMetrics: { replyTypes: { 'text/plain': text('# TYPE covaria_workers gauge\ncovaria_workers 2\n') } },
};

const FAULT: Message = {
  description: 'A fault of the request (4xx), or of the service or its store (5xx).',
  headers: { 'Retry-After': { description: 'The seconds to wait, with 429 and 503.', schema: { type: 'integer' } } },
  content: {
    'application/problem+json': {
      schema: { $ref: `${REFERENCE}Problem` },
      example: {
        type: 'about:blank',
        title: 'Unauthorized',
        status: 401,
        code: 'unauthorized',
        detail: 'Send a valid API key as "Authorization: Bearer KEY".',
      },
    },
  },
};

function addExamples(message: Message | undefined, json?: Examples, others?: Record<string, Media>): void {
  if (!message?.content) return;
  const media = message.content['application/json'] as Media | undefined;
  if (media && json)
    media.examples = Object.fromEntries(Object.entries(json).map(([name, value]) => [name, { value }]));
  Object.assign(message.content, others);
}

/** Those that the operation's `format` offers. */
function arrowTypes({ parameters = [] }: Operation): Record<string, Media> {
  const formats = (parameters.find(({ name }) => name === 'format')?.schema.enum ?? []) as Format[];
  const description = 'The columns of the CSV. The schema’s metadata `covaria` holds the rest of the answer, as JSON.';
  const media = { schema: { type: 'string', format: 'binary', description } };
  return Object.fromEntries(formats.filter(isArrow).map((format) => [MEDIA_TYPES[format], media]));
}

function illustrateOperation(operation: Operation, path: string, { components }: ApiDocument): void {
  const given = illustrations[operation.operationId] ?? {};
  for (const parameter of operation.parameters ?? [])
    parameter.example =
      given.parameters?.[parameter.name] ?? (parameter.in === 'path' ? PATH_IDS[path.split('/')[2]] : undefined);
  addExamples(operation.requestBody, given.requests, given.requestTypes);
  for (const [name, example] of Object.entries(operation.requestBody?.content?.['application/json']?.examples ?? {}))
    if (Object.values(IDS).some((id) => JSON.stringify(example).includes(id)))
      example.summary = `${name} (put in your own ids)`;
  for (const [status, reply] of Object.entries(operation.responses)) {
    if (!status.startsWith('2')) continue;
    const own = given.byStatus?.[Number(status)];
    addExamples(reply, own?.replies ?? given.replies, { ...given.replyTypes, ...arrowTypes(operation) });
    // The generator has no description for a reply that is a reference.
    const component = reply.content?.['application/json']?.schema.$ref?.slice(REFERENCE.length);
    reply.description = own?.description ?? components.schemas[component ?? '']?.description ?? reply.description;
    if (given.location) reply.headers = { Location: { description: given.location, schema: { type: 'string' } } };
  }
  operation.responses.default = { $ref: '#/components/responses/Fault' } as Message;
}

export function illustrate(document: ApiDocument): void {
  document.components.responses = { Fault: FAULT };
  for (const [path, operations] of Object.entries(document.paths))
    for (const operation of Object.values(operations)) illustrateOperation(operation, path, document);
}
