// A subproblem's dual function is concave and piecewise quadratic, so Newton's method with a line search ends on the right piece.
import { between, distance, type Solution } from '../program.js';
import { respond, type Dual, type Subproblem } from './subproblem.js';

const MOST_STEPS = 400;

/** Where a falling slope is about 0, between 0 and 1, by false position with the Illinois rule. */
function searchLine(slope: (share: number) => number, first: number): number {
  let [low, high, above, below] = [0, 1, first, slope(1)];
  if (below >= -1e-6 * first) return 1;
  for (let round = 0, side = 0; round < 60; round++) {
    const share = low + ((high - low) * above) / (above - below);
    const value = slope(share);
    if (value >= -1e-6 * first && value <= 0.3 * first) return share;
    if (value > 0) [low, above, below, side] = [share, value, side > 0 ? below / 2 : below, 1];
    else [high, below, above, side] = [share, value, side < 0 ? above / 2 : above, -1];
  }
  return low;
}

export function climb(subproblem: Subproblem, start: Dual, size: number): { dual: Dual; solution: Solution } {
  const { program } = subproblem.setting;
  const answer = (dual: Dual): Solution => ({
    weights: respond(program, subproblem.diagonal, subproblem.slopes(dual), dual.prices),
    prices: dual.prices,
  });
  let [dual, solution] = [start, answer(start)];
  for (let step = 0; step < MOST_STEPS; step++) {
    const target = subproblem.newton(solution);
    const slope = subproblem.slopeAlong(dual, target);
    const first = slope(0);
    const share = first > 0 ? searchLine(slope, first) : 1;
    dual =
      share === 1
        ? target
        : {
            weights: between(dual.weights, target.weights, share),
            prices: between(dual.prices, target.prices, share),
            common: between(dual.common, target.common, share),
          };
    solution = answer(dual);
    if (!(first > 0) || share < 1e-18 || (share === 1 && distance(solution.weights, target.weights) < 1e-9 * size))
      break;
  }
  return { dual, solution };
}
