// The prices of a few limits whose values fall linearly as the prices rise, by an active-set method like that of
// Lawson and Hanson: each broken limit gets a price, and a price that returns to 0, or reaches its penalty, stays there.
import type { Matrix } from '../../../numerics/matrix.js';
import { factorInPlace, residentSolve, residentSubmatrix } from '../../../numerics/resident.js';
import { clamp, range } from '../../../numerics/vector.js';
import { withWorkspace } from '../../../numerics/workspace.js';
import type { Limit } from '../program.js';

/**
 * At prices p the limits' values are `values` − S(p − `start`), for a positive definite S. Finds the p at which every
 * limit holds, to within its `rounding`, and only those at a bound have a price. `changes` has digits that
 * p − `start` would lose.
 */
export function findPrices(
  limits: Limit[],
  schur: Matrix,
  start: Float64Array,
  startValues: Float64Array,
  rounding: number[],
): { prices: Float64Array; changes: Float64Array } {
  const count = limits.length;
  const [prices, values] = [start.slice(), startValues.slice()];
  const changes = new Float64Array(count);
  const caps = limits.map(({ penalty = Infinity }) => penalty);
  /** 1 for a price that is moving to keep a limit at its max, −1 at its min, and 0 for one that rests. */
  const sides = limits.map((_, j) => (Math.abs(prices[j]) < caps[j] ? Math.sign(prices[j]) : 0));
  const excess = (j: number, side: number): number => values[j] - (side > 0 ? limits[j].max : limits[j].min);

  /** Moves the prices towards those that put their limits at their bounds. False if one had to stop first. */
  const advance = (): boolean => {
    const moving = range(count).filter((j) => sides[j] !== 0);
    const root = factorInPlace(residentSubmatrix(schur, moving, moving));
    const excesses = Float64Array.from(moving, (j) => excess(j, sides[j]));
    const steps = residentSolve(root, residentSolve(root, excesses, 'lower'), 'upper');
    const ends = moving.map((j, k) => (steps[k] * sides[j] > 0 ? sides[j] * caps[j] : 0));
    const room = moving.map((j, k) => (steps[k] === 0 ? Infinity : (ends[k] - prices[j]) / steps[k]));
    const length = clamp(Math.min(...room), 0, 1);
    moving.forEach((j, k) => {
      prices[j] += length * steps[k];
      changes[j] += length * steps[k];
      for (let i = 0; i < count; i++) values[i] -= length * steps[k] * schur.data[j * count + i];
      if (room[k] <= length) [prices[j], sides[j]] = [ends[k], 0];
    });
    return length === 1;
  };

  for (let pivot = 0; pivot < 20 + 10 * count; pivot++) {
    if (!withWorkspace(advance)) continue;
    let settled = true;
    for (let j = 0; j < count; j++) {
      if (sides[j] !== 0) continue;
      const side = Math.sign(prices[j]) || (values[j] > limits[j].max ? 1 : -1);
      if ((prices[j] === 0 ? side : -side) * excess(j, side) > rounding[j]) [sides[j], settled] = [side, false];
    }
    if (settled) break;
  }
  return { prices, changes };
}
