import type { Matrix } from './matrix.js';
import { kernels, withWorkspace } from './workspace.js';

/** A·B, with either factor transposed on request. */
export function multiply(a: Matrix, b: Matrix, transposed: { a?: boolean; b?: boolean } = {}): Matrix {
  const [rows, depth, aRow, aCol] = transposed.a ? [a.cols, a.rows, 1, a.cols] : [a.rows, a.cols, a.cols, 1];
  const [bDepth, cols, bRow, bCol] = transposed.b ? [b.cols, b.rows, 1, b.cols] : [b.rows, b.cols, b.cols, 1];
  if (depth !== bDepth) throw new RangeError(`Cannot multiply ${rows} × ${depth} by ${bDepth} × ${cols}.`);
  return withWorkspace((space) => {
    const left = space.copy(a.data).byteOffset;
    const right = space.copy(b.data).byteOffset;
    const result = space.zeros(rows * cols);
    kernels.addProduct(rows, cols, depth, 1, left, aRow, aCol, right, bRow, bCol, result.byteOffset, cols, false);
    return { rows, cols, data: result.slice() };
  });
}

/** factor·X′X, exactly symmetric. */
export function gram(x: Matrix, factor: number = 1): Matrix {
  return withWorkspace((space) => {
    const result = space.zeros(x.cols * x.cols);
    kernels.addGram(x.cols, x.rows, factor, space.copy(x.data).byteOffset, result.byteOffset);
    return { rows: x.cols, cols: x.cols, data: result.slice() };
  });
}
