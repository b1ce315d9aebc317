// A model's forecast over a horizon, with what its series mean for money: all that the measures of risk need to know.
import type { Forecast, Model } from '../estimators/contract/model.js';
import type { Component } from '../estimators/contract/predictive.js';
import type { ReturnType } from '../ingest/dataset.js';
import { pick } from '../numerics/vector.js';
import { valuationOf, type Valuation } from './money.js';
import { exposuresOf, type Position } from './position.js';
import { portfolioDistribution } from './risk.js';
import { mixtureMoments } from './tail.js';

export interface Market {
  model: Model;
  /** Cumulative. */
  forecast: Forecast;
  /** The forecast's, or with no expected return. */
  mean: Float64Array;
  valuations: Valuation[];
}

/** `types` are those of the series. For weights, whose profit is w′r, all are differences. */
export function marketOf(
  model: Model,
  forecast: Forecast,
  types: readonly (ReturnType | null)[],
  zeroMean: boolean = false,
): Market {
  const { mean, volatility, horizon } = forecast;
  return {
    model,
    forecast,
    // A price whose log return has the mean −σ²/2 is expected to stay where it is.
    mean: zeroMean ? volatility.map((deviation, j) => (types[j] === 'log' ? -(deviation ** 2) / 2 : 0)) : mean,
    valuations: types.map((type) => valuationOf(type, horizon)),
  };
}

/** Some of a market's series. */
export interface HeldSeries {
  columns: readonly number[];
  /** Where each of the market's columns stands among them, or −1. */
  places: Int32Array;
  forecast: Forecast;
  /** Of the totals that the valuations add up. Those of log(1 + r) follow from those of r, to second order. */
  mean: Float64Array;
  valuations: Valuation[];
}

export function seriesOf({ forecast, mean, valuations }: Market, columns: readonly number[]): HeldSeries {
  const { horizon, volatility } = forecast;
  const places = new Int32Array(mean.length).fill(-1);
  columns.forEach((j, k) => (places[j] = k));
  const totalMean = (j: number): number =>
    valuations[j].compounds
      ? horizon * Math.log1p(Math.max(mean[j] / horizon, -0.99)) - volatility[j] ** 2 / 2
      : mean[j];
  return {
    columns,
    places,
    forecast: forecast.subset(columns),
    mean: pick(mean, columns).map((_, k) => totalMean(columns[k])),
    valuations: columns.map((j) => valuations[j]),
  };
}

/** A value for each of the market's series, from those of some. */
export function spreadOver({ columns, places }: HeldSeries, values: Float64Array): Float64Array {
  const all = new Float64Array(places.length);
  columns.forEach((j, k) => (all[j] = values[k]));
  return all;
}

/** Of w′r, with the model's own mean. */
export function distributionOf({ model, forecast }: Market, series: HeldSeries, weights: Float64Array): Component[] {
  if (!model.estimator.predictive) return series.forecast.distribution().project(weights);
  return portfolioDistribution(model.predictive(), forecast, spreadOver(series, weights));
}

/** With mean 0 and variance 1. */
export function standardised(parts: readonly Component[]): Component[] {
  const { mean, deviation } = mixtureMoments(parts);
  return parts.map((part) => ({
    ...part,
    mean: (part.mean - mean) / deviation,
    deviation: part.deviation / deviation,
  }));
}

/** The second derivative of the profit by each series, but for the products of a series and its currency. */
export function curvaturesOf(positions: readonly Position[], { places, valuations }: HeldSeries): Float64Array {
  const curvatures = exposuresOf(positions, valuations.length, places).map((exposure, k) =>
    valuations[k].linear ? 0 : exposure,
  );
  for (const { column, curvature } of positions) if (curvature !== 0) curvatures[places[column]] += 2 * curvature;
  return curvatures;
}

/** A portfolio of the series that has a variance of 1, and each series' covariance with it. */
export interface Direction {
  weights: Float64Array;
  slopes: Float64Array;
}

/** That of the exposures or, if they cancel, of the first series. */
export function directionOf({ forecast: { sigma } }: HeldSeries, exposures: Float64Array): Direction {
  const given = exposures.some(Boolean) ? exposures : exposures.with(0, 1);
  const deviation = Math.sqrt(sigma.varianceOf(given));
  const weights = given.map((weight) => weight / deviation);
  return { weights, slopes: sigma.multiply(weights) };
}
