// A Metropolis proposal that learns its shape and size during the burn-in.
import { tryCholesky } from './cholesky.js';
import { blendOuterInPlace, combine, multiplyVector, zeros, type Matrix } from './matrix.js';
import { multiply } from './product.js';
import type { Random } from './random.js';
import { addScaledInPlace } from './vector.js';

/** As how many draws the present proposal counts beside a window's. */
const INERTIA = 100;

/** Plain data, so that a chain can move between workers. */
export interface RandomWalk {
  /** Steps are scale · factor · N(0, I). */
  factor: Matrix;
  scale: number;
  /** The running moments of the present window of draws, which is twice as long as the last. */
  window: number;
  count: number;
  mean: Float64Array;
  scatter: Matrix;
}

export function startRandomWalk(factor: Matrix): RandomWalk {
  const size = factor.cols;
  const moments = { count: 0, mean: new Float64Array(size), scatter: zeros(size) };
  return { factor, scale: 1, window: 50, ...moments };
}

export function proposeStep({ factor, scale }: RandomWalk, from: Float64Array, random: Random): Float64Array {
  return multiplyVector(factor, random.normals(from.length)).map((step, i) => from[i] + scale * step);
}

/** Steers the acceptance rate to `target`, and at the end of a window takes the shape of its draws. */
export function adaptRandomWalk(walk: RandomWalk, draw: Float64Array, accepted: boolean, target: number): void {
  const size = draw.length;
  const count = ++walk.count;
  walk.scale *= Math.exp((Number(accepted) - target) / (count + 3) ** 0.65);
  const gap = draw.map((value, i) => value - walk.mean[i]);
  addScaledInPlace(walk.mean, 1 / count, gap);
  blendOuterInPlace(walk.scatter, 1, 1 - 1 / count, gap);
  if (count < walk.window) return;
  // A short window holds few distinct points, so the present proposal keeps a say.
  const present = multiply(walk.factor, walk.factor, { b: true });
  const covariance = combine(
    1 / (count + INERTIA),
    walk.scatter,
    (INERTIA * walk.scale ** 2) / (count + INERTIA),
    present,
  );
  const factor = tryCholesky(covariance);
  if (typeof factor !== 'number') Object.assign(walk, { factor, scale: 1 });
  Object.assign(walk, { window: 2 * count, count: 0, mean: new Float64Array(size), scatter: zeros(size) });
}
