// The Karush–Kuhn–Tucker conditions, which prove a convex program's minimum. They take nothing from the solver.
import { addScaledInPlace, maxAbs } from '../../numerics/vector.js';
import { distance, reachOf, sizeOf, valueOf, type Limit, type Program, type Solution } from './program.js';

/** Of the portfolio's size for a limit, and of the objective's own terms for a slope. */
export const TOLERANCE = 1e-10;
/** Of the terms that prices add to a slope. They can be huge and cancel, so they earn no more than rounding. */
const ROUNDING = 1e-13;

/** The distance within which a limit's value is at its bound. */
export const slackOf = (limit: Limit, size: number): number => TOLERANCE * size * reachOf(limit);

/** Every limit holds, and has a price only at the bound that it presses on. A broken one costs its whole penalty. */
function limitsHold({ limits, current }: Program, { weights, prices }: Solution, size: number): boolean {
  return limits.every((limit, j) => {
    const { min, max, penalty = Infinity } = limit;
    const [value, price, slack] = [valueOf(limit, weights, current), prices[j], slackOf(limit, size)];
    const least = price > 0 ? max : price > -penalty ? min : -Infinity;
    const most = price < 0 ? min : price < penalty ? max : Infinity;
    return value >= least - slack && value <= most + slack;
  });
}

/** The slope of the Lagrangian without its kinks, and the size of the terms that the prices put in it. */
export function smoothSlopes(
  program: Program,
  { weights, prices }: Solution,
): { slopes: Float64Array; priced: number } {
  const { sigma, riskAversion, benchmark, means, limits } = program;
  const slopes = means.map((mean) => -mean);
  if (riskAversion > 0) addScaledInPlace(slopes, riskAversion, sigma.multiply(weights.map((w, i) => w - benchmark[i])));
  let priced = 0;
  limits.forEach((limit, j) => {
    if (prices[j] === 0) return;
    if (typeof limit.of !== 'string') addScaledInPlace(slopes, prices[j], limit.of);
    priced += Math.abs(prices[j]) * reachOf(limit);
  });
  return { slopes, priced };
}

export function priceOf(limits: Limit[], prices: Float64Array, of: 'gross' | 'turnover'): number {
  return prices[limits.findIndex((limit) => limit.of === of)] ?? 0;
}

/** The largest slope that means, costs and penalties can have. */
export function linearScale({ means, costs, limits }: Program): number {
  return Math.max(maxAbs(means), maxAbs(costs), ...limits.map((limit) => (limit.penalty ?? 0) * reachOf(limit)));
}

/** Whether the weights keep every bound and limit, and at these prices none gains by moving up or down. */
export function isOptimal(program: Program, solution: Solution): boolean {
  const { sigma, riskAversion, benchmark, current, costs, lower, upper, limits } = program;
  const { weights, prices } = solution;
  const size = Math.max(sizeOf(program), distance(weights));
  if (!limitsHold(program, solution, size)) return false;
  const { slopes, priced } = smoothSlopes(program, solution);
  const [gross, turnover] = [priceOf(limits, prices, 'gross'), priceOf(limits, prices, 'turnover')];
  const deviations = sigma.variances().map(Math.sqrt);
  const exposure = deviations.reduce(
    (total, deviation, i) => total + deviation * (Math.abs(weights[i]) + Math.abs(benchmark[i])),
    size * deviations.reduce((a, b) => Math.min(a, b)),
  );
  const floor = TOLERANCE * linearScale(program) + ROUNDING * priced;
  return weights.every((weight, i) => {
    const noise = floor + TOLERANCE * riskAversion * deviations[i] * exposure;
    const trading = turnover + costs[i];
    const up = slopes[i] + (weight >= 0 ? gross : -gross) + (weight >= current[i] ? trading : -trading);
    const down = slopes[i] + (weight > 0 ? gross : -gross) + (weight > current[i] ? trading : -trading);
    const within = weight >= lower[i] && weight <= upper[i];
    return within && (weight === upper[i] || up >= -noise) && (weight === lower[i] || down <= noise);
  });
}
