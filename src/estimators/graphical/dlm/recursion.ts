// The matrix-normal DLM with discounting (Theorem 5.2 and eq. 5.11). No part of it depends on the graph.
// Numbers refer to Carvalho (2006), Structure and Sparsity in High-Dimensional Multivariate Analysis.
import { blendOuterInPlace, identity, multiplyVector, scaled, zeros, type Matrix } from '../../../numerics/matrix.js';
import { dot } from '../../../numerics/vector.js';
import type { Wishart, WishartPrior } from '../wishart/evidence.js';

export interface Discounts {
  stateDiscount: number;
  varianceDiscount: number;
}

export interface DlmPrior extends WishartPrior {
  /** C₀ = stateVariance × I */
  stateVariance: number;
}

/** Some columns of the panel, each regressed on the same terms: a level if there is one, then the regressors' columns. */
export interface Regression {
  responses: number[];
  level: boolean;
  regressors: number[];
}

/** Θ | Σ ~ N(m, C, Σ) and Σ ~ HIW(b, S). */
export interface Posterior extends Wishart {
  /** m: terms × responses. */
  coefficients: Matrix;
  /** C */
  stateCovariance: Matrix;
}

export function termCount({ level, regressors }: Regression): number {
  return Number(level) + regressors.length;
}

export function initialPosterior(regression: Regression, prior: DlmPrior): Posterior {
  const terms = termCount(regression);
  const size = regression.responses.length;
  return {
    coefficients: zeros(terms, size),
    stateCovariance: scaled(identity(terms), prior.stateVariance),
    degreesOfFreedom: prior.degreesOfFreedom,
    scatter: scaled(identity(size), prior.scale),
  };
}

/** F */
export function designOf({ level, regressors }: Regression, row: Float64Array): Float64Array {
  return Float64Array.from([...(level ? [1] : []), ...regressors.map((column) => row[column])]);
}

/** f = m′F */
export function expectedResponses({ coefficients: { cols, data } }: Posterior, design: Float64Array): Float64Array {
  const expected = new Float64Array(cols);
  for (let k = 0; k < design.length; k++) for (let j = 0; j < cols; j++) expected[j] += design[k] * data[k * cols + j];
  return expected;
}

/** Of a unit return in every asset, what the regressors' part leaves in each response. */
export function unexplainedUnits(
  posterior: Posterior,
  { responses, regressors, level }: Regression,
  unitReturns: Float64Array,
): Float64Array {
  const design = Float64Array.of(...(level ? [0] : []), ...regressors.map((column) => unitReturns[column]));
  return expectedResponses(posterior, design).map((explained, j) => unitReturns[responses[j]] - explained);
}

/** Q = 1 + F′RF, where R = C / stateDiscount. */
export function inflationOf({ stateCovariance }: Posterior, design: Float64Array, stateDiscount: number): number {
  return 1 + dot(design, multiplyVector(stateCovariance, design)) / stateDiscount;
}

export interface Innovation {
  /** (y − f)/√Q */
  error: Float64Array;
  inflation: number;
}

export function innovationOf(
  posterior: Posterior,
  regression: Regression,
  row: Float64Array,
  stateDiscount: number,
): Innovation {
  const design = designOf(regression, row);
  const inflation = inflationOf(posterior, design, stateDiscount);
  const error = expectedResponses(posterior, design);
  const root = Math.sqrt(inflation);
  for (let j = 0; j < error.length; j++) error[j] = (row[regression.responses[j]] - error[j]) / root;
  return { error, inflation };
}

/** Takes a row into m and C. */
export function updateStateInPlace(
  posterior: Posterior,
  regression: Regression,
  row: Float64Array,
  stateDiscount: number,
): Innovation {
  const { coefficients, stateCovariance } = posterior;
  const innovation = innovationOf(posterior, regression, row, stateDiscount);
  const { error, inflation } = innovation;
  // RF/√Q
  const gain = multiplyVector(stateCovariance, designOf(regression, row)).map(
    (value) => value / (stateDiscount * Math.sqrt(inflation)),
  );
  for (let k = 0; k < gain.length; k++)
    for (let j = 0; j < error.length; j++) coefficients.data[k * error.length + j] += gain[k] * error[j];
  blendOuterInPlace(stateCovariance, 1 / stateDiscount, -1, gain);
  return innovation;
}

export function updatePosteriorInPlace(
  posterior: Posterior,
  regression: Regression,
  row: Float64Array,
  discounts: Discounts,
): void {
  const { error } = updateStateInPlace(posterior, regression, row, discounts.stateDiscount);
  blendOuterInPlace(posterior.scatter, discounts.varianceDiscount, 1, error);
  posterior.degreesOfFreedom = discounts.varianceDiscount * posterior.degreesOfFreedom + 1;
}

/** The prior of the next row's Σ: HIW(δb, δS), eq. 5.10. */
export function evolvedWishart({ degreesOfFreedom, scatter }: Wishart, varianceDiscount: number): Wishart {
  return { degreesOfFreedom: varianceDiscount * degreesOfFreedom, scatter: scaled(scatter, varianceDiscount) };
}
