import { CovariaError } from '../core/errors.js';
import type { Matrix } from './matrix.js';
import { kernels, withWorkspace } from './workspace.js';

export class NotPositiveDefiniteError extends CovariaError {
  constructor(readonly pivot: number) {
    super('not-positive-definite', `A covariance matrix is singular at its row ${pivot + 1}. Try a shrinkage model.`);
  }
}

/** The lower-triangular L with A = LL′, or the index of the first pivot that is not positive. */
export function tryCholesky({ cols, data }: Matrix): Matrix | number {
  return withWorkspace((space) => {
    const work = space.copy(data);
    const failedAt = kernels.factorCholesky(work.byteOffset, cols);
    if (failedAt >= 0) return failedAt;
    const factor = work.slice();
    for (let i = 0; i < cols; i++) factor.fill(0, i * cols + i + 1, (i + 1) * cols);
    return { rows: cols, cols, data: factor };
  });
}

export function cholesky(matrix: Matrix): Matrix {
  const factor = tryCholesky(matrix);
  if (typeof factor === 'number') throw new NotPositiveDefiniteError(factor);
  return factor;
}

/** log|LL′| */
export function logDeterminant({ cols, data }: Matrix): number {
  let total = 0;
  for (let i = 0; i < cols; i++) total += Math.log(data[i * cols + i]);
  return 2 * total;
}

/** L⁻¹x */
export function solveLower({ cols, data }: Matrix, x: Float64Array): Float64Array {
  const result = new Float64Array(cols);
  for (let i = 0; i < cols; i++) {
    let rest = x[i];
    for (let j = 0; j < i; j++) rest -= data[i * cols + j] * result[j];
    result[i] = rest / data[i * cols + i];
  }
  return result;
}

/** L′⁻¹x */
export function solveUpper({ cols, data }: Matrix, x: Float64Array): Float64Array {
  const result = x.slice();
  for (let i = cols - 1; i >= 0; i--) {
    const value = (result[i] /= data[i * cols + i]);
    for (let j = 0; j < i; j++) result[j] -= data[i * cols + j] * value;
  }
  return result;
}

/** (LL′)⁻¹x */
export function solveCholesky(factor: Matrix, x: Float64Array): Float64Array {
  return solveUpper(factor, solveLower(factor, x));
}

/** Applies L⁻¹ (`lower`), L′⁻¹ (`upper`) or (LL′)⁻¹ (`both`) to every row of a matrix. */
export function solveRows(factor: Matrix, { rows, cols, data }: Matrix, side: 'lower' | 'upper' | 'both'): Matrix {
  return withWorkspace((space) => {
    const lower = space.copy(factor.data).byteOffset;
    const work = space.copy(data);
    if (side !== 'upper') kernels.solveLowerRows(lower, cols, work.byteOffset, rows);
    if (side !== 'lower') kernels.solveUpperRows(lower, cols, work.byteOffset, rows);
    return { rows, cols, data: work.slice() };
  });
}

/** (LL′)⁻¹ */
export function inverseFromCholesky({ cols, data }: Matrix): Matrix {
  return withWorkspace((space) => {
    const work = space.copy(data);
    kernels.invertFromCholesky(work.byteOffset, cols, space.zeros(cols * cols).byteOffset, work.byteOffset);
    return { rows: cols, cols, data: work.slice() };
  });
}

/** The inverse of a positive definite matrix. */
export function inverse(matrix: Matrix): Matrix {
  return inverseFromCholesky(cholesky(matrix));
}

/** Makes L the factor of decay·LL′ + weight·xx′ by Givens rotations, in O(n²). */
export function blendCholeskyInPlace({ cols, data }: Matrix, decay: number, weight: number, x: Float64Array): void {
  const cosines = new Float64Array(cols);
  const sines = new Float64Array(cols);
  const shrink = Math.sqrt(decay);
  for (let i = 0; i < cols; i++) {
    let rest = Math.sqrt(weight) * x[i];
    for (let j = 0; j < i; j++) {
      const entry = shrink * data[i * cols + j];
      data[i * cols + j] = cosines[j] * entry + sines[j] * rest;
      rest = cosines[j] * rest - sines[j] * entry;
    }
    const pivot = shrink * data[i * cols + i];
    const radius = Math.sqrt(pivot * pivot + rest * rest);
    data[i * cols + i] = radius;
    cosines[i] = pivot / radius;
    sines[i] = rest / radius;
  }
}
