import { rewindClock } from '../../core/calendar/clock.js';
import type { ScheduledEvent } from '../../core/calendar/events.js';
import { codedError } from '../../core/errors.js';
import type { Covariance, Factors } from '../../numerics/covariance.js';
import { combine, scaleBothSides, scaleRows, transpose, zeros, type Matrix } from '../../numerics/matrix.js';
import { addScaledInPlace, pick, quantile } from '../../numerics/vector.js';
import { eventsAhead, passRow, type Calendar } from './calendar.js';
import { takesGaps, type Estimator, type Prediction } from './estimator.js';
import { passGate } from './gate.js';
import { predictiveOf, rescalePredictive, type Predictive } from './predictive.js';

/** Residuals that rejected the model's distribution: how many rows, and the share beyond three deviations. */
export interface FatTails {
  rows: number;
  share: number;
  /** The assets whose own residuals clearly favour that distribution all the same. */
  exempt?: string[];
}

/** All that a fitted model needs in order to go on: plain data, to be stored. */
export interface ModelSnapshot {
  name: string;
  stateVersion: number;
  state: unknown;
  assets: string[];
  /** The estimator sees (row − centre) / scales. */
  centre: Float64Array;
  scales: Float64Array;
  /** For a model that takes gaps: the number of returns that each asset has had. */
  observations?: Int32Array;
  /** Set if each asset has a scale of its own, which one without history may still change. */
  ownScales?: true;
  /** For a model that takes events, if its rows have dates. */
  calendar?: Calendar;
  /** Makes the next row a Student-t with the estimator's mean and covariance, whatever its own distribution. */
  degreesOfFreedom?: number;
  fatTails?: FatTails;
  /** For a Bayesian model: the codes of the fit's warnings that put its posterior in doubt. */
  posteriorDoubts?: string[];
}

/** In the data's unit. */
export class Forecast {
  readonly volatility: Float64Array;

  constructor(
    readonly horizon: number,
    readonly mean: Float64Array,
    /** Σ, in whichever form the model holds it. */
    readonly sigma: Covariance,
    /** Of the one-step Student-t, if the model has one. */
    readonly degreesOfFreedom?: number,
    /** If that is skewed, over this horizon: g of numerics/skew-student.ts. A book inherits w′g. */
    readonly skew?: Float64Array,
  ) {
    this.volatility = sigma.variances().map(Math.sqrt);
  }

  /** Σ as a matrix, which for a wide model is large: use `sigma` unless the matrix itself is wanted. */
  get covariance(): Matrix {
    return this.sigma.dense();
  }

  /** Of these assets alone. */
  subset(columns: readonly number[]): Forecast {
    const { horizon, mean, sigma, degreesOfFreedom, skew } = this;
    return new Forecast(
      horizon,
      pick(mean, columns),
      sigma.subset(columns),
      degreesOfFreedom,
      skew && pick(skew, columns),
    );
  }

  /** The normal or Student-t, skewed or not, with these moments. */
  distribution(): Predictive {
    return predictiveOf(this.mean, this.sigma, this.degreesOfFreedom, this.skew);
  }
}

function rescale(form: Matrix | Factors, scales: Float64Array): Matrix | Factors {
  if (!('loadings' in form)) return scaleBothSides(form, scales);
  const specific = form.specific.map((variance, i) => variance * scales[i] * scales[i]);
  return { loadings: scaleRows(form.loadings, scales), specific };
}

/** A first return outside these multiples of the other assets' scale is in another unit. */
const SAME_UNIT = [1e-3, 100];

