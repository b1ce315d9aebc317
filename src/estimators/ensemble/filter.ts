// The recursion of `auto` and `dynamic-factor`. Nothing in it is fitted: each forecast rests on earlier rows alone.
import { ellipticalLogDensity } from '../../numerics/distributions.js';
import { clipEntries, entryQuotient, squareRoots, whereMarked } from '../../numerics/elementwise.js';
import { range } from '../../numerics/vector.js';
import { withWorkspace, type Workspace } from '../../numerics/workspace.js';
import type { Step } from '../contract/estimator.js';
import {
  coreOf,
  establishedIn,
  leadersAmong,
  markAttendance,
  readNews,
  selectAttendance,
  shareOfPeriod,
  startAttendance,
  type Attendance,
} from './attendance.js';
import type { Form, Lesson, Outlook } from './blend.js';
import { Calibrated, selectCalibration, startCalibration, type Calibration } from './calibration.js';
import { DenseBlend, selectDense, startDense, type DenseState } from './dense-blend.js';
import { FactorBlend } from './factor-blend.js';
import { selectFactors, startFactors, type FactorState } from './factors.js';
import { NEXT, type Steps } from './horizon.js';
import { replicate, scaleForm } from './edits.js';
import { withLags } from './lags.js';
import { swingOf } from './multiplier.js';
import { remember, selectRecent, startRecent, type Recent } from './recent.js';
import { findTies } from './tie-search.js';
import { isInUse, observeTies, renewTies, selectTies, trackingVariance, type Tie } from './ties.js';
import { degreesOfFreedomOf } from './tails.js';
import { absorbVolatility, selectVolatility, startVolatility, variancesAt, type Volatility } from './volatility.js';

