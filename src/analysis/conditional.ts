import type { Forecast } from '../estimators/model.js';
import { cholesky, solveLower } from '../numerics/cholesky.js';
import { multiplyVector, submatrix, transpose, type Matrix } from '../numerics/matrix.js';
import { gram } from '../numerics/product.js';
import { dot, range } from '../numerics/vector.js';

export interface Conditional {
  /** The columns that were not given, which the mean and covariance describe. */
  columns: number[];
  mean: Float64Array;
  covariance: Matrix;
}

/**
 * The rest of a row given its known entries (NaN marks the rest): μ₂ + Σ₂₁Σ₁₁⁻¹(y₁ − μ₁), eq. 11 of Huang et al. (2006).
 * The covariance is Σ₂₂ − Σ₂₁Σ₁₁⁻¹Σ₁₂, for a t times (ν − 2 + q)/(ν − 2 + k), q being the form of the k known entries.
 */
export function conditionOn(
  { mean, covariance, degreesOfFreedom: nu }: Pick<Forecast, 'mean' | 'covariance' | 'degreesOfFreedom'>,
  row: Float64Array,
): Conditional {
  const known = range(row.length).filter((j) => !Number.isNaN(row[j]));
  const columns = range(row.length).filter((j) => Number.isNaN(row[j]));
  const order = [...known, ...columns];
  const factor = cholesky(submatrix(covariance, order, order));
  const head = range(known.length);
  const rest = range(row.length).slice(known.length);
  const white = solveLower(
    submatrix(factor, head, head),
    Float64Array.from(known, (j) => row[j] - mean[j]),
  );
  const widening = nu ? (nu - 2 + dot(white, white)) / (nu - 2 + known.length) : 1;
  return {
    columns,
    mean: multiplyVector(submatrix(factor, rest, head), white).map((shift, k) => mean[columns[k]] + shift),
    covariance: gram(transpose(submatrix(factor, rest, rest)), widening),
  };
}
