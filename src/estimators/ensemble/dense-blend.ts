// B = Σ wₖCₖ over moving covariances of all pairs, the factor blend, and a diagonal matrix.
import { logDeterminant } from '../../numerics/cholesky.js';
import {
  constantEntries,
  entryProduct,
  entryQuotient,
  linearCombination,
  scaledEntries,
  sumProducts,
  whereMarked,
} from '../../numerics/elementwise.js';
import { copyMatrix, type Matrix } from '../../numerics/matrix.js';
import {
  factorInPlace,
  invertInPlace,
  residentBlendOuter,
  residentCopy,
  residentDiagonal,
  residentProduct,
  residentSubmatrix,
  residentTimes,
  scratchMatrix,
  scratchVector,
} from '../../numerics/resident.js';
import { range } from '../../numerics/vector.js';
import { kernels, openWorkspace } from '../../numerics/workspace.js';
import {
  largestAt,
  rememberLast,
  symmetricOf,
  type Blend,
  type Hedge,
  type TrainingRow,
  type Marginals,
  type Restricted,
} from './blend.js';
import type { FactorBlend } from './factor-blend.js';
import type { StepsAhead } from './horizon.js';
import { absorbPairs, covarianceOfPairs, selectPairs, startPairs, type Member, type Pairs } from './pairs.js';
import type { On, Settings } from './settings.js';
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

/** The share added to every variance, which keeps twins apart. */
const RIDGE = 1e-8;

export function startDense(size: number, settings: Settings): DenseState {
  const { sets } = settings.pairs;
  return {
    pairs: sets.map((set) => startPairs(size, set)),
    specific: startSpecific(size, settings),
    learner: startLearner(sets.length + 2),
  };
}

export function selectDense(
  { pairs, specific, learner }: DenseState,
  columns: readonly number[],
  sources: readonly number[],
  peers: Float64Array,
): DenseState {
  return {
    pairs: pairs.map((set) => selectPairs(set, columns, sources, peers)),
    specific: selectSpecific(specific, sources),
    learner,
  };
}

export interface RestrictedMatrix extends Restricted {
  /** `next` has the variances that include the row. */
  learn(training: TrainingRow, next: Marginals): void;
}

/** LL′. It overwrites `work`. */
function commonPart({ rows, cols, data }: Matrix, work: Matrix): Member {
  const [loadings, square] = [data.byteOffset, work.data.byteOffset];
  const triangle = scratchVector((rows * (rows + 1)) / 2);
  kernels.clearEntries(square, rows * rows);
  kernels.addProduct(rows, rows, cols, 1, loadings, cols, 1, loadings, 1, cols, square, rows, true);
  kernels.packTriangle(square, rows, triangle.byteOffset);
  return { triangle, scales: constantEntries(rows, 1) };
}

export class DenseBlend implements Blend {
  readonly variances: Float64Array;
  private readonly matrix: Matrix;
  private readonly members: Member[];
  private readonly predictors: Matrix;
  private readonly specific: Float64Array;

  constructor(
    private readonly state: DenseState,
    private readonly factors: FactorBlend,
    marginals: Marginals,
    steps: StepsAhead,
    private readonly settings: Settings,
  ) {
    const { variances } = marginals;
    const size = marginals.seen.length;
    const { weights } = state.learner;
    this.predictors = predictorsAt(state.specific, steps, settings);
    const specific = specificVariances(state.specific, this.predictors, marginals, settings);
    this.specific = linearCombination(1, specific, RIDGE, variances.best);
    const { data } = (this.matrix = scratchMatrix(size));
    this.members = state.pairs.map((pairs, k) => covarianceOfPairs(pairs, settings.pairs.sets[k], variances));
    this.members.push(commonPart(factors.loadings, this.matrix));
    kernels.clearEntries(data.byteOffset, data.length);
    this.members.forEach(({ triangle, scales }, k) =>
      kernels.addTriangle(triangle.byteOffset, size, scales.byteOffset, weights[k], data.byteOffset),
    );
    kernels.mirrorHalf(data.byteOffset, size);
    const [ofFactors, ofDiagonal] = weights.subarray(-2);
    for (let i = 0, at = 0; i < size; i++, at += size + 1)
      data[at] = (1 + RIDGE) * (data[at] + ofFactors * factors.specific[i] + ofDiagonal * this.specific[i]);
    this.variances = residentDiagonal(this.matrix);
  }

  varianceOf({ replica, sources, weights }: Hedge): number {
    const { cols, data } = this.matrix;
    const hedge = openWorkspace().zeros(cols);
    for (let k = 0; k < sources.length; k++) hedge[sources[k]] = weights[k];
    hedge[replica] = -1;
    return kernels.quadraticForm(data.byteOffset, cols, hedge.byteOffset);
  }

  loadingsOn(portfolio: Float64Array): Float64Array {
    const covariances = residentTimes(this.matrix, portfolio);
    const deviation = Math.sqrt(sumProducts(portfolio, covariances));
    return scaledEntries(deviation && 1 / deviation, covariances);
  }

  leftOf(): number {
    return 0;
  }

