// BEKK returns with a known truth. The recursion is written out plainly on purpose.
import { cholesky } from '../src/numerics/cholesky.js';
import { buildMatrix, fromRows, multiplyVector, type Matrix } from '../src/numerics/matrix.js';
import type { Random } from '../src/numerics/random.js';
import { range } from '../src/numerics/vector.js';

export interface BekkTruth {
  a: Matrix;
  b: Matrix;
  intercept: Matrix;
  degreesOfFreedom?: number;
}

const BURN_IN = 300;

/** Ω + Axx′A′ + BHB′ */
export function plainBekkStep({ a, b, intercept }: BekkTruth, covariance: Matrix, row: Float64Array): Matrix {
  const n = row.length;
  const shock = multiplyVector(a, row);
  const carried = range(n).map((j) => multiplyVector(covariance, b.data.subarray(j * n, (j + 1) * n)));
  return buildMatrix(n, n, (i, j) => {
    let entry = intercept.data[i * n + j] + shock[i] * shock[j];
    for (let k = 0; k < n; k++) entry += b.data[i * n + k] * carried[j][k];
    return entry;
  });
}

/** The returns, and the covariance from which each row was drawn. */
export function simulateBekk(
  truth: BekkTruth,
  rows: number,
  random: Random,
): { returns: Matrix; covariances: Matrix[] } {
  const nu = truth.degreesOfFreedom;
  const covariances = [truth.intercept];
  const returns = range(BURN_IN + rows).map((t) => {
    const spread = nu ? Math.sqrt((nu - 2) / random.chiSquare(nu)) : 1;
    const row = multiplyVector(cholesky(covariances[t]), random.normals(truth.a.cols)).map((value) => spread * value);
    covariances.push(plainBekkStep(truth, covariances[t], row));
    return row;
  });
  return { returns: fromRows(returns.slice(BURN_IN)), covariances: covariances.slice(BURN_IN, -1) };
}
