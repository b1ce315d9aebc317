// A fitted stochastic-volatility model: Hₜ = DₜΓDₜ, with volatilities d̄ᵢ·exp(aₜᵢ/2) from the Kalman filter's aₜ.
import { congruence } from '../../numerics/congruence.js';
import { buildMatrix, multiplyVector, scaleBothSides, zeros, type Matrix } from '../../numerics/matrix.js';
import { gram } from '../../numerics/product.js';
import { addScaledInPlace } from '../../numerics/vector.js';
import type { Estimator, Prediction } from '../contract/estimator.js';
import { nextState } from './kalman.js';

export interface MsvState {
  offset: number;
  /** The means of the log squares. */
  centres: Float64Array;
  phi: Matrix;
  gain: Matrix;
  /** R, where R′R is the variance of the filter's revision in one row. */
  revision: Matrix;
  /** diag(d̄)·Γ·diag(d̄): the covariance when the state is zero. */
  base: Matrix;
  /** Of the next row. */
  state: Float64Array;
}

/** Fuller's log(y² + c) − c/(y² + c): finite at zero, and log y² to second order in c elsewhere. */
export function logSquare(value: number, offset: number): number {
  const shifted = value * value + offset;
  return Math.log(shifted) - offset / shifted;
}

export const msvDynamics: Pick<
  Estimator<unknown, MsvState>,
  'dynamic' | 'stateVersion' | 'update' | 'rewind' | 'forecast'
> = {
  dynamic: true,
  stateVersion: 1,
  update(model: MsvState, row: Float64Array): void {
    model.state = nextState(
      model,
      model.state,
      row.map((value, i) => logSquare(value, model.offset) - model.centres[i]),
    );
  },
  rewind: (model) => ({ ...model, state: new Float64Array(model.state.length) }),
  /** A future aₜ is normal with variance W, so E exp((aᵢ + aⱼ)/2) gains the factor exp((Wᵢᵢ + 2Wᵢⱼ + Wⱼⱼ)/8). */
  *forecast({ phi, base, revision, state }: MsvState): Iterable<Prediction> {
    const size = state.length;
    const w = zeros(size).data;
    const deviations = (): Float64Array => state.map((value, i) => Math.exp(value / 2 + w[i * (size + 1)] / 8));
    yield { covariance: scaleBothSides(base, deviations()) };
    for (let added = gram(revision); ; added = congruence(phi, added)) {
      state = multiplyVector(phi, state);
      addScaledInPlace(w, 1, added.data);
      const inflated = buildMatrix(size, size, (i, j) => base.data[i * size + j] * Math.exp(w[i * size + j] / 4));
      yield { covariance: scaleBothSides(inflated, deviations()) };
    }
  },
};
