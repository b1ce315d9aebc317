// Judges the one-step forecast covariances alone. The hyper-t likelihood judges their tails too, and δ sets both.
import { LOG_TWO_PI } from '../../../numerics/distributions.js';
import { range } from '../../../numerics/vector.js';
import type { Sample } from '../../contract/estimator.js';
import type { Block } from '../graph/decompose.js';
import { blockForms, filterErrors } from './block-forms.js';
import type { Discounts, DlmPrior, Regression } from './recursion.js';

export interface ForecastScores {
  /**
   * The mean normal log density under the forecast means and covariances, or −∞ if one is singular. A row's weight rises
   * in a straight line with time: the right memory changes too, and the latest rows say most about the next.
   */
  covarianceScore: number;
  /** The root mean square of the minimum-variance portfolio's return over its forecast volatility. One is right. */
  minVarianceBias: number;
}

/** The first rows are not scored: their forecasts are mostly the prior's. */
function warmUpRows(rows: number, assets: number): number {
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
  // For each row, with Ω = (δb − 2)(δS)⁻¹ the forecast precision: the log density, u′Ωe and u′Ωu.
  const [logDensities, returns, precisions] = range(3).map(() => new Float64Array(rows));
  regressions.forEach((regression, position) => {
    const filtered = filterErrors(sample, regression, prior, discounts);
    const { freedoms, inflations } = filtered;
    for (let t = 0; t < rows; t++)
      logDensities[t] -= (regression.responses.length * (LOG_TWO_PI + Math.log(inflations[t] / (freedoms[t] - 2)))) / 2;
    for (const block of trees[position]) {
      const { whole, separator, logDeterminants } = blockForms(block, filtered);
      for (let t = 0; t < rows; t++) {
        const weight = freedoms[t] - 2;
        logDensities[t] -= (logDeterminants[t] + weight * (whole.errors[t] - separator.errors[t])) / 2;
        returns[t] += weight * (whole.mixed[t] - separator.mixed[t]);
        precisions[t] += weight * (whole.units[t] - separator.units[t]);
      }
    }
  });
  const first = warmUpRows(rows, cols);
  let [total, squares] = [0, 0];
  for (let t = first; t < rows; t++) {
    total += (t - first + 0.5) * logDensities[t];
    squares += returns[t] ** 2 / precisions[t];
  }
  return {
    covarianceScore: Number.isFinite(total) ? (2 * total) / (rows - first) ** 2 : -Infinity,
    minVarianceBias: Math.sqrt(squares / (rows - first)),
  };
}
