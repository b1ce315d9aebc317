// The members of the blend, as results show them.
import { z } from 'zod';
import type { FilterState } from './filter.js';
import { PAIR_SETS } from './pairs.js';

const weight = z.number().describe('Its share of the next forecast.');
export const memberSchema = z.union([
  z.strictObject({ name: z.literal('iewma'), volatilityHalfLife: z.number(), correlationHalfLife: z.number(), weight }),
  z.strictObject({ name: z.literal('ewma'), halfLife: z.number(), weight }),
  z
    .strictObject({ name: z.literal('specific-variance'), halfLife: z.number(), weight })
    .describe('A diagonal matrix: the moving variance of what the other assets left unexplained of each return.'),
  z.strictObject({ name: z.literal('dynamic-factor'), weight }),
]);

/** Where several averages are mixed, the fastest that always counts. */
const VOLATILITY_HALF_LIVES = { best: 6, month: 21, year: 250 };
const SPECIFIC_HALF_LIFE = 60;

export function weightsOf({ dense }: FilterState): Float64Array {
  return dense?.learner.weights ?? Float64Array.of(1);
}

export function describeMembers(state: FilterState): z.output<typeof memberSchema>[] {
  const pairs = PAIR_SETS.map(({ halfLife, variances }) =>
    variances
      ? { name: 'iewma' as const, volatilityHalfLife: VOLATILITY_HALF_LIVES[variances], correlationHalfLife: halfLife }
      : { name: 'ewma' as const, halfLife },
  );
  const factors = { name: 'dynamic-factor' as const };
  const members = state.dense
    ? [...pairs, factors, { name: 'specific-variance' as const, halfLife: SPECIFIC_HALF_LIFE }]
    : [factors];
  return members.map((member, k) => ({ ...member, weight: weightsOf(state)[k] }));
}
