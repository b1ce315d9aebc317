// The program with a pull towards a centre, on both weights and prices. The pull makes it strictly convex and always
// feasible. Given the common part Qx of the slopes and the limits' prices, each weight is then a problem on its own.
import { zeros, type Matrix } from '../../../numerics/matrix.js';
import { residentTimes } from '../../../numerics/resident.js';
import { addScaledInPlace, clamp, dot, pick } from '../../../numerics/vector.js';
import { withWorkspace } from '../../../numerics/workspace.js';
import { priceOf } from '../optimality.js';
import { valueOf, type Program, type Solution } from '../program.js';
import type { Curvature } from './curvature.js';
import { findPrices } from './prices.js';

/** Keeps the prices of redundant limits solvable. It only damps a step, and moves no minimum. */
const RIDGE = 1e-13;

/** What all the subproblems of a program share. */
export interface Setting {
  program: Program;
  curvature: Curvature;
  /** −μ − γΣb */
  linear: Float64Array;
  /** For each limit, a change of its value that is only rounding. */
  rounding: number[];
}

/** A point of the dual problem: weights x, which count only through `common` = Qx, and prices. */
export interface Dual extends Solution {
  common: Float64Array;
}

/** The minimum of ½hw² + zw + g|w| + t|w − current|. */
function kinkedMinimum(h: number, z: number, g: number, t: number, current: number): number {
  const above = (-z - g - t) / h;
  if (above > 0 && above > current) return above;
  const below = (-z + g + t) / h;
  if (below < 0 && below < current) return below;
  return current > 0 ? clamp((-z - g + t) / h, 0, current) : clamp((-z + g - t) / h, current, 0);
}

/** The best weights for these curvatures and slopes at 0. One that belongs at a bound or a kink is exactly there. */
export function respond(
  program: Program,
  diagonal: Float64Array,
  slopes: Float64Array,
  prices: Float64Array,
): Float64Array {
  const { lower, upper, current, costs, limits } = program;
  const [gross, turnover] = [priceOf(limits, prices, 'gross'), priceOf(limits, prices, 'turnover')];
  const weights = new Float64Array(slopes.length);
  for (let i = 0; i < weights.length; i++)
    weights[i] = clamp(
      kinkedMinimum(diagonal[i], slopes[i], gross, turnover + costs[i], current[i]),
      lower[i],
      upper[i],
    );
  return weights;
}

export class Subproblem {
  /** Each weight's own curvature, with the pull. */
  readonly diagonal: Float64Array;
  private readonly linear: Float64Array;

  /**
   * It adds ½Σ pullᵢ(wᵢ − centreᵢ)² to the objective, and lets limit j give way by giveⱼ(priceⱼ − centreⱼ). If the centre has
   * no prices, the give only damps their steps.
   */
  constructor(
    readonly setting: Setting,
    readonly centre: { weights: Float64Array; prices?: Float64Array },
    pull: Float64Array,
    readonly give: number[],
  ) {
    this.diagonal = setting.curvature.specific.slice();
    this.linear = setting.linear.slice();
    for (let i = 0; i < pull.length; i++) {
      this.diagonal[i] += pull[i];
      this.linear[i] -= pull[i] * centre.weights[i];
    }
  }

  /** The Lagrangian's slopes, without the kinks and each weight's own curvature. */
  slopes({ common, prices }: Pick<Dual, 'common' | 'prices'>): Float64Array {
    const slopes = this.linear.slice();
    addScaledInPlace(slopes, 1, common);
    this.setting.program.limits.forEach(({ of }, j) => {
      if (typeof of !== 'string' && prices[j] !== 0) addScaledInPlace(slopes, prices[j], of);
    });
    return slopes;
  }

  private given(j: number, price: number): number {
    return this.give[j] * (price - (this.centre.prices?.[j] ?? price));
  }

  /** The assets that rest at no bound and no kink. */
  private freeAssets({ weights, prices }: Solution): number[] {
    const { lower, upper, current, costs, limits } = this.setting.program;
    const [gross, turnover] = [priceOf(limits, prices, 'gross'), priceOf(limits, prices, 'turnover')];
    const free: number[] = [];
    for (let i = 0; i < weights.length; i++) {
      const kinked = (weights[i] === 0 && gross > 0) || (weights[i] === current[i] && turnover + costs[i] > 0);
      if (!kinked && weights[i] > lower[i] && weights[i] < upper[i]) free.push(i);
    }
    return free;
  }

