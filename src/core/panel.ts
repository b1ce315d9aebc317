import type { Matrix } from '../numerics/matrix.js';

/** Returns, one row a period and one column an asset. NaN marks a missing value; estimators never see one. */
export interface Panel {
  assets: string[];
  /** Ascending ISO 8601 dates or timestamps, or null for undated rows. */
  dates: string[] | null;
  values: Matrix;
}

export interface Shape {
  rows: number;
  assets: number;
}

/** A row as a message should name it. */
export function rowLabel(dates: readonly string[] | null, row: number): string {
  return dates ? dates[row] : `row ${row + 1}`;
}
