// An asset's past returns, each over the volatility of its day (Hull and White 1998).
import type { Panel } from '../../core/panel.js';
import { column } from '../../numerics/matrix.js';
import { clamp, presentIn, quantile } from '../../numerics/vector.js';

const DECAY = 0.5 ** (1 / 20);
/** A spell of stale prices must not make the next move look endless. As a share of the asset's usual variance. */
const LEAST_VARIANCE = 0.05;
/** With fewer returns than this, an asset's own history says too little. */
const FEWEST_RETURNS = 20;
/** A move of more deviations stays an outcome in full, but counts as this many in every mean and variance. */
const WILD = 6;
/** A normal's deviation over the size that nine in ten of its values stay below. */
const PER_DECILE = 1 / 1.645;

/** Its return for one period. NaN where it has none. */
export function pastReturns({ values, spans }: Panel, j: number): Float64Array {
  return column(values, j).map((value, t) => value / Math.sqrt(spans?.[t * values.cols + j] ?? 1));
}

/** With mean 0 and variance 1, and NaN where there is none. Unless `moving`, all days have one volatility. */
export function standardise({ values, spans }: Panel, j: number, moving: boolean): Float64Array {
  const series = column(values, j);
  const present = presentIn(series);
  if (present.length < Math.min(FEWEST_RETURNS, values.rows)) return series.fill(NaN);
  const spanAt = (t: number): number => spans?.[t * values.cols + j] ?? 1;
  const average = (of: (t: number) => number, rows: number[] = present): number =>
    rows.reduce((total, t) => total + of(t), 0) / rows.length;
  // A model without dynamics has the wild moves in its volatility, so they must count in full here too.
  const tamer = (): ((t: number) => number) => {
    const sizes = present.map((t) => Math.abs(series[t])).filter(Boolean);
    // Jumps that come more than once in a hundred rows are the asset's way, and not wild.
    const limit =
      moving && sizes.length > 0 ? Math.max(WILD * PER_DECILE * quantile(sizes, 0.9), quantile(sizes, 0.99)) : Infinity;
    return (t) => clamp(series[t], -limit, limit);
  };
  const mean = average(tamer()) / average(spanAt);
  for (const t of present) series[t] = (series[t] - spanAt(t) * mean) / Math.sqrt(spanAt(t));
  if (moving) {
    const tame = tamer();
    const least = LEAST_VARIANCE * average((t) => tame(t) ** 2);
    let variance = average((t) => tame(t) ** 2, present.slice(0, 2 * FEWEST_RETURNS));
    for (const t of present) {
      const before = Math.max(variance, least);
      variance = DECAY * variance + (1 - DECAY) * Math.min(series[t] ** 2, WILD ** 2 * before);
      series[t] /= Math.sqrt(before);
    }
  }
  const tame = tamer();
  const centre = average(tame);
  const deviation = Math.sqrt(average((t) => (tame(t) - centre) ** 2) / (1 - 1 / present.length));
  return series.map((value) => (value - centre) / deviation);
}
