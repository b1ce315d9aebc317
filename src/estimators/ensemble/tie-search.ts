// Looks in the recent rows for assets that others explain almost wholly, by least squares.
import {
  constantEntries,
  entryProduct,
  entryQuotient,
  scaledEntries,
  squareRoots,
  sumEntries,
  sumProducts,
} from '../../numerics/elementwise.js';
import { rowView, type Matrix } from '../../numerics/matrix.js';
import {
  addressOf,
  factorInPlace,
  invertInPlace,
  residentBlendOuter,
  residentCopy,
  residentDiagonal,
  residentGram,
  residentSolve,
  residentSubmatrix,
  residentTimes,
  scratchVector,
} from '../../numerics/resident.js';
import { clamp, dot, pick, range } from '../../numerics/vector.js';
import { kernels, openWorkspace, withWorkspace } from '../../numerics/workspace.js';
import type { Availability } from './availability.js';
import { rowsOf, type Recent } from './recent.js';
import type { On } from './settings.js';
import { followTie, type Tie } from './ties.js';

export const [FEWEST_ROWS, LATEST_ROWS] = [40, 125];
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

/** The rows that each column lacks, and the outlying rows. */
function survey({ rows, cols, data }: Matrix): { lacking: number[][]; outlying: Set<number> } {
  const [totals, zeros, worst] = [scratchVector(cols), scratchVector(cols), scratchVector(rows)];
  kernels.surveyColumns(addressOf(data), rows, cols, totals.byteOffset, zeros.byteOffset);
  const scales = entryQuotient(constantEntries(cols, rows), totals);
  kernels.largestInRows(addressOf(data), rows, cols, scales.byteOffset, worst.byteOffset);
  const all = range(rows);
  const lacking = range(cols).map((k) => (zeros[k] > 0 ? all.filter((t) => data[t * cols + k] === 0) : []));
  const outlying = all.filter((t) => worst[t] > OUTLIER);
  outlying.sort((s, t) => worst[t] - worst[s]);
  return { lacking, outlying: new Set(outlying.slice(0, Math.ceil(MOST_OUTLIERS * rows))) };
}

/** The columns, the fullest first, for as long as they share half of the rows; and those rows. */
function commonRows(lacking: number[][], count: number): { columns: number[]; rows: number[] } {
  const lost = new Uint8Array(count);
  const columns: number[] = [];
  let left = count;
  for (const k of range(lacking.length).sort((a, b) => lacking[a].length - lacking[b].length)) {
    const more = lacking[k].filter((t) => lost[t] === 0);
    if (left - more.length < Math.max(count / 2, FEWEST_ROWS, ROWS_AN_ASSET * (columns.length + 1))) continue;
    columns.push(k);
    left -= more.length;
    for (const t of more) lost[t] = 1;
  }
  return { columns, rows: range(count).filter((t) => lost[t] === 0) };
}

/** A least squares fit of one column on others, on the scale of correlations. */
interface Regression {
  replica: number;
  sources: number[];
  weights: Float64Array;
  /** What it leaves unexplained. */
  share: number;
}

function regress(correlation: Matrix, replica: number, sources: number[]): Regression {
  const weights = scratchVector(sources.length);
  return withWorkspace(() => {
    const root = factorInPlace(residentSubmatrix(correlation, sources, sources));
    const links = residentSubmatrix(correlation, [replica], sources).data;
    weights.set(residentSolve(root, residentSolve(root, links, 'lower'), 'upper'));
    return { replica, sources, weights, share: 1 + RIDGE - sumProducts(weights, links) };
  });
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
): Regression {
  const few = regress(
    correlation,
    replica,
    others.filter((_, k) => squares[k] > SIGNIFICANT),
  );
  // Akaike's final prediction error, (T + k)/(T − k) × the share left.
  const rows = freedom + others.length;
  const error = (left: number, count: number): number => (left * (rows + count)) / (rows - count);
  return error(share, others.length) < 0.9 * error(few.share, few.sources.length)
    ? regress(correlation, replica, others)
    : few;
}

