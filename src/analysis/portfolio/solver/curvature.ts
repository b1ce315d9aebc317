// γΣ as Q + diag(specific), where Q = γLL′ on factors and all of γΣ for a matrix. It lies in the open workspace.
import type { Covariance } from '../../../numerics/covariance.js';
import { entryQuotient, linearCombination, scaledEntries } from '../../../numerics/elementwise.js';
import { zeros, type Matrix } from '../../../numerics/matrix.js';
import {
  factorInPlace,
  residentCopy,
  residentGram,
  residentProduct,
  residentSolve,
  residentSubmatrix,
  residentTimes,
  scratchMatrix,
} from '../../../numerics/resident.js';
import { range } from '../../../numerics/vector.js';
import { kernels, openWorkspace, withWorkspace } from '../../../numerics/workspace.js';

/** For K = Q + diag(diagonal) on the free assets, and limits' normals A, one a row. */
export interface FreeSystem {
  /** K⁻¹x */
  solve(values: Float64Array): Float64Array;
  /** AK⁻¹A′ */
  schur: Matrix;
  /** For each limit, the size of the terms whose rounding is in its row of `schur`. */
  magnitudes: number[];
}

export interface Curvature {
  specific: Float64Array;
  /** Qx */
  common(x: Float64Array): Float64Array;
  restrict(free: number[], diagonal: Float64Array, normals: Matrix): FreeSystem;
}

const solveBoth = (root: Matrix, x: Float64Array): Float64Array =>
  residentSolve(root, residentSolve(root, x, 'lower'), 'upper');

/** RK⁻¹R′ for K = root·root′. It overwrites the rows. */
function inverseForm(root: Matrix, rows: Matrix): Matrix {
  kernels.solveLowerRows(root.data.byteOffset, root.cols, rows.data.byteOffset, rows.rows);
  return residentProduct(rows, rows, { b: true });
}

function ofMatrix(matrix: Matrix): Curvature {
  return {
    specific: new Float64Array(matrix.cols),
    common: (x) => withWorkspace(() => residentTimes(matrix, x).slice()),
    restrict(free, diagonal, normals) {
      const root = residentSubmatrix(matrix, free, free);
      diagonal.forEach((value, i) => (root.data[i * free.length + i] += value));
      const schur = inverseForm(factorInPlace(root), residentCopy(normals));
      const magnitudes = range(schur.cols).map((j) => schur.data[j * schur.cols + j]);
      return { solve: (values) => solveBoth(root, values), schur, magnitudes };
    },
  };
}

/** By Woodbury's identity. One product, [L A′]′D⁻¹[L A′], has all that it needs, and costs (k + m)² for each free asset. */
function ofFactors(loadings: Matrix, specific: Float64Array): Curvature {
  const factors = range(loadings.cols);
  const k = factors.length;
  return {
    specific,
    common: (x) => withWorkspace(() => residentTimes(loadings, residentTimes(loadings, x, 'transposed')).slice()),
    restrict(free, diagonal, normals) {
      const limits = range(normals.rows).map((j) => k + j);
      const width = k + limits.length;
      const basis = scratchMatrix(free.length, width);
      free.forEach((asset, i) => {
        kernels.copyEntries(loadings.data.byteOffset + 8 * asset * k, k, basis.data.byteOffset + 8 * i * width);
        for (let j = k; j < width; j++) basis.data[i * width + j] = normals.data[(j - k) * free.length + i];
      });
      const product = residentGram(
        basis,
        diagonal.map((value) => 1 / Math.sqrt(value)),
      );
      const core = residentSubmatrix(product, factors, factors);
      for (const j of factors) core.data[j * k + j] += 1;
      const explained = inverseForm(factorInPlace(core), residentSubmatrix(product, limits, factors));
      const whole = residentSubmatrix(product, limits, limits);
      const solve = (values: Float64Array): Float64Array => {
        const scores = openWorkspace().zeros(width);
        const projected = residentTimes(basis, entryQuotient(values, diagonal), 'transposed');
        scores.set(solveBoth(core, projected.subarray(0, k)));
        return entryQuotient(linearCombination(1, values, -1, residentTimes(basis, scores)), diagonal);
      };
      return {
        solve,
        schur: { ...whole, data: linearCombination(1, whole.data, -1, explained.data) },
        magnitudes: limits.map((j) => product.data[j * width + j]),
      };
    },
  };
}

export function curvatureOf(sigma: Covariance, riskAversion: number): Curvature {
  const scale = (matrix: Matrix, factor: number): Matrix => ({ ...matrix, data: scaledEntries(factor, matrix.data) });
  if (riskAversion === 0) return ofFactors(residentCopy(zeros(sigma.size, 0)), new Float64Array(sigma.size));
  if (!sigma.factors) return ofMatrix(scale(sigma.dense(), riskAversion));
  const { loadings, specific } = sigma.factors;
  return ofFactors(
    scale(loadings, Math.sqrt(riskAversion)),
    specific.map((variance) => riskAversion * variance),
  );
}
