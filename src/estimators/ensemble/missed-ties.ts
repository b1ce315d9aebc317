// A wide panel is searched for ties only in part. A book's few assets can be searched in full, and a book of many shows
// its own hedge.
import { column } from '../../numerics/matrix.js';
import { residentTimes } from '../../numerics/resident.js';
import { dot, mean, pick, range, sum } from '../../numerics/vector.js';
import { withWorkspace } from '../../numerics/workspace.js';
import { agesOf } from './availability.js';
import { largestAt } from './blend.js';
import { WIDE } from './filter.js';
import { NEXT } from './horizon.js';
import { rowsOf } from './recent.js';
import { predictorsAt, specificVariances } from './specific.js';
import type { FilterState } from './state.js';
import { FEWEST_ROWS, findTies, type Search } from './tie-search.js';
import { followTie, tiesInUse, type Tie } from './ties.js';

/** A search among so many assets takes milliseconds. */
const MOST_SEARCHED = 200;
/** A hedge that has had under this share of its assets' specific variances is overstated at least twofold. */
const OVERSTATED = 1 / 4;
/** In the factor form each source takes a column. This bounds the loadings that a basket adds. */
const MOST_LOADINGS = 2e6;

/** They live in the workspace. */
export function ownVariances({ factors: { specific }, attendance, settings }: FilterState): Float64Array {
  return specificVariances(specific, predictorsAt(specific, NEXT, settings), agesOf(attendance), settings);
}

/** Those of a search's ties whose hedges a wide model overstates. */
function overstated(state: FilterState, search: (within: Search) => Tie[]): Tie[] {
  const {
    recent,
    attendance,
    settings: { ties: rules },
  } = state;
  if (!rules || attendance.seen.length <= WIDE) return [];
  return withWorkspace(() => {
    const found = search({ recent, attendance, settings: rules });
    if (found.length === 0) return [];
    const known = tiesInUse(state).map(({ replica, sources }) => [replica, ...sources]);
    const own = ownVariances(state);
    return found.filter(
      ({ replica, sources, weights, slow }) =>
        slow < OVERSTATED * (own[replica] + sum(sources.map((j, k) => weights[k] ** 2 * own[j]))) &&
        !known.some((tied) => [replica, ...sources].every((j) => tied.includes(j))),
    );
  });
}

export function missedTies(state: FilterState, columns: readonly number[]): Tie[] {
  return columns.length > MOST_SEARCHED ? [] : overstated(state, (within) => findTies(within, [...columns]));
}

/** The book's largest position regressed on all its others together, if they explain it as sources do a replica. */
function basketTie({ recent, settings }: Search, columns: readonly number[], exposures: Float64Array): Tie[] {
  const holdings = pick(exposures, columns);
  const place = largestAt(holdings.map(Math.abs));
  const returns = rowsOf(recent, columns);
  const rows = range(returns.rows).filter((t) => returns.data[t * returns.cols + place] !== 0);
  const [own, basket] = [column(returns, place), residentTimes(returns, holdings.with(place, 0))].map((all) =>
    pick(all, rows),
  );
  const slope = dot(own, basket) / dot(basket, basket);
  const squares = own.map((value, t) => (value - slope * basket[t]) ** 2);
  if (rows.length < FEWEST_ROWS || !(sum(squares) < settings.unexplained[0] * dot(own, own))) return [];
  const sources = columns.toSpliced(place, 1);
  const weights = pick(exposures, sources).map((exposure) => slope * exposure);
  return [
    followTie(
      { replica: columns[place], sources, weights, noise: 0, doubtful: false },
      mean(squares),
      squares,
      settings,
    ),
  ];
}

/** The state with the missed ties of a book in use, if there are any. */
export function withMissedTies(
  state: FilterState,
  columns: readonly number[],
  exposures: Float64Array,
): FilterState | undefined {
  if (!state.settings.ties?.inBooks || columns.length < 2) return undefined;
  const found = missedTies(state, columns);
  if (found.length === 0 && columns.length * exposures.length <= MOST_LOADINGS)
    found.push(...overstated(state, (within) => basketTie(within, columns, exposures)));
  if (found.length === 0) return undefined;
  // A replica must be made before any that rests on it, so known ties that reach into the new ones give way.
  const replicas = new Set(found.map(({ replica }) => replica));
  const kept = tiesInUse(state).filter(({ replica, sources }) => ![replica, ...sources].some((j) => replicas.has(j)));
  return { ...state, ties: [...kept, ...found.map((tie) => ({ ...tie, record: { surprise: 0, mass: 1 } }))] };
}