  /** How each limit's value moves with each free weight. */
  private normals(weights: Float64Array, free: number[]): Matrix {
    const { limits, current } = this.setting.program;
    const normals = zeros(limits.length, free.length);
    limits.forEach(({ of }, j) => {
      for (let k = 0; k < free.length; k++) {
        const i = free[k];
        normals.data[j * free.length + k] =
          typeof of !== 'string' ? of[i] : Math.sign(of === 'gross' ? weights[i] : weights[i] - current[i]);
      }
    });
    return normals;
  }

  /** Newton's step: the solution if every weight that rests stayed, and no free one met a bound or a kink. */
  newton(from: Solution): Dual {
    const { program, curvature, rounding } = this.setting;
    const { limits, current, costs } = program;
    const free = this.freeAssets(from);
    const normals = this.normals(from.weights, free);
    const slopes = this.slopes({ common: curvature.common(from.weights), prices: from.prices });
    const [gross, turnover] = [priceOf(limits, from.prices, 'gross'), priceOf(limits, from.prices, 'turnover')];
    const descent = pick(from.weights, free).map((weight, k) => {
      const i = free[k];
      const kinks = gross * Math.sign(weight) + (turnover + costs[i]) * Math.sign(weight - current[i]);
      return -(slopes[i] + this.diagonal[i] * weight + kinks);
    });
    const values = Float64Array.from(limits, (limit) => valueOf(limit, from.weights, current));
    let { prices } = from;
    const weights = from.weights.slice();
    withWorkspace(() => {
      const { solve, schur, magnitudes } = curvature.restrict(free, pick(this.diagonal, free), normals);
      limits.forEach((_, j) => (schur.data[j * limits.length + j] += this.give[j] + RIDGE * magnitudes[j]));
      const step = solve(descent);
      // The second pass takes out what the ridge and rounding left in the limits' values.
      for (let pass = 0; pass < 2 && limits.length > 0; pass++) {
        const [moved, last] = [residentTimes(normals, step), prices];
        const reached = values.map((value, j) => value + moved[j] - this.given(j, last[j]));
        const found = findPrices(limits, schur, last, reached, rounding);
        prices = found.prices;
        addScaledInPlace(step, -1, solve(residentTimes(normals, found.changes, 'transposed')));
      }
      free.forEach((i, k) => (weights[i] += step[k]));
    });
    return { weights, prices, common: curvature.common(weights) };
  }

  /** The slope of the dual function on the line between two points, by the share of the way. It falls, in straight pieces. */
  slopeAlong(from: Dual, to: Dual): (share: number) => number {
    const { program } = this.setting;
    const { limits, lower, upper, current, costs } = program;
    const { diagonal } = this;
    const start = this.slopes(from);
    const turn = difference(this.slopes(to), start);
    const [move, shift] = [difference(to.prices, from.prices), difference(to.common, from.common)];
    const [offset, bend] = [dot(shift, from.weights), dot(shift, difference(to.weights, from.weights))];
    const [gross, turnover] = [priceOf(limits, from.prices, 'gross'), priceOf(limits, from.prices, 'turnover')];
    const [moreGross, moreTurnover] = [priceOf(limits, move, 'gross'), priceOf(limits, move, 'turnover')];
    return (share) => {
      let slope = -offset - share * bend;
      const [g, t] = [gross + share * moreGross, turnover + share * moreTurnover];
      for (let i = 0; i < start.length; i++) {
        const best = kinkedMinimum(diagonal[i], start[i] + share * turn[i], g, t + costs[i], current[i]);
        const weight = clamp(best, lower[i], upper[i]);
        slope += turn[i] * weight + moreGross * Math.abs(weight) + moreTurnover * Math.abs(weight - current[i]);
      }
      limits.forEach(({ min, max }, j) => {
        if (move[j] === 0) return;
        const price = from.prices[j] + share * move[j];
        const side = (share === 1 ? to.prices[j] : price) || from.prices[j] || to.prices[j];
        slope -= move[j] * ((side > 0 ? max : min) + this.given(j, price));
      });
      return slope;
    };
  }
}

function difference(x: Float64Array, y: Float64Array): Float64Array {
  const result = x.slice();
  addScaledInPlace(result, -1, y);
  return result;
}
