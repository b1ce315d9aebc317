// The state of `auto` and `dynamic-factor`, and the blends that it gives.
import { range, selectValues } from '../../numerics/vector.js';
import { openWorkspace, withWorkspace } from '../../numerics/workspace.js';
import { agesOf, leadersAmong, selectAvailability, startAvailability, type Availability } from './availability.js';
import { forget, type Averages } from './averages.js';
import type { Marginals } from './blend.js';
import { Calibrated, selectCalibration, startCalibration, type CalibrationState } from './calibration.js';
import { DenseBlend, selectDense, startDense, type DenseState } from './dense-blend.js';
import { selectEvents, startEvents, type Events } from './events.js';
import { FactorBlend } from './factor-blend.js';
import { selectFactors, startFactors, type FactorState } from './factors.js';
import type { StepsAhead } from './horizon.js';
import { selectRecent, startRecent, type Recent } from './recent.js';
import { SETTINGS_0_2_0, type Settings } from './settings.js';
import { startSkew, type Skew } from './skew.js';
import { selectTies, tiesInUse, type Tie } from './ties.js';
import { selectVolatility, startVolatility, variancesAt, type Volatility } from './volatility.js';

export interface FilterState {
  settings: Settings;
  recent: Recent;
  ties: Tie[];
  /** Stored states hold it under this key. */
  attendance: Availability;
  volatility: Volatility;
  factors: FactorState;
  /** Null in the factor form. */
  dense: DenseState | null;
  calibration: CalibrationState;
  /** Each asset's last return, if that was wild. */
  shocks: Float64Array;
  skew: Skew;
  events: Events;
}

/** An asset that starts from a peer has its history, which counts as so many rows. */
const ROWS_FROM_PEER = 30;

export function startFilter(unchanged: Float64Array, dense: boolean, settings: Settings): FilterState {
  const size = unchanged.length;
  return {
    settings,
    recent: startRecent(size),
    ties: [],
    attendance: startAvailability(unchanged),
    volatility: startVolatility(size),
    factors: startFactors(size, settings),
    dense: dense ? startDense(size, settings) : null,
    calibration: startCalibration(size, settings),
    shocks: new Float64Array(size),
    skew: startSkew(),
    events: startEvents(),
  };
}

/** A state of release 0.2.0 gains that release's settings, and empty parts for what they switch off. */
export function migrate(stored: unknown): FilterState {
  const state = stored as FilterState;
  const { unchanged } = state.attendance;
  const attendance = { ...startAvailability(unchanged), ...state.attendance };
  const shocks = new Float64Array(unchanged.length);
  const ties = state.ties.map((tie) => ({ ...tie, offset: 0 }));
  return { ...state, ties, settings: SETTINGS_0_2_0, attendance, shocks, skew: startSkew(), events: startEvents() };
}

/** Lets an asset's past variances count as so many rows at most. */
export function forgetVariances({ volatility, factors, dense }: FilterState, asset: number, rows: number): void {
  const all: Averages[] = [volatility.squares, factors.specific.averages, ...(dense ? [dense.specific.averages] : [])];
  for (const averages of all) forget(averages, asset, rows);
}

/** `peers` holds, for a new asset that starts from one, the peer's old position. */
export function changeUniverse(
  state: FilterState,
  columns: readonly number[],
  peers: readonly number[] = [],
): FilterState {
  const { settings, dense } = state;
  const sources = columns.map((j, i) => (j < 0 ? (peers[i] ?? -1) : j));
  const attendance = {
    ...selectAvailability(state.attendance, columns),
    seen: selectValues(state.attendance.seen, sources),
  };
  const next = {
    settings,
    recent: selectRecent(state.recent, columns),
    ties: selectTies(state.ties, columns),
    attendance,
    volatility: selectVolatility(state.volatility, sources),
    factors: selectFactors(state.factors, sources),
    dense: dense && withWorkspace(() => selectDense(dense, columns, sources, agesOf(attendance).established)),
    calibration: selectCalibration(state.calibration, sources),
    shocks: selectValues(state.shocks, columns),
    skew: state.skew,
    events: selectEvents(state.events, columns),
  };
  for (const i of range(columns.length)) if (sources[i] !== columns[i]) forgetVariances(next, i, ROWS_FROM_PEER);
  return next;
}

export function marginalsAt({ attendance, volatility, settings }: FilterState, steps: StepsAhead): Marginals {
  const ages = agesOf(attendance);
  const { seen, established, young } = ages;
  return { seen, established, young, variances: variancesAt(volatility, steps, ages, settings) };
}

/** The blends for some steps ahead. They live in the workspace. */
export interface Blends {
  marginals: Marginals;
  factors: FactorBlend;
  dense: DenseBlend | null;
  calibrated: Calibrated;
  /** 1 for the established assets that are priced row by row and are no replicas, and for those of them that are trading. */
  leading: Float64Array;
  active: Float64Array;
}

export function assemble(state: FilterState, steps: StepsAhead): Blends {
  const { settings } = state;
  const marginals = marginalsAt(state, steps);
  const factors = new FactorBlend(state.factors, marginals, steps, settings);
  const dense = state.dense && new DenseBlend(state.dense, factors, marginals, steps, settings);
  const eligible = openWorkspace().copy(marginals.established);
  for (const { replica } of tiesInUse(state)) eligible[replica] = 0;
  const { leading, active } = leadersAmong(state.attendance, eligible);
  const calibrated = new Calibrated(state.calibration, dense ?? factors, active, steps, settings);
  return { marginals, factors, dense, calibrated, leading, active };
}