export interface FilterState {
  recent: Recent;
  ties: Tie[];
  attendance: Attendance;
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
const SEEK_TIES_EVERY = 21;
/** In the factor form each source of a tie takes a column, so a wide panel's ties are sought among only so many assets. */
const [WIDE, CANDIDATES_IF_WIDE] = [500, 100];
const MIMICS = 8;

export function startFilter(unchanged: Float64Array, dense: boolean): FilterState {
  const size = unchanged.length;
  return {
    recent: startRecent(size),
    ties: [],
    attendance: startAttendance(unchanged),
    volatility: startVolatility(size),
    factors: startFactors(size),
    dense: dense ? startDense(size) : null,
    calibration: startCalibration(size),
  };
}

export function changeUniverse(state: FilterState, columns: readonly number[]): FilterState {
  const attendance = selectAttendance(state.attendance, columns);
  return {
    recent: selectRecent(state.recent, columns),
    ties: selectTies(state.ties, columns),
    attendance,
    volatility: selectVolatility(state.volatility, columns),
    factors: selectFactors(state.factors, columns),
    dense: state.dense && selectDense(state.dense, columns, establishedIn(attendance)),
    calibration: selectCalibration(state.calibration, columns),
  };
}

function outlookAt({ attendance, volatility }: FilterState, steps: Steps): Outlook {
  const { seen } = attendance;
  const established = establishedIn(attendance);
  return { seen, established, variances: variancesAt(volatility, steps, seen, established) };
}

/** The blends for some steps ahead. They live in the workspace. */
interface Assembly {
  outlook: Outlook;
  factors: FactorBlend;
  dense: DenseBlend | null;
  calibrated: Calibrated;
  /** 1 for the established assets that are priced row by row and are no replicas, and for those of them that are trading. */
  leading: Float64Array;
  active: Float64Array;
}

function assemble(space: Workspace, state: FilterState, steps: Steps): Assembly {
  const outlook = outlookAt(state, steps);
  const factors = new FactorBlend(space, state.factors, outlook, steps);
  const dense = state.dense && new DenseBlend(space, state.dense, factors, outlook, steps);
  const eligible = outlook.established.slice();
  for (const { replica } of state.ties.filter(isInUse)) eligible[replica] = 0;
  const { leading, active } = leadersAmong(state.attendance, eligible);
  const calibrated = new Calibrated(state.calibration, dense ?? factors, active, steps);
  return { outlook, factors, dense, calibrated, leading, active };
}

/** The established assets, those that the factors explain best first. */
function tieCandidates({ outlook, factors }: Assembly): number[] {
  const shares = factors.specific.map((variance, i) => variance / factors.variances[i]);
  const sorted = range(shares.length)
    .filter((i) => outlook.established[i])
    .sort((i, j) => shares[i] - shares[j]);
  return shares.length > WIDE ? sorted.slice(0, CANDIDATES_IF_WIDE) : sorted;
}

/** Takes in a row, in place. Returns the log density that the forecast gave to the returns that it scored, and their number. */
export function advance(
  state: FilterState,
  row: Float64Array,
  spans?: Uint16Array,
): { logDensity: number; count: number } {
  return withWorkspace((space) => {
    const { attendance, calibration, recent } = state;
    const assembly = assemble(space, state, NEXT);
    const { outlook, factors, dense, calibrated } = assembly;
    const news = readNews(attendance, row, spans);
    const { periods } = news;
    const { core, span } = coreOf(news, assembly.leading);
    const bounds = squareRoots((dense ?? factors).variances);
    for (let i = 0; i < bounds.length; i++) if (outlook.seen[i] < FIRST_ROWS) bounds[i] = Infinity;
    const own = entryQuotient(news.returns, squareRoots(periods));
    const clipped = clipEntries(own, CLIP, bounds);
    const inCore = whereMarked(core, clipped);
    const [factorPart, densePart] = [factors.restrict(core), dense?.restrict(core)];
    const part = densePart ?? factorPart;
    const swing = swingOf(calibration.residual);
    const nu = degreesOfFreedomOf(calibration.tails);

    const score = calibrated.observe(part, core, whereMarked(core, own), recent.rows >= FIRST_ROWS ? inCore : null);
    observeTies(state.ties, { returns: own, periods }, span, dense ?? factors, calibrated.residual, score);
    const { count, logVolume, distance } = score;

    const implied = core.includes(0) ? part.implied(inCore) : inCore;
    const raw = whereMarked(core, own, shareOfPeriod(attendance, news, implied));
    const lesson: Lesson = { returns: clipEntries(raw, CLIP, bounds), raw, inCore, periods, core, swing };
    factorPart.learn(lesson);
    absorbVolatility(state.volatility, { returns: clipped, periods }, outlook.established);
    markAttendance(attendance, news, implied);
    densePart?.learn(lesson, outlookAt(state, NEXT));
    remember(recent, news);
    if (recent.rows % SEEK_TIES_EVERY === 0)
      state.ties = renewTies(state.ties, findTies(recent, tieCandidates(assembly)));
    return {
      logDensity: count && ellipticalLogDensity(count, logVolume + count * Math.log(span), distance, nu),
      count,
    };
  });
}

export function forecastAt(state: FilterState, horizon: number, cumulative: boolean): Step<Form> {
  const { recent } = state;
  const ties = state.ties.filter(isInUse);
  const steps = { first: cumulative ? 1 : horizon, last: horizon };
  const count = horizon - steps.first + 1;
  const form = withWorkspace((space) => {
    const { calibrated, factors, active } = assemble(space, state, steps);
    if (count === 1) return calibrated.form();
    const assets = range(active.length).filter((i) => active[i]);
    return withLags(scaleForm(calibrated.form(), count), recent, assets, factors.mimicking(MIMICS), count);
  });
  const replications = ties.map((tie) => ({ ...tie, variance: count * trackingVariance(tie, steps) }));
  return { covariance: replicate(form, replications), degreesOfFreedom: degreesOfFreedomOf(state.calibration.tails) };
}
