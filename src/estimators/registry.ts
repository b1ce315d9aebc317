import { bekk } from './bekk/bekk.js';
import { sparseBekk } from './bekk/sparse-bekk.js';
import { bmdc } from './bmdc/bmdc.js';
import { bayesianCholesky } from './cholesky/bayesian/bayesian-cholesky.js';
import { choleskyGarch } from './cholesky/cholesky-garch.js';
import { penalizedCholesky } from './cholesky/penalized-cholesky.js';
import type { Estimator } from './contract/estimator.js';
import { alwaysStudent, withTails } from './contract/tails.js';
import { ccc } from './dcc/ccc.js';
import { dcc } from './dcc/dcc.js';
import { auto } from './ensemble/auto.js';
import { dynamicFactor } from './ensemble/dynamic-factor.js';
import { cmIewma } from './ewma/cm-iewma.js';
import { ewma } from './ewma/ewma.js';
import { iewma } from './ewma/iewma.js';
import { sparseFactor } from './factor/sparse-factor.js';
import { graphicalDlm } from './graphical/dlm/graphical-dlm.js';
import { graphicalLasso } from './graphical/lasso/graphical-lasso.js';
import { graphical } from './graphical/static/graphical.js';
import { hypersphericalGarch } from './hyperspherical/hyperspherical-garch.js';
import { sparseMsv } from './msv/sparse-msv.js';
import { goGarch } from './rotated/go-garch.js';
import { oGarch } from './rotated/o-garch.js';
import { ledoitWolf } from './shrinkage/ledoit-wolf.js';
import { oas } from './shrinkage/oas.js';
import { qis } from './shrinkage/qis.js';
import { sampleCovariance } from './shrinkage/sample-covariance.js';

/** Every model. Validation, the OpenAPI document, the catalogue and the conformance suite all come from this list. */
export const estimators: readonly Estimator[] = [
  alwaysStudent(auto),
  sampleCovariance,
  ledoitWolf,
  oas,
  qis,
  ewma,
  iewma,
  cmIewma,
  ccc,
  dcc,
  oGarch,
  goGarch,
  hypersphericalGarch,
  bekk,
  sparseBekk,
  bmdc,
  penalizedCholesky,
  choleskyGarch,
  bayesianCholesky,
  sparseMsv,
  graphicalLasso,
  graphical,
  graphicalDlm,
  sparseFactor,
  alwaysStudent(dynamicFactor),
].map(withTails);
