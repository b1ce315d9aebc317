// The checks of screen.ts for rows that come one at a time, with a check of their unit.
import { quantile, range, selectValues } from '../numerics/vector.js';
import {
  FEWEST_MOVES,
  isJump,
  judgeJump,
  marketColumns,
  STALE_RUN,
  undoes,
  type Move,
  type Provenance,
} from './moves.js';

/** A spread is a moving mean of |r| / √(2/π) over about this many moves, each clipped at three spreads. */
const SPREAD_MOVES = 100;
const CLIP = 3;
const NORMAL_MEAN_SIZE = Math.sqrt(2 / Math.PI);
const KEPT_ROWS = 5;
/** In spreads: a root mean square below the first, or a median above the second, is a hundredfold change of unit. */
const [TINY, HUGE] = [0.03, 30];
/** So many values must agree before the whole of a row is suspect. */
const WITNESSES = 3;

/** Plain data, with an entry for each asset. */
export interface Watch {
  spreads: Float64Array;
  /** The number of returns other than zero. */
  moves: Float64Array;
  /** The present run of returns that are zero or undo the last move, and the longest that the fitted rows saw to its end. */
  zeros: Float64Array;
  usualZeros: Float64Array;
  lastMoves: Float64Array;
  /** The last few returns, newest first. */
  latest: Float64Array;
  /** The number of tiny values in the latest unbroken run of rows. */
  tiny: number;
}

export interface Doubt {
  code:
    | 'spike'
    | 'likely-split'
    | 'stale-prices'
    | 'identical-assets'
    | 'wrong-unit'
    | 'recurring-jumps'
    | 'thin-row'
    | 'wrong-frequency'
    | 'date-gap';
  /** Absent if the whole row is in doubt. */
  column?: number;
  detail?: string;
  /** The return, if it alone is in doubt. */
  value?: number;
}

/** Spreads that are given count as known. */
export function startWatch(assets: number, spreads?: Float64Array): Watch {
  const zeros = (width: number = 1): Float64Array => new Float64Array(assets * width);
  const moves = zeros().fill(spreads ? FEWEST_MOVES.spike : 0);
  return {
    spreads: spreads?.slice() ?? zeros(),
    moves,
    zeros: zeros(),
    usualZeros: zeros(),
    lastMoves: zeros(),
    latest: zeros(KEPT_ROWS),
    tiny: 0,
  };
}

/** For the assets at these positions, with −1 for a new one. */
export function selectWatch(watch: Watch, columns: number[]): Watch {
  const { spreads, moves, zeros, usualZeros, lastMoves, latest, tiny } = watch;
  return {
    spreads: selectValues(spreads, columns),
    moves: selectValues(moves, columns),
    zeros: selectValues(zeros, columns),
    usualZeros: selectValues(usualZeros, columns),
    lastMoves: selectValues(lastMoves, columns),
    latest: selectValues(latest, columns, KEPT_ROWS),
    tiny,
  };
}

function doubtRow(watch: Watch, returns: Float64Array, origin: Provenance, spans?: Uint16Array): Doubt[] {
  const { spreads, moves } = watch;
  const sizes: number[] = [];
  let [still, squares] = [0, 0];
  for (let j = 0; j < returns.length; j++) {
    if (moves[j] < FEWEST_MOVES.spike || Number.isNaN(returns[j])) continue;
    const size = Math.abs(returns[j]) / (spreads[j] * Math.sqrt(spans ? spans[j] : 1));
    if (size === 0) still += Number(watch.usualZeros[j] < WITNESSES);
    else sizes.push(size);
    squares += size * size;
  }
  if (sizes.length === 0) return still >= WITNESSES ? [{ code: 'stale-prices', detail: 'nothing moved' }] : [];
  const typical = Math.sqrt(squares / sizes.length);
  watch.tiny = typical < TINY && origin.kind === 'returns' ? watch.tiny + sizes.length : 0;
  if (watch.tiny >= WITNESSES) return [{ code: 'wrong-unit', detail: 'the moves are far smaller than usual' }];
  const huge = sizes.length >= WITNESSES && typical > HUGE / 2 && quantile(sizes, 0.5) > HUGE;
  return huge ? [{ code: 'wrong-unit', detail: 'the moves are far larger than usual' }] : [];
}

