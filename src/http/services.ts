import type { FastifyBaseLogger, FastifyInstance, FastifyReply, RawServerDefault } from 'fastify';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { ModelCache } from '../calls/cache.js';
import { isFactored } from '../core/encoding.js';
import type { Settings } from '../service/settings.js';
import type { Ref } from '../store/keys.js';
import { toBuffer } from '../store/script.js';
import type { Store } from '../store/store.js';
import type { ThreadPool } from '../threads/pool.js';
import { contentTypeOf, type Format } from './format.js';
import type { Metrics } from './metrics.js';
import { handlers, type ApiHandlers } from './thread.js';

declare module 'fastify' {
  interface FastifyRequest {
    tenant: string;
  }
  interface FastifyContextConfig {
    /** The route reads its body itself, as bytes; its body schema only documents it. */
    rawBody?: boolean;
    /** Who may call it. The default is `tenant` under /v1, `admin` under /admin, and elsewhere `public`. */
    access?: 'public' | 'tenant' | 'admin';
  }
}

export type App = FastifyInstance<
  RawServerDefault,
  IncomingMessage,
  ServerResponse,
  FastifyBaseLogger,
  ZodTypeProvider
>;

/** What the routes work with. */
export interface Services {
  settings: Settings;
  store: Store;
  threads: ThreadPool<ApiHandlers>;
  metrics: Metrics;
  /** The small models whose instant calls run in this process. */
  cache: ModelCache;
  /** Aborts when the API stops, which ends every wait. */
  closing: AbortSignal;
}

const IN_PLACE_BYTES = 32 * 1024;

/** Runs a handler in place if its bytes are few, and else on a thread. */
export async function offload<
  Name extends Exclude<keyof ApiHandlers, 'upload' | 'update' | 'positions' | 'renderArrow'>,
>(
  { threads }: Services,
  name: Name,
  input: Parameters<ApiHandlers[Name]>[0],
): Promise<Awaited<ReturnType<ApiHandlers[Name]>>> {
  const bytes = input.bytes as Uint8Array;
  if (bytes.length > IN_PLACE_BYTES || (name === 'render' && isFactored(bytes))) return threads.run(name, input);
  return handlers[name](input as never) as Awaited<ReturnType<ApiHandlers[Name]>>;
}

/** Sends a body that is already rendered. Its type is `never` so that it suits any route's response schema. */
export function sendBytes(reply: FastifyReply, bytes: Uint8Array, format: Format = 'json'): never {
  return reply.type(contentTypeOf(format)).send(toBuffer(bytes)) as never;
}

export function refOf(request: { tenant: string; params: { id: string } }): Ref {
  return { tenant: request.tenant, id: request.params.id };
}

/** Runs a wait whose signal aborts when the time is up, the caller hangs up or the API stops. */
export async function waitWithin<Result>(
  { closing }: Services,
  reply: FastifyReply,
  milliseconds: number | undefined,
  wait: (stop: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  const timer = milliseconds === undefined ? undefined : setTimeout(abort, milliseconds);
  if (closing.aborted || reply.raw.destroyed) abort();
  closing.addEventListener('abort', abort);
  reply.raw.once('close', abort);
  try {
    return await wait(controller.signal);
  } finally {
    clearTimeout(timer);
    closing.removeEventListener('abort', abort);
  }
}
