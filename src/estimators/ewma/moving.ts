// Exponentially weighted means whose weights sum to one from the first row on, and the covariances made of them.
import type { Matrix } from '../../numerics/matrix.js';

export interface MovingMean {
  decay: number;
  /** The decayed number of rows behind `values`. */
  mass: number;
  values: Float64Array;
}

/** With `variances` it is an iterated EWMA, whose `products` are of standardised returns; without, a plain EWMA. */
export interface MovingCovariance {
  variances: MovingMean | null;
  /** The lower triangle, row by row. */
  products: MovingMean;
}

export interface HalfLives {
  volatilityHalfLife: number;
  correlationHalfLife: number;
}

/** Where standardised returns are clipped. */
const CLIP = 4.2;
/** Added to every square, so that no run of zeros takes a variance to zero. */
export const LEAST_SQUARE = 1e-12;

export function movingMean(halfLife: number, values: Float64Array, mass: number): MovingMean {
  return { decay: 0.5 ** (1 / halfLife), mass, values };
}

/** Counts one more row, and returns its weight. */
export function admit(mean: MovingMean): number {
  mean.mass = mean.decay * mean.mass + 1;
  return 1 / mean.mass;
}

export function absorbSquares(mean: MovingMean, row: Float64Array): void {
  const { values } = mean;
  const weight = admit(mean);
  for (let i = 0; i < row.length; i++) values[i] += weight * (row[i] * row[i] + LEAST_SQUARE - values[i]);
}

function absorbProducts(mean: MovingMean, row: Float64Array): void {
  const { values } = mean;
  const weight = admit(mean);
  const kept = 1 - weight;
  for (let i = 0, k = 0; i < row.length; i++) {
    const own = weight * row[i];
    for (let j = 0; j <= i; j++, k++) values[k] = kept * values[k] + own * row[j];
    values[k - 1] += weight * LEAST_SQUARE;
  }
}

export function lowerTriangle({ cols, data }: Matrix): Float64Array {
  const packed = new Float64Array((cols * (cols + 1)) / 2);
  for (let i = 0; i < cols; i++) packed.set(data.subarray(i * cols, i * cols + i + 1), (i * (i + 1)) / 2);
  return packed;
}

/** Starts at unit variances, worth one row, and at a correlation that is worth `mass` rows. */
export function startIterated(halfLives: HalfLives, correlation: Matrix, mass: number): MovingCovariance {
  return {
    variances: movingMean(halfLives.volatilityHalfLife, new Float64Array(correlation.cols).fill(1), 1),
    products: movingMean(halfLives.correlationHalfLife, lowerTriangle(correlation), mass),
  };
}

/** Each return over the volatility that includes it. */
function standardise(variances: MovingMean, row: Float64Array): Float64Array {
  absorbSquares(variances, row);
  const standardised = new Float64Array(row.length);
  for (let i = 0; i < row.length; i++)
    standardised[i] = Math.max(-CLIP, Math.min(CLIP, row[i] / Math.sqrt(variances.values[i])));
  return standardised;
}

/** Takes in a row, in place, and returns it as it entered the products. */
export function absorbRow({ variances, products }: MovingCovariance, row: Float64Array): Float64Array {
  const entered = variances ? standardise(variances, row) : row;
  absorbProducts(products, entered);
  return entered;
}

/** The d for which the covariance is diag(d) · products · diag(d). */
export function scalesOf({ variances, products }: MovingCovariance, size: number): Float64Array {
  const scales = new Float64Array(size).fill(1);
  if (variances)
    for (let i = 0; i < size; i++) scales[i] = Math.sqrt(variances.values[i] / products.values[(i * (i + 3)) / 2]);
  return scales;
}

/** Σₖ wₖCₖ, written into a matrix of zeros. */
export function mixCovariances(parts: readonly MovingCovariance[], weights: ArrayLike<number>, result: Matrix): Matrix {
  const { cols: size, data } = result;
  parts.forEach((part, p) => {
    const scales = scalesOf(part, size);
    const { values } = part.products;
    for (let i = 0, k = 0; i < size; i++) {
      const own = weights[p] * scales[i];
      for (let j = 0, place = i * size; j <= i; j++) data[place + j] += own * scales[j] * values[k++];
    }
  });
  for (let i = 0; i < size; i++) for (let j = 0; j < i; j++) data[j * size + i] = data[i * size + j];
  return result;
}

/** tr(CA) for a symmetric A, of which only the lower triangle is read. */
export function traceWith(part: MovingCovariance, { cols, data }: Matrix): number {
  const scales = scalesOf(part, cols);
  const { values } = part.products;
  let total = 0;
  for (let i = 0, k = 0; i < cols; i++) {
    let below = 0;
    for (let j = 0, place = i * cols; j < i; j++) below += data[place + j] * scales[j] * values[k++];
    total += scales[i] * (2 * below + data[i * cols + i] * scales[i] * values[k++]);
  }
  return total;
}
