// The recursion of `auto` and `dynamic-factor`. Nothing in it is fitted: each forecast rests on earlier rows alone.
import {
  clipEntries,
  entryQuotient,
  scaledEntries,
  squareRoots,
  sumEntries,
  sumProducts,
  whereMarked,
} from '../../numerics/elementwise.js';
import { skewStudentLogDensity } from '../../numerics/skew-student.js';
import { addScaledInPlace, pick, range } from '../../numerics/vector.js';
import { withWorkspace } from '../../numerics/workspace.js';
import type { RowNews } from '../contract/estimator.js';
import { coreOf, readObservation, shareOfPeriod, updateAvailability } from './availability.js';
import type { TrainingRow } from './blend.js';
import { calmAssets, calmMarket } from './event-rows.js';
import { carryOver, dueWith, raisesOf, totalOf } from './events.js';
import { NEXT } from './horizon.js';
import { shortRunOf } from './multiplier.js';
import { cutSpike, findBreaks } from './outliers.js';
import { remember } from './recent.js';
import { absorbShock, skewOf } from './skew.js';
import { assemble, forgetVariances, marginalsAt, type Blends, type FilterState } from './state.js';
import { degreesOfFreedomOf } from './tails.js';
import { findTies } from './tie-search.js';
import { observeTies, renewTies } from './ties.js';
import { absorbVolatility } from './volatility.js';

/** Clipping and calibration wait for this many returns. */
const FIRST_ROWS = 3;
/** An event waits for its asset's next return for so many rows. */
const LONGEST_WAIT = 10;
/** In the factor form each source of a tie takes a column, so a wide panel's ties are sought among only so many assets. */
export const WIDE = 500;
export const candidatesAmong = (assets: number): number => (assets > WIDE ? 100 : assets);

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

/** The deviations by which returns are clipped, and the assets that are not, as their moves are real. */
function boundsOf(
  state: FilterState,
  blends: Blends,
  returns: Float64Array,
  confirmed: readonly number[],
): [Float64Array, number[]] {
  const { marginals, factors, dense } = blends;
  const bounds = squareRoots((dense ?? factors).variances);
  for (const i of marginals.young) if (marginals.seen[i] < FIRST_ROWS) bounds[i] = Infinity;
  const broken = findBreaks(state.shocks, returns, bounds, state.settings.outliers.break);
  for (const i of broken) forgetVariances(state, i, 2);
  const unclipped = [...confirmed, ...broken];
  for (const i of unclipped) bounds[i] = Infinity;
  return [bounds, unclipped];
}

/** Takes in a row, in place. Returns the log density that the forecast gave to the returns that it scored, and counts those in `scored`. */
export function advance(
  state: FilterState,
  values: Float64Array,
  spans?: Uint16Array,
  news: RowNews = {},
  scored?: Float64Array,
): number {
  return withWorkspace(() => {
    const { settings, attendance: availability, calibration, recent, events } = state;
    const { clip, spike } = settings.outliers;
    const blends = assemble(state, NEXT);
    const { marginals, factors, dense, calibrated } = blends;
    const due = dueWith(events.carried, news.events);
    const raises = raisesOf(events, due, settings.events);
    const [market, rest] = [1 + totalOf(raises.market), 1 + totalOf(raises.rest)];
    const observation = readObservation(availability, values, spans, settings);
    if (rest > 1) observation.returns = scaledEntries(1 / Math.sqrt(rest), observation.returns);
    const { periods } = observation;
    const returns = entryQuotient(observation.returns, squareRoots(periods));
    const [bounds, unclipped] = boundsOf(
      state,
      blends,
      returns,
      settings.outliers.confirmed ? (news.confirmed ?? []) : [],
    );

    // The core alone teaches what all assets share. A return that is known to be unusual has no say in that.
    const { core, span } = coreOf(observation, blends.leading);
    for (const i of unclipped) core[i] = 0;
    for (const [i, sized] of raises.specific) if (totalOf(sized) > 0) core[i] = 0;
    const count = sumEntries(core);
    const [factorPart, densePart] = [factors.restrict(core), dense?.restrict(core)];
    const part = densePart ?? factorPart;
    const row = { returns, periods, core, part, raises };
    const own = calmMarket(state, blends, row);
    const seen = whereMarked(core, own);
    const learning = recent.rows >= FIRST_ROWS;
    const tamed = learning ? cutSpike(part, core, seen, calibrated.residual, spike) : seen;
    const inCore = clipEntries(tamed, clip, bounds);

    const shortRun = shortRunOf(calibration.residual);
    const nu = degreesOfFreedomOf(calibration.tails);
    const theta = skewOf(state.skew, 1, nu, settings.skew);
    const score = calibrated.observe(part, core, seen, learning ? [tamed, inCore] : undefined);
    if (settings.ties) observeTies(state.ties, row, span, dense ?? factors, calibrated.residual, score, settings.ties);
    const excesses = calmAssets(state, blends, { ...row, returns: own }, inCore, score);
    const implied = count < core.length ? part.implied(inCore) : inCore;
    const index = calibrated.market();
    const shockIn = (each: Float64Array): number => sumProducts(index.weights, whereMarked(core, each, implied));
    const shock = shockIn(seen);
    if (settings.skew && learning && count > 0)
      absorbShock(state.skew, tamed === seen ? shock : shockIn(tamed), index.volatility, settings.skew);

    const raw = whereMarked(core, own, shareOfPeriod(availability, observation, implied));
    for (const [i, excess] of excesses) for (const each of [raw, own]) each[i] -= excess;
    const training: TrainingRow = {
      returns: clipEntries(raw, clip, bounds),
      raw,
      inCore,
      unclipped,
      periods,
      core,
      count,
      shortRun,
    };
    factorPart.learn(training);
    absorbVolatility(
      state.volatility,
      { returns: clipEntries(own, clip, bounds), periods },
      marginals.established,
      settings,
    );
    updateAvailability(availability, observation, implied);
    densePart?.learn(training, marginalsAt(state, NEXT));
    events.carried = carryOver(
      due,
      (i) => periods[i] === 0 && availability.seen[i] > 0 && availability.idle[i] < LONGEST_WAIT,
    );
    remember(recent, observation);
    if (settings.ties && recent.rows % settings.ties.seekEvery === 0)
      state.ties = renewTies(state.ties, findTies({ ...state, settings: settings.ties }, tieCandidates(blends)));

    const size = sumEntries(score.assets);
    if (size === 0) return 0;
    if (scored) addScaledInPlace(scored, 1, score.assets);
    const logVolume = score.logVolume + size * Math.log(span * rest) + Math.log(market / rest);
    return skewStudentLogDensity(size, logVolume, { xx: score.distance, xg: theta * shock, gg: theta * theta }, nu);
  });
}
