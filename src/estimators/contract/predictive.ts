import { DenseCovariance, type Covariance } from '../../numerics/covariance.js';
import { ellipticalLogDensity } from '../../numerics/distributions.js';
import type { Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { skewDraws, skewStudentLogDensity } from '../../numerics/skew-student.js';
import { dot, pick, presentIn } from '../../numerics/vector.js';

/** One part of a mixture on the line: a normal, or a Student-t scaled to this standard deviation. */
export interface Component {
  weight: number;
  mean: number;
  deviation: number;
  degreesOfFreedom?: number;
  /** θ of the skewed t in numerics/skew-student.ts, between −1 and 1. */
  skew?: number;
}

/** The distribution of the next row. It holds until the model's next update. */
export interface Predictive {
  logDensity(row: Float64Array): number;
  sample(random: Random): Float64Array;
  /** The distribution of a portfolio's return w′r. */
  project(weights: Float64Array): Component[];
  /** Set if `project` only matches the moments of a distribution that has no closed form. */
  readonly approximate?: boolean;
}

/**
 * A normal, or a Student-t, with this covariance. `skew` is g of numerics/skew-student.ts. The density of a row with gaps
 * is that of the returns present.
 */
export function predictiveOf(mean: Float64Array, covariance: Covariance, nu?: number, skew?: Float64Array): Predictive {
  let skewed: ReturnType<typeof skewDraws> | undefined;
  return {
    logDensity(row: Float64Array): number {
      const present = presentIn(row);
      const part = covariance.subset(present);
      const x = Float64Array.from(present, (i) => row[i] - mean[i]);
      const xx = part.squaredDistance(x);
      if (!nu || !skew) return ellipticalLogDensity(x.length, part.logDeterminant(), xx, nu);
      const g = pick(skew, present);
      const solved = part.solve(g);
      return skewStudentLogDensity(x.length, part.logDeterminant(), { xx, xg: dot(x, solved), gg: dot(g, solved) }, nu);
    },
    sample(random: Random): Float64Array {
      const spread = nu ? Math.sqrt((nu - 2) / random.chiSquare(nu)) : 1;
      if (!nu || !skew) return covariance.draw(random).map((value, i) => mean[i] + spread * value);
      skewed ??= skewDraws(skew, covariance.solve(skew), nu);
      return skewed(covariance.draw(random), spread).map((value, i) => mean[i] + value);
    },
    project(weights: Float64Array): Component[] {
      const deviation = Math.sqrt(covariance.varianceOf(weights));
      const part = { weight: 1, mean: dot(weights, mean), deviation, degreesOfFreedom: nu };
      return [skew && deviation > 0 ? { ...part, skew: dot(weights, skew) / deviation } : part];
    },
  };
}

/** The same from the lower Cholesky factor alone, which it reads afresh at every call. */
export function ellipticalPredictive(mean: Float64Array, factor: Matrix, degreesOfFreedom?: number): Predictive {
  return predictiveOf(mean, DenseCovariance.fromRoot(factor), degreesOfFreedom);
}

/** The distribution of centre + scales ∘ x. */
export function rescalePredictive(inner: Predictive, centre: Float64Array, scales: Float64Array): Predictive {
  const logJacobian = scales.reduce((total, scale) => total + Math.log(scale), 0);
  return {
    approximate: inner.approximate,
    logDensity: (row) => inner.logDensity(row.map((value, i) => (value - centre[i]) / scales[i])) - logJacobian,
    sample: (random) => inner.sample(random).map((value, i) => centre[i] + scales[i] * value),
    project(weights: Float64Array): Component[] {
      const shift = dot(weights, centre);
      const parts = inner.project(weights.map((weight, i) => weight * scales[i]));
      return parts.map((part) => ({ ...part, mean: part.mean + shift }));
    },
  };
}
