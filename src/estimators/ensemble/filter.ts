// The recursion of `auto` and `dynamic-factor`. Nothing in it is fitted: each forecast rests on earlier rows alone.
import { ellipticalLogDensity } from '../../numerics/distributions.js';
import { clipEntries, entryQuotient, squareRoots, sumEntries, whereMarked } from '../../numerics/elementwise.js';
import { pick, range } from '../../numerics/vector.js';
import { openWorkspace, withWorkspace } from '../../numerics/workspace.js';
import type { Prediction } from '../contract/estimator.js';
import {
  coreOf,
  leadersAmong,
  updateAvailability,
  readObservation,
  selectAvailability,
  agesOf,
  shareOfPeriod,
  startAvailability,
  type Availability,
} from './availability.js';
import type { Form, TrainingRow, Marginals } from './blend.js';
import { Calibrated, selectCalibration, startCalibration, type Calibration } from './calibration.js';
import { DenseBlend, selectDense, startDense, type DenseState } from './dense-blend.js';
import { FactorBlend } from './factor-blend.js';
import { selectFactors, startFactors, type FactorState } from './factors.js';
import { NEXT, type Steps } from './horizon.js';
import { replicate, scaleForm } from './edits.js';
import { withLags } from './lags.js';
import { shortRunOf } from './multiplier.js';
import { remember, selectRecent, startRecent, type Recent } from './recent.js';
import { findTies } from './tie-search.js';
import { isInUse, observeTies, renewTies, selectTies, trackingVariance, type Tie } from './ties.js';
import { degreesOfFreedomOf } from './tails.js';
import { absorbVolatility, selectVolatility, startVolatility, variancesAt, type Volatility } from './volatility.js';

export interface FilterState {
  recent: Recent;
  ties: Tie[];
  /** Stored states hold it under this key. */
  attendance: Availability;
  volatility: Volatility;
  factors: FactorState;
  /** Null in the factor form. */
  dense: DenseState | null;
  calibration: Calibration;
}

/** Learning sees returns clipped at this many standard deviations, so a bad price or a split cannot take it over. */
const CLIP = 6;
/** Clipping and calibration wait for this many returns. */
const FIRST_ROWS = 3;
export const SEEK_TIES_EVERY = 21;
/** In the factor form each source of a tie takes a column, so a wide panel's ties are sought among only so many assets. */
export const WIDE = 500;
export const candidatesAmong = (assets: number): number => (assets > WIDE ? 100 : assets);
const MIMICS = 8;

export function startFilter(unchanged: Float64Array, dense: boolean): FilterState {
  const size = unchanged.length;
  return {
    recent: startRecent(size),
    ties: [],
    attendance: startAvailability(unchanged),
    volatility: startVolatility(size),
    factors: startFactors(size),
    dense: dense ? startDense(size) : null,
    calibration: startCalibration(size),
  };
}

export function changeUniverse(state: FilterState, columns: readonly number[]): FilterState {
  const { dense } = state;
  const availability = selectAvailability(state.attendance, columns);
  return {
    recent: selectRecent(state.recent, columns),
    ties: selectTies(state.ties, columns),
    attendance: availability,
    volatility: selectVolatility(state.volatility, columns),
    factors: selectFactors(state.factors, columns),
    dense: dense && withWorkspace(() => selectDense(dense, columns, agesOf(availability).established)),
    calibration: selectCalibration(state.calibration, columns),
  };
}

function marginalsAt({ attendance: availability, volatility }: FilterState, steps: Steps): Marginals {
  const ages = agesOf(availability);
  const { seen, established, young } = ages;
  return { seen, established, young, variances: variancesAt(volatility, steps, ages) };
}

/** The blends for some steps ahead. They live in the workspace. */
interface Blends {
  marginals: Marginals;
  factors: FactorBlend;
  dense: DenseBlend | null;
  calibrated: Calibrated;
  /** 1 for the established assets that are priced row by row and are no replicas, and for those of them that are trading. */
  leading: Float64Array;
  active: Float64Array;
}

