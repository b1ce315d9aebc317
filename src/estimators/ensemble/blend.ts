// What the dense and the factor blend have in common.
import type { Factors } from '../../numerics/covariance.js';
import type { Matrix } from '../../numerics/matrix.js';
import type { Variances } from './volatility.js';

/** What is known of the assets before a row. */
export interface Outlook {
  variances: Variances;
  seen: Float64Array;
  established: Float64Array;
}

/** A covariance B before calibration. It lives in a workspace. Every vector has an entry for each asset. */
export interface Blend {
  readonly variances: Float64Array;
  /** w′Bw */
  varianceOf(portfolio: Float64Array): number;
  /** Each asset's covariance with these portfolios' returns, once those are made uncorrelated with unit variance. */
  loadingsOn(portfolios: Matrix): Matrix;
  /** r(B − bb′) + cc′ for such loadings b, as plain data. `replacements` is c, and may have more columns. */
  reshape(portfolios: Matrix, r: number, replacements: Matrix): Matrix | Factors;
  /** The part of B for the assets marked 1. */
  restrict(core: Float64Array): Restricted;
}

export interface Restricted {
  readonly logDeterminant: number;
  /** B⁻¹x, with zeros outside the core. */
  solve(values: Float64Array): Float64Array;
  /** The mean of each asset outside the core, given B⁻¹x. */
  implied(solved: Float64Array): Float64Array;
}

/** A row as the members learn from it. */
export interface Lesson {
  /** For one period, and clipped. NaN is no news. */
  returns: Float64Array;
  /** The same before clipping. */
  raw: Float64Array;
  periods: Float64Array;
  /** 1 for the assets that teach what all share. */
  core: Float64Array;
  /** The factor that the forecast put on all but the market's variance. */
  swing: number;
}
