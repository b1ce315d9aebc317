// The risk of positions under the model's own distribution.
import type { Component } from '../../estimators/contract/predictive.js';
import type { Random } from '../../numerics/random.js';
import { dot, range } from '../../numerics/vector.js';
import { directionOf, distributionOf, seriesOf, standardised, type Market, type HeldSeries } from '../market.js';
import { NO_RISK, type Measurement } from '../measurement.js';
import { drawnOutcomes, drawCount } from '../outcomes/drawn.js';
import { riskOfOutcomes } from '../outcomes/outcomes.js';
import { drawPaths } from '../outcomes/paths.js';
import { bearsRisk, columnsOf, exposuresOf, isPlain, positionIn, type Position } from '../position.js';
import { linearTail } from '../tail.js';
import { curvedRisk, type CurvedRisk } from './curved.js';

function linearRisk(market: Market, series: HeldSeries, weights: Float64Array, level: number): CurvedRisk {
  const { sigma, skew, mean: modelMean } = series.forecast;
  const { mean, places } = series;
  const volatility = Math.sqrt(sigma.varianceOf(weights));
  const expectedReturn = dot(weights, mean);
  if (volatility === 0) return { ...NO_RISK, expectedReturn, contribution: () => NO_RISK };
  const shift = expectedReturn - dot(weights, modelMean);
  const parts = distributionOf(market, series, weights).map((part): Component => ({
    ...part,
    mean: part.mean + shift,
  }));
  const { valueAtRisk, expectedShortfall } = linearTail(parts, { mean, sigma, skew }, weights, level);
  const covariances = sigma.multiply(weights);
  return {
    expectedReturn,
    volatility,
    valueAtRisk: valueAtRisk.value,
    expectedShortfall: expectedShortfall.value,
    contribution: ({ column, exposure }) => ({
      volatility: (exposure * covariances[places[column]]) / volatility,
      valueAtRisk: exposure * valueAtRisk.marginal[places[column]],
      expectedShortfall: exposure * expectedShortfall.marginal[places[column]],
    }),
  };
}

function withoutDraws(
  positions: readonly Position[],
  market: Market,
  series: HeldSeries,
  level: number,
): CurvedRisk | undefined {
  const exposures = exposuresOf(positions, series.columns.length, series.places);
  const plain = positions.every(isPlain);
  if (plain && (series.valuations.every(({ linear }) => linear) || !exposures.some(Boolean)))
    return linearRisk(market, series, exposures, level);
  const direction = directionOf(series, exposures);
  return curvedRisk(positions, series, direction, distributionOf(market, series, direction.weights), level);
}

/** Only a book that is mostly curvature in several series, such as hedged options, is measured by draws: up to `most`. */
export function parametricRisk(
  given: readonly Position[],
  market: Market,
  level: number,
  random: Random,
  most?: number,
): Measurement {
  const positions = given.filter(bearsRisk);
  const series = seriesOf(market, columnsOf(positions));
  const split = withoutDraws(positions, market, series, level);
  if (!split) {
    const direction = directionOf(series, exposuresOf(positions, series.columns.length, series.places));
    const shape = standardised(distributionOf(market, series, direction.weights));
    const paths = drawPaths(shape, 1, drawCount(market, series, 1, most), random);
    return riskOfOutcomes(drawnOutcomes(market, series, direction, paths, random), positions, market, level);
  }
  return {
    ...split,
    contribution: (position) => (bearsRisk(position) ? split.contribution(position) : NO_RISK),
    marginal(): Float64Array {
      const columns = range(market.mean.length);
      const whole = withoutDraws(positions, market, seriesOf(market, columns), level) as CurvedRisk;
      return Float64Array.from(columns, (j) => whole.contribution(positionIn(j, 1)).valueAtRisk);
    },
  };
}
