// The likelihood calibrates the innovations, not the assets: a lasso's shrinkage leaves T⁻¹DT′⁻¹ too small, and
// averaged factors make it far too large. The cure is one constant matrix B, which turns each Σₜ into BΣₜB′.
import { fromEigensystem, symmetricEigen } from '../../numerics/eigen.js';
import { buildMatrix, columnMeans, diagonal, multiplyVector, rowView, type Matrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { addScaledInPlace, mean, range } from '../../numerics/vector.js';

/** The market direction is stretched or squeezed by at most this factor. */
const MOST_STRETCH = 4;

/** What the calibration needs of every in-sample Σₜ, one row for each t. */
export interface MarketPaths {
  /** diag Σₜ */
  variances: Matrix;
  /** Σₜ1/n: the covariances with the market, the mean of the standardised assets. */
  withMarket: Matrix;
}

/** Adds weight × the paths of Σₜ = ADₜA′, given the diagonal of each Dₜ as a row. */
export function addMarketPaths(paths: MarketPaths, weight: number, loadings: Matrix, diagonals: Matrix): void {
  const { cols, data } = loadings;
  const exposures = columnMeans(loadings);
  const squares = buildMatrix(cols, cols, (i, j) => data[i * cols + j] ** 2);
  const products = buildMatrix(cols, cols, (i, j) => data[i * cols + j] * exposures[j]);
  addScaledInPlace(paths.variances.data, weight, multiply(diagonals, squares, { b: true }).data);
  addScaledInPlace(paths.withMarket.data, weight, multiply(diagonals, products, { b: true }).data);
}

/**
 * The B = S(I + γ11′/n), with S diagonal, under which squared returns over their variances average one: for each
 * asset, which fixes S, and for the market portfolio S⁻¹1, which fixes γ.
 */
export function calibrationMap({ variances, withMarket }: MarketPaths, { rows, cols, data }: Matrix): Matrix {
  const market = range(rows).map((t) => mean(rowView(withMarket, t)));
  const scalesAt = (gamma: number): Float64Array => {
    const totals = new Float64Array(cols);
    for (let t = 0; t < rows; t++)
      for (let i = 0, k = t * cols; i < cols; i++, k++)
        totals[i] += (data[k] * data[k]) / (variances.data[k] + gamma * (2 * withMarket.data[k] + gamma * market[t]));
    return totals.map((total) => Math.sqrt(total / rows));
  };
  const marketRatio = (gamma: number): number => {
    const returns = multiplyVector(
      { rows, cols, data },
      scalesAt(gamma).map((scale) => 1 / (cols * scale)),
    );
    return mean(returns.map((value, t) => (value * value) / market[t])) / (1 + gamma) ** 2;
  };
  let [low, high] = cols > 1 ? [1 / MOST_STRETCH - 1, MOST_STRETCH - 1] : [0, 0];
  while (high - low > 1e-10) {
    const middle = (low + high) / 2;
    if (marketRatio(middle) > 1) low = middle;
    else high = middle;
  }
  const scales = scalesAt(low);
  return buildMatrix(cols, cols, (i, j) => scales[i] * (Number(i === j) + low / cols));
}

/** The covariances with the market, over its deviation: the b of Σ = bb′ + Cov(the assets given the market). */
function marketLoadings(covariance: Matrix): Float64Array {
  const withMarket = columnMeans(covariance);
  const deviation = Math.sqrt(mean(withMarket));
  return withMarket.map((value) => value / deviation);
}

/**
 * For a constant Σ: the market's part becomes the sample's, and the estimate keeps only the correlations of what the
 * market leaves. The variances are then the sample's. A penalty can drop the market altogether, which no B would mend.
 */
export function calibrateConstant(estimate: Matrix, sample: Matrix): Matrix {
  const size = sample.cols;
  if (size === 1) return sample;
  const [own, wanted] = [marketLoadings(estimate), marketLoadings(sample)];
  const left = buildMatrix(size, size, (i, j) => estimate.data[i * size + j] - own[i] * own[j]);
  const scales = diagonal(left).map((variance, i) =>
    Math.sqrt((sample.data[i * size + i] - wanted[i] ** 2) / variance),
  );
  return buildMatrix(size, size, (i, j) => wanted[i] * wanted[j] + scales[i] * scales[j] * left.data[i * size + j]);
}

function matrixPower(matrix: Matrix, power: number): Matrix {
  const { values, vectors } = symmetricEigen(matrix);
  const floor = 1e-15 * values[values.length - 1];
  return fromEigensystem({ values: values.map((value) => Math.max(value, floor) ** power), vectors });
}

/** The B = target^½ · model^−½ that turns `model` into `target`. */
export function matchCovariance(model: Matrix, target: Matrix): Matrix {
  return multiply(matrixPower(target, 0.5), matrixPower(model, -0.5));
}
