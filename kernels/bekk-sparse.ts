// The recursion and adjoint of bekk.ts for B = diag(b) + E, where E has few entries: `count` edges, each with a row in
// `receivers`, a column in `senders` (both 32-bit integers) and a value in `weights`. Then BHB′ is bb′∘H, in which each
// entry runs alone, plus O(n) terms for each edge. Only lower triangles are kept.
import { BEKK_ADJOINT, BEKK_BY_B, BEKK_BY_INTERCEPT, BEKK_DAYS_AT_ONCE } from './bekk';
import { DENSITY_TERMS, densityScratchLength, densitySlopes } from './lib/density';
import { at, get, laneSum, mulAdd, put } from './lib/vector';

@inline
function indexAt(indices: usize, k: i32): i32 {
  return load<i32>(indices + 4 * <usize>k);
}

@inline
function add(p: usize, i: i32, value: f64): void {
  put(p, i, get(p, i) + value);
}

/** Copies the listed rows of a symmetric matrix, whole, from its lower triangle. */
function copyRows(x: usize, n: i32, ld: i32, indices: usize, count: i32, out: usize): void {
  for (let e = 0; e < count; e++, out = at(out, ld)) {
    const i = indexAt(indices, e);
    for (let k = 0; k <= i; k++) put(out, k, get(x, i * ld + k));
    for (let k = i + 1; k < n; k++) put(out, k, get(x, k * ld + i));
  }
}

/** Adds BXB′ − bb′∘X to `out`, given the senders' rows of X. */
function addEdgeTerms(rows: usize, n: i32, ld: i32, b: usize, receivers: usize, senders: usize, weights: usize, count: i32, out: usize): void {
  for (let e = 0; e < count; e++, rows = at(rows, ld)) {
    const i = indexAt(receivers, e), weight = get(weights, e);
    for (let k = 0; k <= i; k++) add(out, i * ld + k, weight * get(b, k) * get(rows, k));
    for (let k = i; k < n; k++) add(out, k * ld + i, weight * get(b, k) * get(rows, k));
    for (let f = 0; f < count; f++) {
      const k = indexAt(receivers, f);
      if (k <= i) add(out, i * ld + k, weight * get(weights, f) * get(rows, indexAt(senders, f)));
    }
  }
}

/** For each edge a row of H and one of Λ, then the slopes of the days taken at once, and the densities' scratch. */
export function bekkSparseScratch(ld: i32, count: i32): i32 {
  return 2 * count * ld + BEKK_DAYS_AT_ONCE * ld * ld + densityScratchLength(ld);
}

/** Without `keep`, each day's H replaces the one before, at the start of `history`. */
export function bekkAdvanceSparse(
  u: usize, days: i32, n: i32, ld: i32, omega: usize, b: usize, receivers: usize, senders: usize, weights: usize, count: i32,
  keep: bool, history: usize, scratch: usize,
): void {
  const step = keep ? at(0, ld * ld) : 0;
  for (let t = 0; t < days; t++, history += step, u = at(u, ld)) {
    const next = history + step;
    copyRows(history, n, ld, senders, count, scratch);
    for (let i = 0; i < n; i++) {
      const ui = v128.load64_splat(at(u, i)), bi = v128.load64_splat(at(b, i));
      for (let j: usize = 0, k = at(0, i * ld), last = at(0, i); j <= last; j += 16, k += 16) {
        const fresh = mulAdd(v128.load(omega + k), ui, v128.load(u + j));
        v128.store(next + k, mulAdd(fresh, f64x2.mul(bi, v128.load(b + j)), v128.load(history + k)));
      }
    }
    addEdgeTerms(scratch, n, ld, b, receivers, senders, weights, count, next);
  }
}

/** Adds the edges' entries of ΛBH to `byEdge`, and what they contribute to its diagonal to `byDiagonal`. */
function addEdgeSlopes(
  adjointRows: usize, covarianceRows: usize, n: i32, ld: i32, b: usize, receivers: usize, senders: usize, weights: usize, count: i32,
  byEdge: usize, byDiagonal: usize,
): void {
  for (let e = 0; e < count; e++) {
    const adjoint = at(adjointRows, e * ld), covariance = at(covarianceRows, e * ld);
    let slope = 0.0;
    for (let k = 0; k < n; k++) {
      const product = get(adjoint, k) * get(covariance, k);
      slope += get(b, k) * product;
      add(byDiagonal, k, get(weights, e) * product);
    }
    for (let f = 0; f < count; f++) slope += get(weights, f) * get(adjoint, indexAt(receivers, f)) * get(covariance, indexAt(senders, f));
    add(byEdge, e, slope);
  }
}

/** Adds Λ and Λ∘H to the sums and the edges' parts to theirs, and writes Λₜ₊₁uₜ to `byShock`, last day first. */
export function bekkAdjointSparse(
  x: usize, u: usize, days: i32, n: i32, ld: i32, b: usize, receivers: usize, senders: usize, weights: usize, count: i32, nu: f64,
  history: usize, sums: usize, byShock: usize, byEdge: usize, byDiagonal: usize, scratch: usize, terms: usize,
): void {
  const size = ld * ld;
  const adjoint = at(sums, BEKK_ADJOINT * size), byIntercept = at(sums, BEKK_BY_INTERCEPT * size), byB = at(sums, BEKK_BY_B * size);
  const covarianceRows = scratch, adjointRows = at(scratch, count * ld), slopes = at(adjointRows, count * ld);
  for (let end = days; end > 0; end -= BEKK_DAYS_AT_ONCE) {
    const first = max(0, end - BEKK_DAYS_AT_ONCE);
    densitySlopes(at(history, first * size), at(x, first * ld), end - first, n, ld, nu, at(slopes, BEKK_DAYS_AT_ONCE * size), slopes, at(terms, DENSITY_TERMS * first));
    for (let t = end - 1; t >= first; t--) {
      const shock = at(u, t * ld), product = at(byShock, t * ld), h = at(history, t * size), slope = at(slopes, (t - first) * size);
      copyRows(h, n, ld, senders, count, covarianceRows);
      copyRows(adjoint, n, ld, receivers, count, adjointRows);
      addEdgeSlopes(adjointRows, covarianceRows, n, ld, b, receivers, senders, weights, count, byEdge, byDiagonal);
      // An even row's last pair reaches past the diagonal, and must add nothing to Λu.
      for (let i = 0; i < n; i += 2) put(adjoint, i * ld + i + 1, 0);
      for (let i = 0; i < n; i++) {
        const ui = v128.load64_splat(at(shock, i)), bi = v128.load64_splat(at(b, i));
        let total = f64x2.splat(0);
        for (let j: usize = 0, k = at(0, i * ld), last = at(0, i); j <= last; j += 16, k += 16) {
          const later = v128.load(adjoint + k);
          v128.store(adjoint + k, mulAdd(v128.load(slope + k), f64x2.mul(bi, v128.load(b + j)), later));
          v128.store(byIntercept + k, f64x2.add(v128.load(byIntercept + k), later));
          v128.store(byB + k, mulAdd(v128.load(byB + k), later, v128.load(h + k)));
          v128.store(product + j, mulAdd(v128.load(product + j), later, ui));
          total = mulAdd(total, later, v128.load(shock + j));
        }
        // Later rows add the rest of this entry.
        put(product, i, laneSum(total));
      }
      addEdgeTerms(adjointRows, n, ld, b, senders, receivers, weights, count, adjoint);
    }
  }
}
