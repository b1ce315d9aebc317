// B = Σ wₖCₖ over moving covariances of all pairs, the factor blend, and a diagonal matrix.
import { logDeterminant, NotPositiveDefiniteError } from '../../numerics/cholesky.js';
import {
  blendOuterInPlace,
  copyMatrix,
  diagonal,
  fromRows,
  submatrix,
  zeros,
  type Matrix,
} from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { residentCopy, residentTimes } from '../../numerics/resident.js';
import { dot, range } from '../../numerics/vector.js';
import { kernels, withWorkspace, type Workspace } from '../../numerics/workspace.js';
import { mixCovariances, traceWith, type MovingCovariance } from '../ewma/moving.js';
import type { Blend, Lesson, Outlook, Restricted } from './blend.js';
import type { FactorBlend } from './factor-blend.js';
import type { Steps } from './horizon.js';
import { absorbPairs, covarianceOfPairs, PAIR_SETS, selectPairs, startPairs, type Pairs } from './pairs.js';
import {
  absorbErrors,
  predictorsAt,
  selectSpecific,
  specificVariances,
  startSpecific,
  type Specific,
} from './specific.js';
import { learn, startLearner, type Learner } from './weights.js';

export interface DenseState {
  pairs: Pairs[];
  specific: Specific;
  /** Its weights are those of the pairs, then of the factors, then of the diagonal. */
  learner: Learner;
}

const [FACTORS, DIAGONAL] = [PAIR_SETS.length, PAIR_SETS.length + 1];
/** The share added to every variance, which keeps twins apart. */
const RIDGE = 1e-8;

export function startDense(size: number): DenseState {
  return {
    pairs: PAIR_SETS.map((set) => startPairs(size, set)),
    specific: startSpecific(size),
    learner: startLearner(DIAGONAL + 1),
  };
}

export function selectDense(
  { pairs, specific, learner }: DenseState,
  columns: readonly number[],
  peers: Float64Array,
): DenseState {
  return {
    pairs: pairs.map((set) => selectPairs(set, columns, peers)),
    specific: selectSpecific(specific, columns),
    learner,
  };
}

export interface RestrictedMatrix extends Restricted {
  /** `next` has the variances that include the row. */
  learn(lesson: Lesson, next: Outlook): void;
}

export class DenseBlend implements Blend {
  readonly variances: Float64Array;
  private readonly matrix: Matrix;
  private readonly members: MovingCovariance[];
  private readonly predictors: Matrix;
  private readonly specific: Float64Array;

  constructor(
    private readonly space: Workspace,
    private readonly state: DenseState,
    private readonly factors: FactorBlend,
    outlook: Outlook,
    steps: Steps,
  ) {
    const { variances } = outlook;
    const size = outlook.seen.length;
    const { weights } = state.learner;
    this.predictors = predictorsAt(space, state.specific, steps);
    this.specific = specificVariances(state.specific, this.predictors, outlook).map(
      (variance, i) => variance + RIDGE * variances.best[i],
    );
    this.members = state.pairs.map((pairs, k) => covarianceOfPairs(pairs, PAIR_SETS[k], variances));
    const data = space.zeros(size * size);
    const {
      cols,
      data: { byteOffset: loadings },
    } = factors.loadings;
    kernels.addProduct(
      size,
      size,
      cols,
      weights[FACTORS],
      loadings,
      cols,
      1,
      loadings,
      1,
      cols,
      data.byteOffset,
      size,
      true,
    );
    this.matrix = mixCovariances(this.members, weights, { rows: size, cols: size, data });
    for (let i = 0, at = 0; i < size; i++, at += size + 1)
      data[at] =
        (1 + RIDGE) * (data[at] + weights[FACTORS] * factors.specific[i] + weights[DIAGONAL] * this.specific[i]);
    this.variances = diagonal(this.matrix);
  }

  varianceOf(assets: readonly number[], weights: Float64Array): number {
    const { cols, data } = this.matrix;
    let variance = 0;
    for (let a = 0; a < assets.length; a++) {
      let covariance = 0;
      for (let b = 0, row = assets[a] * cols; b < assets.length; b++) covariance += data[row + assets[b]] * weights[b];
      variance += weights[a] * covariance;
    }
    return variance;
  }

  loadingsOn(portfolio: Float64Array): Float64Array {
    const covariances = residentTimes(this.matrix, portfolio);
    const deviation = Math.sqrt(dot(portfolio, covariances));
    return covariances.map((value) => deviation && value / deviation);
  }

