import { CovariaError } from '../core/errors.js';
import { combine, diagonal, scaleBothSides, transpose, zeros, type Matrix } from '../numerics/matrix.js';
import { addScaledInPlace } from '../numerics/vector.js';
import type { Estimator, Step } from './contract.js';
import { checkCovariance, type CheckedCovariance } from './gate.js';
import { ellipticalPredictive, rescalePredictive, type Predictive } from './predictive.js';

/** All that a fitted model needs in order to go on: plain data, to be stored. */
export interface ModelSnapshot {
  name: string;
  stateVersion: number;
  state: unknown;
  assets: string[];
  /** The estimator sees (row − centre) / scales. */
  centre: Float64Array;
  scales: Float64Array;
}

/** In the data's unit. */
export interface Forecast extends CheckedCovariance {
  horizon: number;
  cumulative: boolean;
  mean: Float64Array;
  volatility: Float64Array;
  /** Of the one-step Student-t, if the model has one. */
  degreesOfFreedom?: number;
}

/** A fitted estimator in the data's own unit. Whatever leaves it has passed the exit gate. */
export class Model {
  readonly snapshot: ModelSnapshot;
  private next: Forecast | undefined;

  /** Takes over the snapshot, which `update` then changes in place. */
  constructor(
    readonly estimator: Estimator,
    snapshot: ModelSnapshot,
  ) {
    const { stateVersion, name } = estimator;
    if (snapshot.stateVersion === stateVersion) this.snapshot = snapshot;
    else if (snapshot.stateVersion < stateVersion && estimator.migrate)
      this.snapshot = { ...snapshot, stateVersion, state: estimator.migrate(snapshot.state, snapshot.stateVersion) };
    else {
      const detail = `This ${name} model has state version ${snapshot.stateVersion}, but this release reads ${stateVersion}.`;
      throw new CovariaError('unsupported-format', `${detail} Upgrade Covaria.`, { status: 409 });
    }
  }

  get assets(): string[] {
    return this.snapshot.assets;
  }

  /** Takes in one complete row of returns. */
  update(row: Float64Array): void {
    const { state, centre, scales, assets } = this.snapshot;
    if (row.length !== assets.length || !row.every(Number.isFinite))
      throw new CovariaError('invalid-row', `A row needs a finite return for each of the ${assets.length} assets.`);
    if (!this.estimator.dynamic) return;
    this.estimator.update(
      state,
      row.map((value, i) => (value - centre[i]) / scales[i]),
    );
    this.next = undefined;
  }

  /** The moments of the row `horizon` steps ahead or, if `cumulative`, of the sum of all rows up to it. */
  forecast(horizon: number = 1, cumulative: boolean = false): Forecast {
    if (!Number.isInteger(horizon) || horizon < 1)
      throw new CovariaError('invalid-request', 'The horizon must be a whole number from 1.', { status: 400 });
    if (horizon > 1) return this.toForecast(this.stepAt(horizon, cumulative), horizon, cumulative);
    this.next ??= this.toForecast(this.stepAt(1, false), 1, false);
    return { ...this.next, cumulative };
  }

  predictive(): Predictive {
    const { state, centre, scales } = this.snapshot;
    if (this.estimator.predictive) return rescalePredictive(this.estimator.predictive(state), centre, scales);
    const { mean, factor, degreesOfFreedom } = this.forecast();
    return ellipticalPredictive(mean, factor, degreesOfFreedom);
  }

  /** A separate model with the same parameters, as it stood before the first row. */
  rewind(): Model {
    return new Model(this.estimator, { ...this.snapshot, state: this.estimator.rewind(this.snapshot.state) });
  }

  clone(): Model {
    return new Model(this.estimator, structuredClone(this.snapshot));
  }

  private stepAt(horizon: number, cumulative: boolean): Step {
    const size = this.assets.length;
    const total = cumulative ? { mean: new Float64Array(size), covariance: zeros(size) } : undefined;
    let reached = 0;
    for (const step of this.estimator.forecast(this.snapshot.state)) {
      if (total) {
        const cross = step.covarianceWithEarlier;
        addScaledInPlace(total.covariance.data, 1, step.covariance.data);
        if (cross) addScaledInPlace(total.covariance.data, 1, combine(1, cross, 1, transpose(cross)).data);
        if (step.mean) addScaledInPlace(total.mean, 1, step.mean);
      }
      if (++reached === horizon) return { ...step, ...total };
    }
    throw new Error(`The forecast of ${this.estimator.name} ended at step ${reached}.`);
  }

  private toForecast(step: Step, horizon: number, cumulative: boolean): Forecast {
    const { centre, scales, assets } = this.snapshot;
    const checked = checkCovariance(scaleBothSides(step.covariance, scales), assets);
    const mean = centre.map((value, i) => (cumulative ? horizon : 1) * value + scales[i] * (step.mean?.[i] ?? 0));
    if (!mean.every(Number.isFinite)) throw new CovariaError('invalid-forecast', 'The forecast mean is not finite.');
    const volatility = diagonal(checked.covariance).map(Math.sqrt);
    return { horizon, cumulative, mean, volatility, ...checked, degreesOfFreedom: step.degreesOfFreedom };
  }
}

/** The part of a forecast that the API shows. */
export function describeForecast({ horizon, mean, covariance, volatility }: Forecast): {
  horizon: number;
  mean: Float64Array;
  covariance: Matrix;
  volatility: Float64Array;
} {
  return { horizon, mean, covariance, volatility };
}
