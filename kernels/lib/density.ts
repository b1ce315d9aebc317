// The terms of a normal or Student-t log density, and its slope by the covariance, for up to four days at once.
import { factorCholesky, invertFromCholesky, solveLowerRows, solveUpperRows } from '../cholesky';
import { cell, factorLanes, invertLanes, logDeterminantOfLane, solveLanes, solveTransposedLanes } from './lanes';
import { at, dot, get, highs, lows, mulAdd, put } from './vector';

/** Beyond this, four matrices outgrow the first-level cache and the blocked routines are faster. */
const WIDEST_IN_LANES = 44;
// A day's place in `terms`: log|H| and x′H⁻¹x.
export const LOG_DETERMINANT: i32 = 0, QUADRATIC_FORM: i32 = 1, DENSITY_TERMS: i32 = 2;
const weights = memory.data(32, 16);

@inline
function shockWeight(n: i32, nu: f64, form: f64): f64 {
  return nu == 0 ? 1 : (nu + n) / (nu - 2 + form);
}

function inLanes(h: usize, x: usize, count: i32, n: i32, ld: i32, nu: f64, scratch: usize, slopes: usize, terms: usize): void {
  const size = ld * ld;
  const v = cell(scratch, n * n + 1);
  for (let day = 0; day < 4; day += 2) {
    const first = at(h, min(day, count - 1) * size);
    const second = at(h, min(day + 1, count - 1) * size);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j += 2) {
        const p = v128.load(at(first, i * ld + j));
        const q = v128.load(at(second, i * ld + j));
        const to = at(cell(scratch, i * n + j), day);
        v128.store(to, lows(p, q));
        v128.store(to, highs(p, q), 32);
      }
    }
  }
  for (let day = 0; day < 4; day++) for (let i = 0; i < n; i++) put(v, 4 * i + day, get(x, min(day, count - 1) * ld + i));
  factorLanes(scratch, n);
  solveLanes(scratch, n, v);
  for (let day = 0; day < count; day++) {
    let form = 0.0;
    for (let i = 0; i < n; i++) form += get(v, 4 * i + day) * get(v, 4 * i + day);
    put(terms, DENSITY_TERMS * day + LOG_DETERMINANT, logDeterminantOfLane(scratch, n, day));
    put(terms, DENSITY_TERMS * day + QUADRATIC_FORM, form);
    put(weights, day, shockWeight(n, nu, form));
  }
  solveTransposedLanes(scratch, n, v);
  invertLanes(scratch, n);
  for (let day = 0; day < count; day += 2) {
    const weight = v128.load(at(weights, day));
    for (let i = 0; i < n; i++) {
      const vi = f64x2.mul(weight, v128.load(at(cell(v, i), day)));
      for (let j = 0; j <= i; j += 2) {
        const from = at(cell(scratch, i * n + j), day);
        const vj = at(cell(v, j), day);
        const p = f64x2.sub(v128.load(from), f64x2.mul(vi, v128.load(vj)));
        const q = f64x2.sub(v128.load(from, 32), f64x2.mul(vi, v128.load(vj, 32)));
        const to = at(slopes, day * size + i * ld + j);
        v128.store(to, lows(p, q));
        v128.store(at(to, size), highs(p, q));
      }
    }
  }
}

function oneDay(h: usize, x: usize, n: i32, ld: i32, nu: f64, scratch: usize, slope: usize, terms: usize): void {
  const v = at(scratch, 2 * n * n);
  // Rows are copied in pairs of entries, which is faster than memory.copy. An entry past the diagonal does no harm.
  for (let i = 0; i < n; i++) for (let j = 0; j <= i; j += 2) v128.store(at(scratch, i * n + j), v128.load(at(h, i * ld + j)));
  memory.copy(v, x, at(0, n));
  let logDeterminant = factorCholesky(scratch, n) < 0 ? 0.0 : NaN;
  for (let i = 0; i < n; i++) logDeterminant += 2 * Math.log(get(scratch, i * n + i));
  solveLowerRows(scratch, n, v, 1);
  const form = dot(v, v, n);
  put(terms, LOG_DETERMINANT, logDeterminant);
  put(terms, QUADRATIC_FORM, form);
  solveUpperRows(scratch, n, v, 1);
  invertFromCholesky(scratch, n, at(scratch, n * n), scratch);
  for (let i = 0; i < n; i++) {
    const vi = f64x2.splat(-shockWeight(n, nu, form) * get(v, i));
    for (let j = 0; j <= i; j += 2) v128.store(at(slope, i * ld + j), mulAdd(v128.load(at(scratch, i * n + j)), vi, v128.load(at(v, j))));
  }
}

export function densityScratchLength(n: i32): i32 {
  return 4 * (n * n + n + 2);
}

/**
 * Writes (log|H|, x′H⁻¹x) to `terms`, and H⁻¹ − w·H⁻¹xx′H⁻¹, twice the loss's slope, to the lower triangles of `slopes`.
 * ν = 0 means normal. `slopes` holds four matrices.
 */
export function densitySlopes(h: usize, x: usize, count: i32, n: i32, ld: i32, nu: f64, scratch: usize, slopes: usize, terms: usize): void {
  if (n <= WIDEST_IN_LANES) inLanes(h, x, count, n, ld, nu, scratch, slopes, terms);
  else
    for (let day = 0; day < count; day++)
      oneDay(at(h, day * ld * ld), at(x, day * ld), n, ld, nu, scratch, at(slopes, day * ld * ld), at(terms, DENSITY_TERMS * day));
}
