import type { FastifyReply } from 'fastify';
import { hasEnded, type Job } from '../store/jobs.js';
import type { Ref } from '../store/keys.js';
import { waitWithin, type Services } from './services.js';

const KEEP_ALIVE_MS = 15_000;

/** Sends the job whenever it changes, as an event named after its status, until it ends. */
export async function streamJob(services: Services, ref: Ref, reply: FastifyReply): Promise<void> {
  const { jobs, signals } = services.store;
  // An unknown job is a plain 404, before the stream opens.
  let first: Job | undefined = await jobs.get(ref);
  reply
    .headers({ 'content-type': 'text/event-stream', 'cache-control': 'no-store', 'x-accel-buffering': 'no' })
    .hijack();
  const stream = reply.raw.writeHead(200, reply.getHeaders() as Record<string, string>);
  const keepAlive = setInterval(() => stream.write(': waiting\n\n'), KEEP_ALIVE_MS);
  let sent = '';
  const look = async (): Promise<true | undefined> => {
    const job = first ?? (await jobs.get(ref));
    first = undefined;
    const event = `event: ${job.status}\ndata: ${JSON.stringify(job)}\n\n`;
    if (event !== sent) stream.write((sent = event));
    return hasEnded(job) || undefined;
  };
  // If the store goes away the stream just closes, and an EventSource connects again.
  await waitWithin(services, reply, undefined, (stop) => signals.until(ref.id, look, stop)).catch(() => undefined);
  clearInterval(keepAlive);
  stream.end();
}
