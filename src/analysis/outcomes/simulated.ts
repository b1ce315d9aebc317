// The outcomes of the Monte Carlo method.
import { rowView, zeros } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { range, maxAbs, sum } from '../../numerics/vector.js';
import {
  directionOf,
  seriesOf,
  spreadOver,
  standardised,
  type Market,
  type HeldSeries,
  curvaturesOf,
} from '../market.js';
import { columnsOf, exposuresOf, type Position } from '../position.js';
import { drawCount, drawnOutcomes } from './drawn.js';
import { toGains, type Outcomes } from './outcomes.js';
import { drawPaths } from './paths.js';
import { responseOf } from './response.js';

/** The model's own next rows, for one whose portfolios have no distribution in closed form. */
function nextRows({ model, forecast }: Market, series: HeldSeries, count: number, random: Random): Outcomes {
  const { columns, mean } = series;
  const next = model.predictive();
  const gains = zeros(columns.length, count);
  for (const s of range(count)) {
    const row = next.sample(random);
    columns.forEach((j, k) => (gains.data[k * count + s] = row[j] - forecast.mean[j] + mean[k]));
  }
  columns.forEach((_, k) => toGains(series, k, rowView(gains, k)));
  return { series, gains, independent: count };
}

/** The book's exposures. If it is hedged so closely that its curvature matters more, the series with most of that. */
function driverOf(positions: readonly Position[], series: HeldSeries): Float64Array {
  const { sigma, volatility } = series.forecast;
  const exposures = exposuresOf(positions, series.columns.length, series.places);
  const convexities = curvaturesOf(positions, series).map((curvature, k) => (curvature * volatility[k] ** 2) / 2);
  if (sum(convexities) ** 2 <= sigma.varianceOf(exposures)) return exposures;
  const largest = convexities.map(Math.abs).indexOf(maxAbs(convexities));
  return exposures.map((_, k) => Number(k === largest));
}

/** The book's own return is drawn period by period, with a volatility that answers its shocks as the model's does. */
export function simulatedOutcomes(
  positions: readonly Position[],
  market: Market,
  random: Random,
  most?: number,
): Outcomes {
  const { model, forecast } = market;
  const { horizon } = forecast;
  const series = seriesOf(market, columnsOf(positions));
  const count = drawCount(market, series, horizon, most);
  const next = model.predictive();
  if (next.approximate && horizon === 1) return nextRows(market, series, count, random);
  const direction = directionOf(series, driverOf(positions, series));
  const weights = spreadOver(series, direction.weights);
  const response = horizon > 1 && model.estimator.dynamic ? responseOf(model, weights, horizon) : undefined;
  const paths = drawPaths(standardised(next.project(weights)), horizon, count, random, response);
  return drawnOutcomes(market, series, direction, paths, random);
}
