// The conditional of the factor scores: f given x is N(VB′Ψ⁻¹(x − Dh), V), where V⁻¹ = I + B′Ψ⁻¹B (eq. 6.9).
// Numbers refer to Carvalho (2006), Structure and Sparsity in High-Dimensional Multivariate Analysis.
import { cholesky, inverseFromCholesky } from '../../numerics/cholesky.js';
import { identity, transpose, zeros, type Matrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import type { Random } from '../../numerics/random.js';
import { kernels, withWorkspace, type Workspace } from '../../numerics/workspace.js';
import type { Evidence } from './evidence.js';
import type { FactorState, Moments } from './state.js';

/** Columns whose products with the scores are taken together, each block only as deep as the triangle is there. */
const BLOCK = 48;

type Structure = Pick<FactorState, 'loadings' | 'noise'>;

/** E[F] = [H X]·pulls·variance. The pulls are as sparse as the loadings. */
function conditional({ loadings, noise }: Structure, regressors: number): { pulls: Matrix; variance: Matrix } {
  const { rows: members, cols: terms, data } = loadings;
  const factors = terms - regressors;
  const pulls = zeros(regressors + members, factors);
  const precision = identity(factors);
  for (let g = 0; g < members; g++)
    for (let j = 0; j < factors; j++) {
      const loading = data[g * terms + regressors + j];
      if (loading === 0) continue;
      const pull = (pulls.data[(regressors + g) * factors + j] = loading / noise[g]);
      for (let i = 0; i < regressors; i++) pulls.data[i * factors + j] -= pull * data[g * terms + i];
      for (let i = 0; i < factors; i++) precision.data[j * factors + i] += pull * data[g * terms + regressors + i];
    }
  return { pulls, variance: inverseFromCholesky(cholesky(precision)) };
}

/** E[F] = [H X]·weights */
export function scoreWeights(state: Structure, regressors: number): Matrix {
  const { pulls, variance } = conditional(state, regressors);
  return multiply(pulls, variance);
}

/** Draws the scores and keeps only their moments. It lives as long as its workspace. */
export class ScoreStep {
  /** A row for each column of [H X]. */
  private readonly columns: Float64Array;

  constructor(
    private readonly evidence: Evidence,
    space: Workspace,
  ) {
    this.columns = space.copy(transpose(evidence.rows).data);
  }

  draw(state: FactorState, random: Random): Moments {
    const { regressors, blankRows } = this.evidence;
    const { rows: length, cols: width } = this.evidence.rows;
    const { pulls, variance } = conditional(state, regressors);
    const factors = variance.cols;
    const terms = regressors + factors;
    const triangular = blankRows > 0;
    // On the blank rows the scores are noise alone, which Bartlett's triangle sums up in a row for each factor.
    const depth = length + Math.min(factors, blankRows);
    return withWorkspace((space) => {
      const columns = this.columns.byteOffset;
      const shocks = space.zeros(depth * factors);
      kernels.fillNormals(shocks.byteOffset, shocks.length, random.bits(), random.bits());
      for (let i = 0; length + i < depth; i++) {
        const row = (length + i) * factors;
        shocks.fill(0, row, row + i)[row + i] = Math.sqrt(random.chiSquare(blankRows - i));
      }
      const pulled = space.zeros(factors * length).byteOffset;
      kernels.addSparselyWeighted(
        space.copy(pulls.data).byteOffset,
        width,
        factors,
        columns,
        length,
        triangular,
        pulled,
      );

      // G = [H F], where F = shocks·L′ + pulled′·V and V = LL′.
      const values = space.zeros(depth * terms);
      for (let j = 0; j < regressors; j++)
        for (let t = 0; t < length; t++) values[t * terms + j] = this.columns[j * length + t];
      const [g, f] = [values.byteOffset, values.byteOffset + 8 * regressors];
      const [v, l] = [variance, cholesky(variance)].map(({ data }) => space.copy(data).byteOffset);
      kernels.addProduct(depth, factors, factors, 1, shocks.byteOffset, factors, 1, l, 1, factors, f, terms, false);
      kernels.addProduct(length, factors, factors, 1, pulled, 1, length, v, factors, 1, f, terms, false);

      const cross = space.zeros(width * terms);
      for (let first = regressors; first < width; first += BLOCK) {
        const count = Math.min(BLOCK, width - first);
        const [from, to] = [columns + 8 * first * length, cross.byteOffset + 8 * first * terms];
        kernels.addProduct(
          count,
          terms,
          triangular ? first + count : length,
          1,
          from,
          length,
          1,
          g,
          terms,
          1,
          to,
          terms,
          false,
        );
      }
      const square = space.zeros(terms * terms);
      kernels.addGram(terms, depth, 1, g, square.byteOffset);
      return {
        cross: { rows: width - regressors, cols: terms, data: cross.slice(regressors * terms) },
        square: { rows: terms, cols: terms, data: square.slice() },
      };
    });
  }
}
