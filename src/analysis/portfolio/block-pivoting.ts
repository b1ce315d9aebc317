// A short cut to a bounded portfolio: guess which bounds bind, solve for the other weights, and mend every wrong guess
// at once. It mostly ends in a few rounds, but need not end at all.
import { solveCholesky, tryCholesky } from '../../numerics/cholesky.js';
import type { Covariance } from '../../numerics/covariance.js';
import { buildMatrix } from '../../numerics/matrix.js';
import { addScaledInPlace, dot, maxAbs, pick, range, sum } from '../../numerics/vector.js';
import type { Bounds, Constraint } from './bounds.js';

const MOST_ROUNDS = 60;

/** The best free weights with the others as given, and the slope Σw − A′ν of the Lagrangian. Null if there are none. */
function solveFree(
  covariance: Covariance,
  equalities: Constraint[],
  fixed: Float64Array,
  free: number[],
): { weights: Float64Array; slopes: Float64Array; rounding: number } | null {
  if (free.length < equalities.length) return null;
  const part = covariance.subset(free);
  /** Σ⁻¹x on the free assets, and zero on the others. */
  const solve = (x: Float64Array): Float64Array => {
    const result = new Float64Array(x.length);
    part.solve(pick(x, free)).forEach((value, k) => (result[free[k]] = value));
    return result;
  };
  const weights = fixed.slice();
  addScaledInPlace(weights, -1, solve(covariance.multiply(fixed)));
  const directions = equalities.map(({ normal }) => solve(normal));
  const count = equalities.length;
  const system = tryCholesky(buildMatrix(count, count, (a, b) => dot(equalities[a].normal, directions[b])));
  if (typeof system === 'number') return null;
  const shortfalls = (): Float64Array =>
    Float64Array.from(equalities, ({ normal, value }) => value - dot(normal, weights));
  const prices = solveCholesky(system, shortfalls());
  prices.forEach((price, a) => addScaledInPlace(weights, price, directions[a]));
  if (!(maxAbs(shortfalls()) < 1e-11)) return null;
  const slopes = covariance.multiply(weights);
  const rounding = 1e-12 * dot(slopes, weights);
  prices.forEach((price, a) => addScaledInPlace(slopes, -price, equalities[a].normal));
  return { weights, slopes, rounding };
}

/** Weights that meet the Karush–Kuhn–Tucker conditions, and so are the minimum; or null if it finds none. */
export function solveByPivoting(
  covariance: Covariance,
  equalities: Constraint[],
  { lower, upper }: Bounds,
): Float64Array | null {
  const assets = range(covariance.size);
  /** −1 at the lower bound, 1 at the upper, 0 free. */
  const sides = new Int8Array(assets.length);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const fixed = Float64Array.from(sides, (side, i) => (side < 0 ? lower[i] : side > 0 ? upper[i] : 0));
    const free = assets.filter((i) => sides[i] === 0);
    const solution = solveFree(covariance, equalities, fixed, free);
    if (!solution) return null;
    const { weights, slopes, rounding } = solution;
    const below = weights.map((weight, i) => Math.max(0, lower[i] - weight));
    const above = weights.map((weight, i) => Math.max(0, weight - upper[i]));
    const released = assets.filter((i) => sides[i] * slopes[i] > rounding && lower[i] < upper[i]);
    if (released.length === 0 && sum(below) + sum(above) === 0) return weights;
    for (const i of released) sides[i] = 0;
    // Binding both sides in one round tends to leave no weight free.
    const [side, excess] = sum(below) > sum(above) ? [-1, below] : [1, above];
    for (const i of free) if (excess[i] > 0) sides[i] = side;
  }
  return null;
}
