// Which assets a backtest knows, and may hold, at each origin. An origin is the number of rows known at a forecast.
import type { Matrix } from '../../numerics/matrix.js';
import { range } from '../../numerics/vector.js';

/** Rows of the panel, one for each asset. */
export interface Listings {
  /** The origin from which it has the history to be held, or one past all if it never has. */
  seasoned: Int32Array;
  /** The row of its last return, or −1. */
  last: Int32Array;
}

export function findListings({ rows, cols, data }: Matrix, minHistory: number): Listings {
  const counts = new Int32Array(cols);
  const listings = { seasoned: new Int32Array(cols).fill(rows + 1), last: new Int32Array(cols).fill(-1) };
  for (let t = 0; t < rows; t++)
    for (let j = 0; j < cols; j++) {
      if (Number.isNaN(data[t * cols + j])) continue;
      if (++counts[j] === minHistory) listings.seasoned[j] = t + 1;
      listings.last[j] = t;
    }
  return listings;
}

/**
 * The assets with enough history that have not stopped. One that stops is still held into its first day without a
 * price. All that this takes from later rows is whether an asset that lacks a price already is halted or delisted,
 * which its exchange would have said.
 */
export function universeAt({ seasoned, last }: Listings, origin: number): number[] {
  return range(last.length).filter((j) => seasoned[j] <= origin && last[j] >= origin - 1);
}

/** Where each of `wanted` stands in `columns`, which holds them all. Both ascend. */
export function positionsIn(columns: readonly number[], wanted: readonly number[]): number[] {
  let position = 0;
  return wanted.map((column) => {
    while (columns[position] < column) position++;
    return position;
  });
}
