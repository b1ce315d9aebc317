import { bayesianCholesky } from '../cholesky/bayesian/bayesian-cholesky.js';
import type { Estimator } from '../contract.js';
import { sparseFactor } from './sparse-factor.js';

export const samplerModels: Estimator[] = [bayesianCholesky, sparseFactor];
