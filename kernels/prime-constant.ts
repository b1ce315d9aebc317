// The Monte Carlo integral of Atay-Kayis and Massam (2005) on one prime component, for many draws at once.
import { factorCholesky, solveLowerRows, solveUpperRows } from './cholesky';
import { addRows, getIndex, putIndex } from './lib/rows';
import { at, axpy, clear, dot, get, mulAdd, put } from './lib/vector';

/** Factors the block of D (n × n) on `count` members. False if it is singular. */
function factorBlock(scatter: usize, n: i32, members: usize, count: i32, factor: usize): bool {
  for (let a = 0; a < count; a++)
    for (let b = 0; b <= a; b++) put(factor, a * count + b, get(scatter, getIndex(members, a) * n + getIndex(members, b)));
  return factorCholesky(factor, count) < 0;
}

/** The numbers of work space that `completeScatter` needs. */
export function completionWorkLength(n: i32): i32 {
  return n * (n + 3);
}

/**
 * Moves the entries of D off the graph towards where D⁻¹ is zero, by regressing each vertex on its neighbours, until
 * none moves by `tolerance` residual deviations. D stays positive definite. `adjacency` has one row of bits for each
 * vertex, and `members` room for n integers.
 */
export function completeScatter(scatter: usize, n: i32, adjacency: usize, tolerance: f64, sweeps: i32, members: usize, work: usize): void {
  const words = (n + 31) >> 5;
  const slopes = at(work, n * n), known = at(slopes, n), fitted = at(known, n);
  for (let moved = true; moved && sweeps > 0; sweeps--) {
    moved = false;
    for (let i = 0; i < n; i++) {
      const row = at(scatter, i * n);
      let count = 0;
      for (let j = 0; j < n; j++) {
        if ((getIndex(adjacency, i * words + (j >> 5)) & (1 << j)) == 0) continue;
        put(known, count, get(row, j));
        put(slopes, count, get(row, j));
        putIndex(members, count++, j);
      }
      if (count == n - 1 || !factorBlock(scatter, n, members, count, work)) continue;
      solveLowerRows(work, count, slopes, 1);
      solveUpperRows(work, count, slopes, 1);
      clear(fitted, n);
      addRows(scatter, n, members, slopes, count, fitted, n);
      const allowed = tolerance * tolerance * (get(row, i) - dot(slopes, known, count));
      for (let j = 0; j < n; j++) {
        if (j == i || (getIndex(adjacency, i * words + (j >> 5)) & (1 << j)) != 0) continue;
        const change = get(fitted, j) - get(row, j);
        if (change * change > allowed * get(scatter, j * n + j)) moved = true;
        put(row, j, get(fitted, j));
        put(scatter, j * n + i, get(fitted, j));
      }
    }
  }
}

/** The numbers of work space that `weighPrimeDraws` needs. */
export function primeWorkLength(n: i32, draws: i32): i32 {
  return n * (n + 2 * draws);
}

/**
 * Sets `squares` to Σψ² over the fill-in edges for an even number of draws, and returns the part of log C_b that
 * depends on D, or NaN if D is singular. `program` describes each row of Φ, children first, by its numbers of members,
 * of parents by an edge, of its first fill-in edge and of triples fed, then lists the members and the triples. `noise`
 * has each row's normals and then its χ. `crossings` holds draws × fills zeros.
 */
export function weighPrimeDraws(
  scatter: usize, n: i32, freedom: f64, program: usize, draws: i32,
  noise: usize, crossings: usize, squares: usize, work: usize,
): f64 {
  const values = at(work, n * n), sums = at(values, n * draws);
  const bytes = (<usize>draws) << 3;
  let constant = 0.0;
  clear(squares, draws);
  for (let r = 0; r < n; r++) {
    const count = getIndex(program, 0), free = getIndex(program, 1), firstFill = getIndex(program, 2), fed = getIndex(program, 3);
    const last = count - 1;
    const feeds = program + 4 * (4 + count);
    if (!factorBlock(scatter, n, program + 16, count, work)) return NaN;
    constant -= (freedom + free) * Math.log(get(work, last * count + last));
    for (let k = 0; k < free; k++) constant -= Math.log(get(work, k * count + k));
    // A row that feeds no fill-in edge needs only its own.
    const lowest = fed > 0 ? 0 : free;
    const own = at(values, last * draws);
    clear(at(sums, lowest * draws), (count - lowest) * draws);
    for (let k = last; k >= lowest; k--) {
      const value = at(values, k * draws), sum = at(sums, k * draws);
      const pivot = f64x2.splat(get(work, k * count + k));
      if (k < free || k == last) {
        const source = at(noise, min(k, free) * draws);
        const inverse = f64x2.div(f64x2.splat(1), pivot);
        for (let d: usize = 0; d < bytes; d += 16) v128.store(value + d, f64x2.mul(f64x2.sub(v128.load(source + d), v128.load(sum + d)), inverse));
      } else {
        const crossing = at(crossings, (firstFill + k - free) * draws);
        for (let d: usize = 0; d < bytes; d += 16) {
          const entry = f64x2.neg(f64x2.div(v128.load(crossing + d), v128.load(own + d)));
          const psi = mulAdd(v128.load(sum + d), pivot, entry);
          v128.store(value + d, entry);
          v128.store(squares + d, mulAdd(v128.load(squares + d), psi, psi));
        }
      }
      for (let m = lowest; m < k; m++) if (get(work, k * count + m) != 0) axpy(get(work, k * count + m), value, at(sums, m * draws), draws);
    }
    for (let k = 0; k < 3 * fed; k += 3) {
      const x = at(values, getIndex(feeds, k) * draws), y = at(values, getIndex(feeds, k + 1) * draws);
      const crossing = at(crossings, getIndex(feeds, k + 2) * draws);
      for (let d: usize = 0; d < bytes; d += 16) v128.store(crossing + d, mulAdd(v128.load(crossing + d), v128.load(x + d), v128.load(y + d)));
    }
    noise = at(noise, (free + 1) * draws);
    program = feeds + 12 * fed;
  }
  return constant;
}
