import type { Matrix } from '../../numerics/matrix.js';
import type { Estimator, Prediction } from '../contract/estimator.js';

export interface ConstantState {
  covariance: Matrix;
}

/** The same step at every horizon. */
export function* repeatStep(step: Prediction): Iterable<Prediction> {
  for (;;) yield step;
}

/** The contract's dynamics for an estimator that has none: it keeps its estimate. */
export const constantDynamics: Pick<
  Estimator<unknown, ConstantState>,
  'dynamic' | 'stateVersion' | 'update' | 'rewind' | 'forecast'
> = {
  dynamic: false,
  stateVersion: 1,
  update: () => undefined,
  rewind: (state) => state,
  forecast: ({ covariance }) => repeatStep({ covariance }),
};
