// The exact means of Σ and Ω under the hyper-inverse Wishart of a decomposable graph.
// Numbers refer to Carvalho (2006), Structure and Sparsity in High-Dimensional Multivariate Analysis.
import { cholesky, inverse, solveRows } from '../../../numerics/cholesky.js';
import { buildMatrix, diagonal, submatrix, zeros, type Matrix } from '../../../numerics/matrix.js';
import type { Block } from '../graph/decompose.js';
import type { Wishart } from './evidence.js';

/** E[Σ]: D/(b − 2) on the cliques, completed by eq. 2.11. */
export function meanCovariance(tree: readonly Block[], { scatter, degreesOfFreedom }: Wishart): Matrix {
  const size = scatter.cols;
  const result = zeros(size);
  const { data } = result;
  for (const { vertices, shared } of tree) {
    const separator = vertices.slice(0, shared);
    const fresh = vertices.slice(shared);
    if (shared > 0) {
      const factor = cholesky(submatrix(scatter, separator, separator));
      const slopes = solveRows(factor, submatrix(scatter, fresh, separator), 'both').data;
      fresh.forEach((vertex, r) => {
        for (let k = 0; k < shared; k++) {
          const slope = slopes[r * shared + k];
          for (let j = 0, row = vertex * size, parent = separator[k] * size; j < size; j++)
            data[row + j] += slope * data[parent + j];
        }
      });
    }
    for (const i of fresh)
      for (const j of vertices) data[i * size + j] = scatter.data[i * size + j] / (degreesOfFreedom - 2);
    for (const i of fresh) for (let j = 0; j < size; j++) data[j * size + i] = data[i * size + j];
  }
  return result;
}

/** target += weight × E[Ω], by eq. 2.9: the cliques' (b + k − 1)D⁻¹, less the separators'. */
export function addMeanPrecisionInPlace(
  target: Matrix,
  weight: number,
  tree: readonly Block[],
  wishart: Wishart,
): void {
  const add = (members: number[], sign: number): void => {
    const count = members.length;
    if (count === 0) return;
    const { data } = inverse(submatrix(wishart.scatter, members, members));
    const multiple = sign * weight * (wishart.degreesOfFreedom + count - 1);
    for (let a = 0; a < count; a++)
      for (let b = 0; b < count; b++)
        target.data[members[a] * target.cols + members[b]] += multiple * data[a * count + b];
  };
  for (const { vertices, shared } of tree) {
    add(vertices, 1);
    add(vertices.slice(0, shared), -1);
  }
}

/** −Ωᵢⱼ/√(ΩᵢᵢΩⱼⱼ), with ones on the diagonal. */
export function partialCorrelations(precision: Matrix): Matrix {
  const { cols, data } = precision;
  const roots = diagonal(precision).map(Math.sqrt);
  return buildMatrix(cols, cols, (i, j) => (i === j ? 1 : 0 - data[i * cols + j] / (roots[i] * roots[j])));
}
