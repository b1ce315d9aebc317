// How far an estimated covariance S lies from a true one Σ.
import { inverseFromCholesky, logDeterminant, solveRows, tryCholesky } from '../numerics/cholesky.js';
import { transpose, type Matrix } from '../numerics/matrix.js';
import { gram } from '../numerics/product.js';
import { dot } from '../numerics/vector.js';

export const LOSSES = {
  entropy: 'tr(Σ⁻¹S) − log|Σ⁻¹S| − p',
  kullbackLeibler: 'tr(S⁻¹Σ) − log|S⁻¹Σ| − p',
  quadratic: 'tr[(Σ⁻¹S − I)²]',
  squaredTrace: '[tr(S⁻¹Σ − I)]²',
  frobenius: '‖S − Σ‖, the root of the summed squared errors',
  mae: 'The mean absolute error of the p² entries',
  mse: 'The mean squared error of the p² entries',
} as const;
export type LossName = keyof typeof LOSSES;
export const LOSS_NAMES = Object.keys(LOSSES) as LossName[];

/** A pivot this small beside its variance is rounding error, whatever its sign. */
function factorIfRegular(matrix: Matrix): Matrix | null {
  const factor = tryCholesky(matrix);
  if (typeof factor === 'number') return null;
  for (let k = 0; k < matrix.data.length; k += matrix.cols + 1)
    if (factor.data[k] ** 2 < 1e-14 * matrix.data[k]) return null;
  return factor;
}

/** Every loss. One that needs the inverse or determinant of a singular matrix is NaN. */
export function matrixLosses(estimate: Matrix, truth: Matrix): Record<LossName, number> {
  const size = truth.cols;
  let absolute = 0;
  let squared = 0;
  for (let k = 0; k < size * size; k++) {
    const error = estimate.data[k] - truth.data[k];
    absolute += Math.abs(error);
    squared += error * error;
  }
  const ours = factorIfRegular(estimate);
  const theirs = factorIfRegular(truth);
  const excess = ours ? dot(inverseFromCholesky(ours).data, truth.data) - size : NaN;
  const losses = {
    entropy: NaN,
    kullbackLeibler: NaN,
    quadratic: NaN,
    squaredTrace: excess ** 2,
    frobenius: Math.sqrt(squared),
    mae: absolute / size ** 2,
    mse: squared / size ** 2,
  };
  if (!ours || !theirs) return losses;
  // With Σ = LL′, the symmetric L⁻¹SL′⁻¹ − I has the eigenvalues of Σ⁻¹S − I.
  const gap = gram(solveRows(theirs, transpose(ours), 'lower')).data;
  let trace = 0;
  for (let k = 0; k < gap.length; k += size + 1) trace += gap[k] -= 1;
  const logRatio = logDeterminant(ours) - logDeterminant(theirs);
  return { ...losses, entropy: trace - logRatio, kullbackLeibler: excess + logRatio, quadratic: dot(gap, gap) };
}
