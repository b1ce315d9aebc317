import type { Covariance } from './covariance.js';
import { buildMatrix, scaled, submatrix, zeros, type Matrix } from './matrix.js';
import { gram } from './product.js';
import { dot, maxAbs, range } from './vector.js';
import { kernels, withWorkspace } from './workspace.js';

export interface Eigensystem {
  /** Ascending. */
  values: Float64Array;
  /** Row k is the unit eigenvector of `values[k]`. */
  vectors: Matrix;
}

function decompose(matrix: Matrix, withVectors: boolean): Eigensystem {
  const size = matrix.cols;
  const norm = maxAbs(matrix.data) || 1;
  if (!Number.isFinite(norm)) throw new RangeError('Cannot decompose a matrix that is not finite.');
  return withWorkspace((space) => {
    const work = space.copy(scaled(matrix, 1 / norm).data).byteOffset;
    const values = space.zeros(size);
    const data = space.zeros(withVectors ? size * size : 0);
    const scratch = space.zeros(kernels.decomposeSymmetricScratch(size)).byteOffset;
    if (!kernels.decomposeSymmetric(work, size, values.byteOffset, withVectors ? data.byteOffset : 0, scratch))
      throw new Error('The eigenvalue iteration did not converge.');
    const order = range(size).sort((i, j) => values[i] - values[j]);
    return {
      values: Float64Array.from(order, (k) => norm * values[k]),
      vectors: withVectors ? submatrix({ rows: size, cols: size, data }, order, range(size)) : zeros(0),
    };
  });
}

export function symmetricEigen(matrix: Matrix): Eigensystem {
  return decompose(matrix, true);
}

export function symmetricEigenvalues(matrix: Matrix): Float64Array {
  return decompose(matrix, false).values;
}

/** Σ λₖvₖvₖ′ for non-negative λ. */
export function fromEigensystem({ values, vectors }: Eigensystem): Matrix {
  const roots = values.map(Math.sqrt);
  return gram(buildMatrix(vectors.rows, vectors.cols, (k, j) => roots[k] * vectors.data[k * vectors.cols + j]));
}

function dominantGain(size: number, apply: (x: Float64Array) => Float64Array): number {
  let x: Float64Array = Float64Array.from(range(size), (i) => 1 + Math.sin(i + 1));
  let gain = 0;
  for (let step = 0; step < 6; step++) {
    const length = Math.sqrt(dot(x, x));
    x = apply(x.map((value) => value / length));
    gain = Math.sqrt(dot(x, x));
  }
  return gain;
}

/** λmax/λmin: exact up to 100 assets, and beyond that a lower bound by power iteration. */
export function conditionNumber(covariance: Covariance): number {
  const { size } = covariance;
  if (size <= 100) {
    const values = symmetricEigenvalues(covariance.dense());
    // Below this ratio the smallest eigenvalue is lost in rounding, while the Cholesky factor still resolves it.
    if (values[0] > 1e-13 * values[size - 1]) return values[size - 1] / values[0];
  }
  return dominantGain(size, (x) => covariance.multiply(x)) * dominantGain(size, (x) => covariance.solve(x));
}
