import { z } from 'zod';
import { vectorSchema } from '../contract/schemas.js';

export const tuningSchema = z.strictObject({
  lambdas: vectorSchema.describe('Descending.'),
  scores: vectorSchema.describe('Lower is better.'),
  criterion: z.string(),
});
export type TuningCurve = z.output<typeof tuningSchema>;

/** The λ with the lowest score. Of scores that differ only by rounding, the first wins. */
export function bestLambda({ lambdas, scores }: TuningCurve): number {
  const lowest = Math.min(...scores);
  return lambdas[scores.findIndex((score) => score <= lowest + 1e-10 * Math.abs(lowest))];
}
