import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { parseQueueName, WORK_TOPIC, type Entries, type Lane } from '../src/store/queues.js';
import { Wakeup } from '../src/store/signals.js';
import type { Store } from '../src/store/store.js';
import { FairShare } from './fair-share.js';
import { Interruption, QueueReader, type Lease } from './lease.js';

/** Gives up the caller's slot while `waiting` runs. */
export type Idle = <Result>(waiting: () => Promise<Result>) => Promise<Result>;

export interface Consumer<Name extends Lane = Lane> {
  lane: Name;
  /** Limits the entries in hand at once, idle ones included. */
  admission?: FairShare;
  run(lease: Lease<Entries[Name]>, idle: Idle): Promise<void>;
}

/** One tenant's queue in one lane. */
interface Subscription {
  consumer: Consumer;
  tenant: string;
  reader: QueueReader;
  mayHaveWork: boolean;
  /** Whether idle workers have yet to get their chance at its newest entries. */
  justSignalled: boolean;
  inHand: number;
  seenAt: number;
}

const POLL_MS = 1000;
const CLOSE_UNUSED_MS = 30_000;
/** A worker that has no free slot waits this long after a signal, so that one that has gets the entry. */
const BUSY_DELAY_MS = 5;

/** Fills a number of slots from several queues: the tenant that computes least goes first, and then each in turn. */
export class Dispatcher {
  /** By queue name, the one served longest ago first. */
  private readonly subscriptions = new Map<string, Subscription>();
  private readonly servedAt = new Map<string, number>();
  private readonly running = new Map<Lease<unknown>, Promise<void>>();
  private readonly slots: FairShare;
  private readonly wakeup = new Wakeup();
  private readonly loop: Promise<void>;
  private stopping: boolean = false;

  constructor(
    private readonly store: Store,
    slots: number,
    private readonly consumers: Consumer[],
    private readonly log: Logger,
  ) {
    this.slots = new FairShare(slots);
    store.signals.on(WORK_TOPIC, (name) => this.notice(name));
    this.loop = this.fill();
    void this.poll();
  }

  private notice(name: string): void {
    const { lane, tenant } = parseQueueName(name);
    const consumer = this.consumers.find((candidate) => candidate.lane === lane);
    if (!consumer || this.stopping) return;
    const news = { mayHaveWork: true, justSignalled: true, seenAt: performance.now() };
    const known = this.subscriptions.get(name);
    if (known) Object.assign(known, news);
    else {
      const reader = new QueueReader(name, this.store.redis, () => this.store.signals.send(WORK_TOPIC, name));
      this.subscriptions.set(name, { consumer, tenant, reader, inHand: 0, ...news });
    }
    this.wakeup.set();
  }

  /** Finds the work whose signal was lost, and lets go of the queues of tenants that have fallen quiet. */
  private async poll(): Promise<void> {
    const lanes = this.consumers.map(({ lane }) => lane);
    for (; !this.stopping; await sleep(POLL_MS, undefined, { ref: false })) {
      for (const name of await this.store.queues.inUse(lanes).catch(() => lanes)) this.notice(name);
      for (const [name, { reader, inHand, seenAt }] of this.subscriptions) {
        if (inHand > 0 || performance.now() - seenAt < CLOSE_UNUSED_MS) continue;
        this.subscriptions.delete(name);
        void reader.close();
      }
    }
  }

  private choose(): Subscription | undefined {
    const servedAt = (tenant: string): number => this.servedAt.get(tenant) ?? 0;
    return [...this.subscriptions.values()]
      .filter(({ mayHaveWork, tenant }) => mayHaveWork && this.slots.admits(tenant))
      .filter(({ consumer, tenant }) => consumer.admission?.admits(tenant) ?? true)
      .sort((a, b) => this.slots.of(a.tenant) - this.slots.of(b.tenant) || servedAt(a.tenant) - servedAt(b.tenant))[0];
  }

  private async fill(): Promise<void> {
    while (!this.stopping) {
      const next = this.store.check.unusable ? undefined : this.choose();
      if (!next) await this.wakeup.wait(POLL_MS);
      else {
        if (next.justSignalled && this.slots.isFull) await sleep(BUSY_DELAY_MS);
        await this.take(next);
      }
    }
  }

  private async take(from: Subscription): Promise<void> {
    const { reader, tenant } = from;
    from.mayHaveWork = from.justSignalled = false;
    from.inHand++;
    const lease = await reader.take().catch((err: unknown) => this.log.warn({ err }, 'could not take work'));
    if (!lease) return void from.inHand--;
    from.mayHaveWork = true;
    this.servedAt.set(tenant, performance.now());
    this.subscriptions.delete(reader.name);
    this.subscriptions.set(reader.name, from);
    this.running.set(lease, this.process(from, lease));
  }

  private async process(from: Subscription, lease: Lease<Entries[Lane]>): Promise<void> {
    const { consumer, tenant, reader } = from;
    const release = (): void => {
      this.slots.add(tenant, -1);
      this.wakeup.set();
    };
    // A job that comes back from waiting does not queue for a slot: it may share one for a moment.
    const idle: Idle = (waiting) => {
      release();
      return waiting().finally(() => this.slots.add(tenant, 1));
    };
    consumer.admission?.add(tenant, 1);
    this.slots.add(tenant, 1);
    let finished = true;
    try {
      await consumer.run(lease, idle);
    } catch (err) {
      finished = err instanceof Interruption && err.why === 'ended';
      if (!(err instanceof Interruption)) {
        this.log.warn({ err, queue: reader.name, id: lease.data.id }, 'work is handed back');
        await sleep(POLL_MS);
      }
    }
    consumer.admission?.add(tenant, -1);
    release();
    await lease.settle(finished ? 'done' : 'hand-back');
    if (!finished) this.store.signals.send(WORK_TOPIC, reader.name);
    from.inHand--;
    this.running.delete(lease);
  }

  /** Takes no more, lets the work in hand end for a while, and hands the rest back. */
  async stop(drainMs: number): Promise<void> {
    this.stopping = true;
    this.wakeup.set();
    const settled = this.loop.then(() => Promise.all(this.running.values()));
    await Promise.race([settled, sleep(drainMs, undefined, { ref: false })]);
    for (const lease of this.running.keys()) lease.abort(new Interruption('shutdown'));
    await settled;
    await Promise.all([...this.subscriptions.values()].map(({ reader }) => reader.close()));
  }
}
