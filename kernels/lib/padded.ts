// Products with a sparse left factor, and transposes. Matrices are ld × ld with ld even, padded with zeros.
import { at, highs, lows, mulAdd } from './vector';

/** The most values that `listEntries` writes, rounded up to a pair. */
export function entryListLength(ld: i32): i32 {
  return ld + 2 + 2 * ld * ld;
}

/** Lists the non-zero entries of M (strides rowStep, colStep), row by row: n + 1 row starts, then (offset, value) pairs. */
export function listEntries(m: usize, rowStep: i32, colStep: i32, n: i32, ld: i32, list: usize): void {
  let entry = at(list, n + 1);
  for (let i = 0; i < n; i++) {
    store<usize>(at(list, i), entry);
    for (let j = 0; j < n; j++) {
      const value = load<f64>(at(m, i * rowStep + j * colStep));
      if (value == 0) continue;
      store<usize>(entry, at(0, j * ld));
      store<f64>(entry, value, 8);
      entry += 16;
    }
  }
  store<usize>(at(list, n), entry);
}

/** `pairs` is a constant wherever this is inlined, so the strip of the row stays in registers. */
@inline
function combineStrip(entry: usize, end: usize, source: usize, base: usize, out: usize, pairs: i32): void {
  let s0 = v128.load(base);
  let s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0;
  if (pairs > 1) s1 = v128.load(base, 16);
  if (pairs > 2) s2 = v128.load(base, 32);
  if (pairs > 3) s3 = v128.load(base, 48);
  if (pairs > 4) s4 = v128.load(base, 64);
  if (pairs > 5) s5 = v128.load(base, 80);
  for (; entry < end; entry += 16) {
    const row = source + load<usize>(entry);
    const weight = v128.load64_splat(entry, 8);
    s0 = mulAdd(s0, weight, v128.load(row));
    if (pairs > 1) s1 = mulAdd(s1, weight, v128.load(row, 16));
    if (pairs > 2) s2 = mulAdd(s2, weight, v128.load(row, 32));
    if (pairs > 3) s3 = mulAdd(s3, weight, v128.load(row, 48));
    if (pairs > 4) s4 = mulAdd(s4, weight, v128.load(row, 64));
    if (pairs > 5) s5 = mulAdd(s5, weight, v128.load(row, 80));
  }
  v128.store(out, s0);
  if (pairs > 1) v128.store(out, s1, 16);
  if (pairs > 2) v128.store(out, s2, 32);
  if (pairs > 3) v128.store(out, s3, 48);
  if (pairs > 4) v128.store(out, s4, 64);
  if (pairs > 5) v128.store(out, s5, 80);
}

/** out = base + M·source for the listed M. With `lowerOnly`, each row stops at its diagonal's pair. */
export function combineRows(list: usize, n: i32, ld: i32, source: usize, base: usize, out: usize, lowerOnly: bool): void {
  for (let i = 0; i < n; i++) {
    const first = load<usize>(at(list, i));
    const end = load<usize>(at(list, i + 1));
    const pairs = lowerOnly ? (i >> 1) + 1 : ld >> 1;
    for (let done = 0; done < pairs; done += 6) {
      const from = at(source, 2 * done);
      const start = at(base, i * ld + 2 * done);
      const to = at(out, i * ld + 2 * done);
      const left = pairs - done;
      if (left >= 6) combineStrip(first, end, from, start, to, 6);
      else if (left == 5) combineStrip(first, end, from, start, to, 5);
      else if (left == 4) combineStrip(first, end, from, start, to, 4);
      else if (left == 3) combineStrip(first, end, from, start, to, 3);
      else if (left == 2) combineStrip(first, end, from, start, to, 2);
      else combineStrip(first, end, from, start, to, 1);
    }
  }
}

@inline
function transposeTile(from: usize, to: usize, ld: i32): void {
  const upper = v128.load(from);
  const lower = v128.load(at(from, ld));
  v128.store(to, lows(upper, lower));
  v128.store(at(to, ld), highs(upper, lower));
}

export function transposePadded(m: usize, ld: i32, out: usize): void {
  for (let i = 0; i < ld; i += 2) for (let j = 0; j < ld; j += 2) transposeTile(at(m, i * ld + j), at(out, j * ld + i), ld);
}

export function mirrorPadded(m: usize, ld: i32): void {
  for (let i = 0; i < ld; i += 2) {
    for (let j = 0; j < i; j += 2) transposeTile(at(m, i * ld + j), at(m, j * ld + i), ld);
    store<f64>(at(m, i * ld + i + 1), load<f64>(at(m, (i + 1) * ld + i)));
  }
}
