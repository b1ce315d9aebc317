import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { CovariaError } from './errors.js';

export const problemSchema = z
  .strictObject({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    code: z.string().describe('Stable: programs may depend on it.'),
    detail: z.string().describe('What is wrong, and what to do.'),
    assets: z.array(z.string()).optional().describe('The assets at fault.'),
  })
  .meta({ id: 'Problem', description: 'An error, as RFC 9457 describes it.' });
export type Problem = z.output<typeof problemSchema>;

export const warningsSchema = z.array(
  z
    .strictObject({ code: z.string(), message: z.string(), assets: z.array(z.string()).optional() })
    .meta({ id: 'Warning' }),
);

/** Anything but a `CovariaError` is our own fault, and its details stay in the log. */
export function toProblem(error: unknown): Problem {
  const known =
    error instanceof CovariaError
      ? error
      : new CovariaError('internal-error', 'Covaria failed unexpectedly. Its log has the details.', { status: 500 });
  const { status = 422, assets } = known.details;
  const title = STATUS_CODES[status] ?? 'Error';
  return { type: 'about:blank', title, status, code: known.code, detail: known.message, ...(assets && { assets }) };
}

export function fromProblem({ code, detail, status, assets }: Problem): CovariaError {
  return new CovariaError(code, detail, { status, assets });
}
