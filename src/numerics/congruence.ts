import { diagonal, scaleBothSides, type Matrix } from './matrix.js';
import { multiply } from './product.js';

function isDiagonal({ rows, cols, data }: Matrix): boolean {
  if (rows !== cols) return false;
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) if (i !== j && data[i * cols + j] !== 0) return false;
  return true;
}

/** BΣB′: the covariance of Bx, where x has the covariance Σ. A diagonal B costs only n². */
export function congruence(map: Matrix, covariance: Matrix): Matrix {
  if (isDiagonal(map)) return scaleBothSides(covariance, diagonal(map));
  return multiply(multiply(map, covariance), map, { b: true });
}
