// The one-factor model of De Nard, Ledoit and Wolf (2021): xₜ = βfₜ + uₜ, with a GARCH for f and a DCC for u.
// Here f is the mean of the standardised returns, scaled to unit variance.
import { z } from 'zod';
import { field, say } from '../../core/advice.js';
import { codedError } from '../../core/errors.js';
import { buildMatrix, column, multiplyVector, type Matrix } from '../../numerics/matrix.js';
import { sum } from '../../numerics/vector.js';
import type { Sample } from '../contract/estimator.js';
import { variancePath, type GarchSettings } from '../garch/garch.js';
import { describeMargins, fitMargins, gjrMarginsSchema, type Margins, type MarginsFit } from '../garch/margins.js';
import { vectorSchema } from '../contract/schemas.js';
import type { FactorShocks } from './density.js';

export interface MarketFactor {
  /** f = weight × Σᵢxᵢ */
  weight: number;
  loadings: Float64Array;
  margins: Margins;
}

export interface MarketFit {
  factor: MarketFactor;
  series: Float64Array;
  garch: MarginsFit;
  /** u */
  residuals: Matrix;
}

export function fitMarket({ returns, covariance }: Sample, settings: GarchSettings): MarketFit {
  const { rows, cols, data } = returns;
  const variance = sum(covariance.data);
  if (variance < 1e-8 * cols) {
    const detail = say`The standardised returns cancel out, so their mean is no factor. Set ${field('model.factors', '0')}.`;
    throw codedError('no-market-factor', detail);
  }
  const weights = new Float64Array(cols).fill(1 / Math.sqrt(variance));
  const series = multiplyVector(returns, weights);
  const loadings = multiplyVector(covariance, weights);
  const garch = fitMargins({ rows, cols: 1, data: series }, settings);
  const residuals = buildMatrix(rows, cols, (t, j) => data[t * cols + j] - loadings[j] * series[t]);
  return { factor: { weight: weights[0], loadings, margins: garch.margins }, series, garch, residuals };
}

/** The factor as the density of the standardised residuals sees it: gₜᵢ = βᵢ√(hₜ/hₜᵢ). */
export function factorShocks({ factor, series, garch, residuals }: MarketFit, margins: Margins): FactorShocks {
  const market = variancePath(factor.margins.garch[0], series);
  const own = margins.garch.map((model, j) => variancePath(model, column(residuals, j)));
  return {
    exposures: buildMatrix(
      residuals.rows,
      residuals.cols,
      (t, j) => factor.loadings[j] * Math.sqrt(market[t] / own[j][t]),
    ),
    shocks: garch.residuals.data,
  };
}

export const marketSchema = z
  .strictObject({ loadings: vectorSchema, garch: gjrMarginsSchema })
  .describe(
    'With a factor, of unit variance: each asset’s loading on it, and its GARCH. The rest describes the residuals.',
  );

export function describeMarket({ loadings, margins }: MarketFactor, scales: Float64Array): Record<string, unknown> {
  return {
    loadings: loadings.map((value, i) => value * scales[i]),
    garch: describeMargins(margins, Float64Array.of(1)),
  };
}
