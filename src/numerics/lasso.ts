// Penalised regression among the columns of a Gram matrix, along a warm-started path of penalties.
import type { Matrix } from './matrix.js';
import { kernels, type Workspace } from './workspace.js';

/** The second moments to fit on and, for cross-validation, those to be judged on. */
export interface Moments {
  train: Matrix;
  test?: Matrix;
}

/** One regression at a time of a column on the leading columns, at any penalty. */
export interface RegressionPath {
  /** Begins the regression of column `response` on the first `predictors` columns. */
  start(response: number, predictors: number): void;
  /** False if it did not converge. */
  solve(lambda: number): boolean;
  /** A copy. */
  coefficients(): Float64Array;
  /** The mean squared residual. */
  trainError(): number;
  testError(): number;
  degreesOfFreedom(): number;
}

/** `concavity` is SCAD's a (above 2) or MCP's b (above 1). */
export type SparsePenalty = { name: 'lasso' } | { name: 'scad' | 'mcp'; concavity: number };

const KINDS = { lasso: kernels.LASSO.value, scad: kernels.SCAD.value, mcp: kernels.MCP.value };
/** Of the optimality conditions, as a share of the response's mean square. */
const TOLERANCE = 1e-10;
/** A longer way down is taken in steps of this ratio, as far as this share of the largest λ. */
const STEP = 0.75;
const LAST_STEP = 1e-6;

/** `count` values from `largest` down to `smallest`, evenly spaced in their logarithm. */
export function geometricGrid(largest: number, smallest: number, count: number): number[] {
  return Array.from({ length: count }, (_, k) => largest * (smallest / largest) ** (k / (count - 1)));
}

/**
 * Minimises ½ mean((y − Xβ)²) + Σ p(λwⱼ, |βⱼ|), which for the lasso is glmnet's scale. With SCAD and MCP the answer
 * is the local minimum that the path from zero leads to. It lives as long as its workspace.
 */
export class LassoPath implements RegressionPath {
  /** The smallest λ at which every coefficient is zero. */
  largestLambda: number = 0;
  private lambda: number = 0;
  private response: number = 0;
  private predictors: number = 0;
  private readonly width: number;
  private readonly kind: number;
  private readonly concavity: number;
  private readonly train: Float64Array;
  private readonly beta: Float64Array;
  /** X′(y − Xβ) / rows */
  private readonly slopes: Float64Array;
  private readonly weights: Float64Array;
  private readonly members: Int32Array;
  /** Addresses in the kernels' memory. */
  private readonly at: Record<
    'train' | 'test' | 'beta' | 'slopes' | 'weights' | 'members' | 'factor' | 'scratch',
    number
  >;

  constructor(space: Workspace, { train, test }: Moments, penalty: SparsePenalty = { name: 'lasso' }) {
    const width = (this.width = train.cols);
    this.kind = KINDS[penalty.name];
    this.concavity = penalty.name === 'lasso' ? 0 : penalty.concavity;
    this.train = space.copy(train.data);
    this.beta = space.zeros(width);
    this.slopes = space.zeros(width);
    this.weights = space.zeros(width);
    this.members = space.integers(kernels.lassoIndices(width));
    this.at = {
      train: this.train.byteOffset,
      test: (test ? space.copy(test.data) : this.train).byteOffset,
      beta: this.beta.byteOffset,
      slopes: this.slopes.byteOffset,
      weights: this.weights.byteOffset,
      members: this.members.byteOffset,
      factor: space.zeros(kernels.lassoFactor(width)).byteOffset,
      scratch: space.zeros(kernels.lassoScratch(width)).byteOffset,
    };
  }

  /** `weights` are positive and finite (default 1). */
  start(response: number, predictors: number, weights?: Float64Array): void {
    this.response = response;
    this.predictors = predictors;
    this.beta.fill(0);
    this.members.fill(0);
    this.largestLambda = 0;
    for (let j = 0; j < predictors; j++) {
      this.slopes[j] = this.train[response * this.width + j];
      this.weights[j] = weights ? weights[j] : 1;
      this.largestLambda = Math.max(this.largestLambda, Math.abs(this.slopes[j]) / this.weights[j]);
    }
    this.lambda = this.largestLambda;
  }

  solve(lambda: number): boolean {
    const nearest = Math.max(lambda, LAST_STEP * this.largestLambda);
    while (STEP * this.lambda > nearest) this.descend(STEP * this.lambda);
    return this.descend(lambda);
  }

  coefficients(): Float64Array {
    return this.beta.slice(0, this.predictors);
  }

  trainError(): number {
    const { train, beta, slopes, predictors } = this;
    const cross = this.response * this.width;
    let error = train[cross + this.response];
    for (let j = 0; j < predictors; j++) error -= beta[j] * (train[cross + j] + slopes[j]);
    return error;
  }

  testError(): number {
    const { at, width } = this;
    return kernels.sparseSquaredError(at.test, width, this.predictors, this.response, at.beta, at.scratch);
  }

  /** The size of the support, which is unbiased for the lasso's degrees of freedom. */
  degreesOfFreedom(): number {
    let count = 0;
    for (let j = 0; j < this.predictors; j++) if (this.beta[j] !== 0) count++;
    return count;
  }

  private descend(lambda: number): boolean {
    const { at, width } = this;
    this.lambda = Math.min(lambda, this.largestLambda);
    const tolerance = TOLERANCE * this.train[this.response * (width + 1)];
    return Boolean(
      kernels.descendPenalized(
        at.train,
        width,
        this.predictors,
        this.kind,
        this.concavity,
        lambda,
        at.weights,
        tolerance,
        at.beta,
        at.slopes,
        at.members,
        at.factor,
        at.scratch,
      ),
    );
  }
}
