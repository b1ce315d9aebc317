import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { WORK_TOPIC, type Entries, type Lane } from '../src/store/queues.js';
import { Alarm } from '../src/store/signals.js';
import type { Store } from '../src/store/store.js';
import { Interruption, Source, type Lease } from './lease.js';

/** Gives up the caller's slot while `waiting` runs. */
export type Idle = <Result>(waiting: () => Promise<Result>) => Promise<Result>;

export interface Consumer<Name extends Lane = Lane> {
  lane: Name;
  /** The most entries in hand at once, idle ones included. */
  most?: number;
  run(lease: Lease<Entries[Name]>, idle: Idle): Promise<void>;
}

interface Feed {
  consumer: Consumer;
  source: Source;
  mayHaveWork: boolean;
  inHand: number;
}

const POLL_MS = 1000;

/** Fills a number of slots from several queues in turn. */
export class Dispatcher {
  private readonly feeds: Feed[];
  private readonly running = new Map<Lease<unknown>, Promise<void>>();
  private readonly alarm = new Alarm();
  private readonly poll = setInterval(() => this.notice(), POLL_MS);
  private readonly loop: Promise<void>;
  private busy: number = 0;
  private stopping: boolean = false;

  constructor(
    private readonly store: Store,
    private readonly slots: number,
    consumers: Consumer[],
    private readonly log: Logger,
  ) {
    this.feeds = consumers.map((consumer) => {
      const source = new Source(consumer.lane, store.redis, () => store.signals.send(WORK_TOPIC, consumer.lane));
      return { consumer, source, mayHaveWork: true, inHand: 0 };
    });
    store.signals.on(WORK_TOPIC, (lane) => this.notice(lane));
    this.loop = this.fill();
  }

  private notice(lane?: string): void {
    for (const feed of this.feeds) feed.mayHaveWork ||= lane === undefined || feed.source.lane === lane;
    this.alarm.ring();
  }

  private async fill(): Promise<void> {
    while (!this.stopping) {
      const feed = this.feeds.find(
        ({ mayHaveWork, inHand, consumer }) => mayHaveWork && inHand < (consumer.most ?? Infinity),
      );
      if (!feed || this.busy >= this.slots) {
        await this.alarm.wait(POLL_MS);
        continue;
      }
      feed.mayHaveWork = false;
      const lease = await feed.source.take().catch((err: unknown) => this.log.warn({ err }, 'could not take work'));
      if (!lease) continue;
      feed.mayHaveWork = true;
      this.feeds.push(...this.feeds.splice(this.feeds.indexOf(feed), 1));
      this.running.set(lease, this.process(feed, lease));
    }
  }

  private release(): void {
    this.busy--;
    this.alarm.ring();
  }

  private async process(feed: Feed, lease: Lease<Entries[Lane]>): Promise<void> {
    feed.inHand++;
    this.busy++;
    // A job that comes back from waiting does not queue for a slot: it may share one for a moment.
    const idle: Idle = (waiting) => {
      this.release();
      return waiting().finally(() => this.busy++);
    };
    let finished = true;
    try {
      await feed.consumer.run(lease, idle);
    } catch (err) {
      finished = err instanceof Interruption && err.why === 'ended';
      if (!(err instanceof Interruption)) {
        this.log.warn({ err, lane: feed.source.lane, id: lease.data.id }, 'work is handed back');
        await sleep(POLL_MS);
      }
    }
    feed.inHand--;
    this.release();
    await lease.settle(finished ? 'done' : 'hand-back');
    if (!finished) this.store.signals.send(WORK_TOPIC, feed.source.lane);
    this.running.delete(lease);
  }

  /** Takes no more, lets the work in hand end for a while, and hands the rest back. */
  async stop(drainMs: number): Promise<void> {
    this.stopping = true;
    this.alarm.ring();
    clearInterval(this.poll);
    const settled = this.loop.then(() => Promise.all(this.running.values()));
    await Promise.race([settled, sleep(drainMs, undefined, { ref: false })]);
    for (const lease of this.running.keys()) lease.abort(new Interruption('shutdown'));
    await settled;
    await Promise.all(this.feeds.map(({ source }) => source.close()));
  }
}
