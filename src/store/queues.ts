// BullMQ carries only references. The records they point at hold the data and the truth about a job's state.
import { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { FORMAT_VERSION } from '../core/encoding.js';
import { DEFAULT_TENANT, keys, PREFIX, type Ref } from './keys.js';
import { script } from './script.js';
import type { Signals } from './signals.js';
import type { SliceRef } from './tasks.js';

/** Of the API process that waits for an answer. Earlier releases gave less. */
export interface ReplyAddress {
  listener?: string;
  /** The most bytes that may be published to it. */
  allowance?: number;
}

export interface CallRef extends Ref, ReplyAddress {
  call: string;
  callId: string;
}

/**
 * Jobs wait by size: `quick` ones are too small to spread, `short` ones take seconds, and `jobs` holds the rest. `live`
 * holds the calls on fitted models, and `slow` the long ones of those.
 */
export interface Entries {
  quick: Ref;
  short: Ref;
  jobs: Ref;
  tasks: SliceRef;
  live: CallRef;
  slow: CallRef;
}
export type Lane = keyof Entries;
export type JobLane = 'quick' | 'short' | 'jobs';
export type CallLane = 'live' | 'slow';

/** Each tenant has a queue of its own in each. */
export const LANES: readonly Lane[] = ['quick', 'short', 'jobs', 'tasks', 'live', 'slow'];
export const QUEUE_PREFIX = `${PREFIX}:queue`;
/** The signal topic that tells workers which queue has new entries. */
export const WORK_TOPIC = 'work';

/** The default tenant's queues have the bare names, under which earlier releases queued every tenant's work. */
export function queueName(lane: Lane, tenant: string = DEFAULT_TENANT): string {
  return tenant === DEFAULT_TENANT ? lane : `${lane}@${tenant}`;
}

export function parseQueueName(name: string): { lane: Lane; tenant: string } {
  const [lane, tenant = DEFAULT_TENANT] = name.split('@');
  return { lane: lane as Lane, tenant };
}

const nonEmptyTenantQueues = script<string[]>(`
  local names = {}
  for _, tenant in ipairs(redis.call('SMEMBERS', a.tenants)) do
    for _, lane in ipairs(a.lanes) do
      local name = lane .. '@' .. tenant
      local key = a.prefix .. ':' .. name
      if redis.call('EXISTS', key .. ':wait', key .. ':active') > 0 then names[#names + 1] = name end
    end
  end
  return names`);

export class Queues {
  private readonly opened = new Map<string, Queue>();

  constructor(
    private readonly redis: Redis,
    private readonly signals: Signals,
  ) {}

  get(name: string): Queue {
    const queue =
      this.opened.get(name) ??
      new Queue(name, {
        connection: this.redis,
        prefix: QUEUE_PREFIX,
        skipWaitingForReady: true,
        skipVersionCheck: true,
        streams: { events: { maxLen: 100 } },
        defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
      }).on('error', () => undefined);
    this.opened.set(name, queue);
    return queue;
  }

  /** The names of the default tenant's queues in these lanes, and of other tenants' that have entries. */
  async inUse(lanes: readonly Lane[]): Promise<string[]> {
    const named = { tenants: keys.tenants, prefix: QUEUE_PREFIX, lanes };
    return [...lanes, ...(await nonEmptyTenantQueues(this.redis, named))];
  }

  /** Adding what is already queued or running changes nothing. */
  async addJob(lane: JobLane, { tenant, id }: Ref): Promise<void> {
    const name = queueName(lane, tenant);
    await this.get(name).add('job', { format: FORMAT_VERSION, tenant, id }, { jobId: id });
    this.signals.send(WORK_TOPIC, name);
  }

  async hasJob(lane: JobLane, { tenant, id }: Ref): Promise<boolean> {
    const places = [queueName(lane, tenant), lane].map((name) => `${QUEUE_PREFIX}:${name}:${id}`);
    return (await this.redis.exists(places)) > 0;
  }

  /** Queues time slices of one job: at the front if they carry credit, and else at the back. */
  async addSlices(slices: SliceRef[]): Promise<void> {
    if (slices.length === 0) return;
    const name = queueName('tasks', slices[0].tenant);
    const entries = slices.map((slice) => ({
      name: 'slice',
      data: { format: FORMAT_VERSION, ...slice },
      opts: { jobId: `${slice.id}-${slice.release}-${slice.round}-${slice.position}`, lifo: Boolean(slice.creditMs) },
    }));
    await this.get(name).addBulk(entries);
    this.signals.send(WORK_TOPIC, name);
  }

  /** Whether any worker is running tasks of the job. */
  async hasActiveSlice({ tenant, id }: Ref): Promise<boolean> {
    const active = await this.get(queueName('tasks', tenant)).getRanges(['active'], 0, -1);
    return active.some((entry) => entry.startsWith(id));
  }

  async addCall(lane: CallLane, call: CallRef): Promise<void> {
    const name = queueName(lane, call.tenant);
    await this.get(name).add(call.call, { format: FORMAT_VERSION, ...call }, { jobId: call.callId });
    this.signals.send(WORK_TOPIC, name);
  }
}
