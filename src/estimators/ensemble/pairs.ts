// Moving means of the products of all pairs of returns, which stay positive definite through gaps and late listings.
import {
  clipEntries,
  constantEntries,
  entryQuotient,
  scaledEntries,
  squareRoots,
  sumEntries,
  sumProducts,
} from '../../numerics/elementwise.js';
import type { Matrix } from '../../numerics/matrix.js';
import { addressOf, changeInPlace, resident, scratchVector } from '../../numerics/resident.js';
import { clamp, range, selectValues } from '../../numerics/vector.js';
import { kernels } from '../../numerics/workspace.js';
import { admit, LEAST_SQUARE, movingMean, type MovingMean } from '../ewma/moving.js';
import type { Marginals } from './blend.js';
import type { PairSet, Settings } from './settings.js';
import type { Variances } from './volatility.js';

export interface Pairs {
  /** The lower triangle, row by row. */
  products: MovingMean;
  /** The part of its mass that is each asset's own, the rest being rows from before it was listed or while it was away. */
  masses: Float64Array;
}

/** The identity from which correlations start counts as this many rows: more would blur a currency peg for years. */
const START_MASS = 0.01;

const placeOf = (i: number, j: number): number => (i > j ? ((i * (i + 1)) >> 1) + j : ((j * (j + 1)) >> 1) + i);

export function startPairs(size: number, { halfLife }: PairSet): Pairs {
  const values = new Float64Array(placeOf(size, 0));
  for (let i = 0; i < size; i++) values[placeOf(i, i)] = 1;
  return { products: movingMean(halfLife, values, START_MASS), masses: new Float64Array(size) };
}

/** diag(scales) · T · diag(scales), for the symmetric T with this lower triangle. Both lie in the workspace. */
export interface Member {
  triangle: Float64Array;
  scales: Float64Array;
}

function diagonalOf(values: Float64Array, size: number): Float64Array {
  const result = scratchVector(size);
  for (let i = 0; i < size; i++) result[i] = values[placeOf(i, i)];
  return result;
}

export function covarianceOfPairs({ products: { values }, masses }: Pairs, set: PairSet, variances: Variances): Member {
  const scales = set.variances
    ? squareRoots(entryQuotient(variances[set.variances], diagonalOf(values, masses.length)))
    : constantEntries(masses.length, 1);
  return { triangle: resident(values), scales };
}

/** The mean of the peers' standardised returns, at unit variance: its holdings, and each asset's covariance with it. */
function marketOf(values: Float64Array, peers: Float64Array): { holdings: Float64Array; loadings: Float64Array } {
  const holdings = entryQuotient(peers, squareRoots(diagonalOf(values, peers.length)));
  const loadings = scratchVector(peers.length);
  kernels.triangleTimes(addressOf(values), peers.length, holdings.byteOffset, loadings.byteOffset);
  const scale = 1 / Math.sqrt(sumProducts(holdings, loadings) + 1e-8);
  return { holdings: scaledEntries(scale, holdings), loadings: scaledEntries(scale, loadings) };
}

/**
 * Rewrites asset i as `correlation` × the market, plus its residual at the size that gives it this variance. That is a
 * linear map of the returns, so the matrix stays positive definite. Without `keep` the residual is a new, independent one.
 */
function rewrite(
  values: Float64Array,
  loadings: Float64Array,
  i: number,
  correlation: number,
  variance: number,
  keep: boolean,
): void {
  const [before, after] = [loadings[i], correlation * Math.sqrt(variance)];
  const residual = values[placeOf(i, i)] - before ** 2;
  const scale = keep && residual > 1e-9 * values[placeOf(i, i)] ? Math.sqrt((variance - after ** 2) / residual) : 0;
  const shift = after - scale * before;
  for (let j = 0, at = placeOf(i, 0); j < loadings.length; at += j++ < i ? 1 : j)
    values[at] = scale * values[at] + shift * loadings[j];
  values[placeOf(i, i)] = variance;
  loadings[i] = after;
}

/** Gives each of these assets the peers' mean variance, and a little under their mean correlation with the market. */
function joinPeers(values: Float64Array, loadings: Float64Array, peers: Float64Array, newcomers: number[]): void {
  const count = sumEntries(peers);
  const variances = diagonalOf(values, peers.length);
  const correlation = sumProducts(peers, entryQuotient(loadings, squareRoots(variances))) / (count + 1);
  const variance = count > 0 ? sumProducts(peers, variances) / count : 1;
  for (const i of newcomers) rewrite(values, loadings, i, correlation, variance, false);
}

