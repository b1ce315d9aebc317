// One filter's particles, and the prior from which they start.
import { cholesky } from '../../numerics/cholesky.js';
import { LOG_TWO_PI, studentLogConstant } from '../../numerics/distributions.js';
import { buildMatrix, rowView, zeros, type Matrix } from '../../numerics/matrix.js';
import { Random } from '../../numerics/random.js';
import { clamp } from '../../numerics/vector.js';
import { DEGREES_OF_FREEDOM } from '../schemas.js';

/** Where each part of a particle starts in its row. kernels/bmdc.ts reads the same layout. */
export interface Layout {
  a: number;
  b: number;
  /** Packed lower triangles, of `entries` values each. */
  c: number;
  h: number;
  entries: number;
  width: number;
}

/** The first values of a particle: the three drift sizes, then these. */
export const LOG_TAIL = 3;
export const NU = 4;
export const LOG_CONSTANT = 5;

export function layoutOf(size: number): Layout {
  const entries = (size * (size + 1)) / 2;
  const c = 6 + 2 * size;
  return { a: 6, b: 6 + size, c, h: c + entries, entries, width: c + 2 * entries };
}

export const packedAt = (i: number, j: number): number => (i * (i + 1)) / 2 + j;

export function unpackSymmetric(values: Float64Array, size: number): Matrix {
  return buildMatrix(size, size, (i, j) => values[packedAt(Math.max(i, j), Math.min(i, j))]);
}

export const TAIL_RANGE = [DEGREES_OF_FREEDOM.lowest, DEGREES_OF_FREEDOM.highest].map((nu) => Math.log(nu - 2));

export interface Prior {
  /** Per filter. */
  particles: number;
  student: boolean;
  /** The prior standard deviation of each drift size. */
  drift: number;
  /** Liu and West's a. */
  shrinkage: number;
  /** The first row's covariance, and every particle's long-run covariance at the start. */
  covariance: Matrix;
}

export interface Cloud {
  /** A row each. */
  particles: Matrix;
  /** Up to a constant. */
  logWeights: Float64Array;
  /** The random state now, and before the particles were drawn. */
  stream: Int32Array;
  origin: Int32Array;
}

/** Sets a particle's distribution: normal without ν. */
export function writeTail(particle: Float64Array, size: number, nu?: number): void {
  particle[LOG_TAIL] = nu ? Math.log(nu - 2) : 0;
  particle[NU] = nu ?? 0;
  particle[LOG_CONSTANT] = nu ? studentLogConstant(size, nu) : (-size * LOG_TWO_PI) / 2;
}

/** Persistence is uniform on 0.9–0.995, a² on 0.01–0.1, and log(ν − 2) is normal around ν = 8. */
export function drawCloud({ particles: count, student, drift, covariance }: Prior, origin: Int32Array): Cloud {
  const size = covariance.cols;
  const { a, b, c, h, width } = layoutOf(size);
  const random = new Random(origin.slice());
  const factor = cholesky(covariance);
  const particles = zeros(count, width);
  for (let k = 0; k < count; k++) {
    const particle = rowView(particles, k);
    for (let i = 0; i < LOG_TAIL; i++) particle[i] = drift * Math.abs(random.normal());
    const logTail = clamp(Math.log(6) + random.normal(), TAIL_RANGE[0], TAIL_RANGE[1]);
    writeTail(particle, size, student ? 2 + Math.exp(logTail) : undefined);
    const persistence = 0.9 + 0.095 * random.uniform();
    const news = 0.01 + 0.09 * random.uniform();
    particle.fill(Math.sqrt(news), a, b).fill(Math.sqrt(persistence - news), b, c);
    for (let i = 0; i < size; i++)
      for (let j = 0; j <= i; j++) {
        particle[c + packedAt(i, j)] = Math.sqrt(1 - persistence) * factor.data[i * size + j];
        particle[h + packedAt(i, j)] = covariance.data[i * size + j];
      }
  }
  return { particles, logWeights: new Float64Array(count), stream: random.state, origin };
}
