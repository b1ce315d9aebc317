// The routes that change a live model, and the journal of those changes.
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { codedError } from '../../core/errors.js';
import { parseJson } from '../../core/json.js';
import { validate } from '../../core/validate.js';
import { badOption, quote } from '../../ingest/report.js';
import { answerShape } from '../../live/call.js';
import { fileUpdateSchema } from '../../live/update/file.js';
import { changeSchema } from '../../live/journal/entries.js';
import { readChanges } from '../../live/journal/changes.js';
import { readThrough } from '../../live/journal/reading.js';
import { observationsSchema, observeCall, type Observations } from '../../live/update/observe.js';
import { callModel } from '../call-model.js';
import { queryShape } from '../query.js';
import { modelParams, pageOf, pageQuery, problems, queryBoolean, queryInteger } from '../schemas.js';
import { refOf, type App, type Services } from '../services.js';
import { acceptUploads, readUpload } from '../upload.js';
import { schemaOf, urlOf } from './calls.js';

const tags = ['models'];
const JSON_BYTES = 4 * 2 ** 20;

const observeHeaders = z.looseObject({
  'idempotency-key': z
    .string()
    .min(1)
    .max(255)
    .optional()
    .describe('Rows sent again under the same key are not applied again. Dated rows need none.'),
});

const page = pageOf(changeSchema);
const journalSchema = page.extend({ modelId: answerShape.modelId }).describe(page.description as string);

const { shape } = fileUpdateSchema;
const flag = ({ description }: z.ZodType): z.ZodOptional<typeof queryBoolean> =>
  queryBoolean.optional().describe(description as string);

/** A file's options. With a JSON body, those that the body could hold apply too. */
const observeQuery = z.looseObject({
  ...shape,
  missing: shape.missing
    .unwrap()
    .optional()
    .describe(shape.missing.description as string),
  revise: flag(shape.revise),
  adjusted: flag(shape.adjusted),
  ...queryShape({ remove: shape.remove }),
  actions: z.string().optional().describe('With a file: the body’s actions, as JSON text.'),
  confirm: z.string().optional().describe('With a file: the body’s confirm, as JSON text.'),
  dryRun: flag(shape.dryRun),
  expectedVersion: queryInteger(1, Number.MAX_SAFE_INTEGER)
    .optional()
    .describe(shape.expectedVersion.description as string),
  horizon: queryInteger(1, 1000).optional().describe('The number of periods ahead.'),
});

/** A body is JSON whatever its content type, unless the query says what a file holds or it plainly is one. */
function isFile(request: FastifyRequest): boolean {
  if (request.isMultipart()) return true;
  const body = request.body as Buffer;
  const object = /^\s*\{/.test(body.toString('utf8', 0, 64).replace(/^\uFEFF/, ''));
  if ('kind' in (request.query as object))
    return !(
      object && /"(values"\s*:\s*\[\s*\[|(actions|remove|confirm)"\s*:\s*\[)/.test(body.toString('utf8', 0, JSON_BYTES))
    );
  return !object && body.length > 0 && !request.headers['content-type']?.includes('json');
}

function readJson({ body, query }: FastifyRequest): Observations {
  const bytes = body as Buffer;
  if (bytes.length > JSON_BYTES)
    throw codedError(
      'too-large',
      `The body is over the limit of ${JSON_BYTES / 2 ** 20} MB for JSON. Send it as a file.`,
    );
  const sent = bytes.length > 0 ? parseJson(bytes) : undefined;
  const beside = Object.entries(query as object).filter(([key]) => key in observationsSchema.shape);
  if (beside.length === 0) return validate(observationsSchema, sent);
  const [key] = beside.find(([name, value]) => (Reflect.get(Object(sent), name) ?? value) !== value) ?? [];
  if (key) badOption(`${quote(key)} is given twice, with different values.`);
  return validate(observationsSchema, { ...Object.fromEntries(beside), ...(sent as object) });
}

async function readObservations(
  services: Services,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<Observations> {
  if (!isFile(request)) return readJson(request);
  return readUpload(services, reply, 'update', (options) => validate(observeQuery, options));
}

export async function updateRoutes(app: App, services: Services): Promise<void> {
  const { models } = services.store;

  await app.register(async (scope: App) => {
    await acceptUploads(scope);
    scope.post(
      urlOf(observeCall),
      {
        // The body's schema documents its JSON form, and lets bytes pass.
        preValidation: async (request) => void (request.body ??= Buffer.alloc(0)),
        schema: { ...schemaOf(observeCall), headers: observeHeaders, querystring: observeQuery },
      },
      async (request, reply) => {
        const rows = await readObservations(services, request, reply);
        return callModel(services, reply, refOf(request), observeCall, {
          ...rows,
          idempotencyKey: request.headers['idempotency-key'],
        });
      },
    );
  });

  app.get(
    '/v1/models/:id/journal',
    {
      schema: {
        operationId: 'getJournal',
        tags,
        summary: 'List the changes to a model',
        params: modelParams,
        querystring: pageQuery,
        response: { 200: journalSchema, ...problems },
      },
    },
    async (request) => {
      const { ref, head } = await models.open(refOf(request));
      const changes = await readThrough(readChanges(head, request.query), (names) => models.values(ref, names));
      return { modelId: ref.id, ...changes };
    },
  );
}
