// Each asset's variance: a mix of fast and slow means of its squared returns, with weights that the asset learns itself.
// The fastest mean is kept apart for falls and for rises, which lets in the leverage effect.
import { zeros, type Matrix } from '../../numerics/matrix.js';
import type { News } from './attendance.js';
import { absorb, borrowFromPeers, decayOf, selectAverages, startAverages, type Averages } from './averages.js';
import { remainingOfAverage, type Steps } from './horizon.js';
import { selectRows } from './universe.js';

const HALF_LIVES = [5, 5, 21, 250];
const [FALLS, RISES, MONTH, YEAR] = [0, 1, 2, 3];
const COUNT = HALF_LIVES.length;
const DECAYS = HALF_LIVES.map(decayOf);
const FIRST_WEIGHTS = [0.15, 0.15, 0.35, 0.35];
const STEP = 0.01;
/** The share of the way that an asset's weights go each row towards those of the average asset. */
const POOLING = 0.004;
/** No variance falls below this share of the long-run one, nor that below this share of the panel's. */
const LEAST = 1e-12;

export interface Volatility {
  squares: Averages;
  /** Each asset's weights, less the first ones. */
  shifts: Matrix;
}

export interface Variances {
  best: Float64Array;
  month: Float64Array;
  year: Float64Array;
}

export function startVolatility(size: number): Volatility {
  return { squares: startAverages(size, COUNT), shifts: zeros(size, COUNT) };
}

export function selectVolatility({ squares, shifts }: Volatility, columns: readonly number[]): Volatility {
  return { squares: selectAverages(squares, columns), shifts: selectRows(shifts, columns) };
}

export function variancesAt(
  { squares, shifts }: Volatility,
  steps: Steps,
  seen: Float64Array,
  established: Float64Array,
): Variances {
  const means = squares.means.data;
  const kept = HALF_LIVES.map((halfLife) => remainingOfAverage(halfLife, steps));
  const [best, month, year] = [0, 1, 2].map(() => new Float64Array(seen.length));
  for (let i = 0, at = 0; i < seen.length; i++, at += COUNT) {
    const slow = (best[i] = year[i] = means[at + YEAR]);
    for (let k = 0; k < YEAR; k++)
      best[i] += (FIRST_WEIGHTS[k] + shifts.data[at + k]) * kept[k] * (means[at + k] - slow);
    month[i] = slow + kept[MONTH] * (means[at + MONTH] - slow);
  }
  for (const variances of [best, month, year]) borrowFromPeers(variances, seen, established);
  return { best, month, year };
}

/** One multiplicative step up the normal log score. */
function learnWeights({ squares, shifts }: Volatility, at: number, square: number, towards: number[]): void {
  const means = squares.means.data;
  let variance = 0;
  for (let k = 0; k < COUNT; k++) variance += (FIRST_WEIGHTS[k] + shifts.data[at + k]) * means[at + k];
  const surprise = Math.min(square / variance, 12) - 1;
  let total = 0;
  for (let k = 0; k < COUNT; k++) {
    const gain = Math.max(-0.3, Math.min(0.3, STEP * surprise * (means[at + k] / variance - 1)));
    const shift = shifts.data[at + k] + POOLING * (towards[k] - shifts.data[at + k]);
    total += shifts.data[at + k] = Math.max((FIRST_WEIGHTS[k] + shift) * (1 + gain), k === YEAR ? 0.1 : 0.01);
  }
  for (let k = 0; k < COUNT; k++) shifts.data[at + k] = shifts.data[at + k] / total - FIRST_WEIGHTS[k];
}

/** `returns` are for one period. */
export function absorbVolatility(volatility: Volatility, { returns, periods }: News, established: Float64Array): void {
  const { squares, shifts } = volatility;
  const typical = FIRST_WEIGHTS.map(() => 0);
  let count = 0;
  for (let i = 0; i < returns.length; i++) {
    count += established[i];
    for (let k = 0; k < COUNT; k++) typical[k] += established[i] * shifts.data[i * COUNT + k];
  }
  const towards = typical.map((total) => total / (count + 1));
  for (let i = 0, at = 0; i < returns.length; i++, at += COUNT) {
    if (periods[i] === 0) continue;
    const square = returns[i] ** 2 + LEAST;
    if (squares.masses.data[at + YEAR] > 10) learnWeights(volatility, at, square, towards);
    absorb(squares, at + FALLS, DECAYS[FALLS], returns[i] < 0 ? 2 * square : 0, periods[i]);
    absorb(squares, at + RISES, DECAYS[RISES], returns[i] < 0 ? 0 : 2 * square, periods[i]);
    absorb(squares, at + MONTH, DECAYS[MONTH], square, periods[i]);
    absorb(squares, at + YEAR, DECAYS[YEAR], square, periods[i]);
  }
}