/**
 * `sources` are the old positions that assets start from, which for a newcomer may be a peer's. It then gets that one's
 * variance and correlation with the market. `peers` marks the established assets among the new ones.
 */
export function selectPairs(
  { products, masses }: Pairs,
  columns: readonly number[],
  sources: readonly number[],
  peers: Float64Array,
): Pairs {
  const values = new Float64Array(placeOf(sources.length, 0));
  sources.forEach((a, i) => {
    for (let j = 0; j <= i; j++)
      values[placeOf(i, j)] = a < 0 || sources[j] < 0 ? Number(i === j) : products.values[placeOf(a, sources[j])];
  });
  const { loadings } = marketOf(values, peers);
  const newcomers = range(columns.length).filter((i) => columns[i] < 0);
  for (const i of newcomers.filter((k) => sources[k] >= 0)) {
    const variance = values[placeOf(i, i)];
    rewrite(values, loadings, i, clamp(loadings[i] / Math.sqrt(variance), -0.95, 0.95), variance, false);
  }
  joinPeers(
    values,
    loadings,
    peers,
    newcomers.filter((i) => sources[i] < 0),
  );
  return { products: { ...products, values }, masses: selectValues(masses, columns) };
}

/** A row in which each missing return is its mean given the core, with the covariance of those that are `absent`. */
export interface FilledRow {
  filled: Float64Array;
  periods: Float64Array;
  core: Float64Array;
  absent: number[];
  uncertainty: Matrix;
}

/** A young asset's variance and market correlation move by its own row count, which is far below the matrix's. */
function catchUp(
  { products, masses }: Pairs,
  z: Float64Array,
  { periods, core }: FilledRow,
  { seen }: Marginals,
  plain: boolean,
  peerRows: number,
): void {
  const { values, mass } = products;
  const young: number[] = [];
  const unlisted: number[] = [];
  for (let i = 0; i < z.length; i++) {
    if (periods[i] > 0 && masses[i] < 0.8 * mass - 1) young.push(i);
    if (seen[i] === 0) unlisted.push(i);
  }
  if (young.length + unlisted.length === 0 || sumEntries(core) === 0) return;
  const { holdings, loadings } = marketOf(values, core);
  const market = sumProducts(holdings, z);
  for (const i of young) {
    const variance = values[placeOf(i, i)];
    const correlation = loadings[i] / Math.sqrt(variance);
    const next = plain ? variance + Math.max(0, 1 / (masses[i] + 1e-3) - 1 / mass) * (z[i] ** 2 - variance) : variance;
    const gain = Math.max(0, 1 / (masses[i] + peerRows) - 1 / mass);
    const move = gain * clamp((z[i] / Math.sqrt(next) - correlation * market) * market, -6, 6);
    const bound = Math.max(0.95, Math.abs(correlation));
    if (bound < 1) rewrite(values, loadings, i, clamp(correlation + move, -bound, bound), next, true);
  }
  joinPeers(values, loadings, core, unlisted);
}

/** The E-step of EM: a missing pair enters as its expected product. */
export function absorbPairs(pairs: Pairs, set: PairSet, row: FilledRow, next: Marginals, settings: Settings): void {
  const { products, masses } = pairs;
  const { filled, periods, absent, uncertainty } = row;
  const ones = constantEntries(filled.length, 1);
  const units = set.variances ? squareRoots(next.variances[set.variances]) : ones;
  const z = set.variances ? clipEntries(entryQuotient(filled, units), settings.pairs.clip, ones) : filled;
  const weight = admit(products);
  changeInPlace(products.values, (triangle) =>
    kernels.blendTriangle(triangle, z.length, weight, addressOf(z), LEAST_SQUARE),
  );
  absent.forEach((i, a) => {
    for (let b = 0; b <= a; b++)
      products.values[placeOf(i, absent[b])] +=
        uncertainty.data[a * absent.length + b] / (products.mass * units[i] * units[absent[b]]);
  });
  for (let i = 0; i < masses.length; i++) if (periods[i] > 0) masses[i] = products.decay * masses[i] + 1;
  const { correlation } = settings.young;
  if (correlation !== null) catchUp(pairs, z, row, next, set.variances === null, correlation);
}
