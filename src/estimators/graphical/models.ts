import type { Estimator } from '../contract.js';
import { graphicalDlm } from './dlm/graphical-dlm.js';
import { graphicalLasso } from './lasso/graphical-lasso.js';
import { graphical } from './static/graphical.js';

export const graphicalModels: Estimator[] = [graphicalLasso, graphical, graphicalDlm];
