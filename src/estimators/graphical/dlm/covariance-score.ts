// Judges the one-step forecast covariances alone. The hyper-t likelihood judges their tails too, and δ sets both.
import { LOG_TWO_PI } from '../../../numerics/distributions.js';
import { rowView, zeros, type Matrix } from '../../../numerics/matrix.js';
import type { Sample } from '../../contract/estimator.js';
import type { Block } from '../graph/decompose.js';
import {
  expectedResponses,
  initialPosterior,
  updateStateInPlace,
  type Discounts,
  type DlmPrior,
  type Regression,
} from './recursion.js';

export interface ForecastScores {
  /**
   * The mean normal log density under the forecast means and covariances, or −∞ if one is singular. A row's weight rises
   * in a straight line with time: the right memory changes too, and the latest rows say most about the next.
   */
  covarianceScore: number;
  /** The root mean square of the minimum-variance portfolio's return over its forecast volatility. One is right. */
  minVarianceBias: number;
}

/** For each row, with Ω the forecast precision, e the error and 1 a unit return in every asset: log density, 1′Ωe, 1′Ω1. */
interface RowSums {
  logDensities: Float64Array;
  returns: Float64Array;
  precisions: Float64Array;
}

/** One DLM's errors and unit returns given its regressors', both over √Q, and the c in E[Σₜ] = cSₜ₋₁. */
interface Filtered {
  errors: Matrix;
  units: Matrix;
  multiples: Float64Array;
}

function filter(
  { returns, scales }: Sample,
  regression: Regression,
  prior: DlmPrior,
  discounts: Discounts,
  sums: RowSums,
): Filtered {
  const { responses, regressors, level } = regression;
  const { stateDiscount, varianceDiscount } = discounts;
  const posterior = initialPosterior(regression, prior);
  const [errors, units] = [zeros(returns.rows, responses.length), zeros(returns.rows, responses.length)];
  const multiples = new Float64Array(returns.rows);
  const unitDesign = Float64Array.of(...(level ? [0] : []), ...regressors.map((column) => 1 / scales[column]));
  for (let t = 0, freedom = prior.degreesOfFreedom; t < returns.rows; t++, freedom = varianceDiscount * freedom + 1) {
    const explained = expectedResponses(posterior, unitDesign);
    const { error, inflation } = updateStateInPlace(posterior, regression, rowView(returns, t), stateDiscount);
    errors.data.set(error, t * errors.cols);
    for (let j = 0; j < responses.length; j++)
      units.data[t * units.cols + j] = (1 / scales[responses[j]] - explained[j]) / Math.sqrt(inflation);
    multiples[t] = varianceDiscount / (varianceDiscount * freedom - 2);
    sums.logDensities[t] -= (responses.length * (LOG_TWO_PI + Math.log(inflation * multiples[t]))) / 2;
  }
  return { errors, units, multiples };
}

/**
 * Adds a clique's part given its separator. S = LDL′ follows the rows by method C1 of Gill, Golub, Murray and Saunders
 * (1974), Methods for modifying matrix factorizations, which solves with L on the way.
 */
function addBlock(
  { vertices, shared }: Block,
  filtered: Filtered,
  scale: number,
  discount: number,
  sums: RowSums,
): void {
  const { errors, units, multiples } = filtered;
  const size = vertices.length;
  const pivots = new Float64Array(size).fill(scale);
  const lower = new Float64Array((size * (size - 1)) / 2);
  const [error, unit] = [new Float64Array(size), new Float64Array(size)];
  for (let t = 0; t < errors.rows; t++) {
    for (let j = 0; j < size; j++) {
      error[j] = errors.data[t * errors.cols + vertices[j]];
      unit[j] = units.data[t * errors.cols + vertices[j]];
    }
    for (let j = 0, at = 0, weight = 1; j < size; j++) {
      const residual = error[j];
      const exposure = unit[j];
      if (j >= shared) {
        const precision = 1 / (multiples[t] * pivots[j]);
        sums.logDensities[t] -= (Math.log(pivots[j]) + precision * residual * residual) / 2;
        sums.returns[t] += precision * exposure * residual;
        sums.precisions[t] += precision * exposure * exposure;
      }
      const old = discount * pivots[j];
      pivots[j] = old + weight * residual * residual;
      const gain = (weight * residual) / pivots[j];
      weight *= old / pivots[j];
      for (let r = j + 1; r < size; r++, at++) {
        unit[r] -= exposure * lower[at];
        lower[at] += gain * (error[r] -= residual * lower[at]);
      }
    }
  }
}

/** The first rows are not scored: their forecasts are mostly the prior's. */
export function warmUpRows(rows: number, assets: number): number {
  return Math.floor(Math.min(rows / 2, Math.max(50, 2 * assets)));
}

/** Scores a DLM for each regression, on the graph that its tree of cliques gives. */
export function scoreCovariances(
  sample: Sample,
  regressions: readonly Regression[],
  trees: readonly Block[][],
  prior: DlmPrior,
  discounts: Discounts,
): ForecastScores {
  const { rows, cols } = sample.returns;
  const sums = {
    logDensities: new Float64Array(rows),
    returns: new Float64Array(rows),
    precisions: new Float64Array(rows),
  };
  regressions.forEach((regression, position) => {
    const filtered = filter(sample, regression, prior, discounts, sums);
    for (const block of trees[position]) addBlock(block, filtered, prior.scale, discounts.varianceDiscount, sums);
  });
  const first = warmUpRows(rows, cols);
  let [total, squares] = [0, 0];
  for (let t = first; t < rows; t++) {
    total += (t - first + 0.5) * sums.logDensities[t];
    squares += sums.returns[t] ** 2 / sums.precisions[t];
  }
  return {
    covarianceScore: Number.isFinite(total) ? (2 * total) / (rows - first) ** 2 : -Infinity,
    minVarianceBias: Math.sqrt(squares / (rows - first)),
  };
}
