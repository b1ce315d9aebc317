import { at, axpy, get, mulAdd, put } from './vector';

@inline
export function getIndex(p: usize, i: i32): i32 {
  return load<i32>(p + ((<usize>i) << 2));
}

@inline
export function putIndex(p: usize, i: i32, value: i32): void {
  store<i32>(p + ((<usize>i) << 2), value);
}

/** y += Σₖ weights[k] × (the first n entries of row indices[k]). Four rows a pass, so y is stored a quarter as often. */
export function addRows(matrix: usize, stride: i32, indices: usize, weights: usize, count: i32, y: usize, n: i32): void {
  let k = 0;
  for (; k + 4 <= count; k += 4) {
    const a = at(matrix, getIndex(indices, k) * stride), b = at(matrix, getIndex(indices, k + 1) * stride);
    const c = at(matrix, getIndex(indices, k + 2) * stride), d = at(matrix, getIndex(indices, k + 3) * stride);
    const wa = v128.load64_splat(at(weights, k)), wb = v128.load64_splat(at(weights, k), 8);
    const wc = v128.load64_splat(at(weights, k), 16), wd = v128.load64_splat(at(weights, k), 24);
    for (let o: usize = 0, end = at(0, n & ~1); o < end; o += 16) {
      const first = mulAdd(mulAdd(v128.load(y + o), wa, v128.load(a + o)), wb, v128.load(b + o));
      v128.store(y + o, f64x2.add(first, mulAdd(f64x2.mul(wc, v128.load(c + o)), wd, v128.load(d + o))));
    }
    if (n & 1) {
      const i = n - 1;
      const first = get(y, i) + get(weights, k) * get(a, i) + get(weights, k + 1) * get(b, i);
      put(y, i, first + (get(weights, k + 2) * get(c, i) + get(weights, k + 3) * get(d, i)));
    }
  }
  for (; k < count; k++) axpy(get(weights, k), at(matrix, getIndex(indices, k) * stride), y, n);
}
