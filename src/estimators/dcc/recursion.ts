// Engle's (2002) recursion Qₜ₊₁ = (1 − a − b)Q̄ + a zₜzₜ′ + bQₜ, whose correlation matrix is Rₜ₊₁. The asymmetric DCC of
// Cappiello, Engle and Sheppard (2006) adds g(nₜnₜ′ − N̄), where nₜ = min(zₜ, 0) and N̄ is the mean of nₜnₜ′.
import { cholesky, solveRows } from '../../numerics/cholesky.js';
import { symmetricEigen } from '../../numerics/eigen.js';
import { buildMatrix, combine, copyMatrix, type Matrix } from '../../numerics/matrix.js';
import { gram } from '../../numerics/product.js';

export interface Asymmetry {
  g: number;
  /** N̄ */
  target: Matrix;
}

export const negativePart = (values: Float64Array): Float64Array => values.map((value) => Math.min(value, 0));

export const negativeRows = (residuals: Matrix): Matrix => ({ ...residuals, data: negativePart(residuals.data) });

/** δ, the largest eigenvalue of Q̄⁻¹N̄. Every Qₜ is positive definite if a + b + δg < 1. */
export function asymmetryLoad(residuals: Matrix, target: Matrix): number {
  const white = solveRows(cholesky(target), negativeRows(residuals), 'lower');
  return symmetricEigen(gram(white, 1 / residuals.rows)).values[target.cols - 1];
}

/** Σₜ b^(T−t) xₜxₜ′ */
export function discountedGram({ rows, cols, data }: Matrix, b: number): Matrix {
  const roots = Float64Array.from({ length: rows }, (_, t) => b ** ((rows - 1 - t) / 2));
  return gram(buildMatrix(rows, cols, (t, j) => (roots[t] < 1e-20 ? 0 : roots[t] * data[t * cols + j])));
}

/** Q after all the residuals, unrolled into weighted Gram matrices. */
export function finalQ(residuals: Matrix, target: Matrix, a: number, b: number, asymmetry?: Asymmetry): Matrix {
  const kept = 1 - b ** residuals.rows;
  const q = a === 0 ? copyMatrix(target) : combine(1 - (a * kept) / (1 - b), target, a, discountedGram(residuals, b));
  if (!asymmetry) return q;
  const news = combine(1, discountedGram(negativeRows(residuals), b), -kept / (1 - b), asymmetry.target);
  return combine(1, q, asymmetry.g, news);
}
