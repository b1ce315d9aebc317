// What happened after a forecast's origin.
import type { Panel } from '../../core/panel.js';
import { returnTypes } from '../../ingest/dataset.js';
import type { Timing } from './options.js';

/** How the rows of a panel add up to a profit. Differences are changes of a level, and never compound. */
export type Compounding = 'log' | 'simple' | 'difference';

/** One entry for each asset of the panel. */
export interface Outcome {
  /** The row forecast, or the sum of the rows. NaN for an asset that has no return there. */
  row: Float64Array;
  /** The simple return over the same rows, and 0 where there is none. */
  gains: Float64Array;
  types: readonly Compounding[];
  /** For each asset whose returns cover other periods than those forecast: the rows of the periods that they cover. */
  irregular: Map<number, number[]>;
}

/** The rows [from, to) that the forecast from an origin is for. */
export function rowsForecast(origin: number, { horizon, cumulative }: Timing): [from: number, to: number] {
  return [cumulative ? origin : origin + horizon - 1, origin + horizon];
}

/** The forecasts from one portfolio to the next that can be held after it. */
export const holdingPeriod = ({ horizon, cumulative }: Timing): number => (cumulative ? horizon : 1);

/** One asset's simple return over the rows [from, to). */
export function gainOver({ values }: Panel, j: number, [from, to]: [number, number], compounding: Compounding): number {
  let gain = 0;
  for (let t = from; t < to; t++) {
    const value = values.data[t * values.cols + j] || 0;
    if (compounding === 'difference') gain += value;
    else gain += (1 + gain) * (compounding === 'log' ? Math.expm1(value) : value);
  }
  return gain;
}

function periodsCovered({ values: { cols, data }, spans }: Panel, j: number, [from, to]: [number, number]): number[] {
  const periods: number[] = [];
  for (let t = from; t < to; t++)
    if (!Number.isNaN(data[t * cols + j]))
      for (let back = (spans?.[t * cols + j] ?? 1) - 1; back >= 0; back--) periods.push(t - back);
  return periods;
}

/** `compounding` is that of all but the panel's `differences`. */
export function outcomeAt(panel: Panel, origin: number, timing: Timing, compounding: Compounding): Outcome {
  const { assets, values, spans, differences } = panel;
  const types = returnTypes({ returns: compounding, differences }, assets) as Compounding[];
  const { cols, data } = values;
  const rows = rowsForecast(origin, timing);
  const [from, to] = rows;
  const outcome: Outcome = { row: new Float64Array(cols), gains: new Float64Array(cols), types, irregular: new Map() };
  for (let j = 0; j < cols; j++) {
    let [total, present, periods] = [0, 0, 0];
    for (let k = from * cols + j; k < to * cols; k += cols) {
      if (Number.isNaN(data[k])) continue;
      total += data[k];
      present++;
      periods += spans ? spans[k] : 1;
    }
    outcome.row[j] = present > 0 ? total : NaN;
    outcome.gains[j] = gainOver(panel, j, rows, types[j]);
    if (present === 0 || (present === to - from && periods === present)) continue;
    const covered = periodsCovered(panel, j, rows);
    if (covered.length !== to - from || covered[0] !== from) outcome.irregular.set(j, covered);
  }
  return outcome;
}
