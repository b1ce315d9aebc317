// The leading principal components of a covariance's correlations, followed by one step of subspace iteration a row.
import { cholesky, solveRows } from '../../../numerics/cholesky.js';
import { diagonal, zeros, type Matrix } from '../../../numerics/matrix.js';
import { multiply } from '../../../numerics/product.js';

/** One row an asset, one column a factor. */
export interface Factors {
  deviations: Float64Array;
  /** Holdings whose returns are uncorrelated, with unit variance. */
  portfolios: Matrix;
  /** Each asset's covariance with those returns. */
  loadings: Matrix;
}

function divideRows({ rows, cols, data }: Matrix, divisors: Float64Array): Matrix {
  const result = zeros(rows, cols);
  for (let i = 0; i < rows; i++)
    for (let k = 0; k < cols; k++) result.data[i * cols + k] = data[i * cols + k] / divisors[i];
  return result;
}

export function factorsOf(covariance: Matrix, directions: Matrix): Factors {
  const deviations = diagonal(covariance).map(Math.sqrt);
  const portfolios = divideRows(directions, deviations);
  const loadings = multiply(covariance, portfolios);
  const root = cholesky(multiply(portfolios, loadings, { a: true }));
  return { deviations, portfolios: solveRows(root, portfolios, 'lower'), loadings: solveRows(root, loadings, 'lower') };
}

export function nextDirections({ loadings, deviations }: Factors): Matrix {
  return divideRows(loadings, deviations);
}
