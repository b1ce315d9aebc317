// The one convex program behind every portfolio but the parities:
//   minimise (γ/2)(w − b)′Σ(w − b) − μ′w + Σ cᵢ|wᵢ − currentᵢ|, within bounds on each weight and limits on sums of them.
import type { Covariance } from '../../numerics/covariance.js';
import { dot, maxAbs } from '../../numerics/vector.js';

/** min ≤ value ≤ max, with ±Infinity where there is no bound. */
export interface Limit {
  /** The value is a′w for these coefficients, or Σ|w|, or Σ|w − current|. Those two come once each, with no `min`. */
  of: Float64Array | 'gross' | 'turnover';
  min: number;
  max: number;
  /** If set, the limit may be broken, at this cost for each unit. */
  penalty?: number;
}

/** ±Infinity where there is none. */
export interface Bounds {
  lower: Float64Array;
  upper: Float64Array;
}

export interface Program<Kind extends Limit = Limit> extends Bounds {
  sigma: Covariance;
  /** γ, which may be 0. */
  riskAversion: number;
  benchmark: Float64Array;
  means: Float64Array;
  current: Float64Array;
  costs: Float64Array;
  limits: Kind[];
}

export interface Solution {
  weights: Float64Array;
  /** One a limit: how fast the minimum falls as its bounds rise. Above 0 its `max` binds, and below 0 its `min`. */
  prices: Float64Array;
}

/** The least variance with no bound and no limit, but for what is given. */
export function makeProgram<Kind extends Limit>(sigma: Covariance, given: Partial<Program<Kind>>): Program<Kind> {
  const none = new Float64Array(sigma.size);
  const { lower = none.map(() => -Infinity), upper = none.map(() => Infinity), riskAversion = 2, limits = [] } = given;
  const { benchmark = none, means = none, current = none, costs = none } = given;
  return { sigma, riskAversion, benchmark, means, current, costs, lower, upper, limits };
}

/** The same bounds and limits, where only risk counts. */
export function leastVariance(program: Program): Program {
  const none = new Float64Array(program.sigma.size);
  return { ...program, riskAversion: 2, means: none, costs: none };
}

/** Σ|x − y| */
export function distance(x: Float64Array, y?: Float64Array): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += Math.abs(y ? x[i] - y[i] : x[i]);
  return total;
}

/** Where the two agree, it is exactly their value. */
export function between(from: Float64Array, to: Float64Array, share: number): Float64Array {
  const result = from.slice();
  for (let i = 0; i < result.length; i++) result[i] += share * (to[i] - from[i]);
  return result;
}

export function valueOf({ of }: Limit, weights: Float64Array, current: Float64Array): number {
  return typeof of === 'string' ? distance(weights, of === 'turnover' ? current : undefined) : dot(of, weights);
}

/** By how much the weights break the limit. */
export function excessOf(limit: Limit, weights: Float64Array, current: Float64Array): number {
  const value = valueOf(limit, weights, current);
  return Math.max(0, value - limit.max, limit.min - value);
}

/** The most that a unit of weight moves the limit's value. */
export const reachOf = ({ of }: Limit): number => (typeof of === 'string' ? 1 : maxAbs(of) || 1);

/** (w − b)′Σ(w − b) */
export function activeVariance({ sigma, benchmark }: Program, weights: Float64Array): number {
  return sigma.varianceOf(weights.map((weight, i) => weight - benchmark[i]));
}

export function costOf({ costs, current }: Pick<Program, 'costs' | 'current'>, weights: Float64Array): number {
  return weights.reduce((total, weight, i) => total + costs[i] * Math.abs(weight - current[i]), 0);
}

/** What is minimised. */
export function objectiveOf(program: Program, weights: Float64Array): number {
  const risk = (program.riskAversion / 2) * activeVariance(program, weights);
  return risk - dot(program.means, weights) + costOf(program, weights);
}

/** The size of a whole portfolio, against which rounding is judged: about 1, unless the weights are money. */
export function sizeOf({ lower, upper, benchmark, current, limits }: Program): number {
  let forced = 0;
  for (let i = 0; i < lower.length; i++) forced += Math.max(lower[i], -upper[i], 0);
  const needed = limits.map((limit) => Math.max(limit.min, -limit.max, 0) / reachOf(limit));
  return Math.max(forced, distance(benchmark), distance(current), ...needed) || 1;
}
