// The recursion of `auto` and `dynamic-factor`. Nothing in it is fitted: each forecast rests on earlier rows alone.
import { ellipticalLogDensity } from '../../numerics/distributions.js';
import { clamp, range } from '../../numerics/vector.js';
import { withWorkspace, type Workspace } from '../../numerics/workspace.js';
import type { Step } from '../contract.js';
import {
  activeIn,
  establishedIn,
  markAttendance,
  readNews,
  selectAttendance,
  shareOfPeriod,
  startAttendance,
  type Attendance,
  type News,
} from './attendance.js';
import type { Lesson, Outlook } from './blend.js';
import { Calibrated, selectCalibration, startCalibration, type Calibration, type Score } from './calibration.js';
import { DenseBlend, selectDense, startDense, type DenseState } from './dense-blend.js';
import { FactorBlend, selectFactors, startFactors, type FactorState } from './factor-blend.js';
import { NEXT, type Steps } from './horizon.js';
import { asFactors, replicate, scaleForm, type Form } from './edits.js';
import { withLags } from './lags.js';
import { remember, selectRecent, startRecent, type Recent } from './recent.js';
import { absorbTrackingError, findTies, selectTies, trackingError, trackingVariance, type Tie } from './ties.js';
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
/** The calibration waits until the members have seen this many rows. */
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
  /** 1 for the established assets that are no replicas, and for those of them that are trading. */
  leading: Float64Array;
  active: Float64Array;
}

function assemble(space: Workspace, state: FilterState, steps: Steps): Assembly {
  const outlook = outlookAt(state, steps);
  const factors = new FactorBlend(space, state.factors, outlook, steps);
  const dense = state.dense && new DenseBlend(space, state.dense, factors, outlook, steps);
  const leading = outlook.established.slice();
  for (const { replica } of state.ties) leading[replica] = 0;
  const active = activeIn(state.attendance, leading);
  const calibrated = new Calibrated(state.calibration, dense ?? factors, active, steps);
  return { outlook, factors, dense, calibrated, leading, active };
}

/** The leading assets whose returns cover the same, shortest span. They alone teach what all assets share. */
function coreOf({ periods }: News, leading: Float64Array): { core: Float64Array; span: number } {
  let span = Infinity;
  for (let i = 0; i < periods.length; i++) if (leading[i] && periods[i] > 0) span = Math.min(span, periods[i]);
  return { core: leading.map((is, i) => is * Number(periods[i] === span)), span };
}

/** Adds each tie's tracking error to the score, where its assets' returns all cover the span, and learns from it. */
function observeTies(ties: Tie[], { returns, periods }: News, span: number, score: Score): void {
  for (const tie of ties) {
    if (periods[tie.replica] !== span || tie.sources.some((j) => periods[j] !== span)) continue;
    const [error, variance] = [trackingError(tie, returns), trackingVariance(tie, NEXT)];
    score.count++;
    score.logVolume += Math.log(variance);
    score.distance += error ** 2 / variance;
    absorbTrackingError(tie, error);
  }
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
    const bounds = (dense ?? factors).variances.map((variance, i) =>
      outlook.seen[i] > 2 ? CLIP * Math.sqrt(variance) : Infinity,
    );
    const clip = (value: number, i: number): number => clamp(value, -bounds[i], bounds[i]);
    const own = news.returns.map((value, i) => value / Math.sqrt(periods[i]));
    const inCore = own.map((value, i) => core[i] && value);
    const clipped = inCore.map(clip);
    const [factorPart, densePart] = [factors.restrict(core), dense?.restrict(core)];
    const part = densePart ?? factorPart;
    const { swing } = calibration.residual;
    const nu = degreesOfFreedomOf(calibration.tails);

    const score = calibrated.observe(part, core, inCore, recent.rows >= FIRST_ROWS ? clipped : null);
    observeTies(state.ties, { returns: own, periods }, span, score);
    const { count, logVolume, distance } = score;

    const implied = core.includes(0) ? part.implied(part.solve(clipped)) : clipped;
    const raw = shareOfPeriod(attendance, news, implied).map((value, i) => (core[i] ? own[i] : value));
    const lesson: Lesson = { returns: raw.map(clip), raw, periods, core, swing };
    factorPart.learn(lesson);
    if (recent.rows > 0) calibrated.follow(core, clipped, dense ? Infinity : 1);
    absorbVolatility(state.volatility, { returns: own.map(clip), periods }, outlook.established);
    markAttendance(attendance, news, implied);
    densePart?.learn(lesson, outlookAt(state, NEXT));
    remember(recent, news);
    if (recent.rows % SEEK_TIES_EVERY === 0) state.ties = findTies(recent, tieCandidates(assembly), dense ?? factors);
    return {
      logDensity: count && ellipticalLogDensity(count, logVolume + count * Math.log(span), distance, nu),
      count,
    };
  });
}

export function forecastAt(state: FilterState, horizon: number, cumulative: boolean): Step<Form> {
  const { ties, recent } = state;
  const steps = { first: cumulative ? 1 : horizon, last: horizon };
  const count = horizon - steps.first + 1;
  let form = withWorkspace((space) => {
    const { calibrated, factors, active } = assemble(space, state, steps);
    if (count === 1) return calibrated.form();
    const assets = range(active.length).filter((i) => active[i]);
    return withLags(scaleForm(calibrated.form(), count), recent, assets, factors.mimicking(MIMICS), count);
  });
  if (ties.length > 0) form = asFactors(form, [...new Set(ties.flatMap(({ sources }) => sources))]);
  for (const tie of ties) replicate(form, tie.replica, tie.sources, tie.weights, count * trackingVariance(tie, steps));
  return { covariance: form, degreesOfFreedom: degreesOfFreedomOf(state.calibration.tails) };
}
