// Two kinds of asset whose books the filter is known to overstate.
import { field, say } from '../../core/advice.js';
import { listNames, warning, type Warning } from '../../core/errors.js';
import { sum } from '../../numerics/vector.js';
import { withWorkspace } from '../../numerics/workspace.js';
import { agesOf } from './availability.js';
import { WIDE, type FilterState } from './filter.js';
import { NEXT } from './horizon.js';
import { rowsOf } from './recent.js';
import { predictorsAt, specificVariances } from './specific.js';
import { findTies } from './tie-search.js';
import { isInUse } from './ties.js';

/** By chance, about one asset in 20,000 is that calm if returns are a Student-t of four degrees of freedom. */
const [CALM_ROWS, FEWEST_CALM_ROWS, CALM_SHARE] = [20, 18, 1 / 3];
/** A single stock seldom has less of its variance to itself. */
const INDEX_SHARE = 0.05;
const FEWEST_IN_BASKET = 10;
/** A book of up to so many assets is searched for ties of its own, which takes milliseconds. */
const MOST_SEARCHED = 200;
/** A hedge that has had under this share of its assets' specific variances is overstated at least twofold. */
const OVERSTATED = 1 / 4;

function becalmed({ recent }: FilterState, variances: Float64Array, columns: readonly number[]): number[] {
  const { cols, data } = rowsOf(recent, columns, CALM_ROWS);
  return columns.filter((j, k) => {
    let [count, total, squares] = [0, 0, 0];
    for (let at = k; at < data.length; at += cols) {
      if (data[at] !== 0) count++;
      total += data[at];
      squares += data[at] * data[at];
    }
    return (
      count >= FEWEST_CALM_ROWS && (squares - (total * total) / count) / (count - 1) < CALM_SHARE ** 2 * variances[j]
    );
  });
}

/** Replicas among the columns that the search of a wide panel has missed, and assets that look like an index. */
function missedReplicas(state: FilterState, variances: Float64Array, columns: readonly number[]): number[] {
  if (variances.length <= WIDE) return [];
  const { specific } = state.factors;
  const own = specificVariances(specific, predictorsAt(specific, NEXT), agesOf(state.attendance));
  const known = state.ties.filter(isInUse).map(({ replica, sources }) => [replica, ...sources]);
  const missed = (columns.length > MOST_SEARCHED ? [] : findTies(state.recent, [...columns])).filter(
    ({ replica, sources, weights, slow }) =>
      slow < OVERSTATED * (own[replica] + sum(sources.map((j, k) => weights[k] ** 2 * own[j]))) &&
      !known.some((tied) => [replica, ...sources].every((j) => tied.includes(j))),
  );
  const isIndex = (j: number): boolean => columns.length > FEWEST_IN_BASKET && own[j] < INDEX_SHARE * variances[j];
  return columns.filter((j) => isIndex(j) || missed.some(({ replica }) => replica === j));
}

export function doubts(
  state: FilterState,
  variances: Float64Array,
  names: readonly string[],
  columns: readonly number[],
): Warning[] {
  const [calm, wide] = withWorkspace(() =>
    [becalmed, missedReplicas].map((find) => find(state, variances, columns).map((j) => names[j])),
  );
  const doubts = [
    warning(
      'volatility-collapsed',
      `Over the last ${CALM_ROWS} rows ${listNames(calm)} had under a third of the volatility that is forecast, as a stock has once a takeover bid pins it. While that lasts, a book that leans on such assets has far less risk than stated. If a bid fails, it has far more.`,
      calm,
    ),
    warning(
      'index-hedge-overstated',
      say`The other assets explain nearly all of ${listNames(wide)}, as they would an index or a second class of a share. Among more than ${WIDE} assets the model can miss that, so a hedge of one with the others may have far less risk than stated. Fit the book’s assets on their own, with ${field('data.assets')}.`,
      wide,
    ),
  ];
  return doubts.filter(({ assets }) => assets?.length);
}
