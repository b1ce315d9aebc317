import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { CovariaError } from '../core/errors.js';
import { storeFault } from '../store/connection.js';
import { hasEnded, type Job } from '../store/jobs.js';
import type { Ref } from '../store/keys.js';
import { sendProblem } from './errors.js';
import { waitWithin, type Services } from './services.js';

const KEEP_ALIVE_MS = 15_000;
const LAST_ID = 'end';
const STREAM_HEADERS = { 'content-type': 'text/event-stream', 'cache-control': 'no-store', 'x-accel-buffering': 'no' };

/** An EventSource gives up for good on any status but 200, so after a passing fault it gets a stream that just ends. */
export function askToReconnect(error: FastifyError, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const fault = error instanceof CovariaError ? error : storeFault(error);
  const { status, retryAfterSeconds = 1 } = fault?.details ?? {};
  if ((status !== 503 && status !== 429) || !request.headers.accept?.includes('text/event-stream'))
    return sendProblem(error, request, reply);
  return reply
    .code(200)
    .headers(STREAM_HEADERS)
    .send(`: ${fault?.code}\nretry: ${1000 * retryAfterSeconds}\n\n`);
}

/** Sends the job whenever it changes, as an event named after its status, until it ends. */
export async function streamJob(services: Services, ref: Ref, reply: FastifyReply): Promise<void> {
  const { jobs, signals } = services.store;
  // An unknown job is a plain 404, before the stream opens.
  let first: Job | undefined = await jobs.get(ref);
  // An EventSource connects again whenever a stream ends, until it gets a 204.
  if (hasEnded(first) && reply.request.headers['last-event-id'] === LAST_ID) return reply.code(204).send();
  reply.headers(STREAM_HEADERS).hijack();
  const stream = reply.raw.writeHead(200, reply.getHeaders() as Record<string, string>);
  const keepAlive = setInterval(() => stream.write(': waiting\n\n'), KEEP_ALIVE_MS);
  let sent = '';
  const look = async (): Promise<true | undefined> => {
    const job = first ?? (await jobs.get(ref));
    first = undefined;
    const event = `event: ${job.status}\ndata: ${JSON.stringify(job)}\n${hasEnded(job) ? `id: ${LAST_ID}\n` : ''}\n`;
    if (event !== sent) stream.write((sent = event));
    return hasEnded(job) || undefined;
  };
  // If the store goes away the stream just closes, and an EventSource connects again.
  await waitWithin(services, reply, undefined, (stop) => signals.until(ref.id, look, stop)).catch(() => undefined);
  clearInterval(keepAlive);
  stream.end();
}
