// Takes in a positions file, raw or multipart, and has a thread read it.
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { codedError, CovariaError } from '../core/errors.js';
import { validate } from '../core/validate.js';
import { holdingsOptionsSchema } from '../ingest/holdings/options.js';
import { badOption, quote } from '../ingest/report.js';
import { riskRequestSchema, type RiskInput } from '../book/request.js';
import type { Ref } from '../store/keys.js';
import { parseNamedBody } from './named-body.js';
import { queryShape } from './query.js';
import type { Services } from './services.js';
import { readWithinLimits } from './upload.js';

/** As for any other body. */
const MOST_BYTES = 4 * 2 ** 20;

/** The fields of a request that need no JSON. None has a default here, so that a form's `request` can give it. */
const PLAIN_FIELDS = Object.entries<z.ZodType>(riskRequestSchema.shape).flatMap(
  ([key, field]): [string, z.ZodType][] => {
    const inner = (field as z.ZodOptional).unwrap() as z.ZodType;
    const plain = ['number', 'string', 'enum', 'boolean'].includes(inner.def.type) || key === 'asOf' || key === 'by';
    return plain ? [[key, inner.optional().describe(field.description as string)]] : [];
  },
);

export const positionsQuery = z
  .strictObject({ ...queryShape(Object.fromEntries(PLAIN_FIELDS)), ...holdingsOptionsSchema.shape })
  .partial();

/** A body is JSON if its type says so, or else if it starts as an object or a list does. */
export function holdsFile(request: FastifyRequest): boolean {
  if (request.isMultipart()) return true;
  if (!(request.body instanceof Buffer) || /json/i.test(request.headers['content-type'] ?? '')) return false;
  return !/^\uFEFF?\s*(?:[{[]|$)/.test(request.body.toString('utf8', 0, 4096));
}

export async function readParts(request: FastifyRequest): Promise<Map<string, Buffer>> {
  const parts = new Map<string, Buffer>();
  const limits = { fileSize: MOST_BYTES, fieldSize: MOST_BYTES, parts: 30 };
  const tooLarge = codedError('too-large', 'A positions file and its request may have 4 MiB.');
  let size = 0;
  try {
    for await (const part of request.parts({ limits })) {
      if (parts.has(part.fieldname)) badOption(`The form has ${quote(part.fieldname)} twice.`);
      const bytes =
        part.type === 'file'
          ? await part.toBuffer()
          : Buffer.from(typeof part.value === 'string' ? part.value : JSON.stringify(part.value));
      if ((size += bytes.length) >= MOST_BYTES) throw tooLarge;
      parts.set(part.fieldname, bytes);
    }
  } catch (error) {
    if (error instanceof CovariaError) throw error;
    if ((error as { code?: string }).code === 'FST_REQ_FILE_TOO_LARGE') throw tooLarge;
    badOption(`The multipart form is malformed: ${(error as Error).message}.`);
  }
  return parts;
}

/** The file of a form, with its other fields and those of its `request` added to the query's. */
async function readForm(request: FastifyRequest, query: object): Promise<{ bytes: Uint8Array; options: object }> {
  const { file, request: json, ...fields } = Object.fromEntries(await readParts(request));
  if (!file) badOption('The form has no part "file". Send one, as curl -F file=@book.csv does.');
  const texts = Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, value.toString()]));
  const further = json ? validate(z.looseObject({}), parseNamedBody(json)) : {};
  const options = new Map<string, unknown>();
  for (const [key, value] of [query, validate(positionsQuery, texts), further].flatMap(Object.entries)) {
    if (JSON.stringify(options.get(key) ?? value) !== JSON.stringify(value))
      badOption(`${quote(key)} is given twice, with different values.`);
    options.set(key, value);
  }
  return { bytes: file, options: Object.fromEntries(options) };
}

export async function readPositions(
  services: Services,
  request: FastifyRequest,
  reply: FastifyReply,
  model: Ref,
  query: object,
): Promise<RiskInput> {
  const upload = request.isMultipart()
    ? await readForm(request, query)
    : { bytes: request.body as Buffer, options: query };
  const assets = await services.store.models.assets(model);
  return readWithinLimits(services, reply, (signal) =>
    services.threads.run('positions', { ...upload, assets }, { signal }),
  );
}
