// Marginal likelihoods of decomposable graphs: p(X | G) = Π p(X_clique) / Π p(X_separator). Equations are those of
// Carvalho (2006), Structure and Sparsity in High-Dimensional Multivariate Analysis.
import { tryCholesky } from '../../../numerics/cholesky.js';
import { logGamma } from '../../../numerics/distributions.js';
import { combine, identity, submatrix, type Matrix } from '../../../numerics/matrix.js';
import { sum } from '../../../numerics/vector.js';
import { kernels, withWorkspace, type Workspace } from '../../../numerics/workspace.js';
import type { Block } from '../graph/decompose.js';

/** HIW(b, D). On k variables it is the inverse Wishart with b + k − 1 degrees of freedom, of mean D/(b − 2). */
export interface Wishart {
  degreesOfFreedom: number;
  scatter: Matrix;
}

/** HIW(b, scale × I) */
export interface WishartPrior {
  degreesOfFreedom: number;
  scale: number;
}

/** The kernel `sumDiscountedPivots` cuts the rows into this many stretches, and runs them side by side. */
export const LANES = 4;

/** The history of a discounted scatter matrix, laid out for the kernel `sumDiscountedPivots`. */
export interface DiscountedPath {
  discount: number;
  errors: Float64Array;
  weights: Float64Array;
  starts: Float64Array;
}

/** For k variables A, log p(X_A) = constants[k] − ½(b + k − 1) log|D_A|, plus Σₜ wₜ log|Sₜ,A| if there is a path. */
export interface Evidence extends Wishart {
  constants: Float64Array;
  path?: DiscountedPath;
}

/** The posterior after `rows` independent rows with the cross-products X′X (eqs. 3.3–3.4). */
export function staticEvidence(products: Matrix, rows: number, { degreesOfFreedom: b, scale }: WishartPrior): Evidence {
  const constants = new Float64Array(products.cols + 1);
  for (let k = 0; k < products.cols; k++) {
    const gammas = logGamma((b + rows + k) / 2) - logGamma((b + k) / 2);
    constants[k + 1] = constants[k] + gammas - (rows / 2) * Math.log(Math.PI) + (b / 2 + k) * Math.log(scale);
  }
  return { degreesOfFreedom: b + rows, scatter: combine(1, products, scale, identity(products.cols)), constants };
}

/** log p(X_block | X_separator) without the path, from the Cholesky factor of D on the block. */
function closingScore({ scatter, degreesOfFreedom: b, constants }: Evidence, { vertices, shared }: Block): number {
  const size = vertices.length;
  const factor = tryCholesky(submatrix(scatter, vertices, vertices));
  if (typeof factor === 'number') return -Infinity;
  let score = constants[size] - constants[shared];
  for (let k = 0; k < size; k++)
    score -= (k < shared ? size - shared : b + size - 1) * Math.log(factor.data[k * size + k]);
  return score;
}

/** A path in the kernels' memory: the addresses and sizes that `sumDiscountedPivots` takes. */
export type LoadedPath = Record<'errors' | 'weights' | 'starts' | 'work' | 'length' | 'discount', number>;

export function loadPath(path: DiscountedPath, size: number, space: Workspace): LoadedPath {
  const [errors, weights, starts] = [path.errors, path.weights, path.starts].map((own) => space.copy(own).byteOffset);
  const work = space.zeros(kernels.discountedWorkLength(size)).byteOffset;
  return { errors, weights, starts, work, length: path.weights.length / LANES, discount: path.discount };
}

/** log p(X | G) as the sum of log p(X_block | X_separator) over complete blocks, or −∞ if one is singular. */
export function logEvidence(evidence: Evidence, blocks: readonly Block[]): number {
  const { path, scatter } = evidence;
  const closing = sum(blocks.map((block) => closingScore(evidence, block)));
  if (!path) return closing;
  return withWorkspace((space) => {
    const size = scatter.cols;
    const { errors, weights, starts, length, discount, work } = loadPath(path, size, space);
    const parts = blocks.map(({ vertices, shared }) => {
      const members = space.integers(vertices.length);
      members.set(vertices);
      const at = members.byteOffset;
      return kernels.sumDiscountedPivots(
        errors,
        weights,
        starts,
        size,
        length,
        discount,
        at,
        members.length,
        shared,
        work,
      );
    });
    return parts.every(Number.isFinite) ? closing + sum(parts) : -Infinity;
  });
}
