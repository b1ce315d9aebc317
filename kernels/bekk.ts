// BEKK (Engle and Kroner 1995, "Multivariate simultaneous generalized ARCH") over a stretch of days:
// Hₜ₊₁ = Ω + uₜuₜ′ + BHₜB′ with uₜ = Axₜ, and its adjoint Λₜ = Gₜ + B′Λₜ₊₁B, where Gₜ is
// twice the slope of day t's loss by Hₜ. Rows and matrices are padded with zeros to the even size ld.
// `history` holds H for each day and one more, and `terms` each day's log|H| and x′H⁻¹x. ν = 0 means normal.
import { DENSITY_TERMS, densityScratchLength, densitySlopes, LOG_DETERMINANT, QUADRATIC_FORM } from './lib/density';
import { combineRows, entryListLength, listEntries, mirrorPadded, transposePadded } from './lib/padded';
import { at, axpy, dot, mulAdd, put } from './lib/vector';
import { addProduct } from './product';

// The matrices in `sums`, by place: Λ, then the running sums by Ω and by B.
export const BEKK_ADJOINT: i32 = 0;
export const BEKK_BY_INTERCEPT: i32 = 1;
export const BEKK_BY_B: i32 = 2;
export const BEKK_SUMS: i32 = 3;
/** The days whose densities are taken at once. */
export const BEKK_DAYS_AT_ONCE: i32 = 4;
// A day's place in `terms`.
export const BEKK_TERMS: i32 = DENSITY_TERMS;
export const BEKK_LOG_DETERMINANT: i32 = LOG_DETERMINANT;
export const BEKK_QUADRATIC_FORM: i32 = QUADRATIC_FORM;

/** Zeros, BH, its transpose, and B's entries. */
export function bekkAdvanceScratch(ld: i32): i32 {
  return 3 * ld * ld + entryListLength(ld);
}

/** Zeros in B cost nothing. `scratch` was zero before its first use. */
export function bekkAdvance(u: usize, days: i32, n: i32, ld: i32, omega: usize, b: usize, history: usize, scratch: usize): void {
  const size = at(0, ld * ld);
  const zero = scratch, product = zero + size, flipped = product + size, list = flipped + size;
  listEntries(b, ld, 1, n, ld, list);
  for (let t = 0; t < days; t++, history += size, u = at(u, ld)) {
    const next = history + size;
    for (let i = 0; i < n; i++) {
      const ui = v128.load64_splat(at(u, i));
      for (let j = 0; j <= i; j += 2)
        v128.store(at(next, i * ld + j), mulAdd(v128.load(at(omega, i * ld + j)), ui, v128.load(at(u, j))));
    }
    combineRows(list, n, ld, history, zero, product, false);
    transposePadded(product, ld, flipped);
    combineRows(list, n, ld, flipped, next, next, true);
    mirrorPadded(next, ld);
  }
}

/** Zeros, ΛB, B′Λ and the slopes of the days taken at once, B's entries, and the densities' scratch. */
export function bekkAdjointScratch(ld: i32): i32 {
  return (2 + 2 * BEKK_DAYS_AT_ONCE) * ld * ld + entryListLength(ld) + densityScratchLength(ld);
}

/**
 * Adds Λ and ΛBH to the sums, and writes Λₜ₊₁uₜ to `byShock`, from which the slope by A is one product.
 * With `wantedCount` ≥ 0, only the entries of ΛBH that `wanted` lists, as 32-bit integers n·row + column, are computed.
 * `scratch` was zero before its first use.
 */
export function bekkAdjoint(
  x: usize, u: usize, days: i32, n: i32, ld: i32, b: usize, nu: f64,
  wanted: usize, wantedCount: i32, history: usize, sums: usize, byShock: usize, scratch: usize, terms: usize,
): void {
  const size = at(0, ld * ld);
  const zero = scratch, flipped = zero + size, products = flipped + size, slopes = products + <usize>BEKK_DAYS_AT_ONCE * size;
  const list = slopes + <usize>BEKK_DAYS_AT_ONCE * size, rest = at(list, entryListLength(ld));
  const adjoint = sums + <usize>BEKK_ADJOINT * size, byIntercept = sums + <usize>BEKK_BY_INTERCEPT * size, byB = sums + <usize>BEKK_BY_B * size;
  listEntries(b, 1, ld, n, ld, list);
  for (let end = days; end > 0; end -= BEKK_DAYS_AT_ONCE) {
    const first = max(0, end - BEKK_DAYS_AT_ONCE);
    const h = history + <usize>first * size;
    densitySlopes(h, at(x, first * ld), end - first, n, ld, nu, rest, slopes, at(terms, DENSITY_TERMS * first));
    for (let t = end - 1; t >= first; t--) {
      const product = products + <usize>(t - first) * size;
      axpy(1, adjoint, byIntercept, n * ld);
      for (let i = 0; i < n; i++) put(byShock, t * ld + i, dot(at(adjoint, i * ld), at(u, t * ld), n));
      combineRows(list, n, ld, adjoint, zero, product, false);
      transposePadded(product, ld, flipped);
      for (let k = 0; k < wantedCount; k++) {
        const place = load<i32>(wanted + 4 * <usize>k), i = place / n, j = place % n;
        const entry = at(byB, i * ld + j);
        store<f64>(entry, load<f64>(entry) + dot(at(flipped, i * ld), at(history + <usize>t * size, j * ld), ld));
      }
      combineRows(list, n, ld, flipped, slopes + <usize>(t - first) * size, adjoint, true);
      mirrorPadded(adjoint, ld);
    }
    if (wantedCount < 0) addProduct(n, n, (end - first) * ld, 1, products, 1, ld, h, ld, 1, byB, ld, false);
  }
}

/** Zeros, a product, its transpose, and the entries of A and of B. */
export function bekkCarryScratch(ld: i32): i32 {
  return 3 * ld * ld + 2 * entryListLength(ld);
}

/** Prepares `bekkCarry` for A and B, in a `scratch` of zeros. */
export function bekkPrepareCarry(a: usize, b: usize, n: i32, ld: i32, scratch: usize): void {
  const list = at(scratch, 3 * ld * ld);
  listEntries(a, n, 1, n, ld, list);
  listEntries(b, n, 1, n, ld, at(list, entryListLength(ld)));
}

/** out = AXA′ + BXB′ for a symmetric X. */
export function bekkCarry(x: usize, n: i32, ld: i32, scratch: usize, out: usize): void {
  const zero = scratch, product = at(zero, ld * ld), flipped = at(product, ld * ld);
  for (let k = 0; k < 2; k++) {
    const list = at(flipped, ld * ld + k * entryListLength(ld));
    combineRows(list, n, ld, x, zero, product, false);
    transposePadded(product, ld, flipped);
    combineRows(list, n, ld, flipped, k == 0 ? zero : out, out, true);
  }
  mirrorPadded(out, ld);
}
