// Linear algebra that stays in the kernels' memory, for loops that cannot afford an allocation or a copy at each step.
// Arguments may lie anywhere. Results lie in the open workspace scope and die with it: copy whatever must outlive it.
import { NotPositiveDefiniteError } from './cholesky.js';
import type { Matrix } from './matrix.js';
import { isResident, kernels, openWorkspace, withWorkspace } from './workspace.js';

/** Its entries are to be overwritten. */
export const scratchVector = (length: number): Float64Array => openWorkspace().scratch(length);

export function scratchMatrix(rows: number, cols: number = rows): Matrix {
  return { rows, cols, data: scratchVector(rows * cols) };
}

export function residentCopy({ rows, cols, data }: Matrix): Matrix {
  return { rows, cols, data: openWorkspace().copy(data) };
}

/** The array itself if the kernels can reach it, or else a copy. */
export const resident = (array: Float64Array): Float64Array =>
  isResident(array) ? array : openWorkspace().copy(array);

/** Where a kernel can read it. */
export const addressOf = (array: Float64Array): number => resident(array).byteOffset;

/** Lets a kernel change an array, wherever that lies. */
export function changeInPlace(array: Float64Array, change: (address: number) => void): void {
  const reachable = resident(array);
  change(reachable.byteOffset);
  if (reachable !== array) array.set(reachable);
}

function replaceArrays(owner: object, replace: (array: Float64Array) => Float64Array): void {
  const fields = owner as Record<string, unknown>;
  for (const [key, value] of Object.entries(fields))
    if (value instanceof Float64Array) fields[key] = replace(value);
    else if (typeof value === 'object' && value !== null && !ArrayBuffer.isView(value)) replaceArrays(value, replace);
}

/** Keeps the arrays of some plain data in the kernels' memory during `work`. That spares copies, and changes no result. */
export function whileResident(data: object, work: () => void): void {
  withWorkspace((space) => {
    try {
      replaceArrays(data, (array) => space.copy(array));
      work();
    } finally {
      replaceArrays(data, (array) => array.slice());
    }
  });
}

/** Ax, or A′x. */
export function residentTimes({ rows, cols, data }: Matrix, x: Float64Array, transposed?: 'transposed'): Float64Array {
  const result = scratchVector(transposed ? cols : rows);
  if (transposed) kernels.transposeTimesVector(addressOf(data), rows, cols, addressOf(x), result.byteOffset);
  else kernels.timesVector(addressOf(data), rows, cols, addressOf(x), result.byteOffset);
  return result;
}

/** A·B, with either factor transposed on request. */
export function residentProduct(a: Matrix, b: Matrix, transposed: { a?: boolean; b?: boolean } = {}): Matrix {
  const [rows, depth, aRow, aCol] = transposed.a ? [a.cols, a.rows, 1, a.cols] : [a.rows, a.cols, a.cols, 1];
  const [bDepth, cols, bRow, bCol] = transposed.b ? [b.cols, b.rows, 1, b.cols] : [b.rows, b.cols, b.cols, 1];
  if (depth !== bDepth) throw new RangeError(`Cannot multiply ${rows} × ${depth} by ${bDepth} × ${cols}.`);
  const [left, right] = [addressOf(a.data), addressOf(b.data)];
  const data = openWorkspace().zeros(rows * cols);
  kernels.addProduct(rows, cols, depth, 1, left, aRow, aCol, right, bRow, bCol, data.byteOffset, cols, false);
  return { rows, cols, data };
}

export function residentRowSquares({ rows, cols, data }: Matrix): Float64Array {
  const result = scratchVector(rows);
  kernels.squaredRowLengths(addressOf(data), rows, cols, result.byteOffset);
  return result;
}

/** (SA)′(SA) for S = diag(scales). */
export function residentGram({ rows, cols, data }: Matrix, scales: Float64Array): Matrix {
  const result = scratchMatrix(cols);
  kernels.scaledGram(cols, rows, addressOf(data), addressOf(scales), result.data.byteOffset);
  return result;
}

/** A ← decay·A + weight·xx′ */
export function residentBlendOuter({ cols, data }: Matrix, decay: number, weight: number, x: Float64Array): void {
  changeInPlace(data, (address) => kernels.blendOuter(address, cols, decay, weight, addressOf(x)));
}

/** Overwrites the lower half of a positive definite matrix with its Cholesky factor L, and leaves the upper half. */
export function factorInPlace(matrix: Matrix): Matrix {
  changeInPlace(matrix.data, (address) => {
    const failedAt = kernels.factorCholesky(address, matrix.cols);
    if (failedAt >= 0) throw new NotPositiveDefiniteError(failedAt);
  });
  return matrix;
}

/** Overwrites L with (LL′)⁻¹. */
export function invertInPlace(root: Matrix): Matrix {
  const { cols, data } = root;
  withWorkspace((space) =>
    changeInPlace(data, (address) =>
      kernels.invertFromCholesky(address, cols, space.scratch(cols * cols).byteOffset, address),
    ),
  );
  return root;
}

/** L′⁻¹. Its rows' squared lengths are the diagonal of (LL′)⁻¹. */
export function residentInverseFactor({ cols, data }: Matrix): Matrix {
  const upper = scratchMatrix(cols);
  kernels.invertFactor(addressOf(data), cols, upper.data.byteOffset);
  return upper;
}

/** L⁻¹x (`lower`) or L′⁻¹x (`upper`). */
export function residentSolve({ cols, data }: Matrix, x: Float64Array, side: 'lower' | 'upper'): Float64Array {
  const result = openWorkspace().copy(x);
  if (side === 'lower') kernels.solveLowerRows(addressOf(data), cols, result.byteOffset, 1);
  else kernels.solveUpperRows(addressOf(data), cols, result.byteOffset, 1);
  return result;
}

export function residentDiagonal({ cols, data }: Matrix): Float64Array {
  const result = scratchVector(cols);
  for (let i = 0; i < cols; i++) result[i] = data[i * cols + i];
  return result;
}

export function residentSubmatrix({ cols, data }: Matrix, rows: readonly number[], columns: readonly number[]): Matrix {
  const result = scratchMatrix(rows.length, columns.length);
  const out = result.data;
  for (let i = 0, at = 0; i < rows.length; i++)
    for (let j = 0, row = rows[i] * cols; j < columns.length; j++) out[at++] = data[row + columns[j]];
  return result;
}
