// Takes the market out before the search: Σ = λλ′ + Σₑ, and the graph is that of Σₑ.
import { symmetricEigen } from '../../../numerics/eigen.js';
import { blendOuterInPlace, copyMatrix, multiplyVector, rowView, type Matrix } from '../../../numerics/matrix.js';
import { dot, mean, sum } from '../../../numerics/vector.js';

/**
 * λ: the first principal component, less the noise that any direction holds (Tipping and Bishop 1999, Probabilistic
 * principal component analysis). What is left is then not singular, as the residuals from a regression on it would be.
 */
export function marketLoadings(covariance: Matrix): Float64Array {
  const { values, vectors } = symmetricEigen(covariance);
  const direction = rowView(vectors, values.length - 1);
  const length = Math.sqrt(Math.max(0, values[values.length - 1] - mean(values.subarray(0, -1))));
  return direction.map((value) => (sum(direction) < 0 ? -length : length) * value);
}

/** matrix + weight·xx′ */
export function plusOuter(matrix: Matrix, weight: number, x: Float64Array): Matrix {
  const result = copyMatrix(matrix);
  blendOuterInPlace(result, 1, weight, x);
  return result;
}

/** (Ω⁻¹ + λλ′)⁻¹ = Ω − Ωλλ′Ω/(1 + λ′Ωλ) */
export function precisionWithMarket(precision: Matrix, loadings: Float64Array): Matrix {
  const pull = multiplyVector(precision, loadings);
  return plusOuter(precision, -1 / (1 + dot(pull, loadings)), pull);
}
