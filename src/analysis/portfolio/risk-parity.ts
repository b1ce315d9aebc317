import { CovariaError } from '../../core/errors.js';
import { cholesky, solveCholesky } from '../../numerics/cholesky.js';
import {
  combine,
  diagonal,
  diagonalMatrix,
  multiplyVector,
  toCorrelation,
  type Matrix,
} from '../../numerics/matrix.js';
import { dot, sum } from '../../numerics/vector.js';

const MOST_STEPS = 500;

/**
 * The long portfolio in which every asset contributes the same to volatility. On the correlations C, the minimum of
 * ½y′Cy − Σ log yᵢ has yᵢ(Cy)ᵢ = 1. That function is self-concordant, so damped Newton steps need no line search.
 */
export function riskParityWeights(covariance: Matrix): Float64Array {
  const correlation = toCorrelation(covariance);
  const size = covariance.cols;
  let y = new Float64Array(size).fill(Math.sqrt(size / Math.max(sum(correlation.data), 1)));
  for (let step = 0; step < MOST_STEPS; step++) {
    const gradient = multiplyVector(correlation, y).map((value, i) => value - 1 / y[i]);
    const hessian = combine(1, correlation, 1, diagonalMatrix(y.map((value) => value ** -2)));
    const move = solveCholesky(cholesky(hessian), gradient);
    const decrement = Math.sqrt(Math.abs(dot(gradient, move)));
    // The longest step, up to a whole one, that changes no yᵢ by more than its size allows.
    const largest = Math.max(...move.map((value, i) => Math.abs(value) / y[i]));
    y = y.map((value, i) => value - move[i] / (decrement < 0.25 ? 1 : 1 + largest));
    if (decrement < 1e-7) {
      const weights = diagonal(covariance).map((variance, i) => y[i] / Math.sqrt(variance));
      const total = sum(weights);
      return weights.map((weight) => weight / total);
    }
  }
  const detail = 'Some long portfolio has almost no risk, so risk cannot be shared equally.';
  throw new CovariaError('ill-conditioned', `${detail} Leave out assets that mirror others, or use a shrinkage model.`);
}
