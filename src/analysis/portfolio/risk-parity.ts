import { codedError } from '../../core/errors.js';
import type { Covariance } from '../../numerics/covariance.js';
import { dot, maxAbs, sum } from '../../numerics/vector.js';

const MOST_STEPS = 500;

/**
 * The long portfolio in which every asset contributes the same to volatility. The minimum of ½y′Σy − Σ log yᵢ has
 * yᵢ(Σy)ᵢ = 1. That function is self-concordant, so damped Newton steps need no line search.
 */
export function riskParityWeights(covariance: Covariance): Float64Array {
  const start = covariance.variances().map((variance) => 1 / Math.sqrt(variance));
  const scale = Math.sqrt(covariance.size / Math.max(covariance.varianceOf(start), 1));
  let y = start.map((value) => scale * value);
  for (let step = 0; step < MOST_STEPS; step++) {
    const gradient = covariance.multiply(y).map((value, i) => value - 1 / y[i]);
    const move = covariance.plusDiagonal(y.map((value) => value ** -2)).solve(gradient);
    const decrement = Math.sqrt(Math.abs(dot(gradient, move)));
    // The longest step, up to a whole one, that changes no yᵢ by more than its size allows.
    const largest = maxAbs(move.map((value, i) => value / y[i]));
    y = y.map((value, i) => value - move[i] / (decrement < 0.25 ? 1 : 1 + largest));
    if (decrement < 1e-7) {
      const total = sum(y);
      return y.map((value) => value / total);
    }
  }
  const detail = 'Some long portfolio has almost no risk, so risk cannot be shared equally.';
  throw codedError('ill-conditioned', `${detail} Leave out assets that mirror others, or use a shrinkage model.`);
}
