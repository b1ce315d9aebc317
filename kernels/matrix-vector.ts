// Passes over a tall row-major matrix of `rows` × `cols`.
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

/** out = (diag(scales)·A + xy′)·diag(columnScales), whose rows lie `stride` apart. It may be A itself. */
export function scaleAndAddOuter(
  a: usize, rows: i32, cols: i32,
  scales: usize, x: usize, y: usize, columnScales: usize,
  out: usize, stride: i32,
): void {
  for (let i = 0; i < rows; i++) {
    const source = at(a, i * cols), target = at(out, i * stride);
    const scale = v128.load64_splat(at(scales, i)), lead = v128.load64_splat(at(x, i));
    let j = 0;
    for (; j + 2 <= cols; j += 2) {
      const entry = mulAdd(f64x2.mul(scale, v128.load(at(source, j))), lead, v128.load(at(y, j)));
      v128.store(at(target, j), f64x2.mul(entry, v128.load(at(columnScales, j))));
    }
    if (j < cols) put(target, j, (get(scales, i) * get(source, j) + get(x, i) * get(y, j)) * get(columnScales, j));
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
