import { expect } from 'vitest';
import { buildMatrix, type Matrix } from '../../src/numerics/matrix.js';
import { gram } from '../../src/numerics/product.js';
import type { Random } from '../../src/numerics/random.js';

export const randomMatrix = (rows: number, cols: number, random: Random) =>
  buildMatrix(rows, cols, () => random.normal());

export const randomCovariance = (size: number, random: Random) =>
  gram(randomMatrix(2 * size + 3, size, random), 1 / size);

type Numbers = Matrix | ArrayLike<number> | number[][];
const flat = (values: Numbers) =>
  'data' in values ? Array.from(values.data) : (Array.from(values as number[]).flat() as number[]);

/** The largest difference, as a share of the largest expected entry. NaN if any entry is. */
export function relativeError(actual: Numbers, expected: Numbers) {
  const [a, e] = [flat(actual), flat(expected)];
  expect(a.length).toBe(e.length);
  const largest = (values: number[]) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return largest(a.map((value, k) => value - e[k])) / (largest(e) || 1);
}

export function expectClose(actual: Numbers, expected: Numbers, tolerance = 1e-10) {
  expect(relativeError(actual, expected)).toBeLessThanOrEqual(tolerance);
}

export function expectWithin(ratio: number, factor: number) {
  expect(ratio).toBeGreaterThan(1 / factor);
  expect(ratio).toBeLessThan(factor);
}
