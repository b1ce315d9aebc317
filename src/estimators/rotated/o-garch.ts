import { z } from 'zod';
import { sum } from '../../numerics/vector.js';
import type { Estimator } from '../contract/estimator.js';
import {
  fitComponents,
  principalComponents,
  rotatedDynamics,
  rotatedParameters,
  type RotatedState,
} from './components.js';

const options = z.strictObject({
  factors: z
    .int()
    .min(1)
    .max(5000)
    .optional()
    .describe('The leading components that get a GARCH (default and at most: all). The rest keep their variance.'),
});

export const oGarch: Estimator<z.output<typeof options>, RotatedState> = {
  ...rotatedDynamics,
  name: 'o-garch',
  summary: 'Orthogonal GARCH: a GARCH(1,1) for each principal component of the correlations.',
  options,
  parameters: rotatedParameters.extend({
    varianceShare: z.number().describe('The share of the standardised returns’ variance in those components.'),
  }),
  cost: ({ rows, assets }, { factors = assets }) => ({
    seconds: 2e-3 + 7e-7 * rows * Math.min(factors, assets) + 2e-10 * rows * assets ** 2 + 1.5e-9 * assets ** 3,
    bytes: 8 * (7 * rows * assets + 20 * assets ** 2),
  }),
  fit(sample, chosen, context) {
    const size = sample.assets.length;
    const factors = Math.min(chosen.factors ?? size, size);
    const components = principalComponents(sample.covariance);
    const fit = fitComponents(sample, components, factors, context);
    const varianceShare = sum(components.variances.subarray(0, factors)) / size;
    return { ...fit, parameters: { ...fit.parameters, varianceShare }, resolved: { factors } };
  },
};
