// What makes one return suspect. Files and live rows are both judged here.
import { quantile, range } from '../numerics/vector.js';
import { returnTypes, type Dataset, type ReturnType, type ReturnTypes, type Typed } from './dataset.js';

/** In robust standard deviations. */
const SPIKE_SIZE = 25;
export const SPLIT_SIZE = 8;
/** Of the median asset, on a day when the whole market moved. */
const CRASH_SIZE = 4;
/** How many assets stand for the market. */
const MARKET_ASSETS = 25;
/** The moves needed to call one a split, and a spike. */
export const FEWEST_MOVES = { split: 5, spike: 20 } as const;
/** So many zero returns in a row are stale prices. */
export const STALE_RUN = 20;
/** New shares for one old. */
const SPLITS = [1.5, 2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 25, 30, 40, 50, 100].flatMap((ratio) =>
  ratio < 2 ? [ratio] : [ratio, 1 / ratio],
);

/** What returns came from, and what each asset's are. */
export interface Provenance {
  kind: Dataset['kind'];
  types: ReturnTypes;
}

export function originOf(kind: Dataset['kind'], typed: Typed, assets: readonly string[]): Provenance {
  return { kind, types: returnTypes(typed, assets) };
}

export interface Move {
  change: number;
  /** The asset's robust standard deviation. */
  spread: number;
}

/** The columns that stand for the market of the assets of one type. */
export function marketColumns(types: ReturnTypes, type: ReturnType | null): number[] {
  const alike = range(types.length).filter((j) => types[j] === type);
  const count = Math.min(alike.length, MARKET_ASSETS);
  return range(count).map((k) => alike[Math.floor((k * alike.length) / count)]);
}

/** Whether a move is large enough to be a split or a spike. */
export function isJump(change: number, spread: number): boolean {
  return Math.abs(change) > SPLIT_SIZE * spread && Math.abs(change) >= Math.min(0.25, SPIKE_SIZE * spread);
}

/** Whether a move takes a price back to where it stood before its `last`, as when a quote is stuck between two ticks. */
export function undoes(change: number, last: number, type: ReturnType | null): boolean {
  const tolerance = 1e-7 * Math.abs(change);
  const [summed, compounded] = [change + last, change + last + change * last];
  return Math.abs(summed) < tolerance || (type !== 'difference' && Math.abs(compounded) < tolerance);
}

/** A move as a log return. Returns of unknown type may be either. */
function logMoves(change: number, type: ReturnType | null): number[] {
  return type === 'log' ? [change] : type === 'simple' ? [Math.log1p(change)] : [change, Math.log1p(change)];
}

/** The round ratio that a move is, give or take an ordinary day. */
function splitRatio(moves: number[], spread: number): number | undefined {
  return SPLITS.find((ratio) =>
    moves.some((move) => Math.abs(move + Math.log(ratio)) < Math.min(ratio === 1.5 ? 0.04 : 0.08, 0.01 + 3 * spread)),
  );
}

/** The median move of the other assets in a row, if it is a crash or a rally; else 0. Those that split then say nothing. */
function marketMove(others: readonly Move[], type: ReturnType | null): number {
  const plain = others.filter(
    ({ change, spread }) => spread > 0 && !Number.isNaN(change) && !splitRatio(logMoves(change, type), spread),
  );
  const median = (of: (move: Move) => number): number => quantile(plain.map(of), 0.5);
  return Math.abs(median(({ change, spread }) => change / spread)) > CRASH_SIZE ? median(({ change }) => change) : 0;
}

/** The split that a move looks like. Unlike a crash it comes in a calm, and is round beside the market's move. */
function splitOf(
  { change, spread }: Move,
  around: number[],
  market: number,
  type: ReturnType | null,
): string | undefined {
  const sizes = around.map(Math.abs);
  if (sizes.filter((size) => size > 3 * spread).length > 1 || sizes.some((size) => size > SPLIT_SIZE * spread))
    return undefined;
  const ratio = splitRatio(
    logMoves(change, type).map((move, k) => move - logMoves(market, type)[k]),
    spread,
  );
  // In a crash, an asset may well fall twice as far as the others.
  if (ratio === undefined || Math.abs(Math.log(ratio)) < 2 * Math.abs(market)) return undefined;
  return ratio === 1.5 ? '3-for-2' : ratio > 1 ? `${ratio}-for-1` : `1-for-${Math.round(1 / ratio)}`;
}

/** `around` holds the asset's neighbouring returns, and `others` the market's other moves in the same row. */
export function judgeJump(
  move: Move,
  around: number[],
  others: readonly Move[],
  type: ReturnType | null,
): { split?: string; spike: boolean } {
  const { change, spread } = move;
  const market = marketMove(others, type);
  return {
    split: spread < 0.1 && type !== 'difference' ? splitOf(move, around, market, type) : undefined,
    spike: Math.min(Math.abs(change), Math.abs(change - market)) >= SPIKE_SIZE * spread,
  };
}
