// Each asset's variance: a mix of fast and slow means of its squared returns, with weights that the asset learns itself.
import { multiplyVector, zeros, type Matrix } from '../../numerics/matrix.js';
import { sum } from '../../numerics/vector.js';
import type { News } from './attendance.js';
import { absorb, borrowFromPeers, decayOf, selectAverages, startAverages, type Averages } from './averages.js';
import { remainingOfAverage, type Steps } from './horizon.js';
import { absorbLeverage, LEVERAGE_WIDTH, leverageFactor, tiltRemaining } from './leverage.js';
import { selectRows, selectValues } from './universe.js';

const HALF_LIVES = [6, 21, 250];
const [MONTH, YEAR] = [1, 2];
const COUNT = HALF_LIVES.length;
const DECAYS = HALF_LIVES.map(decayOf);
const FIRST_WEIGHTS = Float64Array.of(0.3, 0.35, 0.35);
const STEP = 0.02;
/** The share of the way that an asset's weights go each row towards those of the average asset. */
const POOLING = 0.002;
/** Added to every square, so that no variance is zero. */
const LEAST = 1e-12;

export interface Volatility {
  squares: Averages;
  /** Each asset's weights, less the first ones. */
  shifts: Matrix;
  leverage: Float64Array;
}

export interface Variances {
  best: Float64Array;
  month: Float64Array;
  year: Float64Array;
}

export function startVolatility(size: number): Volatility {
  return {
    squares: startAverages(size, COUNT),
    shifts: zeros(size, COUNT),
    leverage: new Float64Array(size * LEVERAGE_WIDTH),
  };
}

export function selectVolatility({ squares, shifts, leverage }: Volatility, columns: readonly number[]): Volatility {
  return {
    squares: selectAverages(squares, columns),
    shifts: selectRows(shifts, columns),
    leverage: selectValues(leverage, columns, LEVERAGE_WIDTH),
  };
}

export function variancesAt(
  { squares, shifts, leverage }: Volatility,
  steps: Steps,
  seen: Float64Array,
  established: Float64Array,
): Variances {
  const means = squares.means.data;
  const kept = HALF_LIVES.map((halfLife) => remainingOfAverage(halfLife, steps));
  const tilt = tiltRemaining(steps);
  const best = new Float64Array(seen.length);
  const month = new Float64Array(seen.length);
  const year = new Float64Array(seen.length);
  for (let i = 0, at = 0; i < seen.length; i++, at += COUNT) {
    const slow = (best[i] = year[i] = means[at + YEAR]);
    for (let k = 0; k < YEAR; k++)
      best[i] += (FIRST_WEIGHTS[k] + shifts.data[at + k]) * kept[k] * (means[at + k] - slow);
    best[i] *= leverageFactor(leverage, i * LEVERAGE_WIDTH, tilt);
    month[i] = slow + kept[MONTH] * (means[at + MONTH] - slow);
  }
  for (const variances of [best, month, year]) borrowFromPeers(variances, seen, established);
  return { best, month, year };
}

/** One multiplicative step up the normal log score. Returns the variance that the weights gave before it. */
function learnWeights({ squares, shifts }: Volatility, at: number, square: number, towards: Float64Array): number {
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
  return variance;
}

/** `returns` are for one period. */
export function absorbVolatility(volatility: Volatility, { returns, periods }: News, established: Float64Array): void {
  const { squares, shifts } = volatility;
  const peers = sum(established) + 1;
  const towards = multiplyVector(shifts, established, 'transposed').map((total) => total / peers);
  for (let i = 0, at = 0; i < returns.length; i++, at += COUNT) {
    if (periods[i] === 0) continue;
    const square = returns[i] ** 2 + LEAST;
    if (squares.masses.data[at + YEAR] > 10) {
      const variance = learnWeights(volatility, at, square, towards);
      absorbLeverage(volatility.leverage, i * LEVERAGE_WIDTH, returns[i] / Math.sqrt(variance));
    }
    for (let k = 0; k < COUNT; k++) absorb(squares, at + k, DECAYS[k], square, periods[i]);
  }
}
