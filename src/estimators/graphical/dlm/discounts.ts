// Discounts by the score of their one-step forecasts.
import type { Discounts } from './recursion.js';

const GRIDS: Record<keyof Discounts, number[]> = {
  varianceDiscount: [0.85, 0.9, 0.93, 0.95, 0.96, 0.97, 0.98, 0.985, 0.99, 0.993, 0.995, 0.997, 0.999, 1],
  stateDiscount: [0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.998, 0.999, 1],
};

export const FIRST_DISCOUNTS: Discounts = { stateDiscount: 1, varianceDiscount: 0.99 };

export interface Scores {
  logLikelihood: number;
  covarianceScore: number;
}

export type Trial = Discounts & Scores;

/** Walks uphill on the grids of the `free` discounts. Returns every trial, the best first. */
export function climbDiscounts(
  first: Discounts,
  free: readonly (keyof Discounts)[],
  goal: keyof Scores,
  score: (discounts: Discounts) => Scores,
): Trial[] {
  const trials: Trial[] = [];
  const attempt = ({ stateDiscount, varianceDiscount }: Discounts): Trial => {
    const known = trials.find(
      (trial) => trial.stateDiscount === stateDiscount && trial.varianceDiscount === varianceDiscount,
    );
    if (known) return known;
    const discounts = { stateDiscount, varianceDiscount };
    trials.push({ ...discounts, ...score(discounts) });
    return trials[trials.length - 1];
  };
  let best = attempt(first);
  for (let before: Trial | undefined; best !== before;) {
    before = best;
    for (const name of free)
      for (const direction of [1, -1])
        for (let k = GRIDS[name].indexOf(best[name]) + direction; k in GRIDS[name]; k += direction) {
          const next = attempt({ ...best, [name]: GRIDS[name][k] });
          // A singular clique scores −∞, and the way out of that is towards 1.
          const escaping = best[goal] === -Infinity && direction > 0;
          if (!(next[goal] > best[goal] || escaping)) break;
          best = next;
        }
  }
  return [best, ...trials.filter((trial) => trial !== best)];
}
