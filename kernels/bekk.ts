// BEKK (Engle and Kroner 1995, "Multivariate simultaneous generalized ARCH") over a stretch of days:
// Hₜ₊₁ = Ω + uₜuₜ′ + BHₜB′ with uₜ = Axₜ, and its adjoint Λₜ = Gₜ + B′Λₜ₊₁B, where Gₜ is
// twice the slope of day t's loss by Hₜ. Rows and matrices are padded with zeros to the even size ld.
// `history` holds H for each day and one more, and `terms` each day's log|H| and x′H⁻¹x. ν = 0 means normal.
import { densityScratchLength, densitySlopes } from './lib/density';
import { combineRows, entryListLength, listEntries, mirrorPadded, transposePadded } from './lib/padded';
import { at, axpy, dot, mulAdd, put } from './lib/vector';
import { addProduct } from './product';

// The matrices in `sums`, by place: Λ, then the running sums by Ω, by A and by B.
const BEKK_ADJOINT: i32 = 0;
export const BEKK_BY_INTERCEPT: i32 = 1;
export const BEKK_BY_A: i32 = 2;
export const BEKK_BY_B: i32 = 3;
export const BEKK_SUMS: i32 = 4;
/** The days whose densities are taken at once. */
const GROUP = 4;

/** With diagonal A and B each entry runs alone, with α = aa′ and β = bb′. Only lower triangles are kept. */
export function bekkAdvanceDiagonal(x: usize, days: i32, n: i32, ld: i32, omega: usize, alpha: usize, beta: usize, history: usize): void {
  const size = at(0, ld * ld);
  for (let t = 0; t < days; t++, history += size, x = at(x, ld)) {
    for (let i = 0; i < n; i++) {
      const xi = v128.load64_splat(at(x, i));
      let k = at(0, i * ld);
      for (let xj = x, end = at(x, i); xj <= end; xj += 16, k += 16) {
        const fresh = mulAdd(v128.load(omega + k), v128.load(alpha + k), f64x2.mul(xi, v128.load(xj)));
        v128.store(history + size + k, mulAdd(fresh, v128.load(beta + k), v128.load(history + k)));
      }
    }
  }
}

/** A group's slopes, then the densities' scratch. */
export function bekkAdjointDiagonalScratch(ld: i32): i32 {
  return GROUP * ld * ld + densityScratchLength(ld);
}

/** Adds Λ, Λ∘xx′ and Λ∘H to the sums, last day first. */
export function bekkAdjointDiagonal(
  x: usize, days: i32, n: i32, ld: i32, beta: usize, nu: f64,
  history: usize, sums: usize, scratch: usize, terms: usize,
): void {
  const size = at(0, ld * ld);
  const adjoint = sums + <usize>BEKK_ADJOINT * size, byIntercept = sums + <usize>BEKK_BY_INTERCEPT * size;
  const byA = sums + <usize>BEKK_BY_A * size, byB = sums + <usize>BEKK_BY_B * size;
  for (let end = days; end > 0; end -= GROUP) {
    const first = max(0, end - GROUP);
    densitySlopes(history + <usize>first * size, at(x, first * ld), end - first, n, ld, nu, scratch + <usize>GROUP * size, scratch, at(terms, 2 * first));
    for (let t = end - 1; t >= first; t--) {
      const row = at(x, t * ld);
      const h = history + <usize>t * size;
      const slope = scratch + <usize>(t - first) * size;
      for (let i = 0; i < n; i++) {
        const xi = v128.load64_splat(at(row, i));
        let k = at(0, i * ld);
        for (let xj = row, last = at(row, i); xj <= last; xj += 16, k += 16) {
          const later = v128.load(adjoint + k);
          v128.store(adjoint + k, mulAdd(v128.load(slope + k), v128.load(beta + k), later));
          v128.store(byIntercept + k, f64x2.add(v128.load(byIntercept + k), later));
          v128.store(byA + k, mulAdd(v128.load(byA + k), later, f64x2.mul(xi, v128.load(xj))));
          v128.store(byB + k, mulAdd(v128.load(byB + k), later, v128.load(h + k)));
        }
      }
    }
  }
}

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

/** Zeros, ΛB, a group's B′Λ and slopes, B's entries, and the densities' scratch. */
export function bekkAdjointScratch(ld: i32): i32 {
  return (2 + 2 * GROUP) * ld * ld + entryListLength(ld) + densityScratchLength(ld);
}

/**
 * Adds Λ and ΛBH to the sums, and writes Λₜ₊₁uₜ to `pulls`, from which the slope by A is one product.
 * With `wantedCount` ≥ 0, only the entries of ΛBH that `wanted` lists as (row, column) are computed.
 * `scratch` was zero before its first use.
 */
export function bekkAdjoint(
  x: usize, u: usize, days: i32, n: i32, ld: i32, b: usize, nu: f64,
  wanted: usize, wantedCount: i32, history: usize, sums: usize, pulls: usize, scratch: usize, terms: usize,
): void {
  const size = at(0, ld * ld);
  const zero = scratch, flipped = zero + size, products = flipped + size, slopes = products + <usize>GROUP * size;
  const list = slopes + <usize>GROUP * size, rest = at(list, entryListLength(ld));
  const adjoint = sums + <usize>BEKK_ADJOINT * size, byIntercept = sums + <usize>BEKK_BY_INTERCEPT * size, byB = sums + <usize>BEKK_BY_B * size;
  listEntries(b, 1, ld, n, ld, list);
  for (let end = days; end > 0; end -= GROUP) {
    const first = max(0, end - GROUP);
    const h = history + <usize>first * size;
    densitySlopes(h, at(x, first * ld), end - first, n, ld, nu, rest, slopes, at(terms, 2 * first));
    for (let t = end - 1; t >= first; t--) {
      const product = products + <usize>(t - first) * size;
      axpy(1, adjoint, byIntercept, n * ld);
      for (let i = 0; i < n; i++) put(pulls, t * ld + i, dot(at(adjoint, i * ld), at(u, t * ld), n));
      combineRows(list, n, ld, adjoint, zero, product, false);
      transposePadded(product, ld, flipped);
      for (let k = 0; k < wantedCount; k++) {
        const i = load<i32>(at(wanted, k)), j = load<i32>(at(wanted, k), 4);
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
