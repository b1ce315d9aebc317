// Two kinds of asset whose books the filter is known to overstate.
import { listNames, type Warning } from '../../core/errors.js';
import { withWorkspace } from '../../numerics/workspace.js';
import { agesOf } from './availability.js';
import { WIDE, type FilterState } from './filter.js';
import { NEXT } from './horizon.js';
import { rowsOf } from './recent.js';
import { predictorsAt, specificVariances } from './specific.js';

/** By chance, about one asset in 20,000 is that calm if returns are a Student-t of four degrees of freedom. */
const [CALM_ROWS, FEWEST_CALM_ROWS, CALM_SHARE] = [20, 18, 1 / 3];
/** A single stock seldom has less of its variance to itself. */
const INDEX_SHARE = 0.05;
const FEWEST_IN_BASKET = 10;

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

function indices(state: FilterState, variances: Float64Array, columns: readonly number[]): number[] {
  if (variances.length <= WIDE || columns.length <= FEWEST_IN_BASKET) return [];
  const { specific } = state.factors;
  const own = specificVariances(specific, predictorsAt(specific, NEXT), agesOf(state.attendance));
  return columns.filter((j) => own[j] < INDEX_SHARE * variances[j]);
}

export function doubts(
  state: FilterState,
  variances: Float64Array,
  names: readonly string[],
  columns: readonly number[],
): Warning[] {
  const [calm, wide] = withWorkspace(() =>
    [becalmed, indices].map((find) => find(state, variances, columns).map((j) => names[j])),
  );
  return [
    {
      code: 'volatility-collapsed',
      message: `Over the last ${CALM_ROWS} rows ${listNames(calm)} had under a third of the volatility that is forecast, as a stock has once a takeover bid pins it. While that lasts, a book that leans on such assets has far less risk than stated. If a bid fails, it has far more.`,
      assets: calm,
    },
    {
      code: 'index-hedge-overstated',
      message: `The other assets explain nearly all of ${listNames(wide)}, as they would an index. Among more than ${WIDE} assets its members are not sought, so a basket of them hedged with it may have far less risk than stated. Fit the basket and the index on their own, with data.assets.`,
      assets: wide,
    },
  ].filter(({ assets }) => assets.length > 0);
}
