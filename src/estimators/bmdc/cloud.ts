// One filter's particles. kernels/bmdc.ts owns the layout of a particle.
import { LOG_TWO_PI, studentLogConstant } from '../../numerics/distributions.js';
import { buildMatrix, type Matrix } from '../../numerics/matrix.js';
import { kernels } from '../../numerics/workspace.js';
import { DEGREES_OF_FREEDOM } from '../contract/schemas.js';

/** Where each part of a particle starts in its row. */
export interface Layout {
  a: number;
  b: number;
  /** Packed lower triangles, of `entries` values each. */
  c: number;
  h: number;
  entries: number;
  width: number;
}

/** A particle starts with this many drift sizes: of a, b and C. */
export const DRIFT_SIZES = kernels.BMDC_DRIFT_SIZES.value;
const LOG_TAIL = kernels.BMDC_LOG_TAIL.value;
export const NU = kernels.BMDC_NU.value;
const LOG_CONSTANT = kernels.BMDC_LOG_CONSTANT.value;
export const DRIFT_OF = {
  a: kernels.BMDC_DRIFT_OF_A.value,
  b: kernels.BMDC_DRIFT_OF_B.value,
  c: kernels.BMDC_DRIFT_OF_C.value,
};
/** The first values, which the printed filter's kernel moves. */
export const LEARNED = kernels.BMDC_LEARNED.value;
/** Their means and covariance, or that kernel's offsets and factor: where the matrix starts, and the whole length. */
export const MOMENTS = { matrix: kernels.BMDC_MOMENTS_MATRIX.value, length: kernels.BMDC_MOMENTS_LENGTH.value };

export const LARGEST_DRIFT = kernels.BMDC_LARGEST_DRIFT.value;

export const MAX_PERSISTENCE = 0.9999;

export function layoutOf(size: number): Layout {
  const [c, h] = [kernels.bmdcStartOfC(size), kernels.bmdcStartOfH(size)];
  return {
    a: kernels.BMDC_START_OF_A.value,
    b: kernels.bmdcStartOfB(size),
    c,
    h,
    entries: h - c,
    width: kernels.bmdcWidth(size),
  };
}

export const packedAt = (i: number, j: number): number => (i * (i + 1)) / 2 + j;

export function unpackSymmetric(values: Float64Array, size: number): Matrix {
  return buildMatrix(size, size, (i, j) => values[packedAt(Math.max(i, j), Math.min(i, j))]);
}

export const TAIL_RANGE = [DEGREES_OF_FREEDOM.lowest, DEGREES_OF_FREEDOM.highest].map((nu) => Math.log(nu - 2));

/** What only the tempered filter uses. A stored model keeps its own. */
export interface Tempering {
  /** The prior deviations of each asset's own log a² and log(1 − a² − b²), about what the assets share. */
  ownNews: number;
  ownReversion: number;
  /** Liu and West's a for a, b, C, H and ν, and the factor on their spread at each resampling. */
  stateShrinkage: number;
  inflation: number;
  /** The chance, each row, that a drift size jumps to a large value. */
  jumpRate: number;
  /** The share of each step's variance that all assets have in common. */
  sharedDrift?: number;
  /** The drift sizes are reflected here at each resampling. Without it they stop only at the kernel's limit. */
  largestDrift?: number;
}

export interface Prior extends Tempering {
  method: 'tempered' | 'printed';
  /** Per filter. */
  particles: number;
  student: boolean;
  /** The prior standard deviation of each drift size. */
  drift: number;
  /** Liu and West's a. */
  shrinkage: number;
  /** The first row's covariance, and the centre of the particles' long-run covariances. */
  covariance: Matrix;
}

export interface Cloud {
  /** A row each. */
  particles: Matrix;
  /** Up to a constant, which the tempered filter keeps at 0. */
  logWeights: Float64Array;
  /** For the tempered filter: each particle's drift sizes, as normal scores of their prior. */
  driftScores: Float64Array;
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
