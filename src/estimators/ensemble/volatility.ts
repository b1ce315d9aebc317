// Each asset's variance: a mix of fast and slow means of its squared returns, with weights that the asset learns itself.
import { entryProduct, entryQuotient, scaledEntries, squareRoots, sumEntries } from '../../numerics/elementwise.js';
import { zeros, type Matrix } from '../../numerics/matrix.js';
import { addressOf, changeInPlace, residentTimes, scratchVector } from '../../numerics/resident.js';
import { kernels } from '../../numerics/workspace.js';
import { selectValues } from '../../numerics/vector.js';
import type { Observation, Ages } from './availability.js';
import { absorb, borrowFromPeers, decayOf, selectAverages, startAverages, type Averages } from './averages.js';
import { remainingOfAverage, type Steps } from './horizon.js';
import { absorbLeverage, LEVERAGE_WIDTH, leverageFactors } from './leverage.js';
import { selectRows } from './universe.js';

const HALF_LIVES = [6, 21, 250];
const COUNT = HALF_LIVES.length;
const DECAYS = HALF_LIVES.map(decayOf);
const FIRST_WEIGHTS = Float64Array.of(0.3, 0.35, 0.35);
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

export function variancesAt({ squares, shifts, leverage }: Volatility, steps: Steps, ages: Ages): Variances {
  const size = shifts.rows;
  const [mix, month, year] = [scratchVector(size), scratchVector(size), scratchVector(size)];
  kernels.mixVariances(
    addressOf(squares.means.data),
    addressOf(FIRST_WEIGHTS),
    addressOf(shifts.data),
    size,
    remainingOfAverage(HALF_LIVES[0], steps),
    remainingOfAverage(HALF_LIVES[1], steps),
    mix.byteOffset,
    month.byteOffset,
    year.byteOffset,
  );
  return {
    best: borrowFromPeers(entryProduct(mix, leverageFactors(leverage, steps)), ages),
    month: borrowFromPeers(month, ages),
    year: borrowFromPeers(year, ages),
  };
}

/** `returns` are for one period. */
export function absorbVolatility(
  volatility: Volatility,
  { returns, periods }: Observation,
  established: Float64Array,
): void {
  const { squares, shifts, leverage } = volatility;
  const average = scaledEntries(1 / (sumEntries(established) + 1), residentTimes(shifts, established, 'transposed'));
  const latest = scaledEntries(1, entryProduct(returns, returns), LEAST);
  const variances = scratchVector(returns.length);
  changeInPlace(shifts.data, (address) =>
    kernels.learnMixes(
      addressOf(squares.means.data),
      addressOf(squares.masses.data),
      addressOf(FIRST_WEIGHTS),
      address,
      average.byteOffset,
      returns.length,
      latest.byteOffset,
      variances.byteOffset,
    ),
  );
  absorbLeverage(leverage, entryQuotient(returns, squareRoots(variances)));
  absorb(squares, DECAYS, [latest, latest, latest], periods);
}
