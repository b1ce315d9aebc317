// Marginal likelihoods of decomposable graphs: p(X | G) = Π p(X_clique) / Π p(X_separator).
import { tryCholesky } from '../../../numerics/cholesky.js';
import { logGamma } from '../../../numerics/distributions.js';
import { combine, identity, submatrix, type Matrix } from '../../../numerics/matrix.js';
import { kernels, withWorkspace, type Workspace } from '../../../numerics/workspace.js';
import type { Block } from '../graph/decompose.js';
import { joinHash, scramble } from '../graph/hash.js';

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

type PathSum = (members: ArrayLike<number>, count: number, first: number) => number;

function loadPath({ discount, errors, weights, starts }: DiscountedPath, size: number, space: Workspace): PathSum {
  const [errorsAt, weightsAt, startsAt] = [errors, weights, starts].map((values) => space.copy(values).byteOffset);
  const listed = space.integers(size);
  const work = space.zeros(4 * size * (size + 1)).byteOffset;
  const length = weights.length / 4;
  return (members, count, first) => {
    for (let k = 0; k < count; k++) listed[k] = members[k];
    const at = listed.byteOffset;
    const total = kernels.sumDiscountedPivots(
      errorsAt,
      weightsAt,
      startsAt,
      size,
      length,
      discount,
      at,
      count,
      first,
      work,
    );
    return Number.isFinite(total) ? total : -Infinity;
  };
}

const MOST_REMEMBERED = 500_000;

/** Scores cliques and one-edge changes. Whatever needs a singular block scores −∞. */
export class Scorer {
  private readonly size: number;
  /** The vertices of the latest change, and their Cholesky factor, whose leading rows the next change may share. */
  private readonly members: Int32Array;
  private readonly factor: Float64Array;
  private readonly pivots: Float64Array;
  private factored: number = 0;
  private readonly pathGains = new Map<number, number>();

  constructor(
    private readonly evidence: Evidence,
    private readonly pathSum?: PathSum,
  ) {
    this.size = evidence.scatter.cols;
    this.members = new Int32Array(this.size);
    this.pivots = new Float64Array(this.size);
    this.factor = new Float64Array((this.size * (this.size + 1)) / 2);
  }

  /** log p(X_block | X_separator) for a complete block. */
  block(block: Block): number {
    const { vertices, shared } = block;
    return closingScore(this.evidence, block) + (this.pathSum?.(vertices, vertices.length, shared) ?? 0);
  }

  tree(blocks: readonly Block[]): number {
    return blocks.reduce((total, block) => total + this.block(block), 0);
  }

  /**
   * What the edge {i, j} adds to the log marginal likelihood, given the `count` common neighbours S (eq. 3.10):
   * a constant − ½ log(Dᵢᵢ.ₛ Dⱼⱼ.ₛ) − ½(b + |S| + 1) log(1 − ρ²), with ρ their partial correlation in D.
   */
  gain(i: number, j: number, common: Int32Array, count: number): number {
    for (let k = 0; k < count; k++) if (!this.place(k, common[k])) return -Infinity;
    if (!this.place(count, i) || !this.place(count + 1, j)) return -Infinity;
    const { constants, degreesOfFreedom } = this.evidence;
    const link = this.factor[((count + 1) * (count + 2)) / 2 + count];
    const last = this.pivots[count + 1];
    const alone = last + link * link;
    const constant = constants[count + 2] - 2 * constants[count + 1] + constants[count];
    const logs = Math.log(this.pivots[count] * alone) + (degreesOfFreedom + count + 1) * Math.log(last / alone);
    return constant - logs / 2 + (this.pathSum ? this.pathGain(this.pathSum, count + 2) : 0);
  }

  /** Makes `vertex` row k of the packed factor, which keeps 1/Lₖₖ on its diagonal. */
  private place(k: number, vertex: number): boolean {
    const { members, factor } = this;
    if (k < this.factored && members[k] === vertex) return true;
    const scatter = this.evidence.scatter.data;
    const source = vertex * this.size;
    const row = (k * (k + 1)) >> 1;
    let pivot = scatter[source + vertex];
    for (let c = 0, other = 0; c < k; other += ++c) {
      let rest = scatter[source + members[c]];
      for (let m = 0; m < c; m++) rest -= factor[row + m] * factor[other + m];
      rest *= factor[other + c];
      factor[row + c] = rest;
      pivot -= rest * rest;
    }
    // Below this a pivot is rounding error, and the covariance would not pass the exit gate.
    const regular = pivot > 1e-12 * scatter[source + vertex];
    members[k] = vertex;
    this.pivots[k] = pivot;
    factor[row + k] = 1 / Math.sqrt(pivot);
    this.factored = regular ? k + 1 : k;
    return regular;
  }

  /** A pass over all rows is dear and a search often turns back, so answers are kept under a 53-bit hash. */
  private pathGain(pathSum: PathSum, count: number): number {
    const { members, pathGains } = this;
    let low = count;
    let high = count;
    for (let k = 0; k < count; k++) {
      low = scramble(low + members[k]);
      high = scramble(Math.imul(high, 0x2c1b3c6d) ^ members[k]);
    }
    const key = joinHash(low, high);
    let gain = pathGains.get(key);
    if (gain === undefined) {
      if (pathGains.size >= MOST_REMEMBERED) pathGains.clear();
      pathGains.set(key, (gain = pathSum(members, count, -1)));
    }
    return gain;
  }
}

/** Lends a scorer to synchronous work. */
export function withScorer<Result>(evidence: Evidence, work: (scorer: Scorer) => Result): Result {
  const { path, scatter } = evidence;
  return withWorkspace((space) => work(new Scorer(evidence, path && loadPath(path, scatter.cols, space))));
}
