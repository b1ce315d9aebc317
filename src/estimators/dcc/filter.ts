// Engle's (2002) recursion Qₜ₊₁ = (1 − a − b)Q̄ + a zₜzₜ′ + bQₜ, whose correlation matrix is Rₜ₊₁.
import {
  blendOuterInPlace,
  buildMatrix,
  combine,
  copyMatrix,
  scaleBothSides,
  toCorrelation,
  type Matrix,
} from '../../numerics/matrix.js';
import { gram } from '../../numerics/product.js';
import { addScaledInPlace, sum } from '../../numerics/vector.js';
import type { Estimator, Step } from '../contract.js';
import { advanceMargins, forecastVariances, rewindMargins, type Margins } from '../garch/margins.js';
import type { MarketFactor } from './market-factor.js';

export interface DccState {
  margins: Margins;
  a: number;
  b: number;
  degreesOfFreedom?: number;
  /** Q̄, a correlation matrix, and also Q₁. */
  target: Matrix;
  q: Matrix;
  /** With it, everything above describes the residuals from the factor. */
  factor?: MarketFactor;
}

/** Q after all the residuals, unrolled into one weighted Gram matrix. */
export function finalQ({ rows, cols, data }: Matrix, target: Matrix, a: number, b: number): Matrix {
  if (a === 0) return copyMatrix(target);
  const roots = Float64Array.from({ length: rows }, (_, t) => b ** ((rows - 1 - t) / 2));
  const news = gram(buildMatrix(rows, cols, (t, j) => (roots[t] < 1e-20 ? 0 : roots[t] * data[t * cols + j])));
  return combine(1 - (a * (1 - b ** rows)) / (1 - b), target, a, news);
}

/** Takes in the factor's return, and gives what it leaves of the row. */
function advanceFactor({ weight, loadings, margins }: MarketFactor, row: Float64Array): Float64Array {
  const market = weight * sum(row);
  advanceMargins(margins, Float64Array.of(market));
  return row.map((value, i) => value - loadings[i] * market);
}

function update({ margins, a, b, target, q, factor }: DccState, row: Float64Array): void {
  const residuals = advanceMargins(margins, factor ? advanceFactor(factor, row) : row);
  if (a === 0) return;
  blendOuterInPlace(q, b, a, residuals);
  addScaledInPlace(q.data, 1 - a - b, target.data);
}

/** Variances are exact; correlations use Engle and Sheppard's R_h ≈ Q̄ + (a + b)^(h−1) (R₁ − Q̄). */
function* forecast({ margins, a, b, target, q, degreesOfFreedom, factor }: DccState): Iterable<Step> {
  const mean = Float64Array.from(margins.garch, ({ mu }) => mu);
  if (factor) addScaledInPlace(mean, factor.margins.garch[0].mu, factor.loadings);
  const market = factor && forecastVariances(factor.margins);
  let correlation = toCorrelation(q);
  for (const variances of forecastVariances(margins)) {
    const covariance = scaleBothSides(correlation, variances.map(Math.sqrt));
    if (market) blendOuterInPlace(covariance, 1, market.next().value[0], factor.loadings);
    yield { mean, covariance, degreesOfFreedom };
    correlation = combine(a + b, correlation, 1 - a - b, target);
  }
}

export const dccDynamics: Pick<
  Estimator<unknown, DccState>,
  'dynamic' | 'stateVersion' | 'update' | 'rewind' | 'forecast'
> = {
  dynamic: true,
  stateVersion: 1,
  update,
  rewind: (state) => ({
    ...state,
    margins: rewindMargins(state.margins),
    q: copyMatrix(state.target),
    ...(state.factor && { factor: { ...state.factor, margins: rewindMargins(state.factor.margins) } }),
  }),
  forecast,
};
