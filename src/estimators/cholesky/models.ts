import type { Estimator } from '../contract.js';
import { penalizedCholesky } from './penalized-cholesky.js';

export const choleskyModels: Estimator[] = [penalizedCholesky];
