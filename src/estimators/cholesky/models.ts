import type { Estimator } from '../contract.js';
import { sparseMsv } from '../msv/sparse-msv.js';
import { choleskyGarch } from './cholesky-garch.js';
import { penalizedCholesky } from './penalized-cholesky.js';

export const choleskyModels: Estimator[] = [penalizedCholesky, choleskyGarch, sparseMsv];
