import { cholesky, solveUpper, tryCholesky } from '../../numerics/cholesky.js';
import { submatrix, toCorrelation, type Matrix } from '../../numerics/matrix.js';
import { range } from '../../numerics/vector.js';

/** Shares of an asset's variance that the others leave unexplained. */
const EXACT = 1e-11;
const NEAR = 1e-4;

export interface Dependence {
  /** Columns that take part in a linear relation. */
  columns: number[];
  /** The smallest unexplained share of variance. */
  unexplained: number;
  exact: boolean;
}

/** Column i, and the earlier ones that carry weight in its regression on them. `factor` covers at least rows ≤ i. */
function relationAt(factor: Matrix, i: number): number[] {
  const earlier = range(i);
  const weights = solveUpper(submatrix(factor, earlier, earlier), submatrix(factor, [i], earlier).data);
  return [...earlier.filter((j) => Math.abs(weights[j]) > 0.01), i];
}

/** The columns to blame when a covariance's Cholesky factor fails at `pivot`. */
export function blameColumns(covariance: Matrix, pivot: number): number[] {
  const leading = toCorrelation(submatrix(covariance, range(pivot + 1), range(pivot + 1)));
  leading.data[leading.data.length - 1] = 1e6;
  const factor = tryCholesky(leading);
  return typeof factor === 'number' ? [pivot] : relationAt(factor, pivot);
}

/** Finds assets that are (nearly) combinations of others. With too few rows all are, so only twins count. */
export function findDependence(covariance: Matrix, divisor: number): Dependence | null {
  const size = covariance.cols;
  const correlation = toCorrelation(covariance);
  const involved = new Set<number>();
  let unexplained = 1;
  const note = (share: number, columns: number[]): void => {
    unexplained = Math.min(unexplained, share);
    for (const index of columns) involved.add(index);
  };
  if (divisor < size + 2) {
    for (let i = 0; i < size; i++)
      for (let j = 0; j < i; j++) {
        const share = 1 - correlation.data[i * size + j] ** 2;
        if (share < NEAR) note(share, [j, i]);
      }
  } else {
    // The ridge lets the factor run past an exact relation, to find the others too.
    for (let i = 0; i < size; i++) correlation.data[i * size + i] += EXACT / 100;
    const factor = cholesky(correlation);
    for (let i = 1; i < size; i++) {
      const share = factor.data[i * size + i] ** 2;
      if (share < Math.max(EXACT, NEAR * (1 - i / divisor))) note(share, relationAt(factor, i));
    }
  }
  if (involved.size === 0) return null;
  return { columns: [...involved].sort((a, b) => a - b), unexplained, exact: unexplained < EXACT };
}
