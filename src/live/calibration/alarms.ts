// Page's (1954) cumulative sum, on z = (return − stated mean) ÷ stated volatility: S ← max(0, S + min(z², 9) − 1.4).
// The allowance is about where the likelihood of 1.5 times the stated volatility overtakes that of the stated one. The
// clip keeps fat tails, and one bad price, from raising an alarm. bench/studies/calibration.ts measures the result.
import { selectValues } from '../../numerics/vector.js';

const CLIP = 9;
const ALLOWANCE = 1.4;
/** A right forecast of one series takes S this high once in about 35,000 rows with fat tails, and more rarely without. */
const LIMIT = 30;
/** So much more makes that at least e times as rare. */
const PER_E_FOLD = 5;
/** In a ratio of volatilities, a return counts as at most ten stated deviations. */
const WILDEST = 100;

/** One sum for each of several series. Plain data. */
export interface Alarms {
  sums: Float64Array;
  /** Since the sum was last zero: the rows, and their z². */
  rows: Float64Array;
  squares: Float64Array;
  /** 1 from when the sum passes its limit until it is zero again. */
  raised: Float64Array;
}

/** A row's z², as a ratio and as a sum take it. */
export interface Score {
  square: number;
  clipped: number;
}

export const scoreOf = (square: number): Score => ({
  square: Math.min(square, WILDEST),
  clipped: Math.min(square, CLIP),
});

export function noAlarms(size: number): Alarms {
  const zeros = (): Float64Array => new Float64Array(size);
  return { sums: zeros(), rows: zeros(), squares: zeros(), raised: zeros() };
}

/** −1 is a new series. */
export function selectAlarms({ sums, rows, squares, raised }: Alarms, columns: readonly number[]): Alarms {
  const select = (values: Float64Array): Float64Array => selectValues(values, columns);
  return { sums: select(sums), rows: select(rows), squares: select(squares), raised: select(raised) };
}

/** The limit at which so many series together raise no more false alarms than one. */
export const limitFor = (series: number): number => LIMIT + PER_E_FOLD * Math.log(series);

/** A raised sum is capped, so the alarm ends as soon after a long fault as after a short one. */
export function weigh({ sums, rows, squares, raised }: Alarms, k: number, score: Score, limit: number = LIMIT): void {
  const total = sums[k] + score.clipped - ALLOWANCE;
  if (total <= 0) return void (sums[k] = rows[k] = squares[k] = raised[k] = 0);
  if (total >= limit) raised[k] = 1;
  sums[k] = raised[k] ? Math.min(total, LIMIT) : total;
  rows[k]++;
  squares[k] += score.square;
}
