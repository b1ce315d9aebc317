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

/** `reduce` for y and for the row `stride` bytes below it, which share the loads of x. */
@inline
function reduceTwo(
  out: usize, nextOut: usize, s0: v128, s1: v128, t0: v128, t1: v128,
  x: usize, y: usize, stride: usize, count: i32, scale0: v128, scale1: v128,
): void {
  for (const end = cell(x, count); x < end; x += 32, y += 32) {
    const x0 = v128.load(x), x1 = v128.load(x, 16);
    s0 = f64x2.sub(s0, f64x2.mul(x0, v128.load(y)));
    s1 = f64x2.sub(s1, f64x2.mul(x1, v128.load(y, 16)));
    t0 = f64x2.sub(t0, f64x2.mul(x0, v128.load(y + stride)));
    t1 = f64x2.sub(t1, f64x2.mul(x1, v128.load(y + stride, 16)));
  }
  v128.store(out, f64x2.mul(s0, scale0));
  v128.store(out, f64x2.mul(s1, scale1), 16);
  v128.store(nextOut, f64x2.mul(t0, scale0));
  v128.store(nextOut, f64x2.mul(t1, scale1), 16);
}

/**
 * Cholesky factors in the lower triangle of n × n cells, with 1/Lᵢᵢ on the diagonal.
 * A matrix that is not positive definite leaves NaN or ∞ in its own lane.
 */
export function factorLanes(a: usize, n: i32): void {
  const one = f64x2.splat(1);
  const stride = cell(0, n), end = cell(a, n * n);
  for (let j = 0; j < n; j++) {
    const pivotRow = cell(a, j * n);
    const pivot = cell(pivotRow, j);
    reduce(pivot, v128.load(pivot), v128.load(pivot, 16), pivotRow, pivotRow, j, one, one);
    const inverse0 = f64x2.div(one, f64x2.sqrt(v128.load(pivot)));
    const inverse1 = f64x2.div(one, f64x2.sqrt(v128.load(pivot, 16)));
    v128.store(pivot, inverse0);
    v128.store(pivot, inverse1, 16);
    let row = pivotRow + stride;
    for (; row + stride < end; row += 2 * stride) {
      const p = cell(row, j), q = p + stride;
      reduceTwo(p, q, v128.load(p), v128.load(p, 16), v128.load(q), v128.load(q, 16), pivotRow, row, stride, j, inverse0, inverse1);
    }
    const entry = cell(row, j);
    if (row < end) reduce(entry, v128.load(entry), v128.load(entry, 16), row, pivotRow, j, inverse0, inverse1);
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
  const stride = cell(0, n);
  // U = L′⁻¹, a column at a time. Of two adjacent rows, the upper has one more term.
  for (let i = 1; i < n; i++) {
    const row = cell(a, i * n);
    const pivot0 = v128.load(cell(row, i)), pivot1 = v128.load(cell(row, i), 16);
    let j = 0;
    for (; j + 1 < i; j += 2) {
      const x = cell(row, j), y = cell(a, j * n + j), out = cell(a, j * n + i);
      const first0 = f64x2.sub(zero, f64x2.mul(v128.load(x), v128.load(y)));
      const first1 = f64x2.sub(zero, f64x2.mul(v128.load(x, 16), v128.load(y, 16)));
      reduceTwo(out, out + stride, first0, first1, zero, zero, x + 32, y + 32, stride, i - j - 1, pivot0, pivot1);
    }
    if (j < i) reduce(cell(a, j * n + i), zero, zero, cell(row, j), cell(a, j * n + j), 1, pivot0, pivot1);
  }
  for (let i = 0; i < n; i++) {
    const x = cell(a, i * n + i);
    let out = cell(a, i * n), y = cell(a, i);
    for (; out < x; out += 64, y += 2 * stride) reduceTwo(out, out + 32, zero, zero, zero, zero, x, y, stride, n - i, minusOne, minusOne);
    if (out == x) reduce(out, zero, zero, x, x, n - i, minusOne, minusOne);
  }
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