/**
 * Takes out the best explained asset, again and again, while those that remain explain nearly all of it. The last one
 * taken comes first, so that a replica comes after its sources. Those among `first` are taken before the others.
 */
function findReplicas(correlation: Matrix, rows: number, unexplained: number, first: number[]): Regression[] {
  const precision = invertInPlace(factorInPlace(residentCopy(correlation)));
  const found: Regression[] = [];
  for (let others = range(correlation.cols); others.length > 1;) {
    const inflation = residentDiagonal(precision);
    const freedom = rows - others.length + 1;
    const explained = others.filter((j) => inflation[j] * unexplained * freedom > rows);
    if (explained.length === 0) break;
    const preferred = explained.filter((j) => first.includes(j));
    const replica = (preferred.length > 0 ? preferred : explained).reduce((best, j) =>
      inflation[j] > inflation[best] ? j : best,
    );
    // With P the precision, the weight on j is −Pᵣⱼ/Pᵣᵣ, and the residual variance 1/Pᵣᵣ.
    const links = openWorkspace().copy(rowView(precision, replica));
    residentBlendOuter(precision, 1, -1 / inflation[replica], links);
    const pivots = residentDiagonal(precision);
    others = others.filter((j) => j !== replica);
    const squares = others.map((j) => (freedom * links[j] ** 2) / (inflation[replica] * pivots[j]));
    found.unshift(chooseSources(correlation, replica, others, squares, 1 / inflation[replica], freedom));
  }
  return found;
}

/** From the variance of sums of h errors, which is hσ² − (h − 1) × noise. Zero unless that plainly differs from hσ². */
function noiseIn(errors: Float64Array, variance: number): number {
  let [sum, squares] = [0, 0];
  for (let t = 0; t < errors.length - 1; t++) {
    sum += errors[t] - (t < SUMMED ? 0 : errors[t - SUMMED]);
    if (t >= SUMMED - 1) squares += sum * sum;
  }
  const shortfall = SUMMED * variance - squares / (errors.length - SUMMED);
  const error = SUMMED * variance * Math.sqrt((4 * SUMMED) / (3 * errors.length));
  return Math.abs(shortfall) > 3 * error ? shortfall / (SUMMED - 1) : 0;
}

/** A regression's tracking error, followed through the rows. Null if it is no tie. One source that leaves under `paired` makes it doubtful. */
function fitTie(
  returns: Matrix,
  correlation: Matrix,
  deviations: Float64Array,
  fitted: Regression,
  settings: On<'ties'>,
  paired: number,
): Tie | null {
  const { rows, cols } = returns;
  const { replica, sources, share } = fitted;
  const weights = new Float64Array(sources.length);
  const hedge = openWorkspace().zeros(cols);
  hedge[replica] = 1;
  sources.forEach((j, k) => (hedge[j] = -(weights[k] = (fitted.weights[k] * deviations[replica]) / deviations[j])));
  const widening = Math.sqrt(rows / (rows - sources.length));
  // An outlier does not count in the weights, but shows how far the tie can stray.
  const bound = LARGEST_ERROR * deviations[replica] * Math.sqrt(Math.max(share, RIDGE));
  const errors = residentTimes(returns, hedge);
  for (let t = 0; t < rows; t++) errors[t] = widening * clamp(errors[t], -bound, bound);
  const floor = RIDGE * deviations[replica] ** 2;
  const variance = sumProducts(errors, errors) / rows + floor;
  if (variance > settings.unexplained[0] * deviations[replica] ** 2) return null;
  const peg = Math.max(paired, Math.min(PEG, 2 * share));
  const doubtful = sources.some((j) => 1 - correlation.data[replica * cols + j] ** 2 < peg);
  const squares = scaledEntries(1, entryProduct(errors, errors), floor);
  return followTie(
    { replica, sources, weights, noise: noiseIn(errors, variance), doubtful },
    variance,
    squares,
    settings,
  );
}

