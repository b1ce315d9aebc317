// The lower tail of a mixture of normals and Student-ts on the line, skewed or not.
import type { Forecast } from '../estimators/contract/model.js';
import type { Component } from '../estimators/contract/predictive.js';
import { LOG_TWO_PI, normalCdf, normalQuantile, studentQuantile } from '../numerics/distributions.js';
import { skewStudentAsNormals } from '../numerics/skew-student.js';
import { UnitStudent } from '../numerics/student.js';
import { dot, sum } from '../numerics/vector.js';

/** A distribution of unit variance. */
export type UnitDistribution = Pick<UnitStudent, 'density' | 'cdf'>;

const NORMAL: UnitDistribution = { density: (z) => Math.exp(-0.5 * (LOG_TWO_PI + z * z)), cdf: normalCdf };

const shapeOf = ({ degreesOfFreedom: nu }: Component): UnitDistribution => (nu ? new UnitStudent(nu) : NORMAL);

/** A quantile and its partial moments ask for the same. */
const expansions = new WeakMap<readonly Component[], Component[]>();

/** The same mixture, with each skewed part as many normals. */
function unskewed(parts: readonly Component[]): readonly Component[] {
  if (!parts.some(({ skew }) => skew)) return parts;
  const expanded = expansions.get(parts) ?? [];
  if (expanded.length > 0) return expanded;
  for (const part of parts) {
    const { weight, mean, deviation, degreesOfFreedom: nu, skew } = part;
    if (!nu || !skew) expanded.push(part);
    else
      for (const normal of skewStudentAsNormals(nu, skew))
        expanded.push({
          weight: weight * normal.weight,
          mean: mean + deviation * normal.mean,
          deviation: deviation * normal.deviation,
        });
  }
  expansions.set(parts, expanded);
  return expanded;
}

/** The t quantile is slow, and all the portfolios of one forecast ask for the same. */
let latest = { probability: NaN, nu: NaN, quantile: NaN };

function quantileAt(probability: number, nu?: number): number {
  if (!nu) return normalQuantile(probability);
  if (probability !== latest.probability || nu !== latest.nu)
    latest = { probability, nu, quantile: studentQuantile(probability, nu) * Math.sqrt((nu - 2) / nu) };
  return latest.quantile;
}

export function mixtureMoments(parts: readonly Component[]): { mean: number; deviation: number } {
  const mean = sum(parts.map((part) => part.weight * part.mean));
  const variance = sum(parts.map((part) => part.weight * (part.deviation ** 2 + (part.mean - mean) ** 2)));
  return { mean, deviation: Math.sqrt(variance) };
}

/** By Halley's method, kept within a bracket that starts from Cantelli's inequality. */
export function mixtureQuantile(mixture: readonly Component[], probability: number): number {
  const { mean, deviation } = mixtureMoments(mixture);
  const parts = unskewed(mixture);
  const heaviest = mixture.reduce((best, part) => (part.weight > best.weight ? part : best));
  let x = mean + deviation * quantileAt(probability, heaviest.degreesOfFreedom);
  if (parts.length === 1 || deviation === 0) return x;
  const shapes = parts.map(shapeOf);
  let low = mean - deviation / Math.sqrt(probability);
  let high = mean + deviation / Math.sqrt(1 - probability);
  while (high - low > 1e-13 * (deviation + Math.abs(x))) {
    let excess = -probability;
    let density = 0;
    let slope = 0;
    for (let k = 0; k < parts.length; k++) {
      const { weight, mean: centre, deviation: spread, degreesOfFreedom: nu } = parts[k];
      const z = (x - centre) / spread;
      const height = (weight * shapes[k].density(z)) / spread;
      excess += weight * shapes[k].cdf(z);
      density += height;
      slope -= (height * z * (nu ? (nu + 1) / (nu - 2 + z * z) : 1)) / spread;
    }
    const next = x - excess / (density - (0.5 * excess * slope) / density);
    if (excess > 0) high = x;
    else low = x;
    const inside = next >= low && next <= high;
    // The error after a step is about the cube of the one before it.
    if (inside && Math.abs(excess) < 1e-4 * Math.min(probability, 1 - probability)) return next;
    x = inside && density > 0 && next !== x ? next : (low + high) / 2;
  }
  return x;
}

