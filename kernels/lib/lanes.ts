// Four small matrices at once, one in each SIMD lane: a "cell" is 32 bytes holding the same entry of all four.
import { get, mulAdd } from './vector';

@inline
export function cell(p: usize, i: i32): usize {
  return p + ((<usize>i) << 5);
}

/** out = (start − x·y)·scale, for `count` cells of x and y. */
@inline
function reduce(out: usize, start0: v128, start1: v128, x: usize, y: usize, count: i32, scale0: v128, scale1: v128): void {
  for (const end = cell(x, count); x < end; x += 32, y += 32) {
    start0 = f64x2.sub(start0, f64x2.mul(v128.load(x), v128.load(y)));
    start1 = f64x2.sub(start1, f64x2.mul(v128.load(x, 16), v128.load(y, 16)));
  }
  v128.store(out, f64x2.mul(start0, scale0));
  v128.store(out, f64x2.mul(start1, scale1), 16);
}

/**
 * Cholesky factors in the lower triangle of n × n cells, with 1/Lᵢᵢ on the diagonal.
 * A matrix that is not positive definite leaves NaN or ∞ in its own lane.
 */
export function factorLanes(a: usize, n: i32): void {
  const one = f64x2.splat(1);
  for (let j = 0; j < n; j++) {
    const pivotRow = cell(a, j * n);
    const pivot = cell(pivotRow, j);
    reduce(pivot, v128.load(pivot), v128.load(pivot, 16), pivotRow, pivotRow, j, one, one);
    const inverse0 = f64x2.div(one, f64x2.sqrt(v128.load(pivot)));
    const inverse1 = f64x2.div(one, f64x2.sqrt(v128.load(pivot, 16)));
    v128.store(pivot, inverse0);
    v128.store(pivot, inverse1, 16);
    for (let i = j + 1; i < n; i++) {
      const row = cell(a, i * n);
      const entry = cell(row, j);
      reduce(entry, v128.load(entry), v128.load(entry, 16), row, pivotRow, j, inverse0, inverse1);
    }
  }
}

/** x ← L⁻¹x for n cells, after `factorLanes`. */
export function solveLanes(a: usize, n: i32, x: usize): void {
  for (let i = 0; i < n; i++) {
    const row = cell(a, i * n);
    const entry = cell(x, i);
    reduce(entry, v128.load(entry), v128.load(entry, 16), row, x, i, v128.load(cell(row, i)), v128.load(cell(row, i), 16));
  }
}

/** x ← L′⁻¹x for n cells, after `factorLanes`. */
export function solveTransposedLanes(a: usize, n: i32, x: usize): void {
  for (let i = n - 1; i >= 0; i--) {
    const row = cell(a, i * n);
    const x0 = f64x2.mul(v128.load(cell(x, i)), v128.load(cell(row, i)));
    const x1 = f64x2.mul(v128.load(cell(x, i), 16), v128.load(cell(row, i), 16));
    v128.store(cell(x, i), x0);
    v128.store(cell(x, i), x1, 16);
    const minus0 = f64x2.neg(x0);
    const minus1 = f64x2.neg(x1);
    for (let j = 0; j < i; j++) {
      v128.store(cell(x, j), mulAdd(v128.load(cell(x, j)), minus0, v128.load(cell(row, j))));
      v128.store(cell(x, j), mulAdd(v128.load(cell(x, j), 16), minus1, v128.load(cell(row, j), 16)), 16);
    }
  }
}

/** Turns the output of `factorLanes` into the inverse, in the lower triangle. The upper triangle is scratch. */
export function invertLanes(a: usize, n: i32): void {
  const zero = f64x2.splat(0);
  const minusOne = f64x2.splat(-1);
  // U = L′⁻¹, one superdiagonal at a time, so that consecutive loops have the same length.
  for (let gap = 1; gap < n; gap++) {
    for (let j = 0; j + gap < n; j++) {
      const i = j + gap;
      const pivot = cell(a, i * n + i);
      reduce(cell(a, j * n + i), zero, zero, cell(a, i * n + j), cell(a, j * n + j), gap, v128.load(pivot), v128.load(pivot, 16));
    }
  }
  for (let i = 0; i < n; i++)
    for (let j = 0; j <= i; j++)
      reduce(cell(a, i * n + j), zero, zero, cell(a, i * n + i), cell(a, j * n + i), n - i, minusOne, minusOne);
}

/** log|A| of one lane, after `factorLanes`. */
export function logDeterminantOfLane(a: usize, n: i32, lane: i32): f64 {
  let total = 0.0, product = 1.0;
  for (let i = 0; i < n; i++) {
    product *= get(cell(a, i * n + i), lane);
    if (product > 1e150 || product < 1e-150 || i == n - 1) {
      total -= 2 * Math.log(product);
      product = 1;
    }
  }
  return total;
}
