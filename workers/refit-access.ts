// The two ends by which a refit's thread reads its model and has it taken over.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { MessagePort } from 'node:worker_threads';
import { readThrough, RecordMoved, type Lookup } from '../src/live/journal/reading.js';
import type { Head, Write } from '../src/live/journal/record.js';
import type { ModelAccess } from '../src/live/refit.js';
import type { Ref } from '../src/store/keys.js';
import type { Store } from '../src/store/store.js';
import { claimFor, MOST_MOVES, WAIT_MS } from '../src/store/turns.js';
import { callerOf } from './remote.js';

export type ModelFunctions = {
  /** It waits while another writer has the next turn. */
  head(): Promise<Head>;
  values(names: string[]): Promise<(Uint8Array | null)[]>;
  commit(write: Write): Promise<boolean>;
};

export function modelFunctions({ models }: Store, model: Ref, job: Ref): ModelFunctions {
  const writer = randomUUID();
  let started = 0;
  return {
    async head() {
      for (; ; await sleep(WAIT_MS)) {
        const { head, claimed } = await models.open(model, writer);
        started = performance.now();
        if (!claimed) return head;
      }
    },
    values: (names) => models.values(model, names),
    commit: (write) => models.commit(model, write, claimFor(writer, started), job),
  };
}

export function accessThrough(port: MessagePort, about: Pick<ModelAccess, 'id' | 'jobId' | 'version'>): ModelAccess {
  const call = callerOf<ModelFunctions>(port);
  async function read<Result>(reading: (head: Head) => Lookup<Result>): Promise<Result> {
    for (let moves = 0; ; moves++)
      try {
        return await readThrough(reading(await call('head')), async (names) =>
          names.length > 0 ? call('values', names) : [],
        );
      } catch (error) {
        if (!(error instanceof RecordMoved) || moves === MOST_MOVES) throw error;
      }
  }
  return {
    ...about,
    read,
    async change(reading) {
      for (let write = await read(reading); write && !(await call('commit', write));) write = await read(reading);
    },
  };
}
