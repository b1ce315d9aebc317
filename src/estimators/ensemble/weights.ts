// Exponentiated gradient ascent on the simplex (Kivinen and Warmuth 1997), with steps measured in the gradient's own size.
// The states in released/ depend on these numbers too.
import { clamp, dot, sum } from '../../numerics/vector.js';
import type { On } from './settings.js';

export interface Learner {
  weights: Float64Array;
  rows: number;
  /** The moving mean square of the gradient. */
  spread: number;
}

const SPREAD_WEIGHT = 0.02;

export function startLearner(count: number): Learner {
  return { weights: new Float64Array(count).fill(1 / count), rows: 0, spread: 0 };
}

function normalised(values: Float64Array): Float64Array {
  const total = sum(values);
  return values.map((value) => value / total);
}

/** Takes one step, given the slope of the latest row's score by each weight. Early steps are longer. */
export function learn(learner: Learner, slopes: Float64Array, { step: least, floor }: On<'weights'>): void {
  const { weights } = learner;
  const level = dot(weights, slopes);
  const gains = slopes.map((slope) => slope - level);
  const square = sum(gains.map((gain, k) => weights[k] * gain * gain));
  learner.rows++;
  learner.spread += Math.max(SPREAD_WEIGHT, 1 / learner.rows) * (square - learner.spread);
  const step = Math.max(least, 0.5 / Math.sqrt(learner.rows + 4)) / Math.sqrt(learner.spread + 1e-6);
  const moved = normalised(weights.map((weight, k) => weight * Math.exp(clamp(step * gains[k], -0.5, 0.5))));
  learner.weights = normalised(moved.map((weight) => Math.max(weight, floor)));
}
