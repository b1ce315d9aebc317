import { bmdc } from '../bmdc/bmdc.js';
import type { Estimator } from '../contract.js';
import { bekk } from './bekk.js';
import { sparseBekk } from './sparse-bekk.js';

export const bekkModels: Estimator[] = [bekk, sparseBekk, bmdc];
