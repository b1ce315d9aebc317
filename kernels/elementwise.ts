// Entry by entry arithmetic on vectors of n. Where n is odd, one more entry is written: a workspace leaves room for it.
import { atLeast, atMost, both, getTwo, over, plus, putTwo, times, where } from './lib/two';
import { clear, dot, get, laneSum } from './lib/vector';

export function multiplyEntries(x: usize, y: usize, n: i32, out: usize): void {
  for (let i = 0; i < n; i += 2) putTwo(out, i, times(getTwo(x, i), getTwo(y, i)));
}

export function divideEntries(x: usize, y: usize, n: i32, out: usize): void {
  for (let i = 0; i < n; i += 2) putTwo(out, i, over(getTwo(x, i), getTwo(y, i)));
}

/** αx + βy */
export function combineEntries(alpha: f64, x: usize, beta: f64, y: usize, n: i32, out: usize): void {
  const a = both(alpha), b = both(beta);
  for (let i = 0; i < n; i += 2) putTwo(out, i, plus(times(a, getTwo(x, i)), times(b, getTwo(y, i))));
}

/** αx + β */
export function shiftEntries(alpha: f64, x: usize, beta: f64, n: i32, out: usize): void {
  const a = both(alpha), b = both(beta);
  for (let i = 0; i < n; i += 2) putTwo(out, i, plus(times(a, getTwo(x, i)), b));
}

export function rootEntries(x: usize, n: i32, out: usize): void {
  for (let i = 0; i < n; i += 2) putTwo(out, i, f64x2.sqrt(getTwo(x, i)));
}

/** x within ±factor × bounds. */
export function clipEntries(x: usize, factor: f64, bounds: usize, n: i32, out: usize): void {
  const scale = both(factor);
  for (let i = 0; i < n; i += 2) {
    const bound = times(scale, getTwo(bounds, i));
    putTwo(out, i, atMost(atLeast(getTwo(x, i), f64x2.neg(bound)), bound));
  }
}

/** x where the mark is not zero, and elsewhere y. */
export function chooseEntries(marks: usize, x: usize, y: usize, n: i32, out: usize): void {
  for (let i = 0; i < n; i += 2) putTwo(out, i, where(f64x2.ne(getTwo(marks, i), both(0)), getTwo(x, i), getTwo(y, i)));
}

export function clearEntries(x: usize, n: i32): void {
  clear(x, n);
}

export function copyEntries(x: usize, n: i32, out: usize): void {
  memory.copy(out, x, (<usize>n) << 3);
}

export function sumEntries(x: usize, n: i32): f64 {
  let first = both(0), second = first, i = 0;
  for (; i + 4 <= n; i += 4) {
    first = plus(first, getTwo(x, i));
    second = plus(second, getTwo(x, i + 2));
  }
  let total = laneSum(plus(first, second));
  for (; i < n; i++) total += get(x, i);
  return total;
}

export function sumProducts(x: usize, y: usize, n: i32): f64 {
  return dot(x, y, n);
}

/** Σ log xᵢ over the marked entries, which lie within 1e±200, as the logarithms of a few long products. */
export function sumMarkedLogs(marks: usize, x: usize, n: i32): f64 {
  let total = 0.0, product = 1.0;
  for (let i = 0; i < n; i++) {
    if (get(marks, i) != 0) product *= get(x, i);
    if (product < 1e100 && product > 1e-100) continue;
    total += Math.log(product);
    product = 1;
  }
  return total + Math.log(product);
}
