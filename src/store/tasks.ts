import type { Redis } from 'ioredis';
import { RELEASE } from '../core/files.js';
import { keys, type Ref } from './keys.js';
import { toBuffer } from './script.js';
import { advanceSlice, openSlices, storeInputs, storeShared, takeBackStart } from './task-scripts.js';

/** One call of `context.map`. */
export interface RoundRef extends Ref {
  round: number;
}

/** A time slice: one queue entry, under which a worker runs a round's tasks one after another. */
export interface SliceRef extends RoundRef {
  /** The release whose code made the tasks. Absent in entries of 0.1.0. */
  release?: string;
  /** Of its first task. */
  position: number;
  /** The digest of the round's shared data. */
  shared: string;
  /** Whether a task's failure is its output. */
  settle?: boolean;
  /** Time that the job's last round was due and did not use. */
  creditMs?: number;
}

export interface StartedTask {
  position: number;
  /** How often it has been started. */
  starts: number;
  input: Buffer;
}

export interface FinishedTask {
  position: number;
  output: Uint8Array;
  /** What is left of its slice's credit. */
  creditMs: number;
  /** Whether the slice has time for another task. */
  more: boolean;
}

/** Tasks change between releases, so a job that is resumed across an upgrade must not find the earlier release's. */
const roundName = ({ round }: RoundRef): string => `${RELEASE}:${round}`;
const field = (part: 'output' | 'starts', ref: RoundRef, position: number): string =>
  `${part}:${roundName(ref)}:${position}`;
const sharedField = (digest: string): string => `shared:${digest}`;

/** The signal topic on which a job's finished tasks are announced, as "round:position:creditMs". */
export const tasksTopic = (job: Ref): string => `${job.id}/tasks`;

/** The inputs and outputs of running jobs' tasks. Outputs stay until the job ends, so that it can resume from them. */
export class Tasks {
  constructor(private readonly redis: Redis) {}

  /** Stores shared data unless it is there, and drops that of an earlier round. */
  async share(job: Ref, digest: string, bytes: Uint8Array, earlier: string | undefined): Promise<void> {
    const place = { key: keys.record('job', job), tasks: keys.tasks(job), field: sharedField(digest) };
    if (await this.redis.hexists(place.tasks, place.field)) return;
    const outdated = earlier && earlier !== digest ? sharedField(earlier) : undefined;
    await storeShared(this.redis, { ...place, outdated }, toBuffer(bytes));
  }

  shared(slice: SliceRef): Promise<Buffer | null> {
    return this.redis.hgetBuffer(keys.tasks(slice), sharedField(slice.shared));
  }

  /** Stores the inputs at these positions, unless their tasks are done. */
  async storeInputs(ref: RoundRef, positions: number[], inputs: Uint8Array[]): Promise<void> {
    const named = { key: keys.record('job', ref), tasks: keys.tasks(ref), round: roundName(ref), positions };
    await storeInputs(this.redis, named, ...positions.map((position) => toBuffer(inputs[position])));
  }

  outputs(ref: RoundRef, positions: number[]): Promise<(Buffer | null)[]> {
    return this.redis.hmgetBuffer(keys.tasks(ref), ...positions.map((k) => field('output', ref, k)));
  }

  /** Opens slices on tasks that none has claimed, and returns their positions. Give `count` to begin a round. */
  openSlices(ref: RoundRef, most: number, count?: number): Promise<number[]> {
    return openSlices(this.redis, { tasks: keys.tasks(ref), round: roundName(ref), most, count });
  }

  /** The positions of the slices that are open. None if the round is not under way. */
  async slices(ref: RoundRef): Promise<number[]> {
    const state = await this.redis.hget(keys.tasks(ref), `round:${roundName(ref)}`);
    return state ? Object.keys((JSON.parse(state) as { open: object }).open).map(Number) : [];
  }

  /** Stores a finished task and starts the slice's next, in one step. Undefined once the slice has ended. */
  async advance(slice: SliceRef, done?: FinishedTask): Promise<StartedTask | undefined> {
    const named = {
      tasks: keys.tasks(slice),
      round: roundName(slice),
      first: slice.position,
      done: done?.position,
      more: done?.more ?? true,
      signals: keys.signals,
      signal: done && `${tasksTopic(slice)} ${slice.round}:${done.position}:${done.creditMs}`,
    };
    const started = await advanceSlice(this.redis, named, ...(done ? [toBuffer(done.output)] : []));
    return started ? { position: started[0], starts: started[1], input: started[2] } : undefined;
  }

  /** An orderly hand-back is no crash, so it does not count as a start. */
  async takeBackStart(ref: RoundRef, position: number): Promise<void> {
    await takeBackStart(this.redis, { tasks: keys.tasks(ref), field: field('starts', ref, position) });
  }
}
