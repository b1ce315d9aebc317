import type { Estimator } from '../contract.js';

export const choleskyModels: Estimator[] = [];
