import { digamma, logGamma } from './stdlib.js';

export * from './stdlib.js';

export const LOG_TWO_PI = Math.log(2 * Math.PI);

/** The constant of a multivariate t density that is scaled to have covariance Σ. */
export function studentLogConstant(dimension: number, nu: number): number {
  return logGamma((nu + dimension) / 2) - logGamma(nu / 2) - (dimension / 2) * Math.log(Math.PI * (nu - 2));
}

/** Its derivative by ν. */
export function studentLogConstantSlope(dimension: number, nu: number): number {
  return 0.5 * (digamma((nu + dimension) / 2) - digamma(nu / 2) - dimension / (nu - 2));
}

/** Log density of a normal, or with ν of a t, whose covariance is Σ, from log|Σ| and x′Σ⁻¹x. */
export function ellipticalLogDensity(dimension: number, logDeterminant: number, form: number, nu?: number): number {
  if (nu === undefined) return -0.5 * (dimension * LOG_TWO_PI + logDeterminant + form);
  return studentLogConstant(dimension, nu) - 0.5 * (logDeterminant + (nu + dimension) * Math.log1p(form / (nu - 2)));
}
