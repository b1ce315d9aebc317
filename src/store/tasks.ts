import type { Redis } from 'ioredis';
import { startTask, writeTasks } from './job-scripts.js';
import { keys, type Ref } from './keys.js';
import { flatten } from './script.js';

/** One input of one call of `context.map`. */
export interface TaskRef extends Ref {
  round: number;
  position: number;
  /** The digest of the call's shared data. */
  shared: string;
}

const field = (part: 'input' | 'output' | 'starts', round: number, position: number): string =>
  `${part}:${round}:${position}`;
const sharedField = (digest: string): string => `shared:${digest}`;

/** The signal topic on which a job's finished tasks are announced, as "round:position". */
export const tasksTopic = (job: Ref): string => `${job.id}/tasks`;

/** The inputs and outputs of running jobs' tasks. Outputs stay until the job ends, so that it can resume from them. */
export class Tasks {
  constructor(private readonly redis: Redis) {}

  private async write(job: Ref, fields: object, drop: string[], signal?: string): Promise<void> {
    const named = { key: keys.record('job', job), tasks: keys.tasks(job), signals: keys.signals, drop, signal };
    await writeTasks(this.redis, named, ...flatten(fields));
  }

  /** Stores shared data unless it is there, and drops that of an earlier round. */
  async share(job: Ref, digest: string, bytes: Uint8Array, outdated: string | undefined): Promise<void> {
    if (await this.redis.hexists(keys.tasks(job), sharedField(digest))) return;
    await this.write(
      job,
      { [sharedField(digest)]: bytes },
      outdated && outdated !== digest ? [sharedField(outdated)] : [],
    );
  }

  offer(job: Ref, round: number, inputs: [position: number, bytes: Uint8Array][]): Promise<void> {
    return this.write(
      job,
      Object.fromEntries(inputs.map(([position, bytes]) => [field('input', round, position), bytes])),
      [],
    );
  }

  outputs(job: Ref, round: number, positions: number[]): Promise<(Buffer | null)[]> {
    return this.redis.hmgetBuffer(keys.tasks(job), ...positions.map((position) => field('output', round, position)));
  }

  /** Counts a start, or with −1 takes one back. Returns the count, or 0 if the task is no longer wanted. */
  start(task: TaskRef, by: 1 | -1 = 1): Promise<number> {
    const { round, position } = task;
    return startTask(this.redis, {
      tasks: keys.tasks(task),
      input: field('input', round, position),
      starts: field('starts', round, position),
      by,
    });
  }

  input(task: TaskRef): Promise<Buffer | null> {
    return this.redis.hgetBuffer(keys.tasks(task), field('input', task.round, task.position));
  }

  shared(task: TaskRef): Promise<Buffer | null> {
    return this.redis.hgetBuffer(keys.tasks(task), sharedField(task.shared));
  }

  complete(task: TaskRef, output: Uint8Array): Promise<void> {
    const { round, position } = task;
    const spent = [field('input', round, position), field('starts', round, position)];
    return this.write(
      task,
      { [field('output', round, position)]: output },
      spent,
      `${tasksTopic(task)} ${round}:${position}`,
    );
  }
}
