import { symmetricEigen } from './eigen.js';
import type { Moments, RegressionPath } from './lasso.js';
import { multiplyVector, submatrix, transpose, zeros, type Matrix } from './matrix.js';
import { dot, range } from './vector.js';

/** Minimises mean((y − Xβ)²) + λ‖β‖². One eigendecomposition of X′X gives the closed form at every λ. */
export class RidgePath implements RegressionPath {
  private lambda: number = Infinity;
  private response: number = 0;
  private values: Float64Array = new Float64Array(0);
  /** One eigenvector in each column. */
  private vectors: Matrix = zeros(0);
  /** X′y / rows along each eigenvector. */
  private cross: Float64Array = new Float64Array(0);

  constructor(private readonly moments: Moments) {}

  start(response: number, predictors: number): void {
    const { train } = this.moments;
    const columns = range(predictors);
    const { values, vectors } =
      predictors > 0
        ? symmetricEigen(submatrix(train, columns, columns))
        : { values: new Float64Array(0), vectors: zeros(0) };
    // A direction without variance has no covariance with y either: only rounding says otherwise.
    const floor = 1e-14 * (values.at(-1) ?? 0);
    this.response = response;
    this.values = values.map((value) => Math.max(value, floor));
    this.vectors = transpose(vectors);
    this.cross = multiplyVector(vectors, submatrix(train, [response], columns).data).map((value, k) =>
      values[k] > floor ? value : 0,
    );
  }

  solve(lambda: number): boolean {
    this.lambda = lambda;
    return true;
  }

  coefficients(): Float64Array {
    return multiplyVector(
      this.vectors,
      this.cross.map((value, k) => value / (this.values[k] + this.lambda)),
    );
  }

  trainError(): number {
    const { values, cross, lambda, response } = this;
    const { cols, data } = this.moments.train;
    let error = data[response * (cols + 1)];
    for (let k = 0; k < values.length; k++) error -= (cross[k] / (values[k] + lambda)) ** 2 * (values[k] + 2 * lambda);
    return error;
  }

  testError(): number {
    const { cols, data } = this.moments.test ?? this.moments.train;
    const beta = this.coefficients();
    const cross = data.subarray(this.response * cols);
    let error = cross[this.response] - 2 * dot(beta, cross);
    for (let i = 0; i < beta.length; i++) {
      let product = 0.5 * beta[i] * data[i * cols + i];
      for (let j = 0; j < i; j++) product += beta[j] * data[i * cols + j];
      error += 2 * beta[i] * product;
    }
    return error;
  }

  /** The trace of the hat matrix. */
  degreesOfFreedom(): number {
    return this.values.reduce((total, value) => total + value / (value + this.lambda), 0);
  }
}
