import { move, transferableSymbol, valueSymbol } from 'piscina';
import { CovariaError } from '../core/errors.js';
import { toProblem, type Problem } from '../core/problem.js';
import { releaseKernelMemory } from '../numerics/workspace.js';

export type Handlers = Record<string, (input: never) => unknown>;

export type ThreadReply = { value: unknown } | { problem: Problem } | { bug: unknown };

const MOVED_FROM_BYTES = 2 ** 20;

/** The large byte arrays in a handler's output that have their memory to themselves. */
function movableBuffers(value: unknown): ArrayBuffer[] {
  if (value instanceof Uint8Array)
    return value.length >= MOVED_FROM_BYTES && value.length === value.buffer.byteLength
      ? [value.buffer as ArrayBuffer]
      : [];
  const isRecord = typeof value === 'object' && value?.constructor === Object;
  return isRecord ? Object.values(value).flatMap(movableBuffers) : [];
}

/** Copying a large output would hold up the event loop that receives it. */
function moved(outcome: ThreadReply): ThreadReply {
  const buffers = [...new Set(movableBuffers(outcome))];
  return move({ [transferableSymbol]: buffers, [valueSymbol]: outcome }) as unknown as ThreadReply;
}

/** The default export of a thread's script. Errors travel as values, so that only a crash rejects. */
export function serveHandlers(handlers: Handlers): (call: { name: string; input: never }) => Promise<ThreadReply> {
  return async ({ name, input }) => {
    try {
      return moved({ value: await handlers[name](input) });
    } catch (error) {
      return error instanceof CovariaError ? { problem: toProblem(error) } : { bug: error };
    } finally {
      releaseKernelMemory();
    }
  };
}
