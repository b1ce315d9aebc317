// What more workers would give, worked out from the CPU time of each task of one run.
import { createContext, taskContext, type Batch } from '../../src/core/context.js';
import { decode, encode } from '../../src/core/encoding.js';
import type { Panel } from '../../src/core/panel.js';
import { chooseModel, type ModelRequest } from '../../src/estimators/catalogue.js';
import { fitModel } from '../../src/estimators/contract/fit.js';
import { findTask } from '../../src/jobs/registry.js';
import { Random } from '../../src/numerics/random.js';
import { sum } from '../../src/numerics/vector.js';

/** Allowed for each task's trip through the queue, and for each round's. */
export const TRIP_SECONDS = 0.005;

export interface TaskTimes {
  /** Of the job's own code, between its rounds. */
  serial: number;
  /** Of each task, by call of `map`. */
  rounds: number[][];
}

export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Fits in this thread. Outputs are encoded and decoded, as they would be on their way through Redis. */
export async function recordTasks(model: ModelRequest, panel: Panel): Promise<TaskTimes> {
  const rounds: number[][] = [];
  const distribute = async ({ task, inputs, shared, stream }: Batch): Promise<unknown[]> => {
    const times: number[] = [];
    const outputs: Uint8Array[] = [];
    for (const [position, input] of inputs.entries()) {
      const started = cpuSeconds();
      outputs.push(encode(await findTask(task).run(input, shared, taskContext(stream, position))));
      times.push(cpuSeconds() - started);
    }
    rounds.push(times);
    return outputs.map((bytes) => decode(bytes));
  };
  const started = cpuSeconds();
  await fitModel(chooseModel(model), panel, 'sample', createContext(Random.fromSeed(1), { distribute }));
  return { serial: cpuSeconds() - started - sum(rounds.flat()), rounds };
}

/** Each task goes, in order, to the first worker that is free, and a round ends with its last task. */
export function projectSeconds({ serial, rounds }: TaskTimes, workers: number): number {
  const lengths = rounds.map((times) => {
    const free = new Float64Array(workers);
    for (const seconds of times) free[free.indexOf(Math.min(...free))] += seconds + TRIP_SECONDS;
    return Math.max(...free) + TRIP_SECONDS;
  });
  return serial + sum(lengths);
}
