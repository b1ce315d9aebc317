import type { Matrix } from '../numerics/matrix.js';
import type { EventTable } from './calendar/events.js';

/** Returns, one row a period and one column an asset. NaN marks a missing value, which only estimators that take gaps see. */
export interface Panel {
  assets: string[];
  /** Ascending ISO 8601 dates or timestamps, or null for undated rows. */
  dates: string[] | null;
  values: Matrix;
  /** Laid out as `values`: the periods that each return covers, above 1 for a price after missing ones. Default all 1. */
  spans?: Uint16Array;
  /** The assets whose rows are changes of a level, such as a yield, in a unit of their own. */
  differences?: string[];
  /** The returns that are known to be real, however wild. */
  confirmed?: [row: number, column: number][];
  /** Scheduled events, of these rows and of later ones, for estimators that take them. */
  events?: EventTable;
}

/** The spans of row t, if any return of the panel covers several periods. */
export function spansAt({ values, spans }: Pick<Panel, 'values' | 'spans'>, t: number): Uint16Array | undefined {
  return spans?.subarray(t * values.cols, (t + 1) * values.cols);
}

/** The number of returns that each asset has. */
export function countReturns({ rows, cols, data }: Matrix): Int32Array {
  const counts = new Int32Array(cols);
  for (let t = 0; t < rows; t++) for (let j = 0; j < cols; j++) if (!Number.isNaN(data[t * cols + j])) counts[j]++;
  return counts;
}

export interface Shape {
  rows: number;
  assets: number;
}

/** A row as a message should name it. */
export function rowLabel(dates: readonly string[] | null, row: number): string {
  return dates ? dates[row] : `row ${row + 1}`;
}
