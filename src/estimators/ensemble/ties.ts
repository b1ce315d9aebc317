// Assets that others replicate: an index and its members, a cross rate and its legs, two classes of a share. Scaling each
// asset by its own volatility breaks such a tie, so a replica is forecast as its sources plus a tracking error.
import { cholesky, inverse, solveCholesky } from '../../numerics/cholesky.js';
import {
  addDiagonal,
  blendOuterInPlace,
  diagonal,
  multiplyVector,
  rowView,
  submatrix,
  toCorrelation,
  transpose,
  type Matrix,
} from '../../numerics/matrix.js';
import { gram } from '../../numerics/product.js';
import { clamp, dot, mean, pick, range, sum } from '../../numerics/vector.js';
import { decayOf } from './averages.js';
import type { Blend } from './blend.js';
import { remainingOfAverage, type Steps } from './horizon.js';
import { seriesOf, type Recent } from './recent.js';

export interface Tie {
  replica: number;
  sources: number[];
  weights: Float64Array;
  /** A fast and a slow mean of the squared tracking error. */
  fast: number;
  slow: number;
  /** The part of that variance that is noise in the prices, which does not add up over time. */
  noise: number;
}

/** The greatest share of a replica's variance that its sources leave unexplained. */
const UNEXPLAINED = 0.02;
/**
 * A tie is used only where the blend gives its hedge this many times its variance. The bar is higher for a pair, which
 * is often a peg: the blend follows those well, and leaves more room for a break.
 */
const [OVERSTATED, OVERSTATED_PAIR] = [1.3, 3];
const FEWEST_ROWS = 40;
/** A regression takes at least this many rows for each asset. */
const ROWS_AN_ASSET = 1.5;
/** A row with a return this many times an asset's mean size may hold a bad price, and is left out. */
const OUTLIER = 12;
const [FAST, SLOW] = [5, 250];
const SUMMED = 10;
const MOST_NOISE = 0.98;
const FAST_SHARE = 0.5;
/** On the scale of correlations. It lets the factor run past an exact tie, and is the least tracking variance. */
const RIDGE = 1e-9;

export function trackingVariance({ fast, slow, noise }: Tie, steps: Steps): number {
  const count = steps.last - steps.first + 1;
  const variance = slow + FAST_SHARE * remainingOfAverage(FAST, steps) * (fast - slow);
  return variance - (Math.min(noise, MOST_NOISE * variance) * (count - 1)) / count;
}

export function trackingError({ replica, sources, weights }: Tie, row: Float64Array): number {
  return row[replica] - dot(weights, pick(row, sources));
}

export function absorbTrackingError(tie: Tie, error: number): void {
  const square = clamp(error * error, 1e-6 * tie.slow, 400 * Math.max(tie.fast, tie.slow));
  tie.fast += (1 - decayOf(FAST)) * (square - tie.fast);
  tie.slow += (1 - decayOf(SLOW)) * (square - tie.slow);
}

/** The ties whose assets all remain, at their new positions. */
export function selectTies(ties: Tie[], columns: readonly number[]): Tie[] {
  return ties
    .map((tie) => ({
      ...tie,
      replica: columns.indexOf(tie.replica),
      sources: tie.sources.map((j) => columns.indexOf(j)),
    }))
    .filter(({ replica, sources }) => replica >= 0 && !sources.includes(-1));
}

/** The first candidates that share at least half of the recent rows, and those rows. */
function commonRows(recent: Recent, candidates: number[]): { assets: number[]; returns: Matrix } {
  const series = seriesOf(recent, candidates);
  const usable = candidates.map((_, k) => {
    const own = rowView(series, k);
    let total = 0;
    for (let t = 0; t < own.length; t++) total += Math.abs(own[t]);
    const bound = (OUTLIER * total) / own.length;
    const lost: number[] = [];
    for (let t = 0; t < own.length; t++) if (own[t] === 0 || Math.abs(own[t]) > bound) lost.push(t);
    return { k, lost };
  });
  const lost = new Set<number>();
  const kept: number[] = [];
  for (const asset of usable.sort((a, b) => a.lost.length - b.lost.length)) {
    const left = series.cols - lost.size - asset.lost.filter((t) => !lost.has(t)).length;
    if (left < Math.max(series.cols / 2, FEWEST_ROWS, ROWS_AN_ASSET * (kept.length + 1))) continue;
    kept.push(asset.k);
    for (const t of asset.lost) lost.add(t);
  }
  const rows = range(series.cols).filter((t) => !lost.has(t));
  return { assets: kept.map((k) => candidates[k]), returns: transpose(submatrix(series, kept, rows)) };
}

