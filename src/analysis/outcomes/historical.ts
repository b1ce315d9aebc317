// Past rows as outcomes: rescaled to today's volatilities, or as they were.
import type { Panel } from '../../core/panel.js';
import { column, rowView, zeros, type Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { mean as meanOf, pick } from '../../numerics/vector.js';
import { gapFiller } from '../conditional.js';
import { seriesOf, type Market, type HeldSeries } from '../market.js';
import type { Valuation } from '../money.js';
import { toGains, type Outcomes } from './outcomes.js';
import { pastReturns, standardise } from './standardise.js';

/** Ruin is kept finite, so that it can leave a running sum again. */
const RUIN = -50;

export interface PastRows {
  history: Panel;
  /** Those to use, in order. */
  rows: number[];
  rescale: boolean;
  /** Whether rows that are taken as they were keep their own mean. */
  ownMean: boolean;
}

/** One series on the rows: its mean for a period, and its moves around that at the horizon's scale. */
function movesOf(
  { model, forecast, mean }: Market,
  past: PastRows,
  j: number,
): { centre: number; moves: Float64Array } {
  const { horizon, volatility } = forecast;
  const { history, rows, rescale, ownMean } = past;
  const centre = mean[j] / horizon;
  if (rescale)
    return {
      centre,
      moves: pick(standardise(history, j, model.estimator.dynamic), rows).map((z) => z * volatility[j]),
    };
  const returns = pick(pastReturns(history, j), rows);
  const own = meanOf(returns.filter((value) => !Number.isNaN(value)));
  return { centre: ownMean ? own || 0 : centre, moves: returns.map((value) => (value - own) * Math.sqrt(horizon)) };
}

/** Draws what is missing from a row given the rest, in place. Gives the rows that had any return, and counts the draws. */
function fillGaps(
  moves: Matrix,
  { forecast: { sigma } }: HeldSeries,
  random: Random,
): { kept: number[]; drawn: Int32Array } {
  const fill = gapFiller(sigma);
  const [kept, drawn] = [[] as number[], new Int32Array(moves.cols)];
  for (let t = 0; t < moves.rows; t++) {
    const row = rowView(moves, t);
    if (row.every(Number.isNaN)) continue;
    kept.push(t);
    if (!row.some(Number.isNaN)) continue;
    // y + Σ₂₁Σ₁₁⁻¹(x₁ − y₁), for any draw y, is a draw given x₁.
    const draw = sigma.draw(random);
    const shifts = fill(row.map((value, k) => value - draw[k]));
    row.forEach((value, k) => Number.isNaN(value) && (drawn[k]++, (row[k] = draw[k] + shifts[k])));
  }
  return { kept, drawn };
}

/** The total of every run of `horizon` rows. NaN for a run with a gap. */
function runsOf(centre: number, moves: Float64Array, horizon: number, { additive, linear }: Valuation): Float64Array {
  const terms = moves.map((move) => Math.max(additive(centre + move / Math.sqrt(horizon)), linear ? -Infinity : RUIN));
  const totals = new Float64Array(Math.max(0, terms.length - horizon + 1));
  let [running, lastGap] = [0, -1];
  terms.forEach((term, t) => {
    if (Number.isNaN(term)) lastGap = t;
    running += term || 0;
    if (t + 1 < horizon) return;
    totals[t + 1 - horizon] = lastGap > t - horizon ? NaN : running;
    running -= terms[t + 1 - horizon] || 0;
  });
  return totals;
}

/** Every run of rows of the horizon's length. `drawn` is the share of each series' rows that had no return. */
export function historicalOutcomes(
  market: Market,
  columns: readonly number[],
  past: PastRows,
  random: Random,
): Outcomes & { drawn: Float64Array } {
  const { horizon } = market.forecast;
  const series = seriesOf(market, columns);
  const all = zeros(past.rows.length, columns.length);
  const centres = columns.map((j, k) => {
    const { centre, moves } = movesOf(market, past, j);
    moves.forEach((move, t) => (all.data[t * all.cols + k] = move));
    return centre;
  });
  const { kept, drawn } = fillGaps(all, series, random);
  const gains = zeros(columns.length, Math.max(0, kept.length - horizon + 1));
  centres.forEach((centre, k) => {
    const totals = runsOf(centre, pick(column(all, k), kept), horizon, series.valuations[k]);
    gains.data.set(toGains(series, k, totals), k * gains.cols);
  });
  return {
    series,
    gains,
    independent: gains.cols / horizon,
    drawn: Float64Array.from(drawn, (count) => count / kept.length),
    unheld(j: number): Float64Array {
      const { centre, moves } = movesOf(market, past, j);
      const valuation = market.valuations[j];
      return runsOf(centre, pick(moves, kept), horizon, valuation).map(valuation.gain);
    },
  };
}
