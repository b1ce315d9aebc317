// Moving means of the products of all pairs of returns, which stay positive definite through gaps and late listings.
import type { Matrix } from '../../numerics/matrix.js';
import { clamp, dot, range } from '../../numerics/vector.js';
import { absorbRow, movingMean, type MovingCovariance, type MovingMean } from '../ewma/moving.js';
import type { Outlook } from './blend.js';
import { selectValues } from './universe.js';
import type { Variances } from './volatility.js';

export interface PairSet {
  halfLife: number;
  /** The variances by which returns are standardised, or null for plain products. */
  variances: keyof Variances | null;
}

export const PAIR_SETS: PairSet[] = [
  { halfLife: 63, variances: 'best' },
  { halfLife: 250, variances: 'month' },
  { halfLife: 10_000, variances: 'year' },
  { halfLife: 125, variances: null },
];

export interface Pairs {
  /** The lower triangle, row by row. */
  products: MovingMean;
  /** The part of its mass that is each asset's own, the rest being rows from before it was listed or while it was away. */
  masses: Float64Array;
}

/** The identity from which correlations start counts as this many rows: more would blur a currency peg for years. */
const START_MASS = 0.01;
/** Where standardised returns are clipped. */
const CLIP = 4.2;
/** The peers' correlation with the market counts as this many of a young asset's own rows. */
const PEER_ROWS = 10;

const placeOf = (i: number, j: number): number => (i > j ? (i * (i + 1)) / 2 + j : (j * (j + 1)) / 2 + i);

export function startPairs(size: number, { halfLife }: PairSet): Pairs {
  const values = new Float64Array(placeOf(size, 0));
  for (let i = 0; i < size; i++) values[placeOf(i, i)] = 1;
  return { products: movingMean(halfLife, values, START_MASS), masses: new Float64Array(size) };
}

export function covarianceOfPairs({ products }: Pairs, set: PairSet, variances: Variances): MovingCovariance {
  return { products, variances: set.variances && { ...products, values: variances[set.variances] } };
}

/** The mean of the peers' standardised returns, at unit variance: its holdings, and each asset's covariance with it. */
function marketOf(values: Float64Array, peers: Float64Array): { holdings: Float64Array; loadings: Float64Array } {
  const holdings = peers.map((is, i) => is / Math.sqrt(values[placeOf(i, i)]));
  const loadings = new Float64Array(peers.length);
  for (let i = 0, k = 0; i < peers.length; i++) {
    let total = 0;
    for (let j = 0; j < i; j++, k++) {
      total += values[k] * holdings[j];
      loadings[j] += values[k] * holdings[i];
    }
    loadings[i] += total + values[k++] * holdings[i];
  }
  const deviation = Math.sqrt(dot(holdings, loadings) + 1e-8);
  return { holdings: holdings.map((value) => value / deviation), loadings: loadings.map((value) => value / deviation) };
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
  for (let j = 0; j < loadings.length; j++)
    values[placeOf(i, j)] = scale * values[placeOf(i, j)] + (after - scale * before) * loadings[j];
  values[placeOf(i, i)] = variance;
  loadings[i] = after;
}

/** Gives each of these assets the peers' mean variance, and a little under their mean correlation with the market. */
function joinPeers(values: Float64Array, loadings: Float64Array, peers: Float64Array, newcomers: number[]): void {
  const count = dot(peers, peers);
  const variances = peers.map((_, i) => values[placeOf(i, i)]);
  const correlation =
    dot(
      peers,
      loadings.map((loading, i) => loading / Math.sqrt(variances[i])),
    ) /
    (count + 1);
  const variance = count > 0 ? dot(peers, variances) / count : 1;
  for (const i of newcomers) rewrite(values, loadings, i, correlation, variance, false);
}

/** `peers` marks the established assets among the new ones. */
export function selectPairs({ products, masses }: Pairs, columns: readonly number[], peers: Float64Array): Pairs {
  const values = new Float64Array(placeOf(columns.length, 0));
  columns.forEach((a, i) => {
    for (let j = 0; j <= i; j++)
      values[placeOf(i, j)] = a < 0 || columns[j] < 0 ? Number(i === j) : products.values[placeOf(a, columns[j])];
  });
  const newcomers = range(columns.length).filter((i) => columns[i] < 0);
  joinPeers(values, marketOf(values, peers).loadings, peers, newcomers);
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
  { seen }: Outlook,
  plain: boolean,
): void {
  const { values, mass } = products;
  const young = range(z.length).filter((i) => periods[i] > 0 && masses[i] < 0.8 * mass - 1);
  const unlisted = range(z.length).filter((i) => seen[i] === 0);
  if (young.length + unlisted.length === 0 || !core.includes(1)) return;
  const { holdings, loadings } = marketOf(values, core);
  const market = dot(holdings, z);
  for (const i of young) {
    const variance = values[placeOf(i, i)];
    const correlation = loadings[i] / Math.sqrt(variance);
    const next = plain ? variance + Math.max(0, 1 / (masses[i] + 1e-3) - 1 / mass) * (z[i] ** 2 - variance) : variance;
    const gain = Math.max(0, 1 / (masses[i] + PEER_ROWS) - 1 / mass);
    const move = gain * clamp((z[i] / Math.sqrt(next) - correlation * market) * market, -6, 6);
    const bound = Math.max(0.95, Math.abs(correlation));
    if (bound < 1) rewrite(values, loadings, i, clamp(correlation + move, -bound, bound), next, true);
  }
  joinPeers(values, loadings, core, unlisted);
}

/** The E-step of EM: a missing pair enters as its expected product. */
export function absorbPairs(pairs: Pairs, set: PairSet, row: FilledRow, next: Outlook): void {
  const { products, masses } = pairs;
  const { filled, periods, absent, uncertainty } = row;
  const units = set.variances ? next.variances[set.variances].map(Math.sqrt) : filled.map(() => 1);
  const z = set.variances ? filled.map((value, i) => clamp(value / units[i], -CLIP, CLIP)) : filled;
  absorbRow({ variances: null, products }, z);
  absent.forEach((i, a) => {
    for (let b = 0; b <= a; b++)
      products.values[placeOf(i, absent[b])] +=
        uncertainty.data[a * absent.length + b] / (products.mass * units[i] * units[absent[b]]);
  });
  for (let i = 0; i < masses.length; i++) if (periods[i] > 0) masses[i] = products.decay * masses[i] + 1;
  catchUp(pairs, z, row, next, set.variances === null);
}
