// A covariance as something to ask, so that its users need not know whether an n × n matrix exists.
import { cholesky, logDeterminant, solveCholesky, solveLower, solveRows } from './cholesky.js';
import { entryProduct, entryQuotient, linearCombination } from './elementwise.js';
import { addDiagonal, diagonal, multiplyVector, scaleRows, submatrix, transpose, type Matrix } from './matrix.js';
import { gram, multiply } from './product.js';
import type { Random } from './random.js';
import { residentCopy, residentTimes } from './resident.js';
import { dot, pick, range, sum } from './vector.js';
import { withWorkspace } from './workspace.js';

/** Σ = LL′ + diag(specific). Plain data. */
export interface Factors {
  /** One row an asset, one column a factor. */
  readonly loadings: Matrix;
  readonly specific: Float64Array;
}

/** Positive definite. Callers leave what it returns as it is. */
export interface Covariance {
  readonly size: number;
  /** Set if it is held in that form. */
  readonly factors?: Factors;
  variances(): Float64Array;
  /** Σw */
  multiply(weights: Float64Array): Float64Array;
  /** w′Σw, as a sum of squares, which cannot round to below zero. */
  varianceOf(weights: Float64Array): number;
  /** Σ⁻¹b */
  solve(values: Float64Array): Float64Array;
  /** x′Σ⁻¹x */
  squaredDistance(values: Float64Array): number;
  logDeterminant(): number;
  /** Of these assets, in this order. */
  subset(columns: readonly number[]): Covariance;
  /** Of the assets `rest` given those `known`: Σ₂₂ − Σ₂₁Σ₁₁⁻¹Σ₁₂. */
  conditional(known: readonly number[], rest: readonly number[]): Covariance;
  /** Σ + diag(values), for values that are not negative. */
  plusDiagonal(values: Float64Array): Covariance;
  /** A normal row of mean zero. */
  draw(random: Random): Float64Array;
  /** The n × n matrix. */
  dense(): Matrix;
}

function isEvery(columns: readonly number[], size: number): boolean {
  return columns.length === size && columns.every((column, k) => column === k);
}

export class DenseCovariance implements Covariance {
  readonly size: number;

  /** Either may be left to follow from the other. */
  constructor(
    private knownMatrix: Matrix | undefined,
    private knownRoot?: Matrix,
  ) {
    this.size = ((knownMatrix ?? knownRoot) as Matrix).cols;
  }

  static fromRoot(root: Matrix): DenseCovariance {
    return new DenseCovariance(undefined, root);
  }

  private get matrix(): Matrix {
    return (this.knownMatrix ??= gram(transpose(this.root)));
  }

  /** The lower Cholesky factor. */
  get root(): Matrix {
    return (this.knownRoot ??= cholesky(this.matrix));
  }

  variances(): Float64Array {
    return diagonal(this.matrix);
  }

  multiply(weights: Float64Array): Float64Array {
    return multiplyVector(this.root, multiplyVector(this.root, weights, 'transposed'));
  }

  varianceOf(weights: Float64Array): number {
    const exposures = multiplyVector(this.root, weights, 'transposed');
    return dot(exposures, exposures);
  }

  solve(values: Float64Array): Float64Array {
    return solveCholesky(this.root, values);
  }

  squaredDistance(values: Float64Array): number {
    const white = solveLower(this.root, values);
    return dot(white, white);
  }

  logDeterminant(): number {
    return logDeterminant(this.root);
  }

  subset(columns: readonly number[]): Covariance {
    return isEvery(columns, this.size) ? this : new DenseCovariance(submatrix(this.matrix, columns, columns));
  }

  conditional(known: readonly number[], rest: readonly number[]): Covariance {
    const order = [...known, ...rest];
    const last = range(order.length).slice(known.length);
    return DenseCovariance.fromRoot(submatrix(cholesky(submatrix(this.matrix, order, order)), last, last));
  }

  plusDiagonal(values: Float64Array): Covariance {
    return new DenseCovariance(addDiagonal(this.matrix, values));
  }

  draw(random: Random): Float64Array {
    return multiplyVector(this.root, random.normals(this.size));
  }

  dense(): Matrix {
    return this.matrix;
  }
}

/** Inverses are by Woodbury's identity, through the core I + L′D⁻¹L. Only `dense` costs more than O(nk²). */
export class FactorCovariance implements Covariance {
  readonly size: number;
  private knownCore?: Matrix;
  private knownVariances?: Float64Array;

  constructor(readonly factors: Factors) {
    this.size = factors.specific.length;
  }

