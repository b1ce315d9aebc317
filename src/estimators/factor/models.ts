import type { Estimator } from '../contract.js';

export const samplerModels: Estimator[] = [];
