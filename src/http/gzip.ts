// Gzip in both directions. Node packs and unpacks off the event loop.
import { pipeline, Readable } from 'node:stream';
import { constants, createGunzip, createGzip } from 'node:zlib';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { codedError } from '../core/errors.js';
import type { App } from './services.js';

/** A smaller reply is sent sooner than it is packed. */
const LEAST_BYTES = 16 * 1024;
/** Arrow holds raw doubles, which shrink by only a few per cent. */
const TEXT = /^(application\/json|text\/csv)\b/;
const PACKING = { level: constants.Z_BEST_SPEED, chunkSize: 2 ** 18 };

export const isGzipped = ({ headers }: FastifyRequest): boolean =>
  /^(x-)?gzip$/i.test(headers['content-encoding'] ?? '');

function acceptsGzip({ headers }: FastifyRequest): boolean {
  const weightOf = (coding: string): string | undefined =>
    new RegExp(`(?:^|,)\\s*${coding}\\s*(?:;\\s*q=([\\d.]+))?\\s*(?:,|$)`, 'i')
      .exec(headers['accept-encoding'] ?? '')
      ?.map((part) => part ?? '1')[1];
  return Number(weightOf('gzip') ?? weightOf('\\*')) > 0;
}

/** A route's limit on its body applies to what comes out of this. */
async function unpack(request: FastifyRequest, reply: FastifyReply, body: Readable): Promise<Readable> {
  const { 'content-encoding': coding = '', 'content-type': type = '' } = request.headers;
  if (!/gzip|deflate|compress|zstd|\bbr\b/i.test(coding)) return body;
  if (!isGzipped(request) || /^multipart\//i.test(type)) {
    reply.header('accept-encoding', 'gzip');
    const detail = 'A body may be packed with gzip alone. In a multipart form, pack the files and not the form.';
    throw codedError('unsupported-encoding', detail);
  }
  // Fastify compares this count with the Content-Length.
  const unpacked = Object.assign(createGunzip(), { receivedEncodedLength: 0 });
  body.on('data', ({ length }: Buffer) => (unpacked.receivedEncodedLength += length));
  body.on('error', (error) => unpacked.destroy(error));
  // A body that is refused halfway is not unpacked any further, and the rest of it is passed over.
  reply.raw.once('close', () => unpacked.destroy());
  unpacked.on('error', () => undefined).once('close', () => body.unpipe(unpacked).resume());
  return body.pipe(unpacked);
}

async function pack(request: FastifyRequest, reply: FastifyReply, body: unknown): Promise<unknown> {
  const whole = typeof body === 'string' || body instanceof Buffer;
  const large = whole ? body.length >= LEAST_BYTES : body instanceof Readable;
  // A static file has a tag and ranges, which are those of its own bytes.
  if (!large || !TEXT.test(String(reply.getHeader('content-type'))) || reply.hasHeader('etag')) return body;
  reply.header('vary', 'Accept-Encoding');
  if (request.method === 'HEAD' || !acceptsGzip(request)) return body;
  reply.header('content-encoding', 'gzip').removeHeader('content-length');
  return whole ? createGzip(PACKING).end(body) : pipeline(body as Readable, createGzip(PACKING), () => undefined);
}

export function offerGzip(app: App): void {
  app.addHook('preParsing', unpack).addHook('onSend', pack);
}
