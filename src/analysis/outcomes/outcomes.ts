// Risk from a sample of what may happen, however it was made.
import { rowView, type Matrix } from '../../numerics/matrix.js';
import { addScaledInPlace, clamp, dot, mean, sum } from '../../numerics/vector.js';
import { gapFiller } from '../conditional.js';
import { seriesOf, type Market, type HeldSeries } from '../market.js';
import { NO_RISK, type Figures, type Measurement } from '../measurement.js';
import { boundedGain } from '../money.js';
import { bearsRisk, isPlain, profitOf, type Position } from '../position.js';

/** All equally likely. */
export interface Outcomes {
  series: HeldSeries;
  /** On a unit of each series, a row, in each outcome. */
  gains: Matrix;
  /** Their number, counted as if they shared no row. */
  independent: number;
  /** For past rows: the gains of a series that is not held, NaN where it has none. */
  unheld?(column: number): Float64Array;
}

/** Takes over a row of totals. */
export function toGains(
  { valuations, mean: centres, forecast }: HeldSeries,
  place: number,
  totals: Float64Array,
): Float64Array {
  const [valuation, centre, volatility] = [valuations[place], centres[place], forecast.volatility[place]];
  for (let s = 0; s < totals.length; s++) totals[s] = boundedGain(valuation, totals[s], centre, volatility);
  return totals;
}

function profitsOf({ series: { places }, gains }: Outcomes, positions: readonly Position[]): Float64Array {
  const { cols, data } = gains;
  const profits = new Float64Array(cols);
  let s = 0;
  const gainOf = (column: number): number => data[places[column] * cols + s];
  for (const position of positions.filter(bearsRisk))
    if (isPlain(position)) addScaledInPlace(profits, position.exposure, rowView(gains, places[position.column]));
    else for (s = 0; s < cols; s++) profits[s] += profitOf(position, gainOf);
  return profits;
}

/** Weights that sum to 1, on a few outcomes. */
type Event = [outcome: number, weight: number][];

const meanIn = (event: Event, values: Float64Array): number =>
  event.reduce((total, [s, weight]) => total + weight * values[s], 0);

/** The worst outcomes, each of which fills one place from 0 on, as events between two shares of all. */
function ranked(profits: Float64Array, upTo: number): (from: number, to: number) => Event {
  const count = profits.length;
  const worst = profits.toSorted()[Math.min(count - 1, Math.ceil(upTo * count) + 1)];
  const order: number[] = [];
  profits.forEach((profit, s) => profit <= worst && order.push(s));
  order.sort((a, b) => profits[a] - profits[b]);
  return (from, to) => {
    const width = Math.min(to - from, 1) * count;
    const start = clamp(from * count, 0, count - width);
    const event: Event = [];
    for (let k = Math.floor(start); k < Math.min(start + width, order.length); k++)
      event.push([order[k], (Math.min(k + 1, start + width) - Math.max(k, start)) / width]);
    return event;
  };
}

/** Drawn outcomes know nothing of the other series: those take their means given the ones held. */
function marginalOf({ series, gains, unheld }: Outcomes, market: Market, event: Event): Float64Array {
  const all = seriesOf(market, [...market.mean.keys()]);
  const { places, valuations } = series;
  const totalOf = (k: number): number => {
    const own = rowView(gains, k);
    return sum(
      event.map(([s, weight]) => weight * (valuations[k].linear ? own[s] : Math.log1p(Math.max(own[s], -0.999)))),
    );
  };
  const moves = gapFiller(all.forecast.sigma)(
    all.mean.map((centre, j) => (places[j] < 0 ? NaN : totalOf(places[j]) - centre)),
  );
  return moves.map((move, j) => {
    const own = places[j] < 0 ? unheld?.(j) : rowView(gains, places[j]);
    const known = own ? meanIn(event, own) : NaN;
    return -(Number.isNaN(known) ? all.valuations[j].gain(all.mean[j] + move) : known);
  });
}

export function riskOfOutcomes(
  outcomes: Outcomes,
  positions: readonly Position[],
  market: Market,
  level: number,
): Measurement {
  const { gains, independent, unheld } = outcomes;
  const [count, tail] = [gains.cols, 1 - level];
  const profits = profitsOf(outcomes, positions);
  const expectedReturn = mean(profits);
  const deviations = profits.map((profit) => (profit - expectedReturn) / count);
  const volatility = Math.sqrt(Math.max(0, dot(deviations, profits)));

  // The standard error of the share of outcomes below a quantile.
  const error = Math.sqrt((tail * level) / independent);
  const between = ranked(profits, 1.25 * tail + 2 * error);
  const around = (share: number): Event => between(share - 0.5 / count, share + 0.5 / count);
  const [near, inTail] = [between(0.75 * tail, 1.25 * tail), between(0, tail)];
  // Past rows give their plain quantile. Draws give the mean of those near it, which changes smoothly with the book.
  const atQuantile = unheld ? around(tail) : near;
  const valueAtRisk = -meanIn(atQuantile, profits);
  const expectedShortfall = -meanIn(inTail, profits);
  const rest = valueAtRisk + meanIn(near, profits);

  const [lower, upper] = [Math.max(tail - 2 * error, 0.5 / count), Math.min(tail + 2 * error, 1)];
  const slope = (meanIn(around(upper), profits) - meanIn(around(lower), profits)) / (upper - lower);
  // The shortfall is the value at risk plus the mean excess over it, over the tail's share.
  const squaredExcess = sum(inTail.map(([s, weight]) => weight * (profits[s] + valueAtRisk) ** 2));
  const excessVariance = Math.max(0, squaredExcess / tail - (expectedShortfall - valueAtRisk) ** 2);
  const standardError = { valueAtRisk: slope * error, expectedShortfall: Math.sqrt(excessVariance / independent) };
  return {
    expectedReturn,
    volatility,
    valueAtRisk,
    expectedShortfall,
    sample: { outcomes: count, independent, standardError },
    contribution(position: Position): Figures {
      if (!bearsRisk(position)) return NO_RISK;
      const own = profitsOf(outcomes, [position]);
      const share = dot(deviations, own) / volatility ** 2 || 0;
      return {
        volatility: share * volatility,
        valueAtRisk: share * rest - meanIn(near, own),
        expectedShortfall: -meanIn(inTail, own),
      };
    },
    marginal: () => marginalOf(outcomes, market, atQuantile),
  };
}
