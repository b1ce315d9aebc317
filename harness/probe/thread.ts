// A compute thread that also knows a job type whose tasks spin, fail or crash to order, and whose simulations never end.
import { appendFileSync, existsSync } from 'node:fs';
import { z } from 'zod';
import type { Task, TaskFailure } from '../../src/core/context.js';
import { CovariaError } from '../../src/core/errors.js';
import type { JobRequest, JobType } from '../../src/jobs/job-type.js';
import { jobTypes } from '../../src/jobs/registry.js';
import { riskCall } from '../../src/questions/risk.js';

export { default } from '../../workers/thread.js';

interface Order {
  fault?: 'refuse' | 'bug' | 'crash' | 'exhaust-heap' | 'kill-worker';
  spinMs?: number;
  /** A file whose appearance ends the spinning early. */
  spinUntil?: string;
  /** Whether it spins without the short sleeps that spare the machine. */
  tight?: boolean;
}

export interface ProbeOrders {
  /** For the job's own code, and for each task of each call of `map`. */
  own?: Order;
  rounds?: Order[][];
  /** Whether the rounds use `mapSettled`. */
  settle?: boolean;
  /** A file in which each run is noted. */
  journal?: string;
}

const NEVER_SET = new Int32Array(new SharedArrayBuffer(4));

function act({ fault, spinMs = 0, spinUntil, tight }: Order, label: string, journal?: string): void {
  if (journal) appendFileSync(journal, `${label} ${process.pid}\n`);
  if (fault === 'refuse') throw new CovariaError('probe-refused', 'As ordered.');
  if (fault === 'bug') throw new TypeError('a secret detail');
  if (fault === 'crash') process.exit(1);
  if (fault === 'exhaust-heap') for (const hoard: number[][] = []; ;) hoard.push(Array<number>(1e4).fill(0.5));
  if (fault === 'kill-worker') process.kill(process.pid, 'SIGKILL');
  for (const end = Date.now() + spinMs; Date.now() < end && !(spinUntil && existsSync(spinUntil));)
    if (!tight) Atomics.wait(NEVER_SET, 0, 0, 5);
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
  async run({ own = {}, rounds = [], settle, journal }, _, context) {
    act(own, 'own', journal);
    let values: (number | TaskFailure)[] = [0];
    for (const [round, orders] of rounds.entries()) {
      const inputs = orders.map((order, position) => ({ order, label: `${round}:${position}` }));
      const carried = Math.max(...values.filter((value) => typeof value === 'number'));
      values = await context[settle ? 'mapSettled' : 'map'](step, inputs, { carried, journal }, [
        round / rounds.length,
        (round + 1) / rounds.length,
      ]);
    }
    return { result: { values } };
  },
};

(jobTypes as JobType[]).push(probe);

const measure = riskCall.run;
riskCall.run = (model, input, extras) => {
  if (input.method === 'monte-carlo') act({ spinMs: 600_000 }, 'simulation');
  return measure(model, input, extras);
};
