// The caller's own books: constant weights, or what was held date by date.
import { exposuresOf, type Position } from '../position.js';

export interface DatedBook {
  label: string;
  /** Whether its amounts are money, to be revalued in full, or weights, whose profit is w′r. */
  money: boolean;
  /** For each origin, the place in `history` of what is held from it, or −1. */
  standing: Int32Array;
  history: Position[][];
}

/** Constant weights have an entry for each asset of the panel. A model without dynamics states their risk once a fit. */
export type TestedBook = { label: string; weights: Float64Array } | DatedBook;

export const isMoney = (book: TestedBook): book is DatedBook => 'history' in book && book.money;

export const positionsAt = ({ history, standing }: DatedBook, origin: number): Position[] =>
  history[standing[origin]] ?? [];

/** For a book of money, its exposures. */
export function weightsAt(book: TestedBook, origin: number, size: number): Float64Array {
  return 'weights' in book ? book.weights : exposuresOf(positionsAt(book, origin), size);
}

/** The positions as if only these of `size` columns could move, and with their places among them as columns. */
export function positionsAmong(positions: readonly Position[], columns: readonly number[], size: number): Position[] {
  const places = new Int32Array(size).fill(-1);
  columns.forEach((j, k) => (places[j] = k));
  return positions.map(({ column, exposure, curvature, value, rates }) => ({
    ...(places[column] >= 0
      ? { column: places[column], exposure, curvature }
      : { column: -1, exposure: 0, curvature: 0 }),
    value,
    rates: rates.flatMap(({ column: j, power }) => (places[j] < 0 ? [] : [{ column: places[j], power }])),
  }));
}