/** The correlations, with the ridge, of the rows marked 1; and the deviations. */
function correlationOf(returns: Matrix, marks: Float64Array, count: number): [Matrix, Float64Array] {
  const correlation = residentGram(returns, marks);
  const { cols, data } = correlation;
  const lengths = squareRoots(residentDiagonal(correlation));
  for (let i = 0, at = 0; i < cols; i++)
    for (let j = 0; j < cols; j++, at++) data[at] = i === j ? 1 + RIDGE : data[at] / (lengths[i] * lengths[j]);
  return [correlation, scaledEntries(1 / Math.sqrt(count), lengths)];
}

export interface Search {
  recent: Recent;
  attendance: Availability;
  settings: On<'ties'>;
}

/** In the last so many rows, among the candidates, of which it takes the first if there are too many for the rows. */
function findWithin(
  { recent, attendance, settings }: Search,
  count: number,
  candidates: number[],
  unexplained: number,
  late?: number[],
): Tie[] {
  const taken = candidates.slice(0, Math.floor(count / ROWS_AN_ASSET));
  const all = rowsOf(recent, taken, count);
  const { lacking, outlying } = survey(all);
  const { columns, rows } = commonRows(lacking, all.rows);
  const marks = scratchVector(rows.length);
  rows.forEach((t, k) => (marks[k] = outlying.has(t) ? 0 : 1));
  const usual = sumEntries(marks);
  if (columns.length < 2 || usual < columns.length + FEWEST_ROWS / 4) return [];
  const complete = lacking.every(({ length }) => length === 0) && columns.length === all.cols;
  const returns = complete ? all : residentSubmatrix(all, rows, columns);
  // Means of different spans of rows differ by chance, which would pass for a tracking error. So they are put back.
  const histories = columns.map((k) => attendance.seen[taken[k]]);
  const uneven = settings.young && Math.min(...histories) < 0.9 * Math.max(...histories);
  const origins = columns.map((k) => (uneven ? attendance.unchanged[taken[k]] : 0));
  if (uneven) for (let at = 0; at < returns.data.length; at++) returns.data[at] -= origins[at % columns.length];
  const [correlation, deviations] = correlationOf(returns, marks, usual);
  const first = late?.map((i) => columns.indexOf(taken.indexOf(i))) ?? [];
  // In the second look, a source that explains one stray price must not pass a copy off as a basket.
  const paired = late && settings.young ? 2 * unexplained : 0;
  return findReplicas(correlation, usual, unexplained, first).flatMap((regression) => {
    const tie = fitTie(returns, correlation, deviations, regression, settings, paired);
    if (!tie) return [];
    tie.offset = origins[tie.replica] - dot(tie.weights, pick(origins, tie.sources));
    tie.replica = taken[columns[tie.replica]];
    tie.sources = tie.sources.map((j) => taken[columns[j]]);
    return [tie];
  });
}

/**
 * Sources come before their replicas. A second look at the latest rows finds baskets and crosses that are new. A pair that
 * is tied on those rows alone is too often a copied price, and is left to the blend, unless one of it has few other rows.
 */
export function findTies(search: Search, candidates: number[]): Tie[] {
  const {
    recent,
    attendance: { seen },
    settings,
  } = search;
  const rows = Math.min(recent.rows, recent.length);
  const [ofAll, ofLatest] = settings.unexplained;
  const lasting = withWorkspace(() => findWithin(search, rows, candidates, ofAll));
  const rest = candidates.filter((i) => !lasting.some(({ replica }) => replica === i));
  // The first look leaves out an asset with under half of its rows.
  const late = rest.filter((i) => settings.young && seen[i] >= FEWEST_ROWS && seen[i] < 0.6 * rows);
  if (rows < 1.5 * LATEST_ROWS && late.length === 0) return lasting;
  const latest = Math.min(LATEST_ROWS, ...late.map((i) => 2 * seen[i]));
  const fresh = findWithin(search, latest, rest, ofLatest, late).filter(
    ({ replica, doubtful, sources }) => late.includes(replica) || (!doubtful && sources.length > 1),
  );
  const [young, others] = [true, false].map((wanted) =>
    fresh.filter(({ replica }) => late.includes(replica) === wanted).map((tie) => ({ ...tie, doubtful: true })),
  );
  return [...others, ...young, ...lasting];
}
