import type { Forecast, Model } from '../estimators/contract/model.js';
import type { Component, Predictive } from '../estimators/contract/predictive.js';
import { dot } from '../numerics/vector.js';
import { linearTail, mixtureMoments } from './tail.js';

/** Losses are positive. Each list of contributions sums to its total. */
export interface Risk {
  expectedReturn: number;
  volatility: number;
  valueAtRisk: number;
  expectedShortfall: number;
  contributions: Float64Array;
  valueAtRiskContributions: Float64Array;
  expectedShortfallContributions: Float64Array;
}

/** √(w′Σw) and each asset's part wᵢ(Σw)ᵢ/√(w′Σw). */
export function splitVolatility(
  { sigma }: Pick<Forecast, 'sigma'>,
  weights: Float64Array,
): { volatility: number; contributions: Float64Array } {
  const volatility = Math.sqrt(sigma.varianceOf(weights));
  const contributions = sigma.multiply(weights).map((value, i) => (weights[i] * value) / volatility || 0);
  return { volatility, contributions };
}

/** Whether rows are independent normals, so that a normal is exact at every horizon. */
export function isConstantNormal(model: Model): boolean {
  return !model.estimator.dynamic && !model.estimator.predictive && !model.forecast().degreesOfFreedom;
}

/** The distribution of w′r. Unless the forecast has a skew of its own, it is the next row's, moved to its moments. */
export function portfolioDistribution(next: Predictive, forecast: Forecast, weights: Float64Array): Component[] {
  if (forecast.skew) return forecast.distribution().project(weights);
  const parts = next.project(weights);
  if (forecast.horizon === 1) return parts;
  const { mean, deviation } = mixtureMoments(parts);
  const centre = dot(weights, forecast.mean);
  const scale = Math.sqrt(forecast.sigma.varianceOf(weights)) / deviation;
  return parts.map((part) => ({
    ...part,
    mean: centre + scale * (part.mean - mean),
    deviation: scale * part.deviation,
  }));
}

/** The risk of holding the weights, not all zero, over the span of the forecast. */
export function portfolioRisk(next: Predictive, forecast: Forecast, weights: Float64Array, level: number): Risk {
  const parts = portfolioDistribution(next, forecast, weights);
  const { valueAtRisk, expectedShortfall } = linearTail(parts, forecast, weights, level);
  return {
    expectedReturn: dot(weights, forecast.mean),
    ...splitVolatility(forecast, weights),
    valueAtRisk: valueAtRisk.value,
    expectedShortfall: expectedShortfall.value,
    valueAtRiskContributions: valueAtRisk.marginal.map((slope, i) => weights[i] * slope || 0),
    expectedShortfallContributions: expectedShortfall.marginal.map((slope, i) => weights[i] * slope || 0),
  };
}
