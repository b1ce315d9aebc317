import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { RecordMoved } from '../live/journal/reading.js';
import type { Ref } from './keys.js';
import type { Models, Opened, Writer } from './models.js';

export const WAIT_MS = 4;
/** A claim lasts this long, and some times as long as the try that was lost: the next may have to load the model. */
const [CLAIM_MS, CLAIM_TRIES] = [500, 4];
export const MOST_MOVES = 20;

export function claimFor(writer: string, started: number): Writer {
  return { writer, claimMs: Math.ceil(CLAIM_MS + CLAIM_TRIES * (performance.now() - started)) };
}

export interface Turn {
  /** Whether it may write, and so must wait while another writer has the next turn. */
  writes: boolean;
  /** The head, if it has just been read. */
  opened?: Opened;
  signal?: AbortSignal;
}

/** Runs `attempt` on a model's head until it gives a result. It gives none if its write was not stored. */
export async function untilSettled<Result>(
  models: Models,
  ref: Ref,
  { writes, opened: given, signal }: Turn,
  attempt: (opened: Opened, writer: () => Writer) => Promise<Result | undefined>,
): Promise<Result> {
  const writer = writes ? randomUUID() : '';
  let [first, moves, lost] = [given, 0, false];
  try {
    for (; ; first = undefined) {
      signal?.throwIfAborted();
      const opened = first ?? (await models.open(ref, writer));
      if (writes && opened.claimed) {
        await sleep(WAIT_MS);
        continue;
      }
      const started = performance.now();
      try {
        const result = await attempt(opened, () => claimFor(writer, started));
        if (result !== undefined) return result;
        lost = true;
      } catch (error) {
        // By its message, since it may come from a thread.
        if (!(error as Error).message?.startsWith(RecordMoved.LEAD) || ++moves > MOST_MOVES) throw error;
      }
    }
  } finally {
    if (lost) models.release(ref, writer).catch(() => undefined);
  }
}
