import { z } from 'zod';
import { fromEigensystem, symmetricEigen } from '../../numerics/eigen.js';
import type { Matrix } from '../../numerics/matrix.js';
import { mean, sum } from '../../numerics/vector.js';
import { constantDynamics, type ConstantState } from '../shared/constant.js';
import type { Estimator, Fit, Sample } from '../contract/estimator.js';
import { inflationWarnings, shrinkageCost } from './common.js';

/** The shrunk value of each non-zero eigenvalue, from their inverses xᵢ and the ratio c of assets to observations. */
function shrinkInverses(inverses: Float64Array, assets: number, ratio: number): Float64Array {
  const bandwidth = (Math.min(ratio, 1 / ratio) ** 2 / assets) ** 0.35;
  return inverses.map((x) => {
    // θ is the smoothed Stein shrinker; with its conjugate it makes the amplitude.
    let theta = 0;
    let conjugate = 0;
    for (const other of inverses) {
      const gap = other - x;
      const width = bandwidth * other;
      const weight = other / (gap * gap + width * width) / inverses.length;
      theta += weight * gap;
      conjugate += weight * width;
    }
    if (ratio > 1) return 1 / (x * (theta ** 2 + conjugate ** 2));
    return 1 / (x * ((1 - ratio + ratio * theta) ** 2 + (ratio * conjugate) ** 2));
  });
}

/** Ledoit and Wolf (2022), "Quadratic shrinkage for large covariance matrices": new eigenvalues, the same trace. */
export function quadraticInverseShrinkage(covariance: Matrix, observations: number): Matrix {
  const size = covariance.cols;
  const { values, vectors } = symmetricEigen(covariance);
  // Repeated rows lower the rank, and with it the number of observations that count.
  const rank = Math.min(observations, values.filter((value) => value > 1e-14 * values[size - 1]).length);
  const ratio = size / (rank < size ? rank : observations);
  const inverses = values.subarray(size - rank).map((value) => 1 / value);
  const shrunk = new Float64Array(size).fill(1 / ((ratio - 1) * mean(inverses)));
  shrunk.set(shrinkInverses(inverses, size, ratio), size - rank);
  const keepTrace = sum(values) / sum(shrunk);
  return fromEigensystem({ values: shrunk.map((value) => value * keepTrace), vectors });
}

function fit(sample: Sample): Fit<object, ConstantState> {
  const covariance = quadraticInverseShrinkage(sample.covariance, sample.divisor);
  return {
    state: { covariance },
    parameters: { concentration: covariance.cols / sample.divisor },
    diagnostics: { converged: true },
    warnings: inflationWarnings(covariance, sample),
  };
}

export const qis: Estimator<object, ConstantState> = {
  ...constantDynamics,
  name: 'qis',
  summary: 'Quadratic-inverse shrinkage: each eigenvalue of the sample covariance is corrected on its own.',
  options: z.strictObject({}),
  parameters: z.strictObject({ concentration: z.number().describe('Assets per observation.') }),
  scaling: 'common',
  orderEquivariant: () => true,
  needs: () => ({ rows: 12, fullRank: true }),
  cost: (shape) => shrinkageCost(shape, 6),
  fit,
};
