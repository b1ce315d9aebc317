// Entry by entry arithmetic on vectors. As in resident.ts, results lie in the open workspace scope and die with it.
import { addressOf, scratchVector } from './resident.js';
import { kernels, openWorkspace } from './workspace.js';

export function entryProduct(x: Float64Array, y: Float64Array): Float64Array {
  const result = scratchVector(x.length);
  kernels.multiplyEntries(addressOf(x), addressOf(y), x.length, result.byteOffset);
  return result;
}

export function entryQuotient(x: Float64Array, y: Float64Array): Float64Array {
  const result = scratchVector(x.length);
  kernels.divideEntries(addressOf(x), addressOf(y), x.length, result.byteOffset);
  return result;
}

/** αx + βy */
export function linearCombination(alpha: number, x: Float64Array, beta: number, y: Float64Array): Float64Array {
  const result = scratchVector(x.length);
  kernels.combineEntries(alpha, addressOf(x), beta, addressOf(y), x.length, result.byteOffset);
  return result;
}

/** αx + β */
export function scaledEntries(alpha: number, x: Float64Array, beta: number = 0): Float64Array {
  const result = scratchVector(x.length);
  kernels.shiftEntries(alpha, addressOf(x), beta, x.length, result.byteOffset);
  return result;
}

export function constantEntries(length: number, value: number): Float64Array {
  return scaledEntries(0, openWorkspace().zeros(length), value);
}

export function squareRoots(x: Float64Array): Float64Array {
  const result = scratchVector(x.length);
  kernels.rootEntries(addressOf(x), x.length, result.byteOffset);
  return result;
}

/** x within ±factor × bounds. NaN stays NaN. */
export function clipEntries(x: Float64Array, factor: number, bounds: Float64Array): Float64Array {
  const result = scratchVector(x.length);
  kernels.clipEntries(addressOf(x), factor, addressOf(bounds), x.length, result.byteOffset);
  return result;
}

/** x where the mark is not zero, and elsewhere `otherwise` or zero. */
export function whereMarked(marks: Float64Array, x: Float64Array, otherwise: Float64Array = marks): Float64Array {
  const result = scratchVector(x.length);
  kernels.chooseEntries(addressOf(marks), addressOf(x), addressOf(otherwise), x.length, result.byteOffset);
  return result;
}

export const sumEntries = (x: Float64Array): number => kernels.sumEntries(addressOf(x), x.length);

export const sumProducts = (x: Float64Array, y: Float64Array): number =>
  kernels.sumProducts(addressOf(x), addressOf(y), x.length);

export const sumMarkedLogs = (marks: Float64Array, x: Float64Array): number =>
  kernels.sumMarkedLogs(addressOf(marks), addressOf(x), x.length);
