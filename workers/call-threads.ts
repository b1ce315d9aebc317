// The threads of one lane of calls. Each keeps the models that it used, so a call goes where its model is.
import type { Ref } from '../src/store/keys.js';
import type { ThreadPool } from '../src/threads/pool.js';
import type { ComputeHandlers } from './thread.js';

type Pool = ThreadPool<ComputeHandlers>;

interface CallThread {
  /** Of one thread. */
  pool: Pool;
  busy: boolean;
  /** Whose call it ran last. A spare has run none. */
  tenant?: string;
  /** When it last used each model, by id. */
  usedAt: Map<string, number>;
}

export interface CallThreadLimits {
  /** No fewer than the calls that may run at once. */
  most: number;
  /** A thread ends once it has used none of its models for this long, which gives all its memory back. */
  keptMs: number;
}

export class CallThreads {
  /** The one used last comes first. */
  private threads: CallThread[] = [];

  constructor(
    private readonly open: () => Pool,
    private readonly limits: CallThreadLimits,
  ) {}

  private add(): CallThread | undefined {
    if (this.threads.length >= this.limits.most) return undefined;
    this.threads.push({ pool: this.open(), busy: false, usedAt: new Map() });
    return this.threads.at(-1);
  }

  /** A tenant takes another's thread only as a last resort: a long call there would cost the other its warm models. */
  private choose({ tenant, id }: Ref): CallThread {
    const idle = this.threads.filter(({ busy }) => !busy);
    const chosen =
      idle.find(({ usedAt }) => usedAt.has(id)) ??
      idle.find((thread) => thread.tenant === tenant) ??
      idle.find((thread) => thread.tenant === undefined) ??
      this.add();
    return chosen ?? idle[idle.length - 1];
  }

  async use<Result>(model: Ref, work: (pool: Pool) => Promise<Result>): Promise<Result> {
    const thread = Object.assign(this.choose(model), { busy: true, tenant: model.tenant });
    this.threads = [thread, ...this.threads.filter((other) => other !== thread)];
    try {
      return await work(thread.pool);
    } finally {
      thread.usedAt.set(model.id, performance.now());
      thread.busy = false;
    }
  }

  /** Has a thread ready for a newcomer, since starting one takes far longer than a call. */
  async keepSpare(): Promise<void> {
    if (this.threads.every(({ tenant }) => tenant !== undefined)) await this.add()?.pool.run('ready', undefined);
  }

  get isEmpty(): boolean {
    return this.threads.length === 0;
  }

  /** The model has been deleted. */
  forget(id: string): void {
    for (const { usedAt } of this.threads) usedAt.delete(id);
  }

  /** Ends the threads that have no model in use. */
  async trim(): Promise<void> {
    for (const { usedAt } of this.threads)
      for (const [id, time] of usedAt) if (performance.now() - time > this.limits.keptMs) usedAt.delete(id);
    const spent = this.threads.filter(({ busy, tenant, usedAt }) => !busy && tenant !== undefined && usedAt.size === 0);
    this.threads = this.threads.filter((thread) => !spent.includes(thread));
    await Promise.all(spent.map(({ pool }) => pool.close()));
  }

  async close(): Promise<void> {
    await Promise.all(this.threads.map(({ pool }) => pool.close()));
  }
}
