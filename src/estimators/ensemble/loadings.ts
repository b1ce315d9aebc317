// Loadings of standardised returns on a few factors, by online EM (Cappé and Moulines, "On-line expectation–maximization
// algorithm for latent data models", 2009). An asset's loadings rest on the rows that it has, and on its peers' mean.
import { cholesky, solveRows } from '../../numerics/cholesky.js';
import { symmetricEigen } from '../../numerics/eigen.js';
import { entryProduct, linearCombination } from '../../numerics/elementwise.js';
import { buildMatrix, identity, multiplyVector, scaled, zeros, type Matrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { residentCopy, residentGram, residentTimes } from '../../numerics/resident.js';
import { dot } from '../../numerics/vector.js';
import { kernels, withWorkspace } from '../../numerics/workspace.js';
import { selectRows, selectValues, withColumn } from './universe.js';

export interface Loadings {
  decay: number;
  /** Σ zf′ over each asset's rows, decayed, for factors f of unit variance. */
  products: Matrix;
  masses: Float64Array;
  /** Σ E[ff′] over all rows, and their number, decayed. */
  moments: Matrix;
  mass: number;
  /** The established assets' mean loadings, as of the last rotation. */
  peers: Float64Array;
  /** The learned factor on each column's variance. */
  multipliers: Float64Array;
}

const FIRST_MULTIPLIER = 0.5;
/** The market starts at this loading, worth so many rows: from none at all, EM would take long to find a weak one. */
const [FIRST_LOADING, FIRST_ROWS] = [0.5, 5];
/** The peers' last mean counts as this many returns in their next, which steadies it while they are few. */
const PEER_MEMORY = 100;

export function startLoadings(size: number, decay: number): Loadings {
  return {
    decay,
    products: zeros(size, 1),
    masses: new Float64Array(size),
    moments: scaled(identity(1), FIRST_ROWS),
    mass: FIRST_ROWS,
    peers: Float64Array.of(FIRST_LOADING),
    multipliers: Float64Array.of(FIRST_MULTIPLIER),
  };
}

export function selectLoadings(loadings: Loadings, columns: readonly number[]): Loadings {
  const { products, masses } = loadings;
  return { ...loadings, products: selectRows(products, columns), masses: selectValues(masses, columns) };
}

/** Takes in standardised returns z, with the mean f and the covariance of the factors given the row. */
export function absorbScores(loadings: Loadings, z: Float64Array, scores: Float64Array, spread: Matrix): void {
  const { decay, masses, moments } = loadings;
  const { cols, data } = loadings.products;
  for (let i = 0; i < z.length; i++) {
    const value = z[i];
    if (Number.isNaN(value)) continue;
    masses[i] = decay * masses[i] + 1;
    for (let k = 0, at = i * cols; k < cols; k++, at++) data[at] = decay * data[at] + value * scores[k];
  }
  loadings.mass = decay * loadings.mass + 1;
  for (let a = 0, at = 0; a < cols; a++)
    for (let b = 0; b < cols; b++, at++)
      moments.data[at] = decay * moments.data[at] + scores[a] * scores[b] + spread.data[at];
}

/** Makes the factors uncorrelated with unit variance again, and orders them by what they explain of the weighted assets. */
export function rotateLoadings(loadings: Loadings, established: Float64Array, weights: Float64Array): void {
  const { products, moments, mass, masses } = loadings;
  const count = products.cols;
  const whitening = solveRows(cholesky(scaled(moments, 1 / mass)), identity(count), 'lower');
  const scales = entryProduct(established, weights);
  for (let i = 0; i < scales.length; i++) scales[i] /= masses[i] + 1;
  const { overlap, totals } = withWorkspace((space) => {
    const work = residentCopy(space, products);
    const totals = residentTimes(work, established, 'transposed');
    kernels.scaleEachRow(work.data.byteOffset, work.rows, count, space.copy(scales).byteOffset, work.data.byteOffset);
    return { overlap: residentGram(work), totals };
  });
  const { data } = symmetricEigen(multiply(whitening, multiply(overlap, whitening), { a: true })).vectors;
  const rotation = multiply(
    whitening,
    buildMatrix(count, count, (a, k) => data[(count - 1 - k) * count + a]),
  );
  const peers = linearCombination(1, totals, PEER_MEMORY, loadings.peers);
  const total = dot(masses, established) + PEER_MEMORY;
  loadings.peers = multiplyVector(rotation, peers, 'transposed').map((value) => value / total);
  loadings.products = multiply(products, rotation);
  loadings.moments = scaled(identity(count), mass);
}

/** A new factor starts as what the others left unexplained of one row, so that no random start is needed. */
export function addFactor(loadings: Loadings, unexplained: Float64Array): void {
  loadings.products = withColumn(loadings.products, unexplained);
  loadings.moments = scaled(identity(loadings.products.cols), loadings.mass);
  loadings.peers = Float64Array.of(...loadings.peers, 0);
  loadings.multipliers = Float64Array.of(...loadings.multipliers, FIRST_MULTIPLIER);
}
