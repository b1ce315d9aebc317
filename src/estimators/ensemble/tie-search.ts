// Looks in the recent rows for assets that others explain almost wholly, by least squares.
import { cholesky, inverse, solveCholesky } from '../../numerics/cholesky.js';
import {
  addDiagonal,
  blendOuterInPlace,
  diagonal,
  rowView,
  submatrix,
  toCorrelation,
  transpose,
  type Matrix,
} from '../../numerics/matrix.js';
import { gram } from '../../numerics/product.js';
import { clamp, dot, range, sum } from '../../numerics/vector.js';
import { seriesOf, type Recent } from './recent.js';
import { absorbTrackingError, trackingError, type Tie } from './ties.js';

/** The greatest share of a replica's variance that its sources leave unexplained. */
const [UNEXPLAINED, UNEXPLAINED_OF_LATEST] = [0.1, 0.02];
const [FEWEST_ROWS, LATEST_ROWS] = [40, 125];
/** A regression takes at least this many rows for each asset. */
const ROWS_AN_ASSET = 1.5;
/** A row with a return this many times an asset's mean size may hold a bad price. The worst 5% of those are left out. */
const [OUTLIER, MOST_OUTLIERS] = [10, 0.05];
/** The rows of the sums that tell noise in prices from lasting moves. */
const SUMMED = 10;
const SIGNIFICANT = 12;
/** In standard deviations. */
const LARGEST_ERROR = 20;
/** The greatest share that a peg leaves unexplained. */
const PEG = 0.01;
/** On the scale of correlations. It lets the factor run past an exact tie, and is the least tracking variance. */
const RIDGE = 1e-9;

function outlyingRows(series: Matrix): number[] {
  const worst = new Float64Array(series.cols);
  for (let k = 0; k < series.rows; k++) {
    const own = rowView(series, k);
    let total = 0;
    for (let t = 0; t < own.length; t++) total += Math.abs(own[t]);
    if (total > 0)
      for (let t = 0; t < own.length; t++) worst[t] = Math.max(worst[t], (Math.abs(own[t]) * own.length) / total);
  }
  const outlying = range(series.cols).filter((t) => worst[t] > OUTLIER);
  return outlying.sort((s, t) => worst[t] - worst[s]).slice(0, Math.ceil(MOST_OUTLIERS * series.cols));
}

