// A fitted CCC or DCC as it takes in rows and forecasts.
import {
  blendOuterInPlace,
  combine,
  copyMatrix,
  scaleBothSides,
  toCorrelation,
  type Matrix,
} from '../../numerics/matrix.js';
import { addScaledInPlace, sum } from '../../numerics/vector.js';
import type { Estimator, Prediction } from '../contract/estimator.js';
import { advanceMargins, forecastVariances, rewindMargins, type Margins } from '../garch/margins.js';
import type { MarketFactor } from './market-factor.js';
import { negativePart, type Asymmetry } from './recursion.js';

export interface DccState {
  margins: Margins;
  a: number;
  b: number;
  degreesOfFreedom?: number;
  /** Q̄, a correlation matrix, and also Q₁. */
  target: Matrix;
  q: Matrix;
  asymmetry?: Asymmetry;
  /** With it, everything above describes the residuals from the factor. */
  factor?: MarketFactor;
}

/** Takes in the factor's return, and gives what it leaves of the row. */
function advanceFactor({ weight, loadings, margins }: MarketFactor, row: Float64Array): Float64Array {
  const market = weight * sum(row);
  advanceMargins(margins, Float64Array.of(market));
  return row.map((value, i) => value - loadings[i] * market);
}

function update({ margins, a, b, target, q, asymmetry, factor }: DccState, row: Float64Array): void {
  const residuals = advanceMargins(margins, factor ? advanceFactor(factor, row) : row);
  if (a === 0 && !asymmetry) return;
  blendOuterInPlace(q, b, a, residuals);
  addScaledInPlace(q.data, 1 - a - b, target.data);
  if (!asymmetry) return;
  blendOuterInPlace(q, 1, asymmetry.g, negativePart(residuals));
  addScaledInPlace(q.data, -asymmetry.g, asymmetry.target.data);
}

/** ∂E[nᵢnⱼ]/∂ρ is the chance that both shocks are negative, which for normals at ρ = ½ is this. */
const BOTH_FALL = 1 / 3;

/** Variances are exact; correlations use Engle and Sheppard's (2001) R_h ≈ Q̄ + p^(h−1) (R₁ − Q̄), with p = a + b + g/3. */
function* forecast({ margins, a, b, target, q, asymmetry, degreesOfFreedom, factor }: DccState): Iterable<Prediction> {
  const persistence = a + b + BOTH_FALL * (asymmetry?.g ?? 0);
  const mean = Float64Array.from(margins.garch, ({ mu }) => mu);
  if (factor) addScaledInPlace(mean, factor.margins.garch[0].mu, factor.loadings);
  const market = factor && forecastVariances(factor.margins);
  let correlation = toCorrelation(q);
  for (const variances of forecastVariances(margins)) {
    const covariance = scaleBothSides(correlation, variances.map(Math.sqrt));
    if (market) blendOuterInPlace(covariance, 1, market.next().value[0], factor.loadings);
    yield { mean, covariance, degreesOfFreedom };
    correlation = combine(persistence, correlation, 1 - persistence, target);
  }
}

export const dccDynamics: Pick<
  Estimator<unknown, DccState>,
  'dynamic' | 'stateVersion' | 'migrate' | 'update' | 'rewind' | 'forecast'
> = {
  dynamic: true,
  stateVersion: 2,
  // Version 2 only adds the optional `gamma` and `asymmetry`.
  migrate: (state) => state as DccState,
  update,
  rewind: (state) => ({
    ...state,
    margins: rewindMargins(state.margins),
    q: copyMatrix(state.target),
    ...(state.factor && { factor: { ...state.factor, margins: rewindMargins(state.factor.margins) } }),
  }),
  forecast,
};
