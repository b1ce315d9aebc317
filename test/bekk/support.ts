import { CholeskyDecomposition, EigenvalueDecomposition, Matrix as Oracle } from 'ml-matrix';
import { plainBekkStep, simulateBekk, type BekkTruth } from '../../harness/simulate-bekk.js';
import { panelOf } from '../../harness/simulate.js';
import { ellipticalLogDensity } from '../../src/numerics/distributions.js';
import { buildMatrix, diagonalMatrix, rowView, toRows, type Matrix } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';

/** The log-likelihood by the plain recursion and ml-matrix's solver. */
export function plainLogLikelihood(truth: BekkTruth, first: Matrix, returns: Matrix) {
  let total = 0;
  let covariance = first;
  for (let t = 0; t < returns.rows; t++) {
    const row = rowView(returns, t);
    const matrix = new Oracle(toRows(covariance));
    const factor = new CholeskyDecomposition(Oracle.add(matrix, matrix.transpose()).div(2));
    const x = Oracle.columnVector([...row]);
    const logDeterminant = factor.lowerTriangularMatrix.diag().reduce((sum, pivot) => sum + 2 * Math.log(pivot), 0);
    total += ellipticalLogDensity(row.length, logDeterminant, x.dot(factor.solve(x)), truth.degreesOfFreedom);
    covariance = plainBekkStep(truth, covariance, row);
  }
  return total;
}

/** The spectral radius of A ⊗ A + B ⊗ B, by ml-matrix. */
export function kroneckerRadius(a: Matrix, b: Matrix) {
  const [first, second] = [a, b].map((m) => new Oracle(toRows(m))).map((m) => m.kroneckerProduct(m));
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(first.add(second));
  return Math.max(...realEigenvalues.map((real, k) => Math.hypot(real, imaginaryEigenvalues[k])));
}

/** A diagonal model whose long-run covariance has unit variances and correlations of 0.3. */
export function diagonalTruth(a: number[], b: number[], degreesOfFreedom?: number): BekkTruth {
  const intercept = buildMatrix(a.length, a.length, (i, j) => (i === j ? 1 : 0.3) * (1 - a[i] * a[j] - b[i] * b[j]));
  return { a: diagonalMatrix(a), b: diagonalMatrix(b), intercept, degreesOfFreedom };
}

export const simulatedPanel = (truth: BekkTruth, rows: number, seed: number) =>
  panelOf(simulateBekk(truth, rows, Random.fromSeed(seed)).returns);