  reshape(portfolio: Float64Array, r: number, x: Float64Array, y: Float64Array): Matrix {
    const result = residentCopy(this.matrix);
    residentBlendOuter(result, r, -r, this.loadingsOn(portfolio));
    for (const term of [x, y]) residentBlendOuter(result, 1, 1, term);
    return copyMatrix(result);
  }

  /** An asset outside the core stands in the matrix as a row of the identity, and in its inverse as a row of zeros. */
  restrict(core: Float64Array): RestrictedMatrix {
    const size = core.length;
    const precision = residentCopy(this.matrix);
    const { data } = precision;
    for (let i = 0; i < size; i++) {
      if (core[i] > 0) continue;
      for (let j = 0; j < size; j++) data[i * size + j] = data[j * size + i] = 0;
      data[i * (size + 1)] = 1;
    }
    const logVolume = logDeterminant(factorInPlace(precision));
    invertInPlace(precision);
    for (let i = 0; i < size; i++) if (core[i] === 0) data[i * (size + 1)] = 0;
    const solve = rememberLast((x) => residentTimes(precision, x));
    const implied = rememberLast((x) => residentTimes(this.matrix, solve(x)));
    return {
      logDeterminant: () => logVolume,
      innerProducts(vectors: Float64Array[]): Matrix {
        const solved = vectors.map(solve);
        return symmetricOf(vectors.length, (j, k) => sumProducts(vectors[j], solved[k]));
      },
      implied,
      predict: (i, x) => {
        const pivot = data[i * (size + 1)];
        if (core[i] > 0) return { mean: x[i] - solve(x)[i] / pivot, variance: 1 / pivot };
        const variance = this.uncertainty([i], precision).data[0];
        return { mean: implied(x)[i], variance: Math.max(variance, RIDGE * this.variances[i]) };
      },
      worst(x: Float64Array): number {
        const squares = entryQuotient(entryProduct(solve(x), solve(x)), residentDiagonal(precision));
        return largestAt(whereMarked(core, squares));
      },
      learn: (training, next) => {
        const { count, inCore, returns } = training;
        this.learn(training, next, precision, solve(inCore), count < size ? implied(inCore) : returns);
      },
    };
  }

  /** The covariance of the assets without a return, given the core: B₂₂ − B₂₁B₁₁⁻¹B₁₂. */
  private uncertainty(absent: number[], precision: Matrix): Matrix {
    const result = residentSubmatrix(this.matrix, absent, absent);
    if (absent.length === 0) return result;
    const links = residentSubmatrix(this.matrix, absent, range(precision.cols));
    const explained = residentProduct(residentProduct(links, precision), links, { b: true });
    return { ...result, data: linearCombination(1, result.data, -1, explained.data) };
  }

  /**
   * Moves the weights up the score −½log|B| − ½(n + 1)log(1 + x′B⁻¹x). It is a Cauchy's, which judges the shape of B and
   * leaves its size to the calibration. It overwrites `precision`.
   */
  private learnWeights(
    precision: Matrix,
    count: number,
    distance: number,
    solved: Float64Array,
    steps: On<'weights'>,
  ): void {
    const slope = precision;
    residentBlendOuter(slope, -1, (count + 1) / (1 + distance), solved);
    const own = residentDiagonal(slope);
    const slopes = new Float64Array(this.members.length + 1);
    this.members.forEach(({ triangle, scales }, k) => {
      slopes[k] = kernels.traceWithTriangle(triangle.byteOffset, slope.cols, scales.byteOffset, slope.data.byteOffset);
    });
    slopes[slopes.length - 2] += sumProducts(this.factors.specific, own);
    slopes[slopes.length - 1] = sumProducts(this.specific, own);
    learn(this.state.learner, slopes, steps);
  }

  private learn(
    training: TrainingRow,
    next: Marginals,
    precision: Matrix,
    solved: Float64Array,
    implied: Float64Array,
  ): void {
    const { returns, raw, inCore, periods, core, count } = training;
    const { state, predictors, specific, settings } = this;
    const size = core.length;
    const values = scratchVector(size);
    const absent: number[] = [];
    for (let i = 0; i < size; i++) {
      // (B⁻¹x)ᵢ/(B⁻¹)ᵢᵢ is the error in predicting asset i from all the others.
      values[i] = core[i] > 0 ? solved[i] / precision.data[i * (size + 1)] + raw[i] - inCore[i] : raw[i] - implied[i];
      if (periods[i] === 0 && next.seen[i] > 0) absent.push(i);
    }
    const uncertainty = this.uncertainty(absent, precision);
    if (settings.weights && count > 0 && state.specific.rows > 1)
      this.learnWeights(precision, count, sumProducts(solved, inCore), solved, settings.weights);
    const filled = whereMarked(periods, returns, implied);
    state.pairs.forEach((pairs, k) =>
      absorbPairs(pairs, settings.pairs.sets[k], { filled, periods, absent, uncertainty, core }, next, settings),
    );
    absorbErrors(
      state.specific,
      { values: state.specific.rows > 0 ? values : raw, predictors, variances: specific },
      training,
      settings,
    );
  }
}
