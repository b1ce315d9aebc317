// Posterior means from a stretch of the sampler, and the covariance that loadings imply.
import { cholesky } from '../../numerics/cholesky.js';
import { identity, scaled, submatrix, zeros, type Matrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import type { Random } from '../../numerics/random.js';
import { addScaledInPlace, range } from '../../numerics/vector.js';
import type { Evidence, Observations } from './evidence.js';
import { withSampler } from './gibbs.js';
import type { FactorState } from './state.js';
import type { Prior } from './options.js';

export interface Estimate extends Pick<FactorState, 'loadings' | 'noise' | 'slabVariances'> {
  /** Each loading's probability of not being 0. */
  inclusion: Matrix;
}

export function blankEstimate({ loadings: { rows, cols } }: FactorState): Estimate {
  return {
    loadings: zeros(rows, cols),
    inclusion: zeros(rows, cols),
    noise: new Float64Array(rows),
    slabVariances: new Float64Array(cols),
  };
}

export function addToEstimate(total: Estimate, weight: number, part: Estimate): void {
  for (const key of ['loadings', 'inclusion'] as const) addScaledInPlace(total[key].data, weight, part[key].data);
  for (const key of ['noise', 'slabVariances'] as const) addScaledInPlace(total[key], weight, part[key]);
}

/** Advances the state in place, and averages over the second half of the iterations. */
export function runSampler(
  state: FactorState,
  evidence: Evidence,
  prior: Prior,
  iterations: number,
  random: Random,
): Estimate {
  const estimate = blankEstimate(state);
  const kept = Math.ceil(iterations / 2);
  withSampler(evidence, prior, random, (sweep) => {
    for (let left = iterations; left > 0; left--) {
      const inclusion = sweep(state);
      if (left <= kept) addToEstimate(estimate, 1 / kept, { ...state, inclusion });
    }
  });
  return estimate;
}

/** A Cholesky factor of the terms' covariance: the regressors' sample covariance, beside I for the factors. */
export function termRoot({ rows, products }: Observations, regressors: number[], terms: number): Matrix {
  const own = cholesky(scaled(submatrix(products, regressors, regressors), 1 / rows.rows));
  const root = identity(terms);
  for (const i of range(own.rows)) root.data.set(own.data.subarray(i * own.cols, (i + 1) * own.cols), i * terms);
  return root;
}

/** The exposures of [H X] to uncorrelated shocks of unit variance. */
export function exposures(loadings: Matrix, root: Matrix, regressors: number): Matrix {
  const result = zeros(regressors + loadings.rows, root.cols);
  result.data.set(root.data.subarray(0, regressors * root.cols));
  result.data.set(multiply(loadings, root).data, regressors * root.cols);
  return result;
}

/** The covariance of [H X] is WW′ for the exposures W, plus Ψ on X's diagonal. */
export function impliedCovariance(exposed: Matrix, noise: Float64Array): Matrix {
  const covariance = multiply(exposed, exposed, { b: true });
  const regressors = exposed.rows - noise.length;
  noise.forEach((value, g) => (covariance.data[(regressors + g) * (exposed.rows + 1)] += value));
  return covariance;
}
