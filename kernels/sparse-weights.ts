import { at, axpy, get } from './lib/vector';

/**
 * out (k × length) += W′C for W (count × k), most of it 0, and C (count × length).
 * If `triangular`, row g of C is 0 beyond its entry g.
 */
export function addSparselyWeighted(weights: usize, count: i32, k: i32, c: usize, length: i32, triangular: bool, out: usize): void {
  for (let g = 0; g < count; g++) {
    for (let j = 0; j < k; j++) {
      const weight = get(weights, g * k + j);
      if (weight != 0) axpy(weight, at(c, g * length), at(out, j * length), triangular ? g + 1 : length);
    }
  }
}
