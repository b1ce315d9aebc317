// Signs that the rows are not like periods, one after another: markets that close at different hours, and nights between bars.
import type { Panel } from '../../core/panel.js';
import { column, sliceRows, submatrix, type Matrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { clamp, quantile, range } from '../../numerics/vector.js';

const LATEST_ROWS = 2500;
const FEWEST_ROWS = 60;
/** Each asset is set against at most so many others, evenly spread. */
const MOST_LEADERS = 48;
const LEAST_LAG = 0.2;
/** In standard errors: there are many pairs to be wrong about. */
const SIGNIFICANT = 5.5;
const LEAST_NIGHT_RATIO = 2;
const FEWEST_NIGHTS = 8;
const DAY_MS = 86_400_000;

/** An asset whose return follows another's return of the row before. */
export interface Lag {
  follower: string;
  leader: string;
  correlation: number;
}

/** An asset whose first bar after a break has this many times the volatility of its other bars. */
export interface Overnight {
  asset: string;
  ratio: number;
}

/** The latest rows as standard scores within ±5, and 0 where there is no return of one period. */
function latestScores({ values, spans }: Panel): Matrix {
  const from = Math.max(0, values.rows - LATEST_ROWS);
  const scores = sliceRows(values, from, values.rows);
  const { rows, cols, data } = scores;
  const [counts, sums, squares] = range(3).map(() => new Float64Array(cols));
  for (let t = 0, k = 0; t < rows; t++)
    for (let j = 0; j < cols; j++, k++) {
      if (spans && spans[from * cols + k] > 1) data[k] = NaN;
      if (Number.isNaN(data[k])) continue;
      counts[j]++;
      sums[j] += data[k];
      squares[j] += data[k] * data[k];
    }
  const means = sums.map((total, j) => total / counts[j]);
  const scales = squares.map((total, j) => 1 / Math.sqrt(total / counts[j] - means[j] ** 2));
  for (let t = 0, k = 0; t < rows; t++)
    for (let j = 0; j < cols; j++, k++) data[k] = clamp((data[k] - means[j]) * scales[j], -5, 5) || 0;
  return scores;
}

/** The correlation of x with y's previous value, and its t statistic, robust to changing variance. */
function laggedCorrelation(x: Float64Array, y: Float64Array): { correlation: number; statistic: number } {
  let [products, squares, own, other] = [0, 0, 0, 0];
  for (let t = 1; t < x.length; t++) {
    const product = x[t] * y[t - 1];
    if (product === 0) continue;
    products += product;
    squares += product * product;
    own += x[t] * x[t];
    other += y[t - 1] * y[t - 1];
  }
  return { correlation: products / Math.sqrt(own * other) || 0, statistic: products / Math.sqrt(squares) || 0 };
}

/** Each column's length, or 0 if over one in twenty of its scores is missing. */
function normsOf({ rows, cols, data }: Matrix): Float64Array {
  const [squares, gaps] = [new Float64Array(cols), new Int32Array(cols)];
  for (let t = 0, k = 0; t < rows; t++)
    for (let j = 0; j < cols; j++, k++) {
      squares[j] += data[k] * data[k];
      if (data[k] === 0) gaps[j]++;
    }
  return squares.map((total, j) => (20 * gaps[j] > rows ? 0 : Math.sqrt(total)));
}

/** Strongest first. Series that are merely smooth follow each other both ways, and do not count. */
export function findLags(panel: Panel): Lag[] {
  const { assets } = panel;
  if (assets.length < 2 || panel.values.rows < FEWEST_ROWS) return [];
  const scores = latestScores(panel);
  const count = Math.min(assets.length, MOST_LEADERS);
  const leaders = range(count).map((k) => Math.floor((k * assets.length) / count));
  const later = { ...scores, rows: scores.rows - 1, data: scores.data.subarray(scores.cols) };
  const products = multiply(later, submatrix(scores, range(later.rows), leaders), { a: true });
  const norms = normsOf(scores);
  return range(assets.length)
    .flatMap((i) => {
      const strength = (k: number): number => (leaders[k] === i ? 0 : Math.abs(products.data[i * count + k]));
      const best = range(count).reduce((most, k) => (strength(k) > strength(most) ? k : most));
      // Of two series with few gaps, the product over the norms is about the correlation.
      const least = Math.max(later.rows / 4, 0.8 * norms[i] * norms[leaders[best]]);
      if (strength(best) < LEAST_LAG * least) return [];
      const [own, other] = [column(scores, i), column(scores, leaders[best])];
      const { correlation, statistic } = laggedCorrelation(own, other);
      const back = Math.max(0, Math.sign(correlation) * laggedCorrelation(other, own).correlation);
      const plain = Math.abs(correlation) - back > LEAST_LAG && Math.abs(statistic) > SIGNIFICANT;
      return plain ? [{ follower: assets[i], leader: assets[leaders[best]], correlation }] : [];
    })
    .sort((a, b) => Math.abs(b.correlation) - Math.abs(a.correlation));
}

/** Strongest first. */
export function findOvernightGaps(panel: Panel): Overnight[] {
  const { assets, dates } = panel;
  if (!dates || dates.length < FEWEST_ROWS || dates[dates.length - 1].length <= 10) return [];
  const times = dates.slice(-LATEST_ROWS).map((date) => Date.parse(date));
  const spacings = times.map((time, t) => time - times[Math.max(0, t - 1)]);
  const usual = quantile(spacings, 0.5);
  const isNight = spacings.map((spacing) => spacing > Math.max(2 * usual, DAY_MS / 8));
  const nights = isNight.filter(Boolean).length;
  if (usual > DAY_MS / 2 || nights < FEWEST_NIGHTS) return [];
  const scores = latestScores(panel);
  return range(assets.length)
    .flatMap((j) => {
      const squares = column(scores, j).map((score) => score * score);
      const average = (night: boolean, power: number): number =>
        squares.reduce((total, square, t) => total + (isNight[t] === night ? square ** power : 0), 0) /
        (night ? nights : times.length - nights);
      const [byNight, byDay] = [average(true, 1), average(false, 1)];
      const error = Math.sqrt((average(false, 2) - byDay ** 2) / nights);
      const plain = byNight > LEAST_NIGHT_RATIO * byDay && byNight - byDay > SIGNIFICANT * error && byDay > 0;
      return plain ? [{ asset: assets[j], ratio: Math.sqrt(byNight / byDay) }] : [];
    })
    .sort((a, b) => b.ratio - a.ratio);
}
