import type { Matrix } from './matrix.js';
import { multiply } from './product.js';

/** BΣB′: the covariance of Bx, where x has the covariance Σ. */
export function congruence(map: Matrix, covariance: Matrix): Matrix {
  return multiply(multiply(map, covariance), map, { b: true });
}
