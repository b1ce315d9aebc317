import { at, axpy, dot, get, put } from './lib/vector';

/** Makes row `count` of `basis` a unit vector orthogonal to the rows before. `weights` gets its count + 1 coordinates. */
export function extendBasis(basis: usize, count: i32, size: i32, weights: usize): void {
  const last = at(basis, count * size);
  for (let k = 0; k < count; k++) {
    const along = dot(at(basis, k * size), last, size);
    axpy(-along, at(basis, k * size), last, size);
    put(weights, k, along);
  }
  const length = Math.sqrt(dot(last, last, size));
  put(weights, count, length);
  if (length > 0) for (let i = 0; i < size; i++) put(last, i, get(last, i) / length);
}
