// Rows that share a scale, as on turbulent days, are uncorrelated but not independent. To a normal likelihood each large
// one looks like a factor. So the search sees every row divided by its expected scale under a multivariate Student-t.
import { cholesky, solveRows } from '../../numerics/cholesky.js';
import { ellipticalLogDensity } from '../../numerics/distributions.js';
import { addDiagonal, buildMatrix, diagonal, rowView, scaled, scaleRows, type Matrix } from '../../numerics/matrix.js';
import { gram } from '../../numerics/product.js';
import { dot, mean, sum } from '../../numerics/vector.js';

/** The last is as good as a normal. */
const DEGREES_OF_FREEDOM = [3, 4, 6, 10, 20, 50, 1000];
const ROUNDS = 4;
const SCALE_STEPS = 20;

/** E[1/scale²] of each row, for the likeliest ν and common scale, given its squared distance in so many dimensions. */
function weigh(distances: Float64Array, size: number): { nu: number; weights: Float64Array } {
  const fits = DEGREES_OF_FREEDOM.map((nu) => {
    let variance = mean(distances) / size;
    const weightsNow = (): Float64Array => distances.map((distance) => (nu + size) / (nu - 2 + distance / variance));
    for (let step = 0; step < SCALE_STEPS; step++) {
      const weights = weightsNow();
      variance = (nu / (nu - 2)) * (dot(weights, distances) / sum(weights) / size);
    }
    const score = sum(distances.map((d) => ellipticalLogDensity(size, size * Math.log(variance), d / variance, nu)));
    return { nu, score, weights: weightsNow() };
  });
  return fits.reduce((best, fit) => (fit.score > best.score ? fit : best));
}

/** Each row's squared distance under the other rows' weighted covariance, shrunk towards its diagonal by this share. */
function distancesOf(returns: Matrix, weights: Float64Array, shrinkage: number): Float64Array {
  const scatter = gram(scaleRows(returns, weights.map(Math.sqrt)), 1 / returns.rows);
  const floor = diagonal(scatter).map((variance) => shrinkage * variance);
  const white = solveRows(cholesky(addDiagonal(scaled(scatter, 1 - shrinkage), floor)), returns, 'lower');
  return weights.map((weight, t) => {
    const distance = dot(rowView(white, t), rowView(white, t));
    // The row is left out by Sherman and Morrison's formula.
    return distance / (1 - ((1 - shrinkage) * weight * distance) / returns.rows);
  });
}

/** The rows at one scale, each asset with unit variance again. Null if they are no less alike than normal rows. */
export function evenRows(returns: Matrix): Matrix | null {
  const { rows, cols } = returns;
  let fit = { nu: Infinity, weights: new Float64Array(rows).fill(1) as Float64Array };
  for (let round = 0; round < ROUNDS; round++)
    fit = weigh(distancesOf(returns, fit.weights, cols / (cols + rows)), cols);
  if (fit.nu === DEGREES_OF_FREEDOM.at(-1)) return null;
  const even = scaleRows(returns, fit.weights.map(Math.sqrt));
  const deviations = diagonal(gram(even, 1 / rows)).map(Math.sqrt);
  return buildMatrix(rows, cols, (t, j) => even.data[t * cols + j] / deviations[j]);
}
