// The Student-t's degrees of freedom, by Bayes' rule over a grid, from the standardised returns of one portfolio.
// The states in released/ depend on these numbers too.
import { ellipticalLogDensity } from '../../numerics/distributions.js';
import { logSumExp, sum } from '../../numerics/vector.js';

const GRID = [3.5, 4.5, 6, 8, 12, 20, 40];
const DECAY = 0.5 ** (1 / 1000);

/** The discounted log-likelihood of each point of the grid. */
export function startTails(): Float64Array {
  return new Float64Array(GRID.length);
}

export function absorbTail(scores: Float64Array, square: number): void {
  for (let k = 0; k < GRID.length; k++) scores[k] = DECAY * scores[k] + ellipticalLogDensity(1, 0, square, GRID[k]);
}

/** The inverse of the posterior mean of 1/ν. */
export function degreesOfFreedomOf(scores: Float64Array): number {
  const total = logSumExp(scores);
  return 1 / sum(scores.map((score, k) => Math.exp(score - total) / GRID[k]));
}
