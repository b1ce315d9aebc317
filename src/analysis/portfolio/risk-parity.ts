import { codedError } from '../../core/errors.js';
import type { Covariance } from '../../numerics/covariance.js';
import { dot, maxAbs, sum } from '../../numerics/vector.js';

const MOST_STEPS = 500;

/**
 * The long portfolio whose assets contribute to volatility in these positive shares, or equally. The minimum of
 * ½y′Σy − Σ bᵢ log yᵢ has yᵢ(Σy)ᵢ = bᵢ. With every bᵢ ≥ 1 it is self-concordant, so damped Newton steps need no line search.
 */
export function riskParityWeights(covariance: Covariance, shares?: Float64Array): Float64Array {
  const least = shares?.reduce((a, b) => Math.min(a, b)) ?? 1;
  const budgets = covariance.variances().map((_, i) => (shares?.[i] ?? 1) / least);
  const start = covariance.variances().map((variance, i) => Math.sqrt(budgets[i] / variance));
  const scale = Math.sqrt(sum(budgets) / Math.max(covariance.varianceOf(start), 1));
  let y = start.map((value) => scale * value);
  for (let step = 0; step < MOST_STEPS; step++) {
    const gradient = covariance.multiply(y).map((value, i) => value - budgets[i] / y[i]);
    const move = covariance.plusDiagonal(y.map((value, i) => budgets[i] * value ** -2)).solve(gradient);
    const decrement = Math.sqrt(Math.abs(dot(gradient, move)));
    // The longest step, up to a whole one, that changes no yᵢ by more than its size allows.
    const largest = maxAbs(move.map((value, i) => value / y[i]));
    y = y.map((value, i) => value - move[i] / (decrement < 0.25 || largest < 1e-3 ? 1 : 1 + largest));
    if (decrement < 1e-7 || largest < 1e-10) {
      const total = sum(y);
      return y.map((value) => value / total);
    }
  }
  const detail = 'Some long portfolio has almost no risk, so risk cannot be shared equally.';
  throw codedError('ill-conditioned', `${detail} Leave out assets that mirror others, or use a shrinkage model.`);
}
