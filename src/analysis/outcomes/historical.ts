// Past rows as outcomes, each rescaled from the volatility of its day to today's (Hull and White 1998).
import type { Panel } from '../../core/panel.js';
import type { Forecast } from '../../estimators/contract/model.js';
import { column, rowView, zeros, type Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { clamp, presentIn } from '../../numerics/vector.js';
import { gapFiller } from '../conditional.js';
import type { Valuation } from '../money.js';
import type { Outcomes } from './outcomes.js';

const DECAY = 0.5 ** (1 / 20);
/** A spell of stale prices must not make the next move look endless. As a share of the asset's mean variance. */
const LEAST_VARIANCE = 0.05;
/** With fewer returns than this, an asset's own history says too little. */
const FEWEST_RETURNS = 20;

/** One asset's returns with mean 0 and variance 1, NaN where it has none. If `moving`, each by its own day's variance. */
function standardise({ values, spans }: Panel, j: number, moving: boolean): Float64Array {
  const series = column(values, j);
  const present = presentIn(series);
  if (present.length < Math.min(FEWEST_RETURNS, values.rows)) return series.fill(NaN);
  const spanAt = (t: number): number => spans?.[t * values.cols + j] ?? 1;
  const average = (of: (t: number) => number, rows: number[] = present): number =>
    rows.reduce((total, t) => total + of(t), 0) / rows.length;
  const mean = average((t) => series[t]) / average(spanAt);
  for (const t of present) series[t] = (series[t] - spanAt(t) * mean) / Math.sqrt(spanAt(t));
  if (moving) {
    const least = LEAST_VARIANCE * average((t) => series[t] ** 2);
    let variance = average((t) => series[t] ** 2, present.slice(0, 2 * FEWEST_RETURNS));
    for (const t of present) {
      const square = series[t] ** 2;
      series[t] /= Math.sqrt(Math.max(variance, least));
      variance = DECAY * variance + (1 - DECAY) * square;
    }
  }
  const centre = average((t) => series[t]);
  const deviation = Math.sqrt(average((t) => (series[t] - centre) ** 2) / (1 - 1 / present.length));
  return series.map((value) => (value - centre) / deviation);
}

/** The rows on which an asset held has a return, at one period's share of the forecast. Gaps are drawn given the rest. */
function rescaledRows(
  history: Panel,
  columns: number[],
  forecast: Forecast,
  moving: boolean,
  random: Random,
): { rows: Matrix; drawn: Int32Array } {
  const { mean, sigma, volatility, horizon } = forecast;
  const all = zeros(history.values.rows, columns.length);
  columns.forEach((j, k) =>
    standardise(history, j, moving).forEach((z, t) => (all.data[t * all.cols + k] = z * volatility[k])),
  );
  const fill = gapFiller(sigma);
  const drawn = new Int32Array(all.cols);
  let kept = 0;
  for (let t = 0; t < all.rows; t++) {
    const row = rowView(all, t);
    if (row.every(Number.isNaN)) continue;
    if (row.some(Number.isNaN)) {
      // y + Σ₂₁Σ₁₁⁻¹(x₁ − y₁), for any draw y, is a draw given x₁.
      const draw = sigma.draw(random);
      const shifts = fill(row.map((value, k) => value - draw[k]));
      row.forEach((value, k) => Number.isNaN(value) && (drawn[k]++, (row[k] = draw[k] + shifts[k])));
    }
    all.data.set(
      row.map((value, k) => mean[k] / horizon + value / Math.sqrt(horizon)),
      kept++ * all.cols,
    );
  }
  return { rows: { ...all, rows: kept, data: all.data.subarray(0, kept * all.cols) }, drawn };
}

/**
 * Every run of `horizon` consecutive rows. `forecast` is cumulative and covers the history's `columns`, and `moving` says
 * that the model's volatilities move. `drawn` is the share of each asset's rows that had no return.
 */
export function historicalOutcomes(
  history: Panel,
  columns: number[],
  forecast: Forecast,
  { moving, valuation, random }: { moving: boolean; valuation: Valuation; random: Random },
): Outcomes & { drawn: Float64Array } {
  const { rows, drawn } = rescaledRows(history, columns, forecast, moving, random);
  const { horizon } = forecast;
  const { cols, data } = rows;
  // Ruin is kept finite, so that it can leave the running sum again.
  const term = (k: number): number => clamp(valuation.additive(data[k]), valuation.linear ? -Infinity : -50, Infinity);
  const totals = zeros(Math.max(0, rows.rows - horizon + 1), cols);
  const running = new Float64Array(cols);
  for (let t = 0; t < rows.rows; t++) {
    for (let j = 0; j < cols; j++) running[j] += term(t * cols + j);
    if (t + 1 < horizon) continue;
    totals.data.set(running, (t + 1 - horizon) * cols);
    for (let j = 0; j < cols; j++) running[j] -= term((t + 1 - horizon) * cols + j);
  }
  return { totals, drawn: Float64Array.from(drawn, (count) => count / rows.rows) };
}