  /** The core's lower Cholesky factor. */
  private get core(): Matrix {
    const { loadings, specific } = this.factors;
    if (this.knownCore) return this.knownCore;
    const weights = specific.map((variance) => 1 / Math.sqrt(variance));
    const ones = new Float64Array(loadings.cols).fill(1);
    return (this.knownCore = cholesky(addDiagonal(gram(scaleRows(loadings, weights)), ones)));
  }

  /** The factors' mean f given the row x, and x − Lf. */
  private regress(values: Float64Array): { scores: Float64Array; residuals: Float64Array } {
    const { loadings, specific } = this.factors;
    return withWorkspace(() => {
      const reachable = residentCopy(loadings);
      const projected = residentTimes(reachable, entryQuotient(values, specific), 'transposed');
      const scores = solveCholesky(this.core, projected);
      return { scores, residuals: linearCombination(1, values, -1, residentTimes(reachable, scores)).slice() };
    });
  }

  variances(): Float64Array {
    if (this.knownVariances) return this.knownVariances;
    const { cols, data } = this.factors.loadings;
    const variances = this.factors.specific.slice();
    for (let i = 0; i < variances.length; i++) {
      let total = variances[i];
      for (let k = i * cols; k < (i + 1) * cols; k++) total += data[k] * data[k];
      variances[i] = total;
    }
    return (this.knownVariances = variances);
  }

  multiply(weights: Float64Array): Float64Array {
    const { loadings, specific } = this.factors;
    return withWorkspace(() => {
      const reachable = residentCopy(loadings);
      const common = residentTimes(reachable, residentTimes(reachable, weights, 'transposed'));
      return linearCombination(1, common, 1, entryProduct(specific, weights)).slice();
    });
  }

  varianceOf(weights: Float64Array): number {
    const { loadings, specific } = this.factors;
    const exposures = multiplyVector(loadings, weights, 'transposed');
    return dot(exposures, exposures) + sum(weights.map((weight, i) => weight * weight * specific[i]));
  }

  solve(values: Float64Array): Float64Array {
    return this.regress(values).residuals.map((residual, i) => residual / this.factors.specific[i]);
  }

  squaredDistance(values: Float64Array): number {
    const { scores, residuals } = this.regress(values);
    return dot(scores, scores) + sum(residuals.map((residual, i) => (residual * residual) / this.factors.specific[i]));
  }

  logDeterminant(): number {
    return logDeterminant(this.core) + sum(this.factors.specific.map(Math.log));
  }

  subset(columns: readonly number[]): FactorCovariance {
    if (isEvery(columns, this.size)) return this;
    const { loadings, specific } = this.factors;
    return new FactorCovariance({
      loadings: submatrix(loadings, columns, range(loadings.cols)),
      specific: pick(specific, columns),
    });
  }

  /** Given the known assets, the factors' covariance is the inverse of their core. */
  conditional(known: readonly number[], rest: readonly number[]): Covariance {
    const { loadings, specific } = this.subset(rest).factors;
    return new FactorCovariance({ loadings: solveRows(this.subset(known).core, loadings, 'lower'), specific });
  }

  plusDiagonal(values: Float64Array): Covariance {
    const { loadings, specific } = this.factors;
    return new FactorCovariance({ loadings, specific: specific.map((variance, i) => variance + values[i]) });
  }

  draw(random: Random): Float64Array {
    const { loadings, specific } = this.factors;
    const common = multiplyVector(loadings, random.normals(loadings.cols));
    return random.normals(this.size).map((shock, i) => common[i] + Math.sqrt(specific[i]) * shock);
  }

  dense(): Matrix {
    const { loadings, specific } = this.factors;
    const matrix = multiply(loadings, loadings, { b: true });
    specific.forEach((variance, i) => (matrix.data[i * this.size + i] += variance));
    return matrix;
  }
}

export function covarianceOf(form: Matrix | Factors): Covariance {
  return 'loadings' in form ? new FactorCovariance(form) : new DenseCovariance(form);
}

/** ΣX, for many portfolios at once: a column each. */
export function timesCovariance(sigma: Covariance, portfolios: Matrix): Matrix {
  if (!sigma.factors) return multiply(sigma.dense(), portfolios);
  const { loadings, specific } = sigma.factors;
  const product = multiply(loadings, multiply(loadings, portfolios, { a: true }));
  const { rows, cols, data } = portfolios;
  for (let i = 0; i < rows; i++)
    for (let k = i * cols; k < (i + 1) * cols; k++) product.data[k] += specific[i] * data[k];
  return product;
}
