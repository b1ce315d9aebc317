// Loadings of standardised returns on a few factors, by online EM (Cappé and Moulines, "On-line expectation–maximization
// algorithm for latent data models", 2009). An asset's loadings rest on the rows that it has, and on its peers' mean.
import { symmetricEigen } from '../../numerics/eigen.js';
import {
  entryProduct,
  entryQuotient,
  linearCombination,
  scaledEntries,
  sumProducts,
} from '../../numerics/elementwise.js';
import { identity, scaled, zeros, type Matrix } from '../../numerics/matrix.js';
import {
  addressOf,
  changeInPlace,
  factorInPlace,
  residentBlendOuter,
  residentGram,
  residentInverseFactor,
  residentProduct,
  residentSubmatrix,
  residentTimes,
} from '../../numerics/resident.js';
import { addScaledInPlace, range, selectValues } from '../../numerics/vector.js';
import { kernels } from '../../numerics/workspace.js';
import { selectRows, withColumn } from './universe.js';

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
  const { rows, cols, data } = loadings.products;
  changeInPlace(data, (products) =>
    changeInPlace(masses, (mass) =>
      kernels.blendRows(products, mass, rows, cols, decay, addressOf(z), addressOf(scores)),
    ),
  );
  loadings.mass = decay * loadings.mass + 1;
  residentBlendOuter(moments, decay, 1, scores);
  addScaledInPlace(moments.data, 1, spread.data);
}

/** Makes the factors uncorrelated with unit variance again, and orders them by what they explain of the weighted assets. */
export function rotateLoadings(loadings: Loadings, established: Float64Array, weights: Float64Array): void {
  const { products, moments, mass, masses } = loadings;
  const count = products.cols;
  const whitening = residentInverseFactor(factorInPlace({ ...moments, data: scaledEntries(1 / mass, moments.data) }));
  const overlap = residentGram(
    products,
    entryQuotient(entryProduct(established, weights), scaledEntries(1, masses, 1)),
  );
  const { vectors } = symmetricEigen(residentProduct(whitening, residentProduct(overlap, whitening), { a: true }));
  const descending = residentSubmatrix(vectors, range(count).reverse(), range(count));
  const rotation = residentProduct(whitening, descending, { b: true });
  const peers = linearCombination(1, residentTimes(products, established, 'transposed'), PEER_MEMORY, loadings.peers);
  const total = sumProducts(masses, established) + PEER_MEMORY;
  loadings.peers.set(scaledEntries(1 / total, residentTimes(rotation, peers, 'transposed')));
  products.data.set(residentProduct(products, rotation).data);
  for (let k = 0; k < count * count; k++) moments.data[k] = k % (count + 1) === 0 ? mass : 0;
}

/** A new factor starts as what the others left unexplained of one row, so that no random start is needed. */
export function addFactor(loadings: Loadings, unexplained: Float64Array): void {
  loadings.products = withColumn(loadings.products, unexplained);
  loadings.moments = scaled(identity(loadings.products.cols), loadings.mass);
  loadings.peers = Float64Array.of(...loadings.peers, 0);
  loadings.multipliers = Float64Array.of(...loadings.multipliers, FIRST_MULTIPLIER);
}