  leftOf(): number {
    return 0;
  }

  reshape(portfolio: Float64Array, r: number, x: Float64Array, y: Float64Array): Matrix {
    const result = copyMatrix(this.matrix);
    blendOuterInPlace(result, r, -r, this.loadingsOn(portfolio));
    for (const term of [x, y]) blendOuterInPlace(result, 1, 1, term);
    return result;
  }

  /** An asset outside the core stands in the matrix as a row of the identity, and in its inverse as a row of zeros. */
  restrict(core: Float64Array): RestrictedMatrix {
    const size = core.length;
    const outside = range(size).filter((i) => core[i] === 0);
    const precision = residentCopy(this.space, this.matrix);
    const { data } = precision;
    for (const i of outside) {
      for (let j = 0; j < size; j++) data[i * size + j] = data[j * size + i] = 0;
      data[i * (size + 1)] = 1;
    }
    const failedAt = kernels.factorCholesky(data.byteOffset, size);
    if (failedAt >= 0) throw new NotPositiveDefiniteError(failedAt);
    const logVolume = logDeterminant(precision);
    withWorkspace((space) =>
      kernels.invertFromCholesky(data.byteOffset, size, space.zeros(size * size).byteOffset, data.byteOffset),
    );
    for (const i of outside) data[i * (size + 1)] = 0;
    const solve = (x: Float64Array): Float64Array => residentTimes(precision, x);
    return {
      logDeterminant: logVolume,
      innerProducts: (vectors) => multiply(fromRows(vectors), fromRows(vectors.map(solve)), { b: true }),
      implied: (x) => residentTimes(this.matrix, solve(x)),
      learn: (lesson, next) => this.learn(lesson, next, precision, solve(lesson.inCore)),
    };
  }

  /** The covariance of the assets without news, given the core: B₂₂ − B₂₁B₁₁⁻¹B₁₂. */
  private uncertainty(absent: number[], precision: Matrix): Matrix {
    if (absent.length === 0) return zeros(0);
    const links = submatrix(this.matrix, absent, range(precision.cols));
    const explained = multiply(multiply(links, precision), links, { b: true }).data;
    const result = submatrix(this.matrix, absent, absent);
    explained.forEach((value, k) => (result.data[k] -= value));
    return result;
  }

  /**
   * Moves the weights up the score −½log|B| − ½(n + 1)log(1 + x′B⁻¹x). It is a Cauchy's, which judges the shape of B and
   * leaves its size to the calibration. It overwrites `precision`.
   */
  private learnWeights(precision: Matrix, count: number, distance: number, solved: Float64Array): void {
    const slope = precision;
    blendOuterInPlace(slope, -1, (count + 1) / (1 + distance), solved);
    const own = diagonal(slope);
    const { loadings, specific } = this.factors;
    const common = dot(multiply(slope, loadings).data, loadings.data);
    const slopes = [
      ...this.members.map((member) => traceWith(member, slope)),
      common + dot(specific, own),
      dot(this.specific, own),
    ];
    learn(this.state.learner, Float64Array.from(slopes));
  }

  private learn(lesson: Lesson, next: Outlook, precision: Matrix, solved: Float64Array): void {
    const { returns, raw, inCore, periods, core } = lesson;
    const { state, predictors, specific } = this;
    const implied = core.includes(0) ? residentTimes(this.matrix, solved) : returns;
    // (B⁻¹x)ᵢ/(B⁻¹)ᵢᵢ is the error in predicting asset i from all the others.
    const pivots = diagonal(precision);
    const values = raw.map((value, i) => (core[i] ? solved[i] / pivots[i] + value - returns[i] : value - implied[i]));
    const absent = range(core.length).filter((i) => periods[i] === 0 && next.seen[i] > 0);
    const uncertainty = this.uncertainty(absent, precision);
    const count = dot(core, core);
    if (count > 0 && state.specific.rows > 1) this.learnWeights(precision, count, dot(solved, inCore), solved);
    const filled = returns.map((value, i) => (periods[i] > 0 ? value : implied[i]));
    state.pairs.forEach((pairs, k) =>
      absorbPairs(pairs, PAIR_SETS[k], { filled, periods, absent, uncertainty, core }, next),
    );
    absorbErrors(
      state.specific,
      { values: state.specific.rows > 0 ? values : raw, predictors, variances: specific },
      lesson,
    );
  }
}
