// Passes over a tall row-major matrix of `rows` × `cols`.
import { atLeast, both, gather, getTwo, plus, putTwo, times } from './lib/two';
import { at, axpy, clear, dot, get, mulAdd, put } from './lib/vector';

/** out = Ax */
export function timesVector(a: usize, rows: i32, cols: i32, x: usize, out: usize): void {
  for (let i = 0; i < rows; i++) put(out, i, dot(at(a, i * cols), x, cols));
}

/** out = A′x */
export function transposeTimesVector(a: usize, rows: i32, cols: i32, x: usize, out: usize): void {
  clear(out, cols);
  const stride = (<usize>cols) << 3;
  let i = 0;
  // Four rows at a time, so that `out` is read and written a quarter as often.
  for (; i + 4 <= rows; i += 4) {
    const x0 = v128.load64_splat(at(x, i)), x1 = v128.load64_splat(at(x, i), 8);
    const x2 = v128.load64_splat(at(x, i), 16), x3 = v128.load64_splat(at(x, i), 24);
    let j = 0;
    for (; j + 2 <= cols; j += 2) {
      const p = at(a, i * cols + j);
      const upper = mulAdd(f64x2.mul(x0, v128.load(p)), x1, v128.load(p + stride));
      const lower = mulAdd(f64x2.mul(x2, v128.load(p + 2 * stride)), x3, v128.load(p + 3 * stride));
      v128.store(at(out, j), f64x2.add(v128.load(at(out, j)), f64x2.add(upper, lower)));
    }
    if (j < cols) for (let r = i; r < i + 4; r++) put(out, j, get(out, j) + get(x, r) * get(a, r * cols + j));
  }
  for (; i < rows; i++) axpy(get(x, i), at(a, i * cols), out, cols);
}

/** The squared length of each row. */
export function squaredRowLengths(a: usize, rows: i32, cols: i32, out: usize): void {
  for (let i = 0; i < rows; i++) put(out, i, dot(at(a, i * cols), at(a, i * cols), cols));
}

/** out = αA + xy′, whose rows lie `stride` apart. */
export function scaleAndAddOuter(alpha: f64, a: usize, rows: i32, cols: i32, x: usize, y: usize, out: usize, stride: i32): void {
  const scale = both(alpha);
  for (let i = 0; i < rows; i++) {
    const source = at(a, i * cols), target = at(out, i * stride), lead = both(get(x, i));
    let j = 0;
    for (; j + 2 <= cols; j += 2) putTwo(target, j, mulAdd(times(scale, getTwo(source, j)), lead, getTwo(y, j)));
    if (j < cols) put(target, j, alpha * get(source, j) + get(x, i) * get(y, j));
  }
}

/** out = diag(scales)·A. It may be A itself. */
export function scaleEachRow(a: usize, rows: i32, cols: i32, scales: usize, out: usize): void {
  for (let i = 0; i < rows; i++) {
    const source = at(a, i * cols), target = at(out, i * cols);
    const scale = v128.load64_splat(at(scales, i));
    let j = 0;
    for (; j + 2 <= cols; j += 2) v128.store(at(target, j), f64x2.mul(scale, v128.load(at(source, j))));
    if (j < cols) put(target, j, get(scales, i) * get(source, j));
  }
}

/** Row i becomes decay·row + xᵢy, and its mass decay·mass + 1, unless xᵢ is NaN. */
export function blendRows(a: usize, masses: usize, rows: i32, cols: i32, decay: f64, x: usize, y: usize): void {
  const kept = f64x2.splat(decay);
  for (let i = 0; i < rows; i++) {
    const value = get(x, i), lead = f64x2.splat(value), row = at(a, i * cols);
    if (isNaN(value)) continue;
    put(masses, i, decay * get(masses, i) + 1);
    let j = 0;
    for (; j + 2 <= cols; j += 2) v128.store(at(row, j), mulAdd(f64x2.mul(kept, v128.load(at(row, j))), lead, v128.load(at(y, j))));
    if (j < cols) put(row, j, decay * get(row, j) + value * get(y, j));
  }
}

/** out = AA′, for a few long rows. */
export function productsOfRows(a: usize, rows: i32, cols: i32, out: usize): void {
  for (let i = 0; i < rows; i++)
    for (let j = 0; j <= i; j++) {
      const product = dot(at(a, i * cols), at(a, j * cols), cols);
      put(out, i * rows + j, product);
      put(out, j * rows + i, product);
    }
}

/** Each column's Σ|a| and number of zeros. Where `cols` is odd, one more entry of both is written. */
export function surveyColumns(a: usize, rows: i32, cols: i32, totals: usize, zeros: usize): void {
  clear(totals, cols + (cols & 1));
  clear(zeros, cols + (cols & 1));
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < cols; j += 2) {
      const entry = getTwo(a, i * cols + j);
      putTwo(totals, j, plus(getTwo(totals, j), f64x2.abs(entry)));
      putTwo(zeros, j, plus(getTwo(zeros, j), v128.and(f64x2.eq(entry, both(0)), both(1))));
    }
}

/** Each row's largest |aⱼ|·scalesⱼ. NaN does not count. */
export function largestInRows(a: usize, rows: i32, cols: i32, scales: usize, out: usize): void {
  for (let i = 0; i < rows; i++) {
    let largest = both(0);
    for (let j = 0; j < cols; j += 2) {
      const k = min(j + 1, cols - 1);
      largest = atLeast(largest, times(f64x2.abs(gather(at(a, i * cols), j, k)), gather(scales, j, k)));
    }
    put(out, i, max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1)));
  }
}
