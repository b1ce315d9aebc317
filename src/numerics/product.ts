import { copyMatrix, type Matrix } from './matrix.js';
import { residentProduct } from './resident.js';
import { kernels, withWorkspace } from './workspace.js';

/** A·B, with either factor transposed on request. */
export function multiply(a: Matrix, b: Matrix, transposed: { a?: boolean; b?: boolean } = {}): Matrix {
  return withWorkspace(() => copyMatrix(residentProduct(a, b, transposed)));
}

/** factor·X′X, exactly symmetric. */
export function gram(x: Matrix, factor: number = 1): Matrix {
  return withWorkspace((space) => {
    const result = space.zeros(x.cols * x.cols);
    kernels.addGram(x.cols, x.rows, factor, space.copy(x.data).byteOffset, result.byteOffset);
    return { rows: x.cols, cols: x.cols, data: result.slice() };
  });
}
