import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { codedError, CovariaError } from './errors.js';

const adviceSchema = z
  .array(
    z
      .strictObject({
        option: z.string().describe('A field or a query parameter. A nested field has dots.'),
        values: z.array(z.string()).optional().describe('The values to choose from.'),
        start: z.int().describe('The text names it from this UTF-16 offset.'),
        end: z.int(),
      })
      .meta({ id: 'Advice', description: 'An option that a message names.' }),
  )
  .optional()
  .describe('The options that the text names, for a program to offer or to word for itself.');

export const problemSchema = z
  .strictObject({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    code: z.string().describe('Stable: programs may depend on it.'),
    detail: z.string().describe('What is wrong, and what to do.'),
    assets: z.array(z.string()).optional().describe('The assets at fault.'),
    advice: adviceSchema,
  })
  .meta({ id: 'Problem', description: 'An error, as RFC 9457 describes it.' });
export type Problem = z.output<typeof problemSchema>;

export const warningsSchema = z.array(
  z
    .strictObject({
      code: z.string(),
      message: z.string(),
      assets: z.array(z.string()).optional(),
      advice: adviceSchema,
    })
    .meta({ id: 'Warning' }),
);

export type SentWarning = z.output<typeof warningsSchema>[number];

/** Anything but a `CovariaError` is our own fault, and its details stay in the log. */
export function toProblem(error: unknown): Problem {
  const known =
    error instanceof CovariaError
      ? error
      : codedError('internal-error', 'Covaria failed unexpectedly. Its log has the details.');
  const { status = 422, assets, advice } = known.details;
  const title = STATUS_CODES[status] ?? 'Error';
  return {
    type: 'about:blank',
    title,
    status,
    code: known.code,
    detail: known.message,
    ...(assets && { assets }),
    ...(advice && { advice }),
  };
}

export function fromProblem({ code, detail, status, assets, advice }: Problem): CovariaError {
  return new CovariaError(code, detail, { status, assets, advice });
}
