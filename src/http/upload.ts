// Takes in an upload, raw or multipart, and has a thread read it.
import type { Readable } from 'node:stream';
import multipart from '@fastify/multipart';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { codedError, CovariaError } from '../core/errors.js';
import { LIMITS } from '../ingest/options.js';
import type { NamedFile } from '../ingest/read.js';
import { badOption, quote, requireWithin } from '../ingest/report.js';
import { isGzipped } from './gzip.js';
import { waitWithin, type App, type Services } from './services.js';
import type { ApiHandlers } from './thread.js';

const READ_SECONDS = 300;

/** A stream of at most `most` bytes in one buffer. Memory that is never written costs nothing, and no chunk is kept. */
async function gather(stream: Readable, most: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafeSlow(most);
  let size = 0;
  for await (const chunk of stream.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    requireWithin('bytes', size + chunk.length);
    size += chunk.copy(bytes, size);
  }
  return size < most / 2 ? Buffer.from(new Uint8Array(bytes.subarray(0, size)).buffer) : bytes.subarray(0, size);
}

/** The most bytes that the body can have, once unpacked. */
function declaredLength(request: FastifyRequest): number {
  const length = Number(request.headers['content-length'] ?? LIMITS.bytes);
  requireWithin('bytes', length);
  return isGzipped(request) ? LIMITS.bytes : length;
}

/** Makes the routes of a scope take any body as bytes, or as a form that `readUpload` goes through. */
export async function acceptUploads(scope: App): Promise<void> {
  scope.removeAllContentTypeParsers();
  scope.addContentTypeParser('*', async (request: FastifyRequest, body: Readable) =>
    gather(body, declaredLength(request)).catch((error: Error) => {
      if (error instanceof CovariaError) throw error;
      return badOption(`The upload broke off: ${error.message}.`);
    }),
  );
  await scope.register(multipart);
}

/** The files of a form, and its fields as further options. */
async function readForm(request: FastifyRequest, query: object): Promise<{ files: NamedFile[]; options: object }> {
  const length = declaredLength(request);
  const files: NamedFile[] = [];
  const options = new Map<string, unknown>(Object.entries(query));
  const limits = { fileSize: Infinity, fields: 30, fieldSize: 4096 };
  let size = 0;
  try {
    for await (const part of request.parts({ limits })) {
      if (part.type === 'file') {
        requireWithin('files', files.length + 1);
        const bytes = await gather(part.file, length);
        requireWithin('bytes', (size += bytes.length));
        // Browsers call a part without a file name "blob".
        files.push({ bytes, name: ['blob', '-'].includes(part.filename) ? undefined : part.filename });
      } else if (part.fieldname === 'file')
        badOption('The field "file" holds text. Send it as a file, as curl -F file=@prices.csv does.');
      else if (String(options.get(part.fieldname) ?? part.value) === String(part.value))
        options.set(part.fieldname, part.value);
      else badOption(`${quote(part.fieldname)} is given twice, with different values.`);
    }
  } catch (error) {
    if (error instanceof CovariaError) throw error;
    badOption(`The multipart form is malformed: ${(error as Error).message}.`);
  }
  return { files, options: Object.fromEntries(options) };
}

/** Has a thread's handler read the files. `parse` makes its options of the query and the form's fields. */
export async function readUpload<Name extends 'upload' | 'update'>(
  services: Services,
  reply: FastifyReply,
  handler: Name,
  parse: (options: object) => object = (options) => options,
): Promise<Awaited<ReturnType<ApiHandlers[Name]>>> {
  const { request } = reply;
  const query = request.query as object;
  const upload = request.isMultipart()
    ? await readForm(request, query)
    : { files: [{ bytes: request.body as Buffer }], options: query };
  if (upload.files.every(({ bytes }) => bytes.length === 0))
    badOption('The upload is empty. Send a file as the body, or as a part of a multipart form.');
  // Each file has its memory to itself, and moves to the thread without a copy.
  const transferList = upload.files
    .filter(({ bytes }) => bytes.length > 0)
    .map(({ bytes }) => bytes.buffer as ArrayBuffer);
  const input = { ...upload, options: parse(upload.options) } as Parameters<ApiHandlers[Name]>[0];
  return readWithinLimits(services, reply, (signal) => services.threads.run(handler, input, { signal, transferList }));
}

/** Waits for a thread that reads a file, and explains it if time or memory runs out. */
export function readWithinLimits<Result>(
  services: Services,
  reply: FastifyReply,
  read: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  return waitWithin(services, reply, 1000 * READ_SECONDS, (signal) =>
    read(signal).catch((error: unknown) => {
      if ((error as { cause?: { code?: string } }).cause?.code === 'ERR_WORKER_OUT_OF_MEMORY')
        throw codedError('too-large', 'Reading the file took too much memory. Send it as plain CSV, or in parts.');
      if (!signal.aborted) throw error;
      if (services.closing.aborted)
        throw codedError('stopping', 'The service is stopping. Upload again.', { retryAfterSeconds: 5 });
      throw codedError('too-large', `The file was not read within ${READ_SECONDS} s, which is the limit.`);
    }),
  );
}
