// The variance of a sum of h rows is hΓ₀ + Σ (h − l)(Γₗ + Γₗ′). Markets that close at different hours, and stale prices,
// give Γₗ a part in it. It is measured on the recent returns of a few portfolios, and shrunk to nothing where it is noise.
import { solveRows } from '../../numerics/cholesky.js';
import { covarianceOf } from '../../numerics/covariance.js';
import { symmetricEigen } from '../../numerics/eigen.js';
import {
  addDiagonal,
  buildMatrix,
  column,
  combine,
  diagonal,
  fromRows,
  rowView,
  sliceRows,
  submatrix,
  toCorrelation,
  transpose,
  zeros,
  type Matrix,
} from '../../numerics/matrix.js';
import { gram, multiply } from '../../numerics/product.js';
import { addScaledInPlace, clamp, dot, mean, range, sum } from '../../numerics/vector.js';
import { decayOf } from './averages.js';
import { tolerantRoot, type Form } from './blend.js';
import { asFactors, stretch } from './edits.js';
import { rowsOf, type Recent } from './recent.js';

/** Up to this many assets, every portfolio is covered. */
const FEW_ASSETS = 12;
const FEWEST_ROWS = 60;
/** Each band of lags is shrunk on its own, as the first is mostly far the strongest. */
const BANDS = [
  [1, 1],
  [2, 10],
];
const [LEAST_RATIO, MOST_RATIO] = [0.15, 4];

/** The columns made uncorrelated with unit variance, one after another, given their covariance. */
function whiten(columns: Matrix, covariance: Matrix): Matrix {
  return solveRows(tolerantRoot(covariance), columns, 'lower');
}

/** Uncorrelated series whose calm and stormy spells count alike. */
function standardise(returns: Matrix): Matrix {
  const white = whiten(returns, gram(returns, 1 / returns.rows));
  const levels = new Float64Array(white.cols).fill(1);
  for (let t = 0; t < white.rows; t++) {
    const row = rowView(white, t);
    for (let k = 0; k < row.length; k++) {
      const value = row[k];
      row[k] = clamp(value / Math.sqrt(levels[k] + 0.01), -4, 4);
      levels[k] += (1 - decayOf(30)) * (Math.min(value * value, 25 * levels[k]) - levels[k]);
    }
  }
  return whiten(white, gram(white, 1 / white.rows));
}

/** Σ (1 − l/h)(Γₗ + Γₗ′) over a band. Each entry keeps signal/(signal + noise) of itself. */
function shrunkBand(series: Matrix, [first, last]: number[], horizon: number): Matrix {
  const { rows, cols } = series;
  const total = zeros(cols);
  let noise = 0;
  for (let lag = first; lag <= Math.min(last, horizon - 1); lag++) {
    const products = multiply(sliceRows(series, lag, rows), sliceRows(series, 0, rows - lag), { a: true });
    addScaledInPlace(total.data, (1 - lag / horizon) / rows, combine(1, products, 1, transpose(products)).data);
    noise += (2 * (1 - lag / horizon) ** 2) / rows;
  }
  if (noise === 0) return total;
  // The lesser portfolios tend to revert or to trend alike, which their mean shows better than each one does.
  const lesser = range(cols)
    .slice(1)
    .map((k) => k * (cols + 1));
  const average = sum(lesser.map((k) => total.data[k])) / Math.max(lesser.length, 1);
  const common = average * Math.max(0, 1 - (12 * noise) / (lesser.length * average ** 2));
  for (const k of lesser) total.data[k] -= common;
  const squares = total.data.map((value, k) => value ** 2 / (k % (cols + 1) === 0 ? 2 * noise : noise));
  // Noise alone takes an entry's square above this in about one band of ten.
  const outstanding = 2 + 2 * Math.log(cols * (cols + 1));
  // The mean square is one under no lag, give or take about 2/cols.
  const shared = Math.max(0, mean(squares.map((square) => Math.min(square, 2 * outstanding))) - 1 - 5 / cols);
  const signals = squares.map((square) => shared + Math.max(0, square - outstanding) * 2);
  const data = total.data.map((value, k) => (value * signals[k]) / (signals[k] + 1));
  for (const k of lesser) data[k] += common;
  return { ...total, data };
}

/** With few assets their principal components; else equal weights, minimum variance and the factors' mimics. */
function choosePortfolios(form: Form, series: Matrix, assets: number[], mimics: Matrix): Matrix {
  const count = assets.length;
  if (count <= FEW_ASSETS) {
    const products = addDiagonal(gram(series), new Float64Array(count).fill(1e-100));
    const [{ data }, sizes] = [symmetricEigen(toCorrelation(products)).vectors, diagonal(products)];
    return buildMatrix(count, count, (i, k) => data[(count - 1 - k) * count + i] / Math.sqrt(sizes[i]));
  }
  const ones = new Float64Array(count).fill(1);
  const lesser = range(mimics.cols)
    .slice(1)
    .map((k) => submatrix(mimics, assets, [k]).data);
  return transpose(fromRows([ones, covarianceOf(form).subset(assets).solve(ones), ...lesser]));
}

/** The covariance of a sum of `horizon` rows, from the sum of their covariances. Only `assets` are measured. */
export function withLags(form: Form, recent: Recent, assets: number[], mimics: Matrix, horizon: number): Form {
  if (recent.rows < FEWEST_ROWS || assets.length === 0) return form;
  const series = rowsOf(recent, assets);
  const portfolios = choosePortfolios(form, series, assets, mimics);
  const returns = standardise(multiply(series, portfolios));
  const excess = BANDS.map((band) => shrunkBand(returns, band, horizon)).reduce((a, b) => combine(1, a, 1, b));
  if (dot(excess.data, excess.data) === 0) return form;

  const part = covarianceOf(form).subset(assets);
  const exposed = fromRows(range(portfolios.cols).map((k) => part.multiply(column(portfolios, k))));
  const { values, vectors } = symmetricEigen(excess);
  const directions = multiply(whiten(portfolios, multiply(exposed, portfolios)), vectors, { b: true });
  let result = assets.length <= FEW_ASSETS ? asFactors(form, assets) : form;
  values.forEach((value, k) => {
    const portfolio = new Float64Array(mimics.rows);
    column(directions, k).forEach((weight, j) => (portfolio[assets[j]] = weight));
    if (Math.abs(value) > 1e-6 && sum(portfolio.map(Math.abs)) > 0)
      result = stretch(result, portfolio, clamp(1 + value, LEAST_RATIO, MOST_RATIO));
  });
  return result;
}
