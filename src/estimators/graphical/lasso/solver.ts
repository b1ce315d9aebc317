// Minimises −log|Ω| + tr(RΩ) + λ Σ|Ωᵢⱼ| over i ≠ j, for a correlation matrix R.
import { inverse } from '../../../numerics/cholesky.js';
import { identity, zeros, type Matrix } from '../../../numerics/matrix.js';
import { kernels, withWorkspace } from '../../../numerics/workspace.js';

export interface LassoSolution {
  covariance: Matrix;
  /** With exact zeros. */
  precision: Matrix;
  sweeps: number;
  converged: boolean;
}

const MOST_SWEEPS = 500;

/** The smallest λ that leaves no edge. */
export function largestLambda({ cols, data }: Matrix): number {
  let largest = 0;
  for (let i = 0; i < cols; i++) for (let j = 0; j < i; j++) largest = Math.max(largest, Math.abs(data[i * cols + j]));
  return largest;
}

/** Ωⱼⱼ = 1/(Wⱼⱼ − wⱼ′β) and Ωᵢⱼ = −βᵢΩⱼⱼ, averaged with its mirror image. */
function precisionFrom(covariance: Float64Array, coefficients: Float64Array, size: number): Matrix {
  const result = zeros(size);
  for (let j = 0; j < size; j++) {
    let residual = covariance[j * size + j];
    for (let k = 0; k < size; k++) residual -= covariance[j * size + k] * coefficients[j * size + k];
    for (let k = 0; k < size; k++) {
      const half = coefficients[j * size + k] / (2 * residual);
      result.data[j * size + k] -= half;
      result.data[k * size + j] -= half;
    }
    result.data[j * size + j] = 1 / residual;
  }
  return result;
}

/**
 * Solves at each of the descending `lambdas` from the answer before, until no entry of the covariance moves by
 * `tolerance`, and returns what `read` makes of each solution.
 */
export function solveLassoPath<Reading>(
  correlation: Matrix,
  lambdas: readonly number[],
  tolerance: number,
  read: (solution: LassoSolution) => Reading,
): Reading[] {
  const size = correlation.cols;
  return withWorkspace((space) => {
    const sample = space.copy(correlation.data);
    const covariance = space.copy(identity(size).data);
    const coefficients = space.zeros(size * size);
    const work = space.zeros(kernels.graphicalLassoWorkLength(size)).byteOffset;
    const sweep = (lambda: number, accuracy: number): number =>
      kernels.sweepGraphicalLasso(
        sample.byteOffset,
        size,
        lambda,
        accuracy,
        covariance.byteOffset,
        coefficients.byteOffset,
        work,
      );
    let reached = largestLambda(correlation);
    return lambdas.map((lambda) => {
      if (lambda === 0)
        return read({ covariance: correlation, precision: inverse(correlation), sweeps: 0, converged: true });
      // Moving towards R keeps W positive definite and brings it within λ of R, and every sweep then keeps both.
      if (lambda < reached)
        for (let k = 0; k < sample.length; k++)
          covariance[k] = sample[k] + (lambda / reached) * (covariance[k] - sample[k]);
      reached = Math.min(reached, lambda);
      let sweeps = 0;
      let change = Infinity;
      for (; change > tolerance && sweeps < MOST_SWEEPS; sweeps++) change = sweep(lambda, tolerance / 100);
      return read({
        covariance: { rows: size, cols: size, data: covariance.slice() },
        precision: precisionFrom(covariance, coefficients, size),
        sweeps,
        converged: change <= tolerance,
      });
    });
  });
}
