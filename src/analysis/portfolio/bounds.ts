// Bounds on single weights, and the faults in them that need no solver to see.
import { field, say, type Text } from '../../core/advice.js';
import { codedError, listNames, type CovariaError } from '../../core/errors.js';
import { range, sum } from '../../numerics/vector.js';
import type { Bounds } from './program.js';

/** Those that one field of a request sets. */
export interface NamedBounds extends Bounds {
  name: Text;
  /** Whether it is a number that could give way. */
  adjustable?: boolean;
}

export const infeasible = (detail: Text, assets?: string[]): CovariaError =>
  codedError('infeasible', detail, { assets });

export const brief = (value: number): number => Number(value.toPrecision(6));

export function noBounds(size: number): Bounds {
  return { lower: new Float64Array(size).fill(-Infinity), upper: new Float64Array(size).fill(Infinity) };
}

export function intersect(sets: readonly Bounds[], size: number): Bounds {
  const { lower, upper } = noBounds(size);
  for (const set of sets)
    for (let i = 0; i < size; i++) {
      lower[i] = Math.max(lower[i], set.lower[i]);
      upper[i] = Math.min(upper[i], set.upper[i]);
    }
  return { lower, upper };
}

export function refuseCrossed(sets: readonly NamedBounds[], assets: readonly string[]): void {
  for (const { name: floor, lower } of sets)
    for (const { name: cap, upper } of sets) {
      const crossed = range(assets.length).filter((i) => lower[i] > upper[i]);
      if (crossed.length === 0) continue;
      const names = crossed.map((i) => assets[i]);
      const excess = brief(crossed.reduce((most, i) => Math.max(most, lower[i] - upper[i]), 0));
      const detail = `The least weight is above the greatest for ${listNames(names)}, by up to ${excess}`;
      throw infeasible(say`${detail}: ${floor} conflicts with ${cap}.`, names);
    }
}

/** Throws if the bounds alone keep the weights from their sum. */
export function requireBudget({ lower, upper }: Bounds, budget: number): void {
  const [least, most, rounding] = [sum(lower), sum(upper), 1e-13 * Math.max(1, Math.abs(budget))];
  const lead = say`The weights must sum to their ${field('budget')} of ${budget}, but their`;
  if (least > budget + rounding)
    throw infeasible(
      say`${lead} minimums sum to ${brief(least)}. Lower ${field('minWeight')}, by ${brief(least - budget)} in all.`,
    );
  if (most < budget - rounding)
    throw infeasible(
      say`${lead} maximums sum to ${brief(most)}. Raise ${field('maxWeight')}, by ${brief(budget - most)} in all.`,
    );
}