/** A fitted estimator in the data's own unit. Whatever leaves it has passed the exit gate. */
export class Model {
  readonly snapshot: ModelSnapshot;
  private step: Prediction<Matrix | Factors> | undefined;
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
      throw codedError('unsupported-format', `${detail} Upgrade Covaria.`);
    }
  }

  get assets(): string[] {
    return this.snapshot.assets;
  }

  /** Takes in one row of returns. Only for a model that takes gaps may some be NaN. */
  update(
    row: Float64Array,
    spans?: Uint16Array,
    { date, confirmed }: { date?: string | null; confirmed?: readonly number[] } = {},
  ): void {
    const { state, centre, assets, observations, calendar } = this.snapshot;
    const gaps = takesGaps(this.estimator);
    if (row.length !== assets.length || !row.every((value) => Number.isFinite(value) || (gaps && Number.isNaN(value))))
      throw codedError('invalid-row', `A row needs a finite return for each of the ${assets.length} assets.`);
    if (!this.estimator.dynamic) return;
    const scales = this.scalesWith(row);
    const scaled = row.map((value, i) => (value - (spans?.[i] ?? 1) * centre[i]) / scales[i]);
    // To a model that needs complete rows, a move over k periods is one of 1/√k its size.
    if (spans && !gaps) scaled.forEach((value, i) => (scaled[i] = value / Math.sqrt(spans[i])));
    this.estimator.update(state, scaled, gaps ? spans : undefined, {
      events: calendar && passRow(calendar, assets, date),
      confirmed,
    });
    if (observations) row.forEach((value, i) => (observations[i] += Number(!Number.isNaN(value))));
    this.step = this.next = undefined;
  }

  private scalesWith(row: Float64Array): Float64Array {
    const { snapshot } = this;
    const { scales, centre, observations, ownScales } = snapshot;
    if (!ownScales || !observations?.includes(0)) return scales;
    const isForeign = (size: number, i: number): boolean =>
      observations[i] === 0 &&
      centre[i] === 0 &&
      size > 0 &&
      (size < SAME_UNIT[0] * scales[i] || size > SAME_UNIT[1] * scales[i]);
    return (snapshot.scales = scales.map((scale, i) => (isForeign(Math.abs(row[i]), i) ? Math.abs(row[i]) : scale)));
  }

  /** The events of these columns, and those for all, that the next rows are expected to hold. */
  eventsWithin(horizon: number, columns: readonly number[]): ScheduledEvent[] {
    const { calendar, assets } = this.snapshot;
    const wanted = new Set([-1, ...columns]);
    const rows = calendar ? eventsAhead(calendar, assets, horizon) : [];
    return rows.flat().flatMap(({ column, event }) => (wanted.has(column) ? event() : []));
  }

  /** A model that takes gaps, for these assets: those that it lacks join without history, and the rest are retired. */
  withAssets(assets: string[], peers?: readonly number[]): Model {
    const { snapshot, estimator } = this;
    if (!estimator.changeUniverse)
      throw codedError('refit-needed', `This ${estimator.name} model needs a refit to change its assets.`);
    const positions = new Map(snapshot.assets.map((name, j) => [name, j]));
    const columns = assets.map((name) => positions.get(name) ?? -1);
    const typicalScale = quantile(snapshot.scales, 0.5);
    return new Model(estimator, {
      ...snapshot,
      assets,
      state: estimator.changeUniverse(structuredClone(snapshot.state), columns, peers),
      centre: Float64Array.from(columns, (j) => snapshot.centre[j] ?? 0),
      scales: Float64Array.from(
        columns,
        (j, i) => snapshot.scales[j] ?? snapshot.scales[peers?.[i] ?? -1] ?? typicalScale,
      ),
      observations: Int32Array.from(columns, (j) => snapshot.observations?.[j] ?? 0),
    });
  }

  /** The moments of the row `horizon` steps ahead or, if `cumulative`, of the sum of all rows up to it. */
  forecast(horizon: number = 1, cumulative: boolean = false): Forecast {
    if (!Number.isInteger(horizon) || horizon < 1)
      throw codedError('invalid-request', 'The horizon must be a whole number from 1.');
    if (horizon > 1) return this.toForecast(this.stepAt(horizon, cumulative), horizon, cumulative);
    return (this.next ??= this.toForecast(this.nextStep(), 1, false));
  }

  /** The next row's moments in the estimator's unit, without the cost of the exit gate: to be scored, never shown. */
  nextStep(): Prediction<Matrix | Factors> {
    return (this.step ??= this.stepAt(1, false));
  }

  /** This model, or one for questions only, in which the estimator has looked closer at a book's columns. */
  forBook(columns: readonly number[], exposures: Float64Array): Model {
    const scaled = exposures.map((exposure, j) => exposure * this.snapshot.scales[j]);
    const state = this.estimator.closerLook?.(this.snapshot.state, columns, scaled);
    return state ? new Model(this.estimator, { ...this.snapshot, state }) : this;
  }

  predictive(): Predictive {
    const { state, centre, scales } = this.snapshot;
    if (this.estimator.predictive && !this.snapshot.degreesOfFreedom)
      return rescalePredictive(this.estimator.predictive(state), centre, scales);
    return this.forecast().distribution();
  }

  /** A separate model with the same parameters, as it stood before the first row. */
  rewind(): Model {
    const { estimator, snapshot } = this;
    const observations = snapshot.observations?.map(() => 0);
    const calendar = snapshot.calendar && { ...snapshot.calendar, clock: rewindClock(snapshot.calendar.clock) };
    return new Model(estimator, { ...snapshot, state: estimator.rewind(snapshot.state), observations, calendar });
  }

  clone(): Model {
    const copy = new Model(this.estimator, structuredClone(this.snapshot));
    copy.next = this.next;
    return copy;
  }

  private stepAt(horizon: number, cumulative: boolean): Prediction<Matrix | Factors> {
    const { state, calendar, assets } = this.snapshot;
    if (this.estimator.forecastAt)
      return this.estimator.forecastAt(state, horizon, cumulative, calendar && eventsAhead(calendar, assets, horizon));
    const size = this.assets.length;
    const total = cumulative ? { mean: new Float64Array(size), covariance: zeros(size) } : undefined;
    let reached = 0;
    for (const step of this.estimator.forecast(this.snapshot.state) as Iterable<Prediction>) {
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

  private toForecast(step: Prediction<Matrix | Factors>, horizon: number, cumulative: boolean): Forecast {
    const { centre, scales, assets } = this.snapshot;
    const sigma = passGate(rescale(step.covariance, scales), assets);
    const mean = centre.map((value, i) => (cumulative ? horizon : 1) * value + scales[i] * (step.mean?.[i] ?? 0));
    if (!mean.every(Number.isFinite)) throw codedError('invalid-forecast', 'The forecast mean is not finite.');
    const skew = step.skew?.map((value, i) => value * scales[i]);
    return new Forecast(horizon, mean, sigma, this.snapshot.degreesOfFreedom ?? step.degreesOfFreedom, skew);
  }
}
