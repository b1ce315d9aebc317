import type { Estimator } from '../contract/estimator.js';
import { filterEstimator } from './estimator.js';
import type { FilterState } from './state.js';
import { firstAuto } from './released/auto.js';

/** Beyond this the dense members cost many times what the factors do, and the weights hardly call on them. */
export const DENSE_UP_TO = 300;

export const auto: Estimator<object, FilterState> = {
  ...filterEstimator(DENSE_UP_TO),
  name: 'auto',
  summary:
    'The default: moving averages and factors, blended by how well each has forecast. It takes gaps and any width.',
  stateVersion: 3,
  predecessor: firstAuto,
};
