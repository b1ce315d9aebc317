// The kernels work on pairs of entries, so they take rows padded with zeros to an even length.
import { zeros, type Matrix } from '../../numerics/matrix.js';
import type { Workspace } from '../../numerics/workspace.js';

/** The address of a copy as 32-bit integers. */
export function copyIndices(space: Workspace, values: readonly number[]): number {
  const copy = space.integers(values.length);
  copy.set(values);
  return copy.byteOffset;
}

export const paddedSize = (size: number): number => size + (size % 2);

export function writePadded({ rows, cols, data }: Matrix, out: Float64Array): Float64Array {
  const stride = paddedSize(cols);
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) out[i * stride + j] = data[i * cols + j];
  return out;
}

/** factor times a padded square matrix; with `symmetric`, only its lower triangle is read. */
export function readPadded(values: Float64Array, size: number, factor: number, symmetric: boolean): Matrix {
  const stride = paddedSize(size);
  const result = zeros(size);
  for (let i = 0; i < size; i++)
    for (let j = 0; j < size; j++)
      result.data[i * size + j] = factor * values[symmetric && j > i ? j * stride + i : i * stride + j];
  return result;
}
