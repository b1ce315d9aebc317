// Cholesky factor, triangular solves and inverse of row-major matrices.
import { at, axpy, clear, dot, get, highs, lows, mulAdd, put } from './lib/vector';

/** (Σ lanes of a, Σ lanes of b) */
@inline
function sums(a: v128, b: v128): v128 {
  return f64x2.add(lows(a, b), highs(a, b));
}

/** Solves two columns of two rows, given their dot products with the columns before. */
@inline
function finishPair(x: usize, y: usize, first: v128, second: v128, inverse0: v128, link: v128, inverse1: v128): void {
  const rowX = v128.load(x);
  const rowY = v128.load(y);
  const u = f64x2.mul(f64x2.sub(lows(rowX, rowY), first), inverse0);
  const v = f64x2.mul(f64x2.sub(highs(rowX, rowY), mulAdd(second, u, link)), inverse1);
  v128.store(x, lows(u, v));
  v128.store(y, highs(u, v));
}

/** Forward substitution on entries [from, to) of one vector whose earlier entries are zero. */
function forwardOne(l: usize, n: i32, x: usize, from: i32, to: i32): void {
  for (let j = from; j < to; j++)
    put(x, j, (get(x, j) - dot(at(l, j * n + from), at(x, from), j - from)) / get(l, j * n + j));
}

/** What `dotFourByTwo` leaves: q's products with rows 0 and 1, the next row's with those, then both with rows 2 and 3. */
const dots = memory.data(64, 16);

/** The dot products, over an even count, of four adjacent rows from p with two adjacent rows from q. */
@inline
function dotFourByTwo(p: usize, q: usize, stride: usize, count: i32): void {
  let a0 = f64x2.splat(0);
  let a1 = a0, a2 = a0, a3 = a0, b0 = a0, b1 = a0, b2 = a0, b3 = a0;
  for (const end = at(p, count); p < end; p += 16, q += 16) {
    const upper = v128.load(q);
    const lower = v128.load(q + stride);
    let v = v128.load(p);
    a0 = mulAdd(a0, v, upper);
    b0 = mulAdd(b0, v, lower);
    v = v128.load(p + stride);
    a1 = mulAdd(a1, v, upper);
    b1 = mulAdd(b1, v, lower);
    v = v128.load(p + 2 * stride);
    a2 = mulAdd(a2, v, upper);
    b2 = mulAdd(b2, v, lower);
    v = v128.load(p + 3 * stride);
    a3 = mulAdd(a3, v, upper);
    b3 = mulAdd(b3, v, lower);
  }
  v128.store(dots, sums(a0, a1));
  v128.store(dots, sums(b0, b1), 16);
  v128.store(dots, sums(a2, a3), 32);
  v128.store(dots, sums(b2, b3), 48);
}

/** `forwardOne` for four adjacent rows at once, two columns a step. */
function forwardFour(l: usize, n: i32, x: usize, from: i32, to: i32): void {
  const stride = (<usize>n) << 3;
  let j = from;
  for (; j + 2 <= to; j += 2) {
    dotFourByTwo(at(x, from), at(l, j * n + from), stride, j - from);
    const p = at(x, j), q = at(l, j * n + j);
    const inverse0 = f64x2.splat(1 / load<f64>(q));
    const link = v128.load64_splat(q + stride);
    const inverse1 = f64x2.splat(1 / load<f64>(q + stride, 8));
    finishPair(p, p + stride, v128.load(dots), v128.load(dots, 16), inverse0, link, inverse1);
    finishPair(p + 2 * stride, p + 3 * stride, v128.load(dots, 32), v128.load(dots, 48), inverse0, link, inverse1);
  }
  if (j == to) return;
  for (let r = 0; r < 4; r++) {
    const row = at(x, r * n);
    put(row, j, (get(row, j) - dot(at(l, j * n + from), at(row, from), j - from)) / get(l, j * n + j));
  }
}

/**
 * Overwrites the lower triangle of A with L, where A = LL′; the upper triangle is neither read nor written.
 * Returns −1, or the first row whose pivot is not positive.
 */
export function factorCholesky(a: usize, n: i32): i32 {
  for (let first = 0; first < n; first += 4) {
    const whole = first + 4 <= n;
    if (whole) forwardFour(a, n, at(a, first * n), 0, first);
    for (let i = first; i < min(first + 4, n); i++) {
      const row = at(a, i * n);
      for (let j = whole ? first : 0; j < i; j++)
        put(row, j, (get(row, j) - dot(row, at(a, j * n), j)) / get(a, j * n + j));
      const pivot = get(row, i) - dot(row, row, i);
      if (!(pivot > 0 && pivot < Infinity)) return i;
      put(row, i, Math.sqrt(pivot));
    }
  }
  return -1;
}

/** Replaces each of `count` rows x by L⁻¹x. */
export function solveLowerRows(l: usize, n: i32, x: usize, count: i32): void {
  let r = 0;
  for (; r + 4 <= count; r += 4) forwardFour(l, n, at(x, r * n), 0, n);
  for (; r < count; r++) forwardOne(l, n, at(x, r * n), 0, n);
}

/** Replaces each of `count` rows x by L′⁻¹x. */
export function solveUpperRows(l: usize, n: i32, x: usize, count: i32): void {
  for (let r = 0; r < count; r++) {
    const row = at(x, r * n);
    for (let j = n - 1; j >= 0; j--) {
      const value = get(row, j) / get(l, j * n + j);
      put(row, j, value);
      axpy(-value, at(l, j * n), row, j);
    }
  }
}

/** out = UU′ for an upper-triangular U. Tiles are laid from the last row up, so that each has an even depth. */
function multiplyByTranspose(u: usize, n: i32, out: usize): void {
  const stride = (<usize>n) << 3;
  for (let i = n - 4; i >= 0; i -= 4) {
    for (let j = i + 2; j >= 0; j -= 2) {
      dotFourByTwo(at(u, i * n + i), at(u, j * n + i), stride, n - i);
      for (let half = 0; half < 2; half++) {
        const first = v128.load(at(dots, 4 * half)), second = v128.load(at(dots, 4 * half), 16);
        const lower = at(out, (i + 2 * half) * n + j), upper = at(out, j * n + i + 2 * half);
        v128.store(lower, lows(first, second));
        v128.store(lower + stride, highs(first, second));
        v128.store(upper, first);
        v128.store(upper + stride, second);
      }
    }
  }
  // The tiles leave the corner of the first rows and, if n is odd, the first column.
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < (i < (n & 3) ? i + 1 : n & 1); j++) {
      const entry = dot(at(u, i * n + i), at(u, j * n + i), n - i);
      put(out, i * n + j, entry);
      put(out, j * n + i, entry);
    }
  }
}

/** upper = L′⁻¹ */
export function invertFactor(l: usize, n: i32, upper: usize): void {
  clear(upper, n * n);
  for (let i = 0; i < n; i++) put(upper, i * n + i, 1);
  let r = 0;
  for (; r + 4 <= n; r += 4) forwardFour(l, n, at(upper, r * n), r, n);
  for (; r < n; r++) forwardOne(l, n, at(upper, r * n), r, n);
}

/** out = (LL′)⁻¹ = UU′, leaving U = L′⁻¹ in `upper` (n × n). `out` may be `l` itself. */
export function invertFromCholesky(l: usize, n: i32, upper: usize, out: usize): void {
  invertFactor(l, n, upper);
  multiplyByTranspose(upper, n, out);
}
