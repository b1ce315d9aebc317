import type { Estimator } from '../contract.js';
import { graphical } from './static/graphical.js';

export const graphicalModels: Estimator[] = [graphical];
