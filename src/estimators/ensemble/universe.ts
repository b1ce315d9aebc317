// State is laid out with one entry or row an asset, and zeros stand for an asset without history.
import { zeros, type Matrix } from '../../numerics/matrix.js';

/** `width` values for each of these positions, and zeros for −1. */
export function selectValues<List extends Float64Array | Float32Array | Int8Array>(
  values: List,
  columns: readonly number[],
  width: number = 1,
): List {
  const result = new (values.constructor as new (length: number) => List)(columns.length * width);
  columns.forEach((j, i) => j >= 0 && result.set(values.subarray(j * width, (j + 1) * width), i * width));
  return result;
}

export function selectRows({ cols, data }: Matrix, columns: readonly number[]): Matrix {
  return { rows: columns.length, cols, data: selectValues(data, columns, cols) };
}

export function withColumn({ rows, cols, data }: Matrix, values: Float64Array): Matrix {
  const result = zeros(rows, cols + 1);
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < cols; k++) result.data[i * (cols + 1) + k] = data[i * cols + k];
    result.data[i * (cols + 1) + cols] = values[i];
  }
  return result;
}
