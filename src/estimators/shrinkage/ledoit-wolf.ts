// Linear shrinkage with intensity (π − ρ)/(Tγ): π sums the variances of the sample covariance's entries, ρ their
// covariances with the target's, and γ is the squared distance between the two. All moments divide by T.
import { z } from 'zod';
import {
  buildMatrix,
  diagonal,
  identity,
  multiplyVector,
  scaled,
  toCorrelation,
  type Matrix,
} from '../../numerics/matrix.js';
import { clamp, dot, mean, sum } from '../../numerics/vector.js';
import { constantDynamics, type ConstantState } from '../shared/constant.js';
import type { Estimator, Fit, Sample } from '../contract/estimator.js';
import { intensitySchema, shrinkageCost, shrinkTowards } from './common.js';

const options = z.strictObject({
  target: z
    .enum(['identity', 'constant-correlation', 'single-factor'])
    .default('identity')
    .describe('What to shrink towards. The single factor is the equal-weight portfolio.'),
});
type Options = z.output<typeof options>;

interface Target {
  matrix: Matrix;
  rho: number;
}

/** Ledoit and Wolf (2004), "A well-conditioned estimator for large-dimensional covariance matrices". */
function identityTarget(_: Matrix, covariance: Matrix): Target {
  return { matrix: scaled(identity(covariance.cols), mean(diagonal(covariance))), rho: 0 };
}

/** Σᵢ πᵢᵢ: the part of ρ for a target that keeps the variances. */
function diagonalRho({ rows, data }: Matrix, variances: Float64Array): number {
  let fourth = 0;
  for (let k = 0; k < data.length; k++) fourth += data[k] * data[k] * data[k] * data[k];
  return fourth / rows - dot(variances, variances);
}

/** Ledoit and Wolf (2004), "Honey, I shrunk the sample covariance matrix". */
function constantCorrelationTarget(returns: Matrix, covariance: Matrix): Target {
  const { rows, cols, data } = returns;
  const variances = diagonal(covariance);
  const deviations = variances.map(Math.sqrt);
  const average = cols > 1 ? (sum(toCorrelation(covariance).data) - cols) / (cols * (cols - 1)) : 0;
  // Σᵢⱼ (σⱼ/σᵢ) Cov(xᵢ², xᵢxⱼ), whose diagonal terms are the πᵢᵢ.
  const weighted = multiplyVector(returns, deviations);
  let skew = 0;
  for (let t = 0; t < rows; t++)
    for (let i = 0; i < cols; i++) {
      const x = data[t * cols + i];
      skew += ((x * x * x) / deviations[i]) * weighted[t];
    }
  skew = skew / rows - dot(deviations, multiplyVector(covariance, deviations));
  const own = diagonalRho(returns, variances);
  return {
    matrix: buildMatrix(cols, cols, (i, j) => (i === j ? variances[i] : average * (deviations[i] * deviations[j]))),
    rho: own + average * (skew - own),
  };
}

/** Ledoit and Wolf (2003), "Improved estimation of the covariance matrix of stock returns". */
function singleFactorTarget(returns: Matrix, covariance: Matrix): Target {
  const { rows, cols, data } = returns;
  const variances = diagonal(covariance);
  const equalWeights = new Float64Array(cols).fill(1 / cols);
  const market = multiplyVector(returns, equalWeights);
  const marketVariance = dot(market, market) / rows;
  const betas = multiplyVector(covariance, equalWeights).map((value) => value / marketVariance || 0);
  const matrix = buildMatrix(cols, cols, (i, j) => (i === j ? variances[i] : marketVariance * (betas[i] * betas[j])));
  // Σ over i ≠ j of mean[(2βⱼxᵢ − βᵢβⱼm)·m·xᵢxⱼ] − fᵢⱼsᵢⱼ, each double sum taken as a product less its diagonal.
  let moments = 0;
  for (let t = 0; t < rows; t++) {
    let squares = 0,
      exposure = 0,
      cubes = 0,
      exposureSquares = 0;
    for (let i = 0; i < cols; i++) {
      const x = data[t * cols + i];
      const part = betas[i] * x;
      squares += x * x;
      exposure += part;
      cubes += part * x * x;
      exposureSquares += part * part;
    }
    moments += market[t] * (2 * (squares * exposure - cubes) - market[t] * (exposure * exposure - exposureSquares));
  }
  const offDiagonal = moments / rows - (dot(matrix.data, covariance.data) - dot(variances, variances));
  return { matrix, rho: diagonalRho(returns, variances) + offDiagonal };
}

const targets: Record<Options['target'], (returns: Matrix, covariance: Matrix) => Target> = {
  identity: identityTarget,
  'constant-correlation': constantCorrelationTarget,
  'single-factor': singleFactorTarget,
};

/** π = meanₜ ‖xₜ‖⁴ − ‖S‖² */
function entryVariances({ rows, cols, data }: Matrix, covariance: Matrix): number {
  let total = 0;
  for (let t = 0; t < rows; t++) {
    let squares = 0;
    for (let k = t * cols; k < (t + 1) * cols; k++) squares += data[k] * data[k];
    total += squares * squares;
  }
  return total / rows - dot(covariance.data, covariance.data);
}

function squaredDistance(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let k = 0; k < a.length; k++) total += (a[k] - b[k]) * (a[k] - b[k]);
  return total;
}

function fit(sample: Sample, { target }: Options): Fit<Options, ConstantState> {
  const { returns } = sample;
  const covariance = scaled(sample.covariance, sample.divisor / returns.rows);
  const { matrix, rho } = targets[target](returns, covariance);
  const gamma = squaredDistance(matrix.data, covariance.data);
  const intensity =
    gamma > 1e-24 ? clamp((entryVariances(returns, covariance) - rho) / (returns.rows * gamma), 0, 1) : 0;
  return shrinkTowards(matrix, covariance, intensity, sample);
}

export const ledoitWolf: Estimator<Options, ConstantState> = {
  ...constantDynamics,
  name: 'ledoit-wolf',
  summary: 'The sample covariance shrunk linearly towards a simple target, by an intensity that the data decide.',
  options,
  parameters: intensitySchema,
  scaling: 'common',
  orderEquivariant: () => true,
  needs: () => ({ rows: 3, fullRank: false }),
  cost: (shape) => shrinkageCost(shape),
  fit,
};
