import { Random } from '../numerics/random.js';
import { CovariaError } from './errors.js';
import { toProblem, type Problem } from './problem.js';

/** A named pure function that any worker may run. What goes in and comes out is plain data, and is never mutated. */
export interface Task<Input = unknown, Output = unknown, Shared = unknown> {
  readonly name: string;
  run(input: Input, shared: Shared, context: Context): Output | Promise<Output>;
}

/** An interval of the whole job's progress, each end in [0, 1]. */
export type Span = readonly [from: number, to: number];

/** What `mapSettled` answers in place of a failed task's output. */
export interface TaskFailure {
  error: Problem;
}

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
  /**
   * As `map`, but a task that throws a `CovariaError`, or keeps crashing for lack of memory, fails alone. Any other
   * error is a bug, and still fails the job.
   */
  mapSettled<Input, Output, Shared>(
    task: Task<Input, Output, Shared>,
    inputs: readonly Input[],
    shared: Shared,
    span?: Span,
  ): Promise<(Output | TaskFailure)[]>;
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
  /** Whether a task's failure is its output, as in `mapSettled`. */
  settle: boolean;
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
  async function runRound(
    task: Task,
    inputs: readonly unknown[],
    shared: unknown,
    span: Span,
    settle: boolean,
  ): Promise<unknown[]> {
    if (mapping) throw new Error('Calls of context.map must not overlap: their order would depend on scheduling.');
    mapping = true;
    const round = rounds++;
    const stream = origin.split(round).state;
    try {
      if (host.distribute && inputs.length > 0)
        return await host.distribute({ task: task.name, round, inputs, shared, stream, span, settle });
      const outputs: unknown[] = [];
      for (const [position, input] of inputs.entries()) {
        const report = (fraction: number): void => progress(within(span, (position + fraction) / inputs.length));
        try {
          outputs.push(await task.run(input, shared, taskContext(stream, position, { progress: report })));
        } catch (error) {
          if (!settle || !(error instanceof CovariaError)) throw error;
          outputs.push({ error: toProblem(error) } satisfies TaskFailure);
        }
        report(1);
      }
      return outputs;
    } finally {
      mapping = false;
    }
  }
  return {
    random,
    progress,
    map: (task, inputs, shared, span = [0, 1]) => runRound(task, inputs, shared, span, false) as Promise<never[]>,
    mapSettled: (task, inputs, shared, span = [0, 1]) => runRound(task, inputs, shared, span, true) as Promise<never[]>,
  };
}

/** A context for use in process: every task runs in place. */
export function localContext(seed: number = 1): Context {
  return createContext(Random.fromSeed(seed));
}

/** The same context for one stage of a job, whose own progress from 0 to 1 covers `stage`. */
export function stageOf(context: Context, stage: Span): Context {
  const narrow = ([from, to]: Span = [0, 1]): Span => [within(stage, from), within(stage, to)];
  return {
    random: context.random,
    progress: (fraction) => context.progress(within(stage, fraction)),
    map: (task, inputs, shared, span) => context.map(task, inputs, shared, narrow(span)),
    mapSettled: (task, inputs, shared, span) => context.mapSettled(task, inputs, shared, narrow(span)),
  };
}
