// Symmetric n × n matrices. A "triangle" is the lower half of one, packed row by row.
import { both, getTwo, plus, putTwo, times } from './lib/two';
import { at, axpy, clear, dot, get, laneSum, mirrorLower, mulAdd, put } from './lib/vector';

export function packTriangle(a: usize, n: i32, triangle: usize): void {
  for (let i = 0; i < n; triangle = at(triangle, ++i)) {
    const row = at(a, i * n);
    for (let j = 0; j < i; j += 2) putTwo(triangle, j, getTwo(row, j));
    put(triangle, i, get(row, i));
  }
}

/** Adds weight·STS, for S = diag(scales), to the lower half of A. */
export function addTriangle(triangle: usize, n: i32, scales: usize, weight: f64, a: usize): void {
  for (let i = 0; i < n; triangle = at(triangle, ++i)) {
    const row = at(a, i * n), own = weight * get(scales, i), lead = both(own);
    let j = 0;
    for (; j < i; j += 2) putTwo(row, j, mulAdd(getTwo(row, j), times(lead, getTwo(scales, j)), getTwo(triangle, j)));
    if (j == i) put(row, i, get(row, i) + own * get(scales, i) * get(triangle, i));
  }
}

/** Copies the lower half of A over its upper half. */
export function mirrorHalf(a: usize, n: i32): void {
  mirrorLower(a, n);
}

/** tr(STS·A), from the lower half of A. */
export function traceWithTriangle(triangle: usize, n: i32, scales: usize, a: usize): f64 {
  let total = 0.0;
  for (let i = 0; i < n; triangle = at(triangle, ++i)) {
    const row = at(a, i * n);
    let first = both(0), second = first, j = 0;
    for (; j + 4 <= i; j += 4) {
      first = mulAdd(first, times(getTwo(row, j), getTwo(scales, j)), getTwo(triangle, j));
      second = mulAdd(second, times(getTwo(row, j + 2), getTwo(scales, j + 2)), getTwo(triangle, j + 2));
    }
    let below = laneSum(plus(first, second));
    for (; j < i; j++) below += get(row, j) * get(scales, j) * get(triangle, j);
    total += get(scales, i) * (2 * below + get(row, i) * get(scales, i) * get(triangle, i));
  }
  return total;
}

/** T ← (1 − weight)·T + weight·(xx′ + least·I) */
export function blendTriangle(triangle: usize, n: i32, weight: f64, x: usize, least: f64): void {
  const kept = both(1 - weight);
  for (let i = 0; i < n; triangle = at(triangle, ++i)) {
    const own = weight * get(x, i), lead = both(own);
    let j = 0;
    for (; j < i; j += 2) putTwo(triangle, j, mulAdd(times(kept, getTwo(triangle, j)), lead, getTwo(x, j)));
    if (j == i) put(triangle, i, (1 - weight) * get(triangle, i) + own * get(x, i));
    put(triangle, i, get(triangle, i) + weight * least);
  }
}

/** out = Tx */
export function triangleTimes(triangle: usize, n: i32, x: usize, out: usize): void {
  clear(out, n);
  for (let i = 0; i < n; triangle = at(triangle, ++i)) {
    axpy(get(x, i), triangle, out, i);
    put(out, i, dot(triangle, x, i + 1));
  }
}

/** x′Ax, from the lower half of A. A zero in x spares its row. */
export function quadraticForm(a: usize, n: i32, x: usize): f64 {
  let total = 0.0;
  for (let i = 0; i < n; i++) {
    const own = get(x, i);
    if (own != 0) total += own * (2 * dot(at(a, i * n), x, i) + own * get(a, i * n + i));
  }
  return total;
}

/** A ← decay·A + weight·xx′, which stays exactly symmetric. */
export function blendOuter(a: usize, n: i32, decay: f64, weight: f64, x: usize): void {
  const kept = both(decay), added = both(weight);
  for (let i = 0; i < n; i++) {
    const row = at(a, i * n), own = get(x, i), lead = both(own);
    let j = 0;
    for (; j + 2 <= n; j += 2) putTwo(row, j, mulAdd(times(kept, getTwo(row, j)), added, times(lead, getTwo(x, j))));
    if (j < n) put(row, j, decay * get(row, j) + weight * (own * get(x, j)));
  }
}
