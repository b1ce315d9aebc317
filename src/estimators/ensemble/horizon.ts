/** The steps ahead that a forecast averages over: one step, or all up to one. */
export interface StepsAhead {
  first: number;
  last: number;
}

export const NEXT: StepsAhead = { first: 1, last: 1 };

/** What is left over these steps of a deviation that shrinks by `persistence` a step: the mean of persistence^(step − 1). */
export function remaining(persistence: number, { first, last }: StepsAhead): number {
  if (last === 1) return 1;
  return (persistence ** (first - 1) - persistence ** last) / ((1 - persistence) * (last - first + 1));
}

/** The same for a moving average's deviation from the long run. It outlasts the half-life, as it feeds its own forecast. */
export function remainingOfAverage(halfLife: number, steps: StepsAhead): number {
  return remaining(0.5 ** (0.6 / halfLife), steps);
}
