import { createRequire } from 'node:module';
import digamma from '@stdlib/math-base-special-digamma';
import logGamma from '@stdlib/math-base-special-gammaln';

export { digamma, logGamma };

export const LOG_TWO_PI = Math.log(2 * Math.PI);

type Curve = (x: number, ...parameters: number[]) => number;

/** These packages are hundreds of files, which a compute thread should load only if it needs them. */
function onFirstUse(name: string): Curve {
  let curve: Curve | undefined;
  return (x, ...parameters) => (curve ??= createRequire(import.meta.url)(name) as Curve)(x, ...parameters);
}

const normalCdfAt = onFirstUse('@stdlib/stats-base-dists-normal-cdf');
const normalQuantileAt = onFirstUse('@stdlib/stats-base-dists-normal-quantile');

export const normalCdf = (x: number): number => normalCdfAt(x, 0, 1);
export const normalQuantile = (probability: number): number => normalQuantileAt(probability, 0, 1);

/** The textbook t, of variance ν/(ν − 2). */
export const studentCdf: (x: number, degreesOfFreedom: number) => number = onFirstUse('@stdlib/stats-base-dists-t-cdf');
export const studentQuantile: (probability: number, degreesOfFreedom: number) => number = onFirstUse(
  '@stdlib/stats-base-dists-t-quantile',
);
export const chiSquareCdf: (x: number, degreesOfFreedom: number) => number = onFirstUse(
  '@stdlib/stats-base-dists-chisquare-cdf',
);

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
