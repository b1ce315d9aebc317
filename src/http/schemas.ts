import { z } from 'zod';
import { problemSchema, warningsSchema } from '../core/problem.js';

export const idParams = z.strictObject({ id: z.string() });

/** A whole number in a query, where everything arrives as text. */
export function queryInteger(least: number, most: number): z.ZodType<number, unknown> {
  return z.preprocess(
    (text) => (typeof text === 'string' && /^-?\d+$/.test(text) ? Number(text) : text),
    z.int().min(least).max(most),
  );
}

export const queryBoolean = z.preprocess(
  (text) => (text === 'true' ? true : text === 'false' ? false : text),
  z.boolean(),
);

export const modelParams = z.strictObject({ id: z.string().describe('The model’s id or alias.') });

export const pageQuery = z.strictObject({
  limit: queryInteger(1, 1000).default(100).describe('The most items to list.'),
  before: z.string().max(64).optional().describe('The `next` of the page before.'),
});

export function pageOf<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ items: z.ZodArray<Item>; next: z.ZodNullable<z.ZodString> }> {
  return z
    .strictObject({ items: z.array(item), next: z.string().nullable() })
    .describe('Newest first. `next` is null on the last page.');
}

export const roomWarningsSchema = warningsSchema.optional().describe('Present once the store is three quarters full.');

export const noContent = z.undefined().describe('Deleted.');

/** The error response that every route documents. NSwag would write a range such as 4XX into its code as a number. */
export const problems = { default: { content: { 'application/problem+json': { schema: problemSchema } } } };
