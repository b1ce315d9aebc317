import type { Estimator } from '../contract.js';

export const bekkModels: Estimator[] = [];
