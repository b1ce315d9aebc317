import type { Estimator } from './contract.js';
import { ccc } from './dcc/ccc.js';
import { dcc } from './dcc/dcc.js';
import { graphicalModels } from './graphical/models.js';
import { bekkModels } from './bekk/models.js';
import { choleskyModels } from './cholesky/models.js';
import { samplerModels } from './factor/models.js';
import { ensembleModels } from './ensemble/models.js';
import { ewma } from './ewma/ewma.js';
import { ledoitWolf } from './shrinkage/ledoit-wolf.js';
import { oas } from './shrinkage/oas.js';
import { qis } from './shrinkage/qis.js';
import { sampleCovariance } from './shrinkage/sample-covariance.js';

/** Every model. Validation, the OpenAPI document, the catalogue and the conformance suite all come from this list. */
export const estimators: readonly Estimator[] = [
  sampleCovariance,
  ledoitWolf,
  oas,
  qis,
  ewma,
  ccc,
  dcc,
  ...graphicalModels,
  ...bekkModels,
  ...choleskyModels,
  ...samplerModels,
  ...ensembleModels,
];
