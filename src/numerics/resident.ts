// Passes over a matrix that stays in the kernels' memory for a whole workspace scope, which spares a large one its copies.
import type { Matrix } from './matrix.js';
import { kernels, withWorkspace, type Workspace } from './workspace.js';

/** Its entries are to be overwritten. */
export function residentScratch(space: Workspace, rows: number, cols: number): Matrix {
  return { rows, cols, data: space.scratch(rows * cols) };
}

export function residentCopy(space: Workspace, { rows, cols, data }: Matrix): Matrix {
  return { rows, cols, data: space.copy(data) };
}

/** Ax, or A′x. */
export function residentTimes({ rows, cols, data }: Matrix, x: Float64Array, transposed?: 'transposed'): Float64Array {
  return withWorkspace((space) => {
    const result = space.scratch(transposed ? cols : rows);
    const kernel = transposed ? kernels.transposeTimesVector : kernels.timesVector;
    kernel(data.byteOffset, rows, cols, space.copy(x).byteOffset, result.byteOffset);
    return result.slice();
  });
}

export function residentRowSquares({ rows, cols, data }: Matrix): Float64Array {
  return withWorkspace((space) => {
    const result = space.scratch(rows);
    kernels.squaredRowLengths(data.byteOffset, rows, cols, result.byteOffset);
    return result.slice();
  });
}

/** A′A */
export function residentGram({ rows, cols, data }: Matrix): Matrix {
  return withWorkspace((space) => {
    const result = space.zeros(cols * cols);
    kernels.addGram(cols, rows, 1, data.byteOffset, result.byteOffset);
    return { rows: cols, cols, data: result.slice() };
  });
}
