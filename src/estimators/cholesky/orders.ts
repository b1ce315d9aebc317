// Greedy rules for one order of the assets, on their correlations.
import { inverse } from '../../numerics/cholesky.js';
import { copyMatrix, rowView, type Matrix } from '../../numerics/matrix.js';
import { dot, range } from '../../numerics/vector.js';

/** The first assets that the best-permutation search tries. */
const MOST_STARTS = 25;

/** The candidate with the least positive score. Two assets often tie exactly: then rounding must not decide. */
function least<Candidate>(candidates: readonly Candidate[], score: (candidate: Candidate) => number): Candidate {
  return candidates.reduce((best, candidate) => (score(candidate) < score(best) * (1 - 1e-9) ? candidate : best));
}

/** Replaces the block of `rest` by its Schur complement after `pivot`. */
function eliminateInPlace({ cols, data }: Matrix, pivot: number, rest: readonly number[]): void {
  for (const i of rest) {
    const ratio = data[i * cols + pivot] / data[pivot * cols + pivot];
    for (const j of rest) data[i * cols + j] -= ratio * data[pivot * cols + j];
  }
}

/**
 * Fills the order from its end, each time with the asset whose regression on the other unplaced ones has the least
 * BIC. The regressions are of one size, so that is the least residual variance, 1/Ωᵢᵢ.
 */
export function bicOrder(correlation: Matrix): number[] {
  const precision = inverse(correlation);
  const order: number[] = [];
  for (let rest = range(correlation.cols); rest.length > 0;) {
    const last = least(rest, (i) => 1 / precision.data[i * (precision.cols + 1)]);
    rest = rest.filter((i) => i !== last);
    eliminateInPlace(precision, last, rest);
    order.unshift(last);
  }
  return order;
}

function greedyFrom(correlation: Matrix, first: number): { order: number[]; squares: number } {
  const residual = copyMatrix(correlation);
  const variance = (i: number): number => residual.data[i * (residual.cols + 1)];
  const order: number[] = [];
  let squares = 0;
  for (let rest = range(correlation.cols); rest.length > 0;) {
    const next = order.length === 0 ? first : least(rest, variance);
    rest = rest.filter((i) => i !== next);
    squares += variance(next) ** 2;
    eliminateInPlace(residual, next, rest);
    order.push(next);
  }
  return { order, squares };
}

/**
 * The best permutation algorithm: seeks the least ‖D‖² by always adding the asset with the smallest innovation
 * variance. Standardised assets tie for the first place, so it tries those most correlated with the others.
 */
export function bestPermutation(correlation: Matrix): number[] {
  const closeness = range(correlation.cols).map((i) => dot(rowView(correlation, i), rowView(correlation, i)));
  const starts = range(correlation.cols)
    .sort((a, b) => closeness[b] - closeness[a])
    .slice(0, MOST_STARTS)
    .sort((a, b) => a - b);
  return least(
    starts.map((first) => greedyFrom(correlation, first)),
    (run) => run.squares,
  ).order;
}
