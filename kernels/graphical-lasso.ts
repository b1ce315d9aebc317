// The graphical lasso by block coordinate descent (Friedman, Hastie and Tibshirani 2008): one lasso for each column.
import { descendPenalized, lassoFactor, lassoIndices, lassoScratch } from './lasso';
import { LASSO } from './lib/penalty';
import { addRows, putIndex } from './lib/rows';
import { at, get, put } from './lib/vector';

/** The numbers of work space that `sweepGraphicalLasso` needs: the lasso's own, and two rows. */
export function graphicalLassoWorkLength(n: i32): i32 {
  return lassoScratch(n) + 2 * n + lassoFactor(n) + ((lassoIndices(n) + 1) >> 1);
}

/**
 * One pass over the columns of the covariance W (n × n), whose largest change it returns. Row j of `coefficients` is
 * β, with min ½β′Wβ − sⱼ′β + λ‖β‖₁ and βⱼ = 0; column j then becomes Wβ.
 */
export function sweepGraphicalLasso(
  sample: usize, n: i32, lambda: f64, accuracy: f64,
  covariance: usize, coefficients: usize, work: usize,
): f64 {
  const scratch = work, slopes = at(scratch, lassoScratch(n)), weights = at(slopes, n);
  const packed = at(weights, n), indices = at(packed, lassoFactor(n));
  for (let k = 0; k < n; k++) put(weights, k, 1);
  let largest = 0.0;
  for (let j = 0; j < n; j++) {
    const beta = at(coefficients, j * n);
    const target = at(sample, j * n);
    let count = 0;
    for (let k = 0; k < n; k++) {
      if (get(beta, k) == 0) continue;
      putIndex(indices, count, k);
      put(scratch, count++, -get(beta, k));
    }
    memory.copy(slopes, target, (<usize>n) << 3);
    addRows(covariance, n, indices, scratch, count, slopes, n);
    memory.fill(indices, 0, (<usize>lassoIndices(n)) << 2);
    put(weights, j, Infinity);
    descendPenalized(covariance, n, n, LASSO, 0, lambda, weights, accuracy, beta, slopes, indices, packed, scratch);
    put(weights, j, 1);
    for (let k = 0; k < n; k++) {
      if (k == j) continue;
      const value = get(target, k) - get(slopes, k);
      largest = max(largest, abs(value - get(covariance, j * n + k)));
      put(covariance, j * n + k, value);
      put(covariance, k * n + j, value);
    }
  }
  return largest;
}
