// Risk from a sample of what may happen, however it was made.
import type { Forecast } from '../../estimators/contract/model.js';
import { multiplyVector, rowView, type Matrix } from '../../numerics/matrix.js';
import { dot, range, sum } from '../../numerics/vector.js';
import { boundedGain, type Valuation } from '../money.js';
import type { Risk } from '../risk.js';

/** A row for each outcome and a column for each asset held. */
export interface Outcomes {
  /** Returns added up over the horizon, as the valuation says. */
  totals: Matrix;
  /** They sum to 1. Default: all equal. */
  probabilities?: Float64Array;
}

/** Takes over the totals. `forecast` and `amounts` cover the assets held. */
export function riskOfOutcomes(
  { totals: gains, probabilities = new Float64Array(gains.rows).fill(1 / gains.rows) }: Outcomes,
  forecast: Pick<Forecast, 'mean' | 'volatility'>,
  amounts: Float64Array,
  valuation: Valuation,
  level: number,
): Risk {
  const { rows, cols, data } = gains;
  for (let s = 0; s < rows; s++)
    for (let j = 0, k = s * cols; j < cols; j++, k++)
      data[k] = amounts[j] * boundedGain(valuation, data[k], forecast.mean[j], forecast.volatility[j]);
  const profits = Float64Array.from(range(rows), (s) => sum(rowView(gains, s)));
  const average = (weights: Float64Array): Float64Array => multiplyVector(gains, weights, 'transposed');
  const expectedReturn = dot(probabilities, profits);
  const covariances = average(probabilities.map((probability, s) => probability * (profits[s] - expectedReturn)));
  const volatility = Math.sqrt(Math.max(0, sum(covariances)));
  const contributions = covariances.map((covariance) => covariance / volatility || 0);

  // Each outcome stands at the middle of its probability, and the quantile is interpolated between two.
  const tail = 1 - level;
  const [inTail, nearQuantile] = [new Float64Array(rows), new Float64Array(rows)];
  let [below, quantile] = [0, NaN];
  let before: { middle: number; profit: number } | undefined;
  for (const s of range(rows).sort((a, b) => profits[a] - profits[b])) {
    const share = (from: number, to: number): number =>
      Math.max(0, Math.min(below + probabilities[s], to) - Math.max(below, from)) / (to - from);
    inTail[s] = share(0, tail);
    nearQuantile[s] = share(0.75 * tail, Math.min(1, 1.25 * tail));
    const middle = below + probabilities[s] / 2;
    if (!before || middle < tail) quantile = profits[s];
    else if (before.middle < tail)
      quantile += ((profits[s] - before.profit) * (tail - before.middle)) / (middle - before.middle);
    before = { middle, profit: profits[s] };
    below += probabilities[s];
  }
  // Euler's contribution is the asset's mean loss in the outcomes at the quantile.
  const near = average(nearQuantile);
  const rest = quantile - sum(near);
  const shortfalls = average(inTail).map((gain) => -gain);
  return {
    expectedReturn,
    volatility,
    valueAtRisk: -quantile,
    expectedShortfall: sum(shortfalls),
    contributions,
    valueAtRiskContributions: near.map((gain, j) => -gain - rest * (contributions[j] / volatility || 0)),
    expectedShortfallContributions: shortfalls,
  };
}
