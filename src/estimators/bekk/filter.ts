// Hₜ₊₁ = Ω + Axₜxₜ′A′ + BHₜB′, a row at a time.
import { congruence } from '../../numerics/congruence.js';
import {
  blendOuterInPlace,
  buildMatrix,
  combine,
  multiplyVector,
  rowView,
  transpose,
  type Matrix,
} from '../../numerics/matrix.js';
import type { Estimator, Prediction } from '../contract/estimator.js';

/** A carries the latest shock and B the previous covariance. */
export interface Dynamics {
  a: Matrix;
  b: Matrix;
}

export interface Bekk extends Dynamics {
  /** Ω = CC′ */
  intercept: Matrix;
  /** C, where the search ran over its entries. */
  factor?: Matrix;
  degreesOfFreedom?: number;
}

/** The derivative of a loss by each parameter. */
export type Slopes = Required<Omit<Bekk, 'factor'>>;

export interface BekkState extends Bekk {
  /** H₁ */
  first: Matrix;
  /** H for the next row. */
  covariance: Matrix;
}

export function isDiagonal({ cols, data }: Matrix): boolean {
  return data.every((value, k) => value === 0 || k % (cols + 1) === 0);
}

/** MXM′ for a symmetric X, symmetric to the bit, as the kernels need. */
export function symmetricCongruence(m: Matrix, x: Matrix): Matrix {
  const { rows, data } = congruence(m, x);
  return buildMatrix(rows, rows, (i, j) => (j < i ? data[i * rows + j] : data[j * rows + i]));
}

/** AXA′ + BXB′ */
export function carry({ a, b }: Dynamics, x: Matrix): Matrix {
  return combine(1, symmetricCongruence(a, x), 1, symmetricCongruence(b, x));
}

/** The dynamics whose `carry` is the adjoint of these. */
export const transposed = ({ a, b }: Dynamics): Dynamics => ({ a: transpose(a), b: transpose(b) });

function nextCovariance({ a, b, intercept }: Bekk, covariance: Matrix, row: Float64Array): Matrix {
  const next = combine(1, intercept, 1, symmetricCongruence(b, covariance));
  blendOuterInPlace(next, 1, 1, multiplyVector(a, row));
  return next;
}

/** The state after the last row. `visit` sees the covariance of each row on the way. */
export function runFilter(
  bekk: Bekk,
  first: Matrix,
  returns: Matrix,
  visit?: (covariance: Matrix, t: number) => void,
): BekkState {
  let covariance = first;
  for (let t = 0; t < returns.rows; t++) {
    visit?.(covariance, t);
    covariance = nextCovariance(bekk, covariance, rowView(returns, t));
  }
  return { ...bekk, first, covariance };
}

export const bekkDynamics: Pick<
  Estimator<unknown, BekkState>,
  'dynamic' | 'stateVersion' | 'update' | 'rewind' | 'forecast'
> = {
  dynamic: true,
  stateVersion: 1,
  update(state: BekkState, row: Float64Array): void {
    state.covariance = nextCovariance(state, state.covariance, row);
  },
  rewind: (state) => ({ ...state, covariance: state.first }),
  // E[xx′] = H, so the expected covariance follows the same recursion exactly.
  *forecast(state: BekkState): Iterable<Prediction> {
    const { intercept, degreesOfFreedom } = state;
    for (let { covariance } = state; ; covariance = combine(1, intercept, 1, carry(state, covariance)))
      yield { covariance, degreesOfFreedom };
  },
};
