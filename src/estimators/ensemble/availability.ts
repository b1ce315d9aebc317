// Which assets have a return in a row, over how many periods, and which of them update the estimates that all share.
import { scratchVector } from '../../numerics/resident.js';
import { openWorkspace } from '../../numerics/workspace.js';
import { OWN_HISTORY } from '../contract/short-history.js';
import type { On, Settings } from './settings.js';
import { selectValues } from '../../numerics/vector.js';

export interface Availability {
  /** What a return of exactly zero has become after centring. */
  unchanged: Float64Array;
  /** The number of returns observed, stale ones aside. */
  seen: Float64Array;
  /** The rows since the last of them. */
  idle: Float64Array;
  /** 1 if the last return was exactly zero. */
  flat: Float64Array;
  /** The periods for which the price has stood still, which its next move will cover. */
  stale: Float64Array;
  /** 1 if its last move covered more than a few periods. */
  sparse: Float64Array;
  /** What the other assets' returns have implied for an asset since its last. */
  implied: Float64Array;
  /** The return at which it has lately crept, and for how many rows. */
  accrual: Float64Array;
  creeping: Float64Array;
  /** 1 if it creeps between the days on which it is marked. */
  marked: Float64Array;
}

/** One row. `returns` is NaN, and `periods` zero, for an asset whose price is missing or stale. */
export interface Observation {
  returns: Float64Array;
  periods: Float64Array;
}

/** The returns that an asset needs before it bears on the others' forecasts. */
const ESTABLISHED_AFTER = 20;
/** An asset that has had no return for more rows is left out of the portfolios by which forecasts are calibrated. */
const ACTIVE_WITHIN = 3;
const LONG_SPAN = 5;

export function startAvailability(unchanged: Float64Array): Availability {
  const none = (): Float64Array => new Float64Array(unchanged.length);
  return {
    unchanged,
    seen: none(),
    idle: none(),
    flat: none(),
    stale: none(),
    sparse: none(),
    implied: none(),
    accrual: none(),
    creeping: none(),
    marked: none(),
  };
}

export function selectAvailability(availability: Availability, columns: readonly number[]): Availability {
  const entries = Object.entries(availability).map(([name, values]) => [name, selectValues(values, columns)]);
  return Object.fromEntries(entries) as Availability;
}

export interface Ages {
  seen: Float64Array;
  /** 1 for each asset with enough history. While all are young, half that of the oldest will do. */
  established: Float64Array;
  /** The assets that still borrow from their peers. */
  young: number[];
}

export function agesOf({ seen }: Availability): Ages {
  let most = 0;
  for (let i = 0; i < seen.length && most < 2 * ESTABLISHED_AFTER; i++) most = Math.max(most, seen[i]);
  const least = Math.min(ESTABLISHED_AFTER, most / 2);
  const established = scratchVector(seen.length);
  const young: number[] = [];
  for (let i = 0; i < seen.length; i++) {
    established[i] = seen[i] >= least ? 1 : 0;
    if (seen[i] < OWN_HISTORY) young.push(i);
  }
  return { seen, established, young };
}

/** The marked assets whose value is at most `limit`, or all of them if none's is. */
function narrow(marked: Float64Array, values: Float64Array, limit: number): Float64Array {
  const kept = scratchVector(marked.length);
  let any = false;
  for (let i = 0; i < kept.length; i++) if ((kept[i] = values[i] > limit ? 0 : marked[i]) > 0) any = true;
  return any ? kept : marked;
}

/** Of the marked assets: those that are priced row by row, and those of them that are trading now. */
export function leadersAmong(
  { sparse, idle }: Availability,
  marked: Float64Array,
): { leading: Float64Array; active: Float64Array } {
  const leading = narrow(marked, sparse, 0);
  return { leading, active: narrow(leading, idle, ACTIVE_WITHIN) };
}

/** Follows an asset's returns before centring, and says whether this one is only interest between two marks. */
function accrues(
  { accrual, creeping, marked }: Availability,
  i: number,
  change: number,
  { least, most }: On<'accrual'>,
): boolean {
  const ratio = change / accrual[i];
  // A long weekend earns four days' interest.
  if (ratio > 0.3 && ratio < 4.5) {
    accrual[i] += 0.2 * (change - accrual[i]);
    if (++creeping[i] > most) marked[i] = 0;
    return marked[i] > 0;
  }
  marked[i] = Number(creeping[i] >= least && (marked[i] > 0 || Math.abs(ratio) > 5));
  if (!marked[i]) accrual[i] = change;
  creeping[i] = 0;
  return false;
}

/**
 * A price that stands still twice running, or only accrues, is taken for a stale one: it counts as missing, and its next
 * move covers the wait.
 */
export function readObservation(
  availability: Availability,
  row: Float64Array,
  spans: Uint16Array | undefined,
  { accrual }: Settings,
): Observation {
  const { unchanged, flat, stale, sparse, seen } = availability;
  const returns = scratchVector(row.length);
  const periods = openWorkspace().zeros(row.length);
  for (let i = 0; i < row.length; i++) {
    returns[i] = NaN;
    if (Number.isNaN(row[i])) continue;
    const span = spans ? spans[i] : 1;
    const still = Math.abs(row[i] - span * unchanged[i]) <= 1e-12 * Math.abs(row[i]);
    const accruing = accrual && !still && accrues(availability, i, row[i] / span - unchanged[i], accrual);
    if (accruing || (still && (flat[i] || seen[i] === 0))) stale[i] += span;
    else {
      returns[i] = row[i] + stale[i] * unchanged[i];
      periods[i] = span + stale[i];
      stale[i] = 0;
      if (!still) sparse[i] = periods[i] > ACTIVE_WITHIN ? 1 : 0;
    }
    flat[i] = still ? 1 : 0;
  }
  return { returns, periods };
}

/**
 * Each return's share of this period, given what the others imply for it now. Of a return over s periods that is the
 * implied part, and 1/√s of what all s periods' implied parts leave unexplained: so variance and correlation are kept.
 */
export function shareOfPeriod(
  availability: Availability,
  { returns, periods }: Observation,
  implied: Float64Array,
): Float64Array {
  const shares = openWorkspace().copy(returns);
  for (let i = 0; i < shares.length; i++) {
    if (periods[i] <= 1) continue;
    const total = availability.implied[i] + implied[i];
    // Today says little of a long span, so the error is turned to stand to today's implied part as it does to the total.
    const turn = periods[i] > LONG_SPAN && total * implied[i] < 0 ? -1 : 1;
    shares[i] = implied[i] + (turn * (returns[i] - total)) / Math.sqrt(periods[i]);
  }
  return shares;
}

/** 1 for the leading assets whose returns cover the same, shortest span. They alone update the shared estimates. */
export function coreOf({ periods }: Observation, leading: Float64Array): { core: Float64Array; span: number } {
  let span = Infinity;
  for (let i = 0; i < periods.length; i++) if (leading[i] > 0 && periods[i] > 0 && periods[i] < span) span = periods[i];
  const core = scratchVector(periods.length);
  for (let i = 0; i < periods.length; i++) core[i] = periods[i] === span ? leading[i] : 0;
  return { core, span };
}

export function updateAvailability(
  { seen, idle, implied }: Availability,
  { periods }: Observation,
  now: Float64Array,
): void {
  for (let i = 0; i < periods.length; i++) {
    const present = periods[i] > 0;
    seen[i] += present ? 1 : 0;
    idle[i] = present ? 0 : idle[i] + 1;
    implied[i] = present || seen[i] === 0 ? 0 : implied[i] + now[i];
  }
}
