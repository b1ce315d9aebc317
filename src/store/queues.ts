// BullMQ carries only references. The records they point at hold the data and the truth about a job's state.
import { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { FORMAT_VERSION } from '../core/encoding.js';
import { PREFIX, type Ref } from './keys.js';
import type { Signals } from './signals.js';
import type { TaskRef } from './tasks.js';

export interface CallRef extends Ref {
  call: string;
  callId: string;
  needsHistory?: boolean;
}

/** `quick` holds jobs too small to spread; `live` the calls on fitted models, and `slow` the long ones of those. */
export interface Entries {
  quick: Ref;
  jobs: Ref;
  tasks: TaskRef;
  live: CallRef;
  slow: CallRef;
}
export type Lane = keyof Entries;

export const LANES: readonly Lane[] = ['quick', 'jobs', 'tasks', 'live', 'slow'];
export const QUEUE_PREFIX = `${PREFIX}:queue`;
/** The signal topic that tells workers which lane has new entries. */
export const WORK_TOPIC = 'work';

const MAX_PRIORITY = 2 ** 21 - 1;

export class Queues {
  readonly byLane: Record<Lane, Queue>;

  constructor(
    redis: Redis,
    private readonly signals: Signals,
  ) {
    const open = (lane: Lane): Queue =>
      new Queue(lane, {
        connection: redis,
        prefix: QUEUE_PREFIX,
        skipWaitingForReady: true,
        skipVersionCheck: true,
        streams: { events: { maxLen: 100 } },
        defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
      }).on('error', () => undefined);
    this.byLane = Object.fromEntries(LANES.map((lane) => [lane, open(lane)])) as Record<Lane, Queue>;
  }

  /** Adding what is already queued or running changes nothing. */
  async addJob(lane: 'quick' | 'jobs', { tenant, id }: Ref): Promise<void> {
    await this.byLane[lane].add('job', { format: FORMAT_VERSION, tenant, id }, { jobId: id });
    this.signals.send(WORK_TOPIC, lane);
  }

  /** The k-th task of every job comes before any job's (k + 1)-th, so a large job starves no other. */
  async addTasks(name: string, tasks: TaskRef[]): Promise<void> {
    const entries = tasks.map((task) => ({
      name,
      data: { format: FORMAT_VERSION, ...task },
      opts: { jobId: `${task.id}-${task.round}-${task.position}`, priority: Math.min(task.position + 1, MAX_PRIORITY) },
    }));
    await this.byLane.tasks.addBulk(entries);
    this.signals.send(WORK_TOPIC, 'tasks');
  }

  async addCall(lane: 'live' | 'slow', call: CallRef): Promise<void> {
    await this.byLane[lane].add(call.call, { format: FORMAT_VERSION, ...call }, { jobId: call.callId });
    this.signals.send(WORK_TOPIC, lane);
  }
}
