import { pino } from 'pino';
import { readSettings } from '../../src/service/settings.js';
import type { Job } from '../../src/store/jobs.js';
import { DEFAULT_TENANT } from '../../src/store/keys.js';
import type { JobLane } from '../../src/store/queues.js';
import { Store } from '../../src/store/store.js';
import { Launched, type Environment } from '../processes.js';
import type { ProbeOrders } from './thread.js';

export async function openStore(redisUrl: string): Promise<Store> {
  const store = new Store(readSettings({ REDIS_URL: redisUrl }), 'worker', pino({ level: 'silent' }));
  await store.connected();
  return store;
}

export async function startProbeWorker(redisUrl: string, environment: Environment = {}): Promise<Launched> {
  const worker = new Launched(['dist/harness/probe/worker.js'], {
    REDIS_URL: redisUrl,
    COVARIA_DRAIN_SECONDS: 0,
    ...environment,
  });
  await worker.waitFor(/worker ready/);
  return worker;
}

export interface ProbePlace {
  /** Without it, as if the API had died halfway. */
  queue?: boolean;
  tenant?: string;
  lane?: JobLane;
}

/** Straight into the store, since the API knows no such job. */
export async function submitProbe(
  store: Store,
  orders: ProbeOrders,
  { queue = true, tenant = DEFAULT_TENANT, lane = 'jobs' }: ProbePlace = {},
): Promise<Job> {
  const job = await store.jobs.create(tenant, { request: { type: 'probe', ...orders }, lane, requestId: 'probe' });
  if (queue) await store.queues.addJob(lane, { tenant, id: job.id });
  return job;
}