function assemble(state: FilterState, steps: Steps): Blends {
  const marginals = marginalsAt(state, steps);
  const factors = new FactorBlend(state.factors, marginals, steps);
  const dense = state.dense && new DenseBlend(state.dense, factors, marginals, steps);
  const eligible = openWorkspace().copy(marginals.established);
  for (const { replica } of state.ties.filter(isInUse)) eligible[replica] = 0;
  const { leading, active } = leadersAmong(state.attendance, eligible);
  const calibrated = new Calibrated(state.calibration, dense ?? factors, active, steps);
  return { marginals, factors, dense, calibrated, leading, active };
}

/** The established assets, those that the factors explain best first. */
function tieCandidates({ marginals, factors }: Blends): number[] {
  const shares = entryQuotient(factors.specific, factors.variances);
  const most = candidatesAmong(shares.length);
  const established = range(shares.length).filter((i) => marginals.established[i] > 0);
  // Numbers sort many times faster than positions do, so they narrow the field first.
  const largest = pick(shares, established).sort()[Math.min(most, established.length) - 1];
  return established
    .filter((i) => shares[i] <= largest)
    .sort((i, j) => shares[i] - shares[j])
    .slice(0, most);
}

/** Takes in a row, in place. Returns the log density that the forecast gave to the returns that it scored, and their number. */
export function advance(
  state: FilterState,
  row: Float64Array,
  spans?: Uint16Array,
): { logDensity: number; count: number } {
  return withWorkspace(() => {
    const { attendance: availability, calibration, recent } = state;
    const blends = assemble(state, NEXT);
    const { marginals, factors, dense, calibrated } = blends;
    const observation = readObservation(availability, row, spans);
    const { periods } = observation;
    const { core, span } = coreOf(observation, blends.leading);
    const bounds = squareRoots((dense ?? factors).variances);
    for (const i of marginals.young) if (marginals.seen[i] < FIRST_ROWS) bounds[i] = Infinity;
    const own = entryQuotient(observation.returns, squareRoots(periods));
    const clipped = clipEntries(own, CLIP, bounds);
    const inCore = whereMarked(core, clipped);
    const [factorPart, densePart] = [factors.restrict(core), dense?.restrict(core)];
    const part = densePart ?? factorPart;
    const shortRun = shortRunOf(calibration.residual);
    const nu = degreesOfFreedomOf(calibration.tails);

    const score = calibrated.observe(part, core, whereMarked(core, own), recent.rows >= FIRST_ROWS ? inCore : null);
    observeTies(state.ties, { returns: own, periods }, span, dense ?? factors, calibrated.residual, score);

    const count = sumEntries(core);
    const implied = count < core.length ? part.implied(inCore) : inCore;
    const raw = whereMarked(core, own, shareOfPeriod(availability, observation, implied));
    const training: TrainingRow = {
      returns: clipEntries(raw, CLIP, bounds),
      raw,
      inCore,
      periods,
      core,
      count,
      shortRun,
    };
    factorPart.learn(training);
    absorbVolatility(state.volatility, { returns: clipped, periods }, marginals.established);
    updateAvailability(availability, observation, implied);
    densePart?.learn(training, marginalsAt(state, NEXT));
    remember(recent, observation);
    if (recent.rows % SEEK_TIES_EVERY === 0)
      state.ties = renewTies(state.ties, findTies(recent, tieCandidates(blends)));
    const logVolume = score.logVolume + score.count * Math.log(span);
    const logDensity = score.count && ellipticalLogDensity(score.count, logVolume, score.distance, nu);
    return { logDensity, count: score.count };
  });
}

export function forecastAt(state: FilterState, horizon: number, cumulative: boolean): Prediction<Form> {
  const { recent } = state;
  const ties = state.ties.filter(isInUse);
  const steps = { first: cumulative ? 1 : horizon, last: horizon };
  const count = horizon - steps.first + 1;
  const form = withWorkspace(() => {
    const { calibrated, factors, active } = assemble(state, steps);
    if (count === 1) return calibrated.form();
    const assets = range(active.length).filter((i) => active[i]);
    return withLags(scaleForm(calibrated.form(), count), recent, assets, factors.mimicking(MIMICS), count);
  });
  const replications = ties.map((tie) => ({ ...tie, variance: count * trackingVariance(tie, steps) }));
  return { covariance: replicate(form, replications), degreesOfFreedom: degreesOfFreedomOf(state.calibration.tails) };
}
