import type { Estimator } from '../contract/estimator.js';
import { likelihoodDiagnostics } from '../contract/schemas.js';
import { dccDynamics, type DccState } from './filter.js';
import {
  firstStepCost,
  fitTwoStep,
  twoStepNeeds,
  twoStepOptions,
  twoStepParameters,
  type TwoStepOptions,
} from './two-step.js';

export const ccc: Estimator<TwoStepOptions, DccState> = {
  ...dccDynamics,
  name: 'ccc',
  summary: 'GARCH(1,1) variances with a constant correlation. With one asset it is plain GARCH(1,1).',
  options: twoStepOptions,
  parameters: twoStepParameters,
  diagnostics: likelihoodDiagnostics,
  scaling: 'per-asset',
  orderEquivariant: () => true,
  needs: twoStepNeeds,
  cost: firstStepCost,
  fit: (sample, options, context) => fitTwoStep(sample, options, 'constant', context),
};
