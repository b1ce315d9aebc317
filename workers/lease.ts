import { randomUUID } from 'node:crypto';
import { createRedisBackend, Worker, type Job } from 'bullmq';
import type { Redis } from 'ioredis';
import { QUEUE_PREFIX, type Entries, type Lane } from '../src/store/queues.js';

/** A dead worker's entry is back in its queue after the lock's life plus at most two checks. */
const LOCK_MS = 6000;
const STALL_CHECK_MS = 1500;
const RENEW_MS = 1000;

/** Why a computation was stopped, where that is not its job's failure. */
export class Interruption extends Error {
  constructor(readonly why: 'ended' | 'shutdown' | 'lock-lost') {
    super(why);
  }
}

/** One queue entry in this worker's hands. Its lock is renewed until it is settled. */
export class Lease<Data> {
  private readonly controller = new AbortController();
  private readonly renewal: NodeJS.Timeout;
  private isWanted = (): Promise<boolean> => Promise.resolve(true);

  constructor(
    private readonly entry: Job<Data>,
    private readonly token: string,
  ) {
    this.renewal = setInterval(() => void this.renew().catch(() => undefined), RENEW_MS);
  }

  private async renew(): Promise<void> {
    const [held, wanted] = await Promise.all([this.entry.extendLock(this.token, LOCK_MS), this.isWanted()]);
    if (!wanted || !held) this.abort(new Interruption(wanted ? 'lock-lost' : 'ended'));
  }

  /** Asks with each renewal whether the work is still wanted, and aborts it if not. */
  keepWhile(isWanted: () => Promise<boolean>): void {
    this.isWanted = isWanted;
  }

  get data(): Data {
    return this.entry.data;
  }

  /** How long the entry was in its queue. */
  get waitedMs(): number {
    return Math.max(0, (this.entry.processedOn ?? 0) - this.entry.timestamp);
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  abort(reason: Error): void {
    this.controller.abort(reason);
  }

  /** Removes the entry, or hands it back to its queue. If that fails, the stall check hands it back. */
  async settle(how: 'done' | 'hand-back'): Promise<void> {
    clearInterval(this.renewal);
    const moved =
      how === 'done' ? this.entry.moveToCompleted(null, this.token, false) : this.entry.moveToWait(this.token);
    await moved.catch(() => undefined);
  }
}

/** Takes entries from one BullMQ queue on request, so a busy worker never holds one that another could run. */
export class QueueReader {
  private readonly worker: Worker<Entries[Lane]>;

  constructor(
    readonly name: string,
    redis: Redis,
    onStalled: () => void,
  ) {
    // Our own records bound the retries, so BullMQ never gives an entry up.
    const options = {
      connection: redis,
      prefix: QUEUE_PREFIX,
      lockDuration: LOCK_MS,
      stalledInterval: STALL_CHECK_MS,
      maxStalledCount: 1e6,
      skipVersionCheck: true,
    };
    // It never blocks, so its backend needs no connection of its own.
    this.worker = new Worker(name, null, options, (queue, settings) => createRedisBackend(queue, settings));
    this.worker.on('error', () => undefined).on('stalled', onStalled);
    this.worker.startStalledCheckTimer().catch(() => undefined);
  }

  async take(): Promise<Lease<Entries[Lane]> | undefined> {
    const token = randomUUID();
    const entry = (await this.worker.getNextJob(token, { block: false })) as Job<Entries[Lane]> | undefined;
    return entry && new Lease(entry, token);
  }

  close(): Promise<void> {
    return this.worker.close(true);
  }
}
