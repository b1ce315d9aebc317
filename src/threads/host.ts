import { CovariaError } from '../core/errors.js';
import { toProblem, type Problem } from '../core/problem.js';
import { releaseKernelMemory } from '../numerics/workspace.js';

export type Handlers = Record<string, (input: never) => unknown>;

export type Outcome = { value: unknown } | { problem: Problem } | { bug: unknown };

/** The default export of a thread's script. Errors travel as values, so that only a crash rejects. */
export function serveHandlers(handlers: Handlers): (call: { name: string; input: never }) => Promise<Outcome> {
  return async ({ name, input }) => {
    try {
      return { value: await handlers[name](input) };
    } catch (error) {
      return error instanceof CovariaError ? { problem: toProblem(error) } : { bug: error };
    } finally {
      releaseKernelMemory();
    }
  };
}
