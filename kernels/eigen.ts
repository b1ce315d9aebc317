// Symmetric eigenproblem: Householder reduction to tridiagonal form, then implicit QL.
// Eigenvectors are rows, so reflections and rotations run over adjacent memory.
import { at, axpy, clear, dot, get, laneSum, mulAdd, put } from './lib/vector';

/** p = A·v for the leading m × m block, reading the lower triangle once. */
function symmetricTimes(a: usize, n: i32, m: i32, v: usize, p: usize): void {
  clear(p, m);
  for (let i = 0; i < m; i++) {
    const row = at(a, i * n);
    const vi = get(v, i);
    const spread = f64x2.splat(vi);
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let j = 0;
    for (; j + 4 <= i; j += 4) {
      const x0 = v128.load(at(row, j));
      const x1 = v128.load(at(row, j), 16);
      s0 = mulAdd(s0, x0, v128.load(at(v, j)));
      s1 = mulAdd(s1, x1, v128.load(at(v, j), 16));
      v128.store(at(p, j), mulAdd(v128.load(at(p, j)), x0, spread));
      v128.store(at(p, j), mulAdd(v128.load(at(p, j), 16), x1, spread), 16);
    }
    let sum = laneSum(f64x2.add(s0, s1));
    for (; j < i; j++) {
      sum += get(row, j) * get(v, j);
      put(p, j, get(p, j) + get(row, j) * vi);
    }
    put(p, i, sum + get(row, i) * vi);
  }
}

/** Leaves in row i of A the vector v of its reflection I − vv′, and in e[i − 1] the entry that links i − 1 and i. */
function tridiagonalise(a: usize, n: i32, d: usize, e: usize, p: usize): void {
  for (let i = n - 1; i > 0; i--) {
    const v = at(a, i * n);
    put(d, i, get(v, i));
    const last = get(v, i - 1);
    const others = dot(v, v, i - 1);
    if (others < 1e-280) {
      put(e, i - 1, last);
      clear(v, i);
      continue;
    }
    const norm = copysign(Math.sqrt(others + last * last), last);
    put(e, i - 1, -norm);
    put(v, i - 1, last + norm);
    const scale = 1 / Math.sqrt(norm * (last + norm));
    for (let j = 0; j < i; j++) put(v, j, get(v, j) * scale);
    // A ← A − vp′ − pv′ with p = Av − ½(v′Av)v
    symmetricTimes(a, n, i, v, p);
    axpy(-0.5 * dot(v, p, i), v, p, i);
    for (let r = 0; r < i; r++) {
      axpy(-get(v, r), p, at(a, r * n), r + 1);
      axpy(-get(p, r), v, at(a, r * n), r + 1);
    }
  }
  put(d, 0, get(a, 0));
  put(e, n - 1, 0);
}

function multiplyReflections(a: usize, n: i32, vectors: usize): void {
  clear(vectors, n * n);
  for (let r = 0; r < n; r++) put(vectors, r * n + r, 1);
  for (let first = 0; first < n; first += 6) {
    for (let i = first + 1; i < n; i++) {
      const v = at(a, i * n);
      for (let r = first; r < min(first + 6, i); r++) axpy(-dot(at(vectors, r * n), v, i), v, at(vectors, r * n), i);
    }
  }
}

function rotateRows(x: usize, y: usize, n: i32, cosine: f64, sine: f64): void {
  const c = f64x2.splat(cosine);
  const s = f64x2.splat(sine);
  for (const end = at(x, n & ~1); x < end; x += 16, y += 16) {
    const u = v128.load(x);
    const v = v128.load(y);
    v128.store(x, f64x2.sub(f64x2.mul(c, u), f64x2.mul(s, v)));
    v128.store(y, mulAdd(f64x2.mul(s, u), c, v));
  }
  if (n & 1) {
    const u = load<f64>(x);
    const v = load<f64>(y);
    store<f64>(x, cosine * u - sine * v);
    store<f64>(y, sine * u + cosine * v);
  }
}

/** One QL step with Wilkinson's shift on the unreduced block [top, bottom], chasing the bulge upwards. */
function sweep(d: usize, e: usize, top: i32, bottom: i32, vectors: usize, n: i32): void {
  const gap = 0.5 * (get(d, top + 1) - get(d, top));
  const link = get(e, top);
  const shift = get(d, top) - (link * link) / (gap + copysign(Math.sqrt(gap * gap + link * link), gap));
  let kept = get(d, bottom) - shift;
  let bulge = get(e, bottom - 1);
  for (let i = bottom - 1; i >= top; i--) {
    const radius = Math.sqrt(kept * kept + bulge * bulge);
    const c = radius > 0 ? kept / radius : 1;
    const s = radius > 0 ? bulge / radius : 0;
    if (i < bottom - 1) put(e, i + 1, radius);
    const upper = get(d, i);
    const lower = get(d, i + 1);
    const off = get(e, i);
    const turned = s * (upper - lower) + 2 * c * off;
    put(d, i, upper - s * turned);
    put(d, i + 1, lower + s * turned);
    kept = c * turned - off;
    put(e, i, kept);
    if (i > top) {
      bulge = s * get(e, i - 1);
      put(e, i - 1, c * get(e, i - 1));
    }
    if (vectors) rotateRows(at(vectors, i * n), at(vectors, (i + 1) * n), n, c, s);
  }
}

/** The values of `decomposeSymmetric`'s scratch: the off-diagonal, and a row to work in. */
export function decomposeSymmetricScratch(n: i32): i32 {
  return 2 * n;
}

/**
 * Unsorted eigenvalues into `values` and, unless `vectors` is 0, eigenvectors into its rows. A's entries must be of
 * order one; it is destroyed. Returns whether the iteration converged.
 */
export function decomposeSymmetric(a: usize, n: i32, values: usize, vectors: usize, scratch: usize): bool {
  const e = scratch;
  tridiagonalise(a, n, values, e, at(scratch, n));
  if (vectors) multiplyReflections(a, n, vectors);
  for (let top = 0; top < n; top++) {
    for (let sweeps = 0; ; sweeps++) {
      let bottom = top;
      while (
        bottom < n - 1 &&
        abs(get(e, bottom)) > 1.2e-16 * (abs(get(values, bottom)) + abs(get(values, bottom + 1))) + 1e-18
      )
        bottom++;
      if (bottom == top) break;
      if (sweeps == 200) return false;
      sweep(values, e, top, bottom, vectors, n);
    }
  }
  return true;
}
