import type { Transferable } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { packageFile } from '../core/files.js';
import { fromProblem } from '../core/problem.js';
import type { Handlers, Outcome } from './host.js';

/** The thread ended under its work, as when it runs out of memory. Unlike a thrown error, that may not recur. */
export class ThreadCrash extends Error {}

export interface PoolSize {
  /** Threads kept ready. */
  warm: number;
  most: number;
  /** The limit on each thread's JavaScript heap. */
  heapMb?: number;
}

/** Runs the functions that a script offers through `serveHandlers`, each call on a thread of its own. */
export class ThreadPool<Offered extends Handlers> {
  /** The calls under way. */
  running: number = 0;
  private readonly pool: Piscina;

  constructor(script: string, { warm, most, heapMb }: PoolSize) {
    this.pool = new Piscina({
      filename: packageFile(script),
      minThreads: warm,
      maxThreads: most,
      idleTimeout: 20_000,
      // An idle thread must keep its event loop, or its garbage is never collected.
      atomics: 'disabled',
      recordTiming: false,
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: heapMb },
    });
    this.pool.on('error', () => undefined);
  }

  /** Aborting `signal` ends the thread, even inside a tight loop. */
  async run<Name extends keyof Offered & string>(
    name: Name,
    input: Parameters<Offered[Name]>[0],
    options: { signal?: AbortSignal; transferList?: Transferable[] } = {},
  ): Promise<Awaited<ReturnType<Offered[Name]>>> {
    let outcome: Outcome;
    this.running++;
    try {
      outcome = (await this.pool.run({ name, input }, options as Parameters<Piscina['run']>[1])) as Outcome;
    } catch (error) {
      options.signal?.throwIfAborted();
      throw new ThreadCrash((error as Error).message, { cause: error });
    } finally {
      this.running--;
    }
    if ('problem' in outcome) throw fromProblem(outcome.problem);
    if ('bug' in outcome) throw outcome.bug;
    return outcome.value as Awaited<ReturnType<Offered[Name]>>;
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}
