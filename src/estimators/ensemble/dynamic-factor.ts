import type { Estimator } from '../contract/estimator.js';
import { filterEstimator } from './estimator.js';
import type { FilterState } from './state.js';

export const dynamicFactor: Estimator<object, FilterState> = {
  ...filterEstimator(0),
  name: 'dynamic-factor',
  summary: 'Moving loadings on statistical factors, plus specific variances: for thousands of assets, with gaps.',
  stateVersion: 2,
};
