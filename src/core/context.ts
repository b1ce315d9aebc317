import { Random } from '../numerics/random.js';

/** A named pure function that any worker may run. What goes in and comes out is plain data, and is never mutated. */
export interface Task<Input = unknown, Output = unknown, Shared = unknown> {
  readonly name: string;
  run(input: Input, shared: Shared, context: Context): Output | Promise<Output>;
}

/** A stretch of the whole job's progress, each end in [0, 1]. */
export type Span = readonly [from: number, to: number];

/** What a computation gets from its host: randomness, progress and the one seam for parallel work. */
export interface Context {
  /** Decided by the job's seed and the task's position, never by scheduling. */
  readonly random: Random;
  /** Reports the share done, in [0, 1]. Cheap enough for an outer loop. */
  progress(fraction: number): void;
  /**
   * Runs a task on each input and answers in their order; await one call before making the next. Cut tasks to
   * 0.1–10 s. `shared` travels once for all of them. Progress moves across `span` (default: all of it) as they end.
   */
  map<Input, Output, Shared>(
    task: Task<Input, Output, Shared>,
    inputs: readonly Input[],
    shared: Shared,
    span?: Span,
  ): Promise<Output[]>;
}

/** One call of `map`, as a host needs it to run the tasks elsewhere. */
export interface Batch {
  task: string;
  /** Counts the job's calls of `map`. */
  round: number;
  inputs: readonly unknown[];
  shared: unknown;
  /** The random state from which each task's stream is split. */
  stream: Int32Array;
  span: Span;
}

export interface Host {
  progress?(fraction: number): void;
  /** Without it, tasks run in place. */
  distribute?(batch: Batch): Promise<unknown[]>;
}

/** The context of the task at one position of a batch. Its own `map` runs in place. */
export function taskContext(stream: Int32Array, position: number, host: Pick<Host, 'progress'> = {}): Context {
  return createContext(new Random(stream).split(position), host);
}

function within([from, to]: Span, fraction: number): number {
  return from + (to - from) * fraction;
}

export function createContext(random: Random, host: Host = {}): Context {
  const origin = random.split('tasks');
  const progress = (fraction: number): void => host.progress?.(fraction);
  let rounds = 0;
  let mapping = false;
  return {
    random,
    progress,
    async map<Input, Output, Shared>(
      task: Task<Input, Output, Shared>,
      inputs: readonly Input[],
      shared: Shared,
      span: Span = [0, 1],
    ): Promise<Output[]> {
      if (mapping) throw new Error('Calls of context.map must not overlap: their order would depend on scheduling.');
      mapping = true;
      const round = rounds++;
      const stream = origin.split(round).state;
      try {
        if (host.distribute && inputs.length > 0)
          return (await host.distribute({ task: task.name, round, inputs, shared, stream, span })) as Output[];
        const outputs: Output[] = [];
        for (const [position, input] of inputs.entries()) {
          const report = (fraction: number): void => progress(within(span, (position + fraction) / inputs.length));
          outputs.push(await task.run(input, shared, taskContext(stream, position, { progress: report })));
          report(1);
        }
        return outputs;
      } finally {
        mapping = false;
      }
    },
  };
}

/** A context for use in process: every task runs in place. */
export function localContext(seed: number = 1): Context {
  return createContext(Random.fromSeed(seed));
}

/** The same context for one stage of a job, whose own progress from 0 to 1 covers `stage`. */
export function stageOf(context: Context, stage: Span): Context {
  return {
    random: context.random,
    progress: (fraction) => context.progress(within(stage, fraction)),
    map: (task, inputs, shared, [from, to] = [0, 1]) =>
      context.map(task, inputs, shared, [within(stage, from), within(stage, to)]),
  };
}
