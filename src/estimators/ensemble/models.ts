import type { Estimator } from '../contract.js';

export const ensembleModels: Estimator[] = [];