function doubtJump(
  watch: Watch,
  returns: Float64Array,
  column: number,
  origin: Provenance,
  spans?: Uint16Array,
): Doubt[] {
  const moveOf = (j: number): Move => ({ change: returns[j], spread: watch.spreads[j] * Math.sqrt(spans?.[j] ?? 1) });
  const others = marketColumns(origin.types, origin.types[column]).filter((j) => j !== column);
  const around = Array.from(watch.latest.subarray(column * KEPT_ROWS, column * KEPT_ROWS + 3));
  const { split, spike } = judgeJump(moveOf(column), around, others.map(moveOf), origin.types[column]);
  const doubts: Doubt[] = [];
  const value = returns[column];
  if (spike && watch.moves[column] >= FEWEST_MOVES.spike)
    doubts.push({ code: 'spike', column, value, detail: `a return of ${value.toPrecision(3)}` });
  if (split) doubts.push({ code: 'likely-split', column, value, detail: split });
  return doubts;
}

/** Assets whose last few returns have become the same. Those that always were have equal spreads. */
function doubtTwins({ latest, spreads }: Watch): Doubt[] {
  const first = new Map<number, number>();
  return range(spreads.length).flatMap((column): Doubt[] => {
    let checksum = 0;
    for (let k = 0; k < KEPT_ROWS; k++) checksum += (latest[column * KEPT_ROWS + k] || NaN) * Math.sqrt(k + 2);
    const twin = first.get(checksum);
    if (Number.isNaN(checksum)) return [];
    if (twin === undefined) first.set(checksum, column);
    if (twin === undefined || spreads[twin] === spreads[column]) return [];
    return [twin, column].map((j) => ({ code: 'identical-assets', column: j, detail: 'the same returns' }));
  });
}

/** Whether a price has stood still, or between two ticks, for longer than it does. */
export const isFrozen = ({ zeros, usualZeros }: Watch, j: number): boolean =>
  zeros[j] >= Math.max(STALE_RUN, 2 * usualZeros[j]);

/** What is suspect in a row of returns, which the watch then learns from. Of `fitted` rows it also learns what is usual. */
export function inspectRow(
  watch: Watch,
  { returns, spans }: { returns: Float64Array; spans?: Uint16Array },
  origin: Provenance,
  fitted: boolean,
): Doubt[] {
  const { spreads, moves, zeros, usualZeros, lastMoves, latest } = watch;
  const doubts = doubtRow(watch, returns, origin, spans);
  for (let j = 0; j < returns.length; j++)
    if (moves[j] >= FEWEST_MOVES.split && isJump(returns[j], spreads[j] * Math.sqrt(spans ? spans[j] : 1)))
      doubts.push(...doubtJump(watch, returns, j, origin, spans));
  for (let j = 0; j < returns.length; j++) {
    const change = returns[j];
    for (let k = (j + 1) * KEPT_ROWS - 1; k > j * KEPT_ROWS; k--) latest[k] = latest[k - 1];
    latest[j * KEPT_ROWS] = change || 0;
    if (Number.isNaN(change)) continue;
    if (change === 0 || undoes(change, lastMoves[j], origin.types[j])) {
      zeros[j]++;
      if (isFrozen(watch, j)) doubts.push({ code: 'stale-prices', column: j, detail: `stuck for ${zeros[j]} rows` });
    } else {
      if (fitted) usualZeros[j] = Math.max(usualZeros[j], zeros[j]);
      zeros[j] = 0;
    }
    if (change === 0) continue;
    lastMoves[j] = change;
    const size = Math.abs(change) / (NORMAL_MEAN_SIZE * Math.sqrt(spans ? spans[j] : 1));
    const clipped = ++moves[j] > FEWEST_MOVES.split ? Math.min(size, CLIP * spreads[j]) : size;
    spreads[j] += (clipped - spreads[j]) / Math.min(moves[j], SPREAD_MOVES);
  }
  return fitted ? doubts : [...doubts, ...doubtTwins(watch)];
}
