import { z } from 'zod';
import { diagonal, identity, scaled } from '../../numerics/matrix.js';
import { dot, mean } from '../../numerics/vector.js';
import { constantDynamics, type ConstantState } from '../shared/constant.js';
import type { Estimator, Fit, Sample } from '../contract/estimator.js';
import { intensitySchema, shrinkageCost, shrinkTowards } from './common.js';

/**
 * Chen, Wiesel, Eldar and Hero (2010), "Shrinkage algorithms for MMSE covariance estimation", eq. 23 without its 2/p
 * terms, as scikit-learn has it.
 */
function fit(sample: Sample): Fit<object, ConstantState> {
  const { rows, cols } = sample.returns;
  const covariance = scaled(sample.covariance, sample.divisor / rows);
  const level = mean(diagonal(covariance));
  const squares = dot(covariance.data, covariance.data);
  const spread = (rows + 1) * (squares - cols * level ** 2);
  const intensity = spread > 0 ? Math.min(1, (squares + (cols * level) ** 2) / spread) : 1;
  return shrinkTowards(scaled(identity(cols), level), covariance, intensity, sample);
}

export const oas: Estimator<object, ConstantState> = {
  ...constantDynamics,
  name: 'oas',
  summary: 'Oracle approximating shrinkage towards a multiple of the identity, derived for normal returns.',
  options: z.strictObject({}),
  parameters: intensitySchema,
  scaling: 'common',
  orderEquivariant: () => true,
  needs: () => ({ rows: 3, fullRank: false }),
  cost: (shape) => shrinkageCost(shape),
  fit,
};
