import { z } from 'zod';

export const repairSchema = z.strictObject({
  code: z.enum([
    'zero-returns',
    'empty-equations',
    'transition-ridge',
    'transition-stabilised',
    'noise-share-replaced',
    'state-covariance-clipped',
    'shock-covariance-clipped',
  ]),
  message: z.string(),
  assets: z.array(z.string()).optional(),
});

/** A place where the four steps alone would not have given a valid model, and what was done there. */
export type Repair = z.output<typeof repairSchema>;
