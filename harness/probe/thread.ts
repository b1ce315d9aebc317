// A compute thread that also knows a job type whose tasks spin, fail or crash to order.
import { appendFileSync, existsSync } from 'node:fs';
import { z } from 'zod';
import type { Task } from '../../src/core/context.js';
import { CovariaError } from '../../src/core/errors.js';
import type { JobRequest, JobType } from '../../src/jobs/job-type.js';
import { jobTypes } from '../../src/jobs/registry.js';

export { default } from '../../workers/thread.js';

interface Order {
  fault?: 'refuse' | 'bug' | 'crash';
  spinMs?: number;
  /** A file whose appearance ends the spinning early. */
  spinUntil?: string;
}

export interface ProbeOrders {
  /** For the job's own code, and for each task of each call of `map`. */
  own?: Order;
  rounds?: Order[][];
  /** A file in which each run is noted. */
  journal?: string;
}

function act({ fault, spinMs = 0, spinUntil }: Order, label: string, journal?: string): void {
  if (journal) appendFileSync(journal, `${label} ${process.pid}\n`);
  if (fault === 'refuse') throw new CovariaError('probe-refused', 'As ordered.');
  if (fault === 'bug') throw new TypeError('a secret detail');
  if (fault === 'crash') process.exit(1);
  for (const end = Date.now() + spinMs; Date.now() < end && !(spinUntil && existsSync(spinUntil)););
}

const step: Task<{ order: Order; label: string }, number, { carried: number; journal?: string }> = {
  name: 'probe',
  run({ order, label }, { carried, journal }, { random }) {
    act(order, label, journal);
    return carried + random.uniform();
  },
};

const probe: JobType<JobRequest & ProbeOrders> = {
  name: 'probe',
  request: z.strictObject({ type: z.literal('probe') }),
  result: z.unknown(),
  tasks: [step],
  plan: () => ({ seconds: 1, bytes: 0 }),
  async run({ own = {}, rounds = [], journal }, _, context) {
    act(own, 'own', journal);
    let values = [0];
    for (const [round, orders] of rounds.entries()) {
      const inputs = orders.map((order, position) => ({ order, label: `${round}:${position}` }));
      values = await context.map(step, inputs, { carried: Math.max(...values), journal }, [
        round / rounds.length,
        (round + 1) / rounds.length,
      ]);
    }
    return { result: { values } };
  },
};

(jobTypes as JobType[]).push(probe);
