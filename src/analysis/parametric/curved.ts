// The risk of a book whose profit is not linear in the returns, without random numbers. Its linear part z has the
// model's exact distribution. Given z, the profit has its exact mean, and what is left is small and taken as normal.
import type { Component } from '../../estimators/contract/predictive.js';
import { addScaledInPlace, dot, sum } from '../../numerics/vector.js';
import { standardised, type Direction, type HeldSeries, curvaturesOf } from '../market.js';
import type { Figures } from '../measurement.js';
import { exposuresOf, linearProfit, type Position } from '../position.js';
import { linearTail, mixtureQuantile } from '../tail.js';
import { gridTail, meanUnder, type Profile } from './grid-tail.js';
import { Quadrature } from './grid.js';
import { Revaluation } from './revaluation.js';

/** The most of the profit's variance that z may leave unexplained, and the most of it that may be of second order. */
const MOST_LEFT = { all: 0.25, secondOrder: 0.03 };

export interface CurvedRisk extends Figures {
  expectedReturn: number;
  /** Of a position that bears risk. */
  contribution(position: Position): Figures;
}

/** What a skew adds to the marginal value at risk and shortfall of each series, beside its share of the variance. */
function skewMarginals(
  parts: Component[],
  { forecast }: HeldSeries,
  { weights, slopes }: Direction,
  level: number,
): Float64Array[] {
  if (!forecast.skew) return [];
  const expected = dot(weights, forecast.mean);
  return Object.values(linearTail(parts, forecast, weights, level)).map(({ value, marginal }) =>
    marginal.map((slope, k) => slope + forecast.mean[k] - slopes[k] * (value + expected)),
  );
}

/** `parts` are the distribution of the direction's return. Nothing, if z explains too little of the profit. */
export function curvedRisk(
  positions: readonly Position[],
  series: HeldSeries,
  direction: Direction,
  parts: Component[],
  level: number,
): CurvedRisk | undefined {
  const { weights, slopes } = direction;
  const shape = standardised(parts);
  const curvatures = curvaturesOf(positions, series);
  const sizes = weights.map((weight, k) => (series.valuations[k].linear ? 0 : Math.abs(weight * slopes[k])));
  const grid = new Quadrature(shape, dot(sizes, slopes.map(Math.abs)) / sum(sizes) || 0);
  const { nodes, probabilities } = grid;
  const nu = parts.reduce((best, part) => (part.weight > best.weight ? part : best)).degreesOfFreedom;
  const revaluation = new Revaluation(series, slopes, nodes, nu);
  const { book, of } = revaluation.profiles(positions);
  const secondOrder = revaluation.secondOrder(curvatures);
  addScaledInPlace(book.covariance, 1, secondOrder);

  // The grid's own variance of z makes up for the tails that it cuts off.
  const covered = dot(
    probabilities,
    nodes.map((z) => z * z),
  );
  const expectedReturn = dot(probabilities, book.mean);
  const moving: Profile = {
    mean: probabilities.map((probability, i) => (probability * (book.mean[i] - expectedReturn)) / covered),
    covariance: probabilities,
  };
  const variance = meanUnder(moving, book);
  const explained =
    dot(probabilities, book.covariance) <= MOST_LEFT.all * variance &&
    dot(probabilities, secondOrder) <= MOST_LEFT.secondOrder * variance;
  if (!explained || !(variance > 0)) return undefined;

  const { atQuantile, inTail } = gridTail(grid, book, 1 - level, mixtureQuantile(shape, 1 - level));
  const figuresOf = (profile: Profile): Figures => ({
    volatility: meanUnder(moving, profile) / Math.sqrt(variance),
    valueAtRisk: -meanUnder(atQuantile, profile),
    expectedShortfall: -meanUnder(inTail, profile),
  });
  const linear = dot(exposuresOf(positions, slopes.length, series.places), slopes);
  let skews: Float64Array[] | undefined;
  return {
    ...figuresOf(book),
    expectedReturn,
    contribution(position: Position): Figures {
      const under = (moves?: Float64Array): number =>
        moves && linear > 0 ? linearProfit(position, (j) => moves[series.places[j]]) : 0;
      const profile = of(position);
      // The second order is shared as the linear variance is.
      addScaledInPlace(profile.covariance, under(slopes) / linear || 0, secondOrder);
      const figures = figuresOf(profile);
      skews ??= skewMarginals(parts, series, direction, level);
      figures.valueAtRisk += under(skews[0]);
      figures.expectedShortfall += under(skews[1]);
      return figures;
    },
  };
}
