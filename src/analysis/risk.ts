import type { Forecast, Model } from '../estimators/contract/model.js';
import type { Component, Predictive } from '../estimators/contract/predictive.js';
import { dot } from '../numerics/vector.js';
import { mixtureMoments, mixturePartialMean, mixtureQuantile } from './tail.js';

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

/** The distribution of w′r. Beyond one step it is the next row's, moved to the forecast's mean and volatility. */
export function portfolioDistribution(next: Predictive, forecast: Forecast, weights: Float64Array): Component[] {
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
  const valueAtRisk = -mixtureQuantile(parts, 1 - level);
  const expectedShortfall = -mixturePartialMean(parts, -valueAtRisk) / (1 - level);
  const expectedReturn = dot(weights, forecast.mean);
  const { volatility, contributions } = splitVolatility(forecast, weights);
  // Euler's allocation for an elliptical distribution: an asset's own mean, and its share of the spread around it.
  const allocate = (loss: number): Float64Array =>
    contributions.map((part, i) => (part / volatility) * (loss + expectedReturn) - weights[i] * forecast.mean[i]);
  return {
    expectedReturn,
    volatility,
    valueAtRisk,
    expectedShortfall,
    contributions,
    valueAtRiskContributions: allocate(valueAtRisk),
    expectedShortfallContributions: allocate(expectedShortfall),
  };
}
