// A wide panel is searched for ties only in part. A book's few assets can be searched in full.
import { sum } from '../../numerics/vector.js';
import { withWorkspace } from '../../numerics/workspace.js';
import { agesOf } from './availability.js';
import { WIDE } from './filter.js';
import { NEXT } from './horizon.js';
import { predictorsAt, specificVariances } from './specific.js';
import type { FilterState } from './state.js';
import { findTies } from './tie-search.js';
import { tiesInUse, type Tie } from './ties.js';

/** A search among so many assets takes milliseconds. */
const MOST_SEARCHED = 200;
/** A hedge that has had under this share of its assets' specific variances is overstated at least twofold. */
const OVERSTATED = 1 / 4;

/** They live in the workspace. */
export function ownVariances({ factors: { specific }, attendance, settings }: FilterState): Float64Array {
  return specificVariances(specific, predictorsAt(specific, NEXT, settings), agesOf(attendance), settings);
}

/** The ties among these columns whose hedges the model overstates. */
export function missedTies(state: FilterState, columns: readonly number[]): Tie[] {
  const {
    recent,
    attendance,
    settings: { ties: rules },
  } = state;
  if (!rules || attendance.seen.length <= WIDE || columns.length > MOST_SEARCHED) return [];
  const known = tiesInUse(state).map(({ replica, sources }) => [replica, ...sources]);
  return withWorkspace(() => {
    const own = ownVariances(state);
    return findTies({ recent, attendance, settings: rules }, [...columns]).filter(
      ({ replica, sources, weights, slow }) =>
        slow < OVERSTATED * (own[replica] + sum(sources.map((j, k) => weights[k] ** 2 * own[j]))) &&
        !known.some((tied) => [replica, ...sources].every((j) => tied.includes(j))),
    );
  });
}

/** The state with those ties in use, if there are any. */
export function withMissedTies(state: FilterState, columns: readonly number[]): FilterState | undefined {
  if (!state.settings.ties?.inBooks) return undefined;
  const missed = missedTies(state, columns).map((tie) => ({ ...tie, record: { surprise: 0, mass: 1 } }));
  if (missed.length === 0) return undefined;
  // A replica must be made before any that rests on it, so known ties that reach into the new ones give way.
  const replicas = new Set(missed.map(({ replica }) => replica));
  const kept = tiesInUse(state).filter(({ replica, sources }) => ![replica, ...sources].some((j) => replicas.has(j)));
  return { ...state, ties: [...kept, ...missed] };
}
