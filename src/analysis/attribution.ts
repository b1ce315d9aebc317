// A book regressed on factor portfolios under the forecast: β = (PΣP′)⁻¹PΣw. Factor k contributes βₖ(PΣw)ₖ to the
// variance, and the rest is uncorrelated with all of them.
import { cholesky, solveCholesky, solveLower, solveRows } from '../numerics/cholesky.js';
import { timesCovariance, type Covariance } from '../numerics/covariance.js';
import { multiplyVector, rowView, submatrix, zeros, type Matrix } from '../numerics/matrix.js';
import { gram, multiply } from '../numerics/product.js';
import { dot, pick, range } from '../numerics/vector.js';

/** A variable with less than this share of its variance to itself is a combination of the others. */
const DEPENDENT = 1e-9;

/** From their cross products: the variables that are no combination of earlier ones, and what share of each is its own. */
export function independentOf({ cols, data }: Matrix): { kept: number[]; own: Float64Array } {
  const [kept, own] = [[] as number[], new Float64Array(cols)];
  let root = zeros(0);
  for (let j = 0; j < cols; j++) {
    const explained = kept.length > 0 ? solveLower(root, pick(data.subarray(j * cols), kept)) : new Float64Array();
    own[j] = 1 - dot(explained, explained) / data[j * cols + j] || 0;
    if (own[j] <= DEPENDENT) continue;
    kept.push(j);
    const grown = zeros(kept.length);
    for (let i = 0; i < root.rows; i++) grown.data.set(rowView(root, i), i * kept.length);
    grown.data.set([...explained, Math.sqrt(own[j] * data[j * cols + j])], root.rows * kept.length);
    root = grown;
  }
  return { kept, own };
}

/**
 * The least-squares portfolios X(X′X)⁻¹ of a cross-section, a column for each factor that is kept. Weighting by Σ⁻¹ would
 * make the market the minimum-variance portfolio, which explains little.
 */
export function mimickingPortfolios(exposures: Matrix): { portfolios: Matrix; kept: number[] } {
  const products = gram(exposures);
  const { kept } = independentOf(products);
  const chosen = submatrix(exposures, range(exposures.rows), kept);
  return {
    portfolios: kept.length > 0 ? solveRows(cholesky(submatrix(products, kept, kept)), chosen, 'both') : chosen,
    kept,
  };
}

export interface Regression {
  /** Of the factors' returns. */
  covariance: Matrix;
  /** On the factors `kept`: each factor's β, its covariance with the book, and so its share of the variance. */
  fit(weights: Float64Array, kept: readonly number[]): { betas: Float64Array; covariances: Float64Array };
}

/** `portfolios` has a column for each factor. */
export function regressionOn(portfolios: Matrix, sigma: Covariance): Regression {
  const moved = timesCovariance(sigma, portfolios);
  const covariance = multiply(portfolios, moved, { a: true });
  return {
    covariance,
    fit(weights, kept) {
      const covariances = multiplyVector(moved, weights, 'transposed');
      const betas = new Float64Array(covariances.length);
      const solved = solveCholesky(cholesky(submatrix(covariance, kept, kept)), pick(covariances, kept));
      kept.forEach((j, k) => (betas[j] = solved[k]));
      return { betas, covariances };
    },
  };
}