/** Takes out the best explained asset, again and again, while the rest explain nearly all of it. */
function findReplicas(correlation: Matrix, rows: number): number[] {
  const size = correlation.cols;
  const precision = inverse(correlation);
  const replicas: number[] = [];
  for (;;) {
    const inflation = diagonal(precision).map((value, j) => (replicas.includes(j) ? 0 : value));
    const best = inflation.indexOf(Math.max(...inflation));
    if (!(inflation[best] * UNEXPLAINED * (1 - (size - replicas.length) / rows) > 1)) return replicas;
    replicas.push(best);
    blendOuterInPlace(precision, 1, -1 / inflation[best], rowView(precision, best).slice());
  }
}

/** The others whose t statistic is above 3; or all, if the rest plainly matter together, as in a wide index. */
function findSources(
  correlation: Matrix,
  precision: Matrix,
  replica: number,
  others: number[],
  rows: number,
): number[] {
  const links = submatrix(correlation, [replica], others).data;
  const weights = multiplyVector(precision, links);
  const noise = Math.max(1 - dot(weights, links), RIDGE) / (rows - others.length);
  const squares = diagonal(precision).map((pivot, k) => weights[k] ** 2 / (noise * pivot));
  const weak = squares.filter((square) => square <= 9);
  return weak.length >= 10 && mean(weak) > 2 ? others : others.filter((_, k) => squares[k] > 9);
}

/** From the variance of sums of h errors, which is hσ² − (h − 1) × noise. Zero unless that is plainly under hσ². */
function noiseIn(errors: Float64Array, variance: number): number {
  const sums = errors.subarray(SUMMED).map((_, t) => sum(errors.subarray(t, t + SUMMED)));
  const shortfall = SUMMED * variance - dot(sums, sums) / sums.length;
  const error = SUMMED * variance * Math.sqrt((4 * SUMMED) / (3 * errors.length));
  return shortfall > 3 * error ? shortfall / (SUMMED - 1) : 0;
}

/** The share of the replica's variance that the blend gives to its hedge, over the `share` that it has had. */
function overstatement({ replica, sources, weights }: Tie, blend: Blend, share: number): number {
  const hedge = new Float64Array(blend.variances.length).fill(1, replica, replica + 1);
  sources.forEach((j, k) => (hedge[j] = -weights[k]));
  return blend.varianceOf(hedge) / (blend.variances[replica] * share);
}

/** Looks among the candidates, of which it takes the first if there are too many for the rows. */
export function findTies(recent: Recent, candidates: number[], blend: Blend): Tie[] {
  const room = Math.floor(Math.min(recent.rows, recent.length) / ROWS_AN_ASSET);
  const { assets, returns } = commonRows(recent, candidates.slice(0, room));
  if (assets.length < 2) return [];
  const { rows } = returns;
  const products = gram(returns, 1 / rows);
  const deviations = diagonal(products).map(Math.sqrt);
  const correlation = addDiagonal(
    toCorrelation(products),
    deviations.map(() => RIDGE),
  );
  const replicas = findReplicas(correlation, rows);
  if (replicas.length === 0) return [];
  const others = range(assets.length).filter((j) => !replicas.includes(j));
  const precision = inverse(submatrix(correlation, others, others));
  return replicas.flatMap((replica): Tie[] => {
    const sources = findSources(correlation, precision, replica, others, rows);
    const links = submatrix(correlation, [replica], sources).data;
    const weights = solveCholesky(cholesky(submatrix(correlation, sources, sources)), links).map(
      (weight, k) => (weight * deviations[replica]) / deviations[sources[k]],
    );
    const local: Tie = { replica, sources, weights, fast: 0, slow: 0, noise: 0 };
    const widening = Math.sqrt(rows / (rows - sources.length));
    const errors = Float64Array.from(range(rows), (t) => widening * trackingError(local, rowView(returns, t)));
    const floor = RIDGE * deviations[replica] ** 2;
    const variance = dot(errors, errors) / rows + floor;
    if (variance > UNEXPLAINED * deviations[replica] ** 2) return [];
    const tie = { ...local, fast: variance, slow: variance, noise: noiseIn(errors, variance) };
    for (const error of errors) absorbTrackingError(tie, Math.sqrt(error * error + floor));
    const found = { ...tie, replica: assets[replica], sources: sources.map((j) => assets[j]) };
    const pair = links.some((link) => (1 - link * link) * deviations[replica] ** 2 < 2 * variance);
    return overstatement(found, blend, variance / deviations[replica] ** 2) > (pair ? OVERSTATED_PAIR : OVERSTATED)
      ? [found]
      : [];
  });
}
