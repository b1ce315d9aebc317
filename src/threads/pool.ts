import type { Transferable } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { packageFile } from '../core/files.js';
import { fromProblem } from '../core/problem.js';
import type { Handlers, ThreadReply } from './host.js';

/** The thread ended under its work, as when it runs out of memory. Unlike a thrown error, that may not recur. */
export class ThreadCrash extends Error {}

export interface PoolSize {
  /** Threads kept ready. */
  warm: number;
  most: number;
  /** The limit on each thread's JavaScript heap. */
  heapMb?: number;
  /** Whether its threads hold something between calls, and so must not be replaced. */
  keepsState?: boolean;
}

/** Threads beyond the warm ones end after so long without work. */
const IDLE_MS = 20_000;
/** A thread keeps much of what it has once used. After work that took this much, the warm ones are replaced too. */
const HEAVY_BYTES = 2 ** 25;

/** Piscina tries `require` first, and Node aborts the whole process if a thread is ended while that links an ES module. */
const LOAD_BY_IMPORT = process.features.require_module ? ['--no-experimental-require-module'] : [];

/** Runs the functions that a script offers through `serveHandlers`, each call on a thread of its own. */
export class ThreadPool<Offered extends Handlers> {
  /** The calls under way. */
  running: number = 0;
  private pool: Piscina;
  private renewal: NodeJS.Timeout | undefined;

  constructor(
    private readonly script: string,
    private readonly size: PoolSize,
  ) {
    this.pool = this.start();
  }

  private start(): Piscina {
    const { warm, most, heapMb } = this.size;
    return new Piscina({
      filename: packageFile(this.script),
      minThreads: warm,
      maxThreads: most,
      idleTimeout: IDLE_MS,
      // An idle thread must keep its event loop, or its garbage is never collected.
      atomics: 'disabled',
      recordTiming: false,
      execArgv: LOAD_BY_IMPORT,
      resourceLimits: { maxOldGenerationSizeMb: heapMb },
    }).on('error', () => undefined);
  }

  private renew(): void {
    if (this.running > 0) return;
    void this.pool.destroy();
    [this.pool, this.renewal] = [this.start(), undefined];
  }

  /** Aborting `signal` ends the thread, even inside a tight loop. */
  async run<Name extends keyof Offered & string>(
    name: Name,
    input: Parameters<Offered[Name]>[0],
    options: { signal?: AbortSignal; transferList?: Transferable[] } = {},
  ): Promise<Awaited<ReturnType<Offered[Name]>>> {
    let outcome: ThreadReply;
    const before = process.memoryUsage.rss();
    this.running++;
    try {
      outcome = (await this.pool.run({ name, input }, options as Parameters<Piscina['run']>[1])) as ThreadReply;
    } catch (error) {
      options.signal?.throwIfAborted();
      throw new ThreadCrash((error as Error).message, { cause: error });
    } finally {
      this.running--;
      if (this.renewal) this.renewal.refresh();
      else if (!this.size.keepsState && process.memoryUsage.rss() - before > HEAVY_BYTES)
        this.renewal = setTimeout(() => this.renew(), IDLE_MS).unref();
    }
    if ('problem' in outcome) throw fromProblem(outcome.problem);
    if ('bug' in outcome) throw outcome.bug;
    return outcome.value as Awaited<ReturnType<Offered[Name]>>;
  }

  close(): Promise<void> {
    clearTimeout(this.renewal);
    return this.pool.destroy();
  }
}
