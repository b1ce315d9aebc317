// State is laid out with one entry or row an asset, and zeros stand for an asset without history.
import { zeros, type Matrix } from '../../numerics/matrix.js';
import { selectValues } from '../../numerics/vector.js';

/** These positions of a ring of `length` rows, each with a value an asset, and zeros for −1. */
export function selectRing<Ring extends Float32Array | Int8Array>(
  ring: Ring,
  length: number,
  columns: readonly number[],
): Ring {
  const result = new (ring.constructor as new (size: number) => Ring)(columns.length * length);
  const size = ring.length / length;
  for (let t = 0; t < length; t++)
    for (let i = 0; i < columns.length; i++)
      if (columns[i] >= 0) result[t * columns.length + i] = ring[t * size + columns[i]];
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