/** The candidates, the fullest first, for as long as they share half of the recent rows; and those rows, with and without outliers. */
function commonRows(series: Matrix, candidates: number[]): { assets: number[]; returns: Matrix; usual: Matrix } {
  const usable = candidates.map((_, k) => {
    const lost: number[] = [];
    for (let t = 0; t < series.cols; t++) if (series.data[k * series.cols + t] === 0) lost.push(t);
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
  const outlying = outlyingRows(series);
  const [returns, usual] = [rows, rows.filter((t) => !outlying.includes(t))].map((chosen) =>
    transpose(submatrix(series, kept, chosen)),
  );
  return { assets: kept.map((k) => candidates[k]), returns, usual };
}

/** The least squares weights of one column on others, on the scale of correlations, and the share left unexplained. */
function regress(correlation: Matrix, replica: number, sources: number[]): { weights: Float64Array; share: number } {
  const links = submatrix(correlation, [replica], sources).data;
  const weights = solveCholesky(cholesky(submatrix(correlation, sources, sources)), links);
  return { weights, share: 1 + RIDGE - dot(weights, links) };
}

/**
 * The others with a large squared t statistic; or all, if they predict plainly better, as the members of a wide index do,
 * each of which may matter too little to show. All of them leave `share` unexplained, with so many degrees of freedom.
 */
function chooseSources(
  correlation: Matrix,
  replica: number,
  others: number[],
  squares: number[],
  share: number,
  freedom: number,
): number[] {
  const few = others.filter((_, k) => squares[k] > SIGNIFICANT);
  // Akaike's final prediction error, (T + k)/(T − k) × the share left.
  const rows = freedom + others.length;
  const error = (left: number, count: number): number => (left * (rows + count)) / (rows - count);
  return error(share, others.length) < 0.9 * error(regress(correlation, replica, few).share, few.length) ? others : few;
}

/**
 * Takes out the best explained asset, again and again, while those that remain explain nearly all of it. The last one
 * taken comes first, so that a replica comes after its sources.
 */
function findReplicas(
  correlation: Matrix,
  rows: number,
  unexplained: number,
): { replica: number; sources: number[] }[] {
  const precision = inverse(correlation);
  const found = [];
  for (let others = range(correlation.cols); others.length > 1;) {
    const inflation = diagonal(precision);
    const replica = others.reduce((best, j) => (inflation[j] > inflation[best] ? j : best));
    const freedom = rows - others.length + 1;
    if (!(inflation[replica] * unexplained * freedom > rows)) break;
    // With P the precision, the weight on j is −Pᵣⱼ/Pᵣᵣ, and the residual variance 1/Pᵣᵣ.
    const links = rowView(precision, replica).slice();
    blendOuterInPlace(precision, 1, -1 / inflation[replica], links);
    const pivots = diagonal(precision);
    others = others.filter((j) => j !== replica);
    const squares = others.map((j) => (freedom * links[j] ** 2) / (inflation[replica] * pivots[j]));
    found.unshift({
      replica,
      sources: chooseSources(correlation, replica, others, squares, 1 / inflation[replica], freedom),
    });
  }
  return found;
}

/** From the variance of sums of h errors, which is hσ² − (h − 1) × noise. Zero unless that plainly differs from hσ². */
function noiseIn(errors: Float64Array, variance: number): number {
  const sums = errors.subarray(SUMMED).map((_, t) => sum(errors.subarray(t, t + SUMMED)));
  const shortfall = SUMMED * variance - dot(sums, sums) / sums.length;
  const error = SUMMED * variance * Math.sqrt((4 * SUMMED) / (3 * errors.length));
  return Math.abs(shortfall) > 3 * error ? shortfall / (SUMMED - 1) : 0;
}

/** The regression of one column on others, with its tracking error followed through the rows. Null if it is no tie. */
function fitTie(
  returns: Matrix,
  correlation: Matrix,
  deviations: Float64Array,
  replica: number,
  sources: number[],
): Tie | null {
  const { rows } = returns;
  const links = submatrix(correlation, [replica], sources).data;
  const fitted = regress(correlation, replica, sources);
  const weights = fitted.weights.map((weight, k) => (weight * deviations[replica]) / deviations[sources[k]]);
  const hedge = { replica, sources, weights };
  const widening = Math.sqrt(rows / (rows - sources.length));
  // An outlier does not count in the weights, but shows how far the tie can stray.
  const bound = LARGEST_ERROR * deviations[replica] * Math.sqrt(Math.max(fitted.share, RIDGE));
  const errors = Float64Array.from(
    range(rows),
    (t) => widening * clamp(trackingError(hedge, rowView(returns, t)), -bound, bound),
  );
  const floor = RIDGE * deviations[replica] ** 2;
  const variance = dot(errors, errors) / rows + floor;
  if (variance > UNEXPLAINED * deviations[replica] ** 2) return null;
  const tie = {
    ...hedge,
    fast: variance,
    slow: variance,
    noise: noiseIn(errors, variance),
    doubtful: links.some((link) => 1 - link * link < Math.min(PEG, 2 * fitted.share)),
    record: { surprise: 1, mass: 0 },
  };
  for (const error of errors) absorbTrackingError(tie, Math.sqrt(error * error + floor));
  return tie;
}

/** In the last so many rows, among the candidates, of which it takes the first if there are too many for the rows. */
function findWithin(recent: Recent, rows: number, candidates: number[], unexplained: number): Tie[] {
  const taken = candidates.slice(0, Math.floor(rows / ROWS_AN_ASSET));
  const { assets, returns, usual } = commonRows(seriesOf(recent, taken, rows), taken);
  if (assets.length < 2 || usual.rows < assets.length + FEWEST_ROWS / 4) return [];
  const products = gram(usual, 1 / usual.rows);
  const deviations = diagonal(products).map(Math.sqrt);
  const correlation = addDiagonal(toCorrelation(products), new Float64Array(assets.length).fill(RIDGE));
  return findReplicas(correlation, usual.rows, unexplained).flatMap(({ replica, sources }) => {
    const tie = fitTie(returns, correlation, deviations, replica, sources);
    return tie ? [{ ...tie, replica: assets[replica], sources: sources.map((j) => assets[j]) }] : [];
  });
}

/**
 * Sources come before their replicas. A second look at the latest rows finds baskets and crosses that are new, or of
 * young assets. A pair that is tied on those rows alone is too often a copied price, and is left to the blend.
 */
export function findTies(recent: Recent, candidates: number[]): Tie[] {
  const rows = Math.min(recent.rows, recent.length);
  const lasting = findWithin(recent, rows, candidates, UNEXPLAINED);
  if (rows < 1.5 * LATEST_ROWS) return lasting;
  const rest = candidates.filter((i) => !lasting.some(({ replica }) => replica === i));
  const fresh = findWithin(recent, LATEST_ROWS, rest, UNEXPLAINED_OF_LATEST).filter(
    ({ doubtful, sources }) => !doubtful && sources.length > 1,
  );
  return [...fresh.map((tie) => ({ ...tie, doubtful: true })), ...lasting];
}
