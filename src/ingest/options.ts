import { z } from 'zod';
import { dateSchema } from './dates.js';

export const LIMITS = { assets: 5000, rows: 1_000_000, nameLength: 200 } as const;

export const assetNameSchema = z.string().min(1).max(LIMITS.nameLength);

/** What the numbers mean. */
export const meaningSchema = z.strictObject({
  kind: z.enum(['prices', 'returns']).describe('Whether the values are prices or returns. It is never guessed.'),
  unit: z.enum(['decimal', 'percent']).optional().describe('Percent returns are divided by 100 on the way in.'),
  returns: z
    .enum(['log', 'simple'])
    .optional()
    .describe('The returns to make from prices (default log), or that the file holds.'),
});
export type Meaning = z.output<typeof meaningSchema>;

/** The query of an upload. `kind` may stand in a JSON body instead. */
export const readOptionsSchema = meaningSchema.partial();
export type ReadOptions = z.output<typeof readOptionsSchema>;

export const inlineDataSchema = meaningSchema.extend({
  assets: z.array(assetNameSchema).min(1).max(LIMITS.assets),
  dates: z.array(dateSchema).max(LIMITS.rows).nullable().optional(),
  values: z
    .array(z.array(z.number().nullable()))
    .min(1)
    .max(LIMITS.rows)
    .describe('One row a period. null is a missing value.'),
});
export type InlineData = z.output<typeof inlineDataSchema>;
