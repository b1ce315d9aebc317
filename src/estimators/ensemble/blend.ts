// What the dense and the factor blend have in common.
import { cholesky, tryCholesky } from '../../numerics/cholesky.js';
import type { Factors } from '../../numerics/covariance.js';
import { addDiagonal, diagonal, type Matrix } from '../../numerics/matrix.js';
import { scratchMatrix } from '../../numerics/resident.js';
import type { Ages } from './availability.js';
import type { Variances } from './volatility.js';

export type Form = Matrix | Factors;

/** Each asset on its own before a row: the length of its history, and its variance forecasts. */
export interface Marginals extends Ages {
  variances: Variances;
}

export interface Hedge {
  replica: number;
  sources: number[];
  weights: Float64Array;
}

/** A covariance B before calibration. It lives in a workspace. Every vector has an entry for each asset. */
export interface Blend {
  readonly variances: Float64Array;
  /** w′Bw for the hedge of one asset by these weights on others. */
  varianceOf(hedge: Hedge): number;
  /** Each asset's covariance b with a portfolio's return at unit variance; or, of factors, their part of it. */
  loadingsOn(portfolio: Float64Array): Float64Array;
  /** What bb′ leaves of that portfolio's variance. */
  leftOf(portfolio: Float64Array): number;
  /** r(B − bb′) + xx′ + yy′ for that portfolio's b, as plain data. */
  reshape(portfolio: Float64Array, r: number, x: Float64Array, y: Float64Array): Form;
  /** The part of B for the assets marked 1. */
  restrict(core: Float64Array): Restricted;
}

export interface Restricted {
  logDeterminant(): number;
  /** x′B⁻¹y for each pair of these finite vectors. */
  innerProducts(vectors: Float64Array[]): Matrix;
  /** The mean of each asset outside the core, given the core's returns. */
  implied(values: Float64Array): Float64Array;
  /** Of one asset, given the returns of the core's other assets. */
  predict(asset: number, values: Float64Array): Moments;
  /** The asset of the core whose return is the most standard deviations from that. */
  worst(values: Float64Array): number;
}

export interface Moments {
  mean: number;
  variance: number;
}

/** A row as the members learn from it. */
export interface TrainingRow {
  /** For one period, and clipped. NaN is missing. */
  returns: Float64Array;
  /** The same before clipping. */
  raw: Float64Array;
  /** The clipped returns of the core, with a lone spike cut, and zeros. */
  inCore: Float64Array;
  /** The assets whose moves are known to be real. */
  unclipped: readonly number[];
  periods: Float64Array;
  /** 1 for the assets that update the shared estimates. */
  core: Float64Array;
  /** Their number. */
  count: number;
  /** The short-run multiplier that the forecast put on all but the market's variance. */
  shortRun: number;
}

/** Several steps of a row solve for the same returns. They must not change, and the workspace must stay open. */
export function rememberLast<Result>(solve: (x: Float64Array) => Result): (x: Float64Array) => Result {
  let last: { x: Float64Array; result: Result } | undefined;
  return (x) => (last?.x === x ? last : (last = { x, result: solve(x) })).result;
}

export function largestAt(values: Float64Array): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (values[i] > values[best]) best = i;
  return best;
}

export function symmetricOf(size: number, entry: (j: number, k: number) => number): Matrix {
  const result = scratchMatrix(size);
  for (let j = 0; j < size; j++)
    for (let k = 0; k <= j; k++) result.data[j * size + k] = result.data[k * size + j] = entry(j, k);
  return result;
}

/** The lower Cholesky factor, with a ridge by which a column that adds nothing to those before it comes to nothing. */
export function tolerantRoot(covariance: Matrix): Matrix {
  const ridged = (share: number): Matrix =>
    addDiagonal(
      covariance,
      diagonal(covariance).map((variance) => share * variance + 1e-60),
    );
  const root = tryCholesky(ridged(1e-10));
  // Products over many thousands of assets can be off by more than that ridge.
  return typeof root === 'number' ? cholesky(ridged(1e-6)) : root;
}
