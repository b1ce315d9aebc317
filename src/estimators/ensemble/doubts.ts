// Two kinds of asset whose books the filter is known to overstate.
import { field, say } from '../../core/advice.js';
import { listNames, warning, type Warning } from '../../core/errors.js';
import { covarianceOf } from '../../numerics/covariance.js';
import { withWorkspace } from '../../numerics/workspace.js';
import { startEvents } from './events.js';
import { WIDE } from './filter.js';
import { forecastAt } from './forecast.js';
import { missedTies, ownVariances } from './missed-ties.js';
import { rowsOf } from './recent.js';
import type { FilterState } from './state.js';
import { tiesInUse } from './ties.js';

/** By chance, about one asset in 20,000 is that calm if returns are a Student-t of four degrees of freedom. */
const [CALM_ROWS, FEWEST_CALM_ROWS, CALM_SHARE] = [20, 18, 1 / 3];
/** A single stock seldom has less of its variance to itself. */
const INDEX_SHARE = 0.05;
const FEWEST_IN_BASKET = 10;

function calmBeside({ recent }: FilterState, variances: Float64Array, columns: readonly number[]): number[] {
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

/** A forecast that an event has raised is no measure of the recent rows. */
function becalmed(state: FilterState, variances: Float64Array, columns: readonly number[]): number[] {
  const calm = calmBeside(state, variances, columns);
  if (calm.length === 0 || state.events.kinds.length === 0) return calm;
  const { covariance } = forecastAt({ ...state, events: startEvents() }, 1, false);
  return calmBeside(state, covarianceOf(covariance).variances(), calm);
}

/** Among the columns of a wide panel: replicas whose ties no forecast uses, and assets that look like an index. */
function missedReplicas(state: FilterState, variances: Float64Array, columns: readonly number[]): number[] {
  if (variances.length <= WIDE) return [];
  const own = ownVariances(state);
  const missed = missedTies(state, columns).map(({ replica }) => replica);
  const tied = new Set(tiesInUse(state).map(({ replica }) => replica));
  const isIndex = (j: number): boolean =>
    columns.length > FEWEST_IN_BASKET && !tied.has(j) && own[j] < INDEX_SHARE * variances[j];
  return columns.filter((j) => isIndex(j) || missed.includes(j));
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
      `Over the last ${CALM_ROWS} rows ${listNames(calm)} had under a third of the volatility that is forecast, as a stock has once a takeover bid pins it, or a bill whose yield has moved. While that lasts, a book that leans on such assets has far less risk than stated. If a bid fails, it has far more.`,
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
