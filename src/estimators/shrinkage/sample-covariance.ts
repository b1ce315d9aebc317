import { z } from 'zod';
import { constantDynamics, type ConstantState } from '../shared/constant.js';
import type { Estimator } from '../contract/estimator.js';
import { shrinkageCost } from './common.js';

export const sampleCovariance: Estimator<object, ConstantState> = {
  ...constantDynamics,
  name: 'sample',
  summary: 'The sample covariance: every row counts alike.',
  options: z.strictObject({}),
  parameters: z.strictObject({}),
  scaling: 'per-asset',
  orderEquivariant: () => true,
  needs: (assets) => ({ rows: assets + 1, fullRank: true }),
  cost: (shape) => shrinkageCost(shape),
  fit: ({ covariance }) => ({ state: { covariance }, parameters: {}, diagnostics: { converged: true } }),
};
