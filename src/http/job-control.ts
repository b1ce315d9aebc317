// Waits for jobs and cancels them.
import type { FastifyReply } from 'fastify';
import { codedError } from '../core/errors.js';
import { hasEnded, type Job } from '../store/jobs.js';
import type { Ref } from '../store/keys.js';
import { waitWithin, type Services } from './services.js';

export const LONGEST_WAIT_SECONDS = 120;

/** The job as soon as it ends, or as it stands when the wait that the Prefer header asks for is over. */
export async function awaitJob(services: Services, reply: FastifyReply, ref: Ref, prefer?: string): Promise<Job> {
  const { jobs, signals } = services.store;
  const seconds = Math.min(LONGEST_WAIT_SECONDS, Number(/\bwait\s*=\s*"?(\d+(\.\d+)?)/i.exec(prefer ?? '')?.[1] ?? 0));
  if (seconds === 0) return jobs.get(ref);
  reply.header('preference-applied', `wait=${seconds}`);
  return waitWithin(services, reply, 1000 * seconds, async (stop) => {
    const look = async (): Promise<Job | undefined> => {
      const last = stop.aborted;
      const job = await jobs.get(ref);
      return hasEnded(job) || last ? job : undefined;
    };
    return (await signals.until(ref.id, look, stop, (detail) => detail === 'ended')) ?? jobs.get(ref);
  });
}

export async function cancelJob({ store: { jobs } }: Services, ref: Ref): Promise<Job> {
  await jobs.finish(ref, { status: 'cancelled' });
  const job = await jobs.get(ref);
  if (job.status === 'cancelled') return job;
  const done = hasEnded(job) ? job.status : 'changed its model';
  throw codedError('job-ended', `The job has already ${done}, so it cannot be cancelled.`);
}
