import type { Estimator } from '../contract.js';

export const graphicalModels: Estimator[] = [];