/** For many questions to one mixture. */
export function mixtureShape(mixture: readonly Component[]): UnitDistribution {
  const parts = unskewed(mixture);
  const shapes = parts.map(shapeOf);
  return {
    cdf: (x) =>
      parts.reduce(
        (total, { weight, mean, deviation }, k) => total + weight * shapes[k].cdf((x - mean) / deviation),
        0,
      ),
    density: (x) =>
      parts.reduce(
        (total, { weight, mean, deviation }, k) =>
          total + (weight * shapes[k].density((x - mean) / deviation)) / deviation,
        0,
      ),
  };
}

/** E[X; X ≤ x], from ∫ z f(z) dz = −f(z) for the normal and −f(z)(ν − 2 + z²)/(ν − 1) for the t. */
export function mixturePartialMean(parts: readonly Component[], x: number): number {
  return sum(
    unskewed(parts).map((part) => {
      const { weight, mean, deviation, degreesOfFreedom: nu } = part;
      const shape = shapeOf(part);
      const z = (x - mean) / deviation;
      const lower = -shape.density(z) * (nu ? (nu - 2 + z * z) / (nu - 1) : 1);
      return weight * (mean * shape.cdf(z) + deviation * lower);
    }),
  );
}

/** E[(X − about)²; X ≤ x], from ∫ z² f(z) dz = F(z) − z f(z) for the normal and F(z) − z f(z)(ν − 2 + z²)/(ν − 2) for the t. */
export function mixturePartialSquare(parts: readonly Component[], x: number, about: number): number {
  return sum(
    unskewed(parts).map((part) => {
      const { weight, mean, deviation, degreesOfFreedom: nu } = part;
      const shape = shapeOf(part);
      const z = (x - mean) / deviation;
      const [mass, height, offset] = [shape.cdf(z), shape.density(z), mean - about];
      const first = -height * (nu ? (nu - 2 + z * z) / (nu - 1) : 1);
      const second = mass - z * height * (nu ? (nu - 2 + z * z) / (nu - 2) : 1);
      return weight * (offset ** 2 * mass + 2 * offset * deviation * first + deviation ** 2 * second);
    }),
  );
}

/** A loss, and its derivative by each weight. Times the weights, those sum to it. */
export interface Loss {
  value: number;
  marginal: Float64Array;
}

const SKEW_STEP = 1e-4;

/**
 * The value at risk and shortfall of w′r, whose distribution is `parts`. Each is σ·k(θ) − w′μ, with σ = √(w′Σw) and
 * θ = w′g/σ, and so has the derivative k·Σw/σ + k′(θ)(g − θΣw/σ) − μ.
 */
export function linearTail(
  parts: readonly Component[],
  { mean, sigma, skew }: Pick<Forecast, 'mean' | 'sigma' | 'skew'>,
  weights: Float64Array,
  level: number,
): { valueAtRisk: Loss; expectedShortfall: Loss } {
  const lossesAt = (shift: number): number[] => {
    const moved = shift ? parts.map((part) => ({ ...part, skew: (part.skew ?? 0) + shift })) : parts;
    const quantile = mixtureQuantile(moved, 1 - level);
    return [-quantile, -mixturePartialMean(moved, quantile) / (1 - level)];
  };
  const [volatility, expected] = [Math.sqrt(sigma.varianceOf(weights)), dot(weights, mean)];
  const shares = sigma.multiply(weights).map((covariance) => covariance / volatility ** 2 || 0);
  const inherited = skew ? dot(weights, skew) : 0;
  const [above, below] = skew ? [lossesAt(SKEW_STEP), lossesAt(-SKEW_STEP)] : [];
  const [valueAtRisk, expectedShortfall] = lossesAt(0).map((value, k): Loss => {
    const slope = above && below && volatility > 0 ? (above[k] - below[k]) / (2 * SKEW_STEP * volatility) : 0;
    const marginal = shares.map(
      (share, i) => share * (value + expected) + slope * ((skew?.[i] ?? 0) - share * inherited) - mean[i],
    );
    return { value, marginal };
  });
  return { valueAtRisk, expectedShortfall };
}
