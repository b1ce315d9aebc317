// The members of the blend, as results show them.
import { z } from 'zod';
import type { FilterState } from './state.js';

const weight = z.number().describe('Its share of the next forecast.');
export const memberSchema = z.union([
  z.strictObject({ name: z.literal('iewma'), volatilityHalfLife: z.number(), correlationHalfLife: z.number(), weight }),
  z.strictObject({ name: z.literal('ewma'), halfLife: z.number(), weight }),
  z
    .strictObject({ name: z.literal('specific-variance'), halfLife: z.number(), weight })
    .describe('A diagonal matrix: the moving variance of what the other assets left unexplained of each return.'),
  z.strictObject({ name: z.literal('dynamic-factor'), weight }),
]);

export function weightsOf({ dense }: FilterState): Float64Array {
  return dense?.learner.weights ?? Float64Array.of(1);
}

export function describeMembers(state: FilterState): z.output<typeof memberSchema>[] {
  const { settings } = state;
  // Where several averages are mixed, the fastest that always counts stands for them.
  const [best, month, year] = settings.volatility.halfLives;
  const pairs = settings.pairs.sets.map(({ halfLife, variances }) =>
    variances
      ? { name: 'iewma' as const, volatilityHalfLife: { best, month, year }[variances], correlationHalfLife: halfLife }
      : { name: 'ewma' as const, halfLife },
  );
  const factors = { name: 'dynamic-factor' as const };
  const members = state.dense
    ? [...pairs, factors, { name: 'specific-variance' as const, halfLife: settings.specific.halfLives[2] }]
    : [factors];
  return members.map((member, k) => ({ ...member, weight: weightsOf(state)[k] }));
}
