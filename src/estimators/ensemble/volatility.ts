// Each asset's variance: a mix of fast and slow means of its squared returns, with weights that the asset learns itself.
import { entryProduct, entryQuotient, scaledEntries, squareRoots, sumEntries } from '../../numerics/elementwise.js';
import { zeros, type Matrix } from '../../numerics/matrix.js';
import { addressOf, changeInPlace, residentTimes, scratchVector } from '../../numerics/resident.js';
import { kernels } from '../../numerics/workspace.js';
import { selectValues } from '../../numerics/vector.js';
import type { Observation, Ages } from './availability.js';
import { absorb, borrowFromPeers, decayOf, selectAverages, startAverages, type Averages } from './averages.js';
import { remainingOfAverage, type StepsAhead } from './horizon.js';
import { absorbLeverage, LEVERAGE_WIDTH, leverageFactors } from './leverage.js';
import type { Settings } from './settings.js';
import { selectRows } from './universe.js';

const COUNT = 3;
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
  steps: StepsAhead,
  ages: Ages,
  settings: Settings,
): Variances {
  const { halfLives, firstWeights } = settings.volatility;
  const borrow = (own: Float64Array): Float64Array => borrowFromPeers(own, ages, settings.young.variance);
  const size = shifts.rows;
  const [mix, month, year] = [scratchVector(size), scratchVector(size), scratchVector(size)];
  kernels.mixVariances(
    addressOf(squares.means.data),
    addressOf(Float64Array.from(firstWeights)),
    addressOf(shifts.data),
    size,
    remainingOfAverage(halfLives[0], steps),
    remainingOfAverage(halfLives[1], steps),
    mix.byteOffset,
    month.byteOffset,
    year.byteOffset,
  );
  return {
    best: borrow(entryProduct(mix, leverageFactors(leverage, steps, settings))),
    month: borrow(month),
    year: borrow(year),
  };
}

/** `returns` are for one period. */
export function absorbVolatility(
  volatility: Volatility,
  { returns, periods }: Observation,
  established: Float64Array,
  settings: Settings,
): void {
  const { halfLives, firstWeights, step, pooling } = settings.volatility;
  const { squares, shifts, leverage } = volatility;
  const average = scaledEntries(1 / (sumEntries(established) + 1), residentTimes(shifts, established, 'transposed'));
  const latest = scaledEntries(1, entryProduct(returns, returns), LEAST);
  const variances = scratchVector(returns.length);
  changeInPlace(shifts.data, (address) =>
    kernels.learnMixes(
      addressOf(squares.means.data),
      addressOf(squares.masses.data),
      addressOf(Float64Array.from(firstWeights)),
      address,
      average.byteOffset,
      returns.length,
      latest.byteOffset,
      variances.byteOffset,
      step,
      pooling,
    ),
  );
  absorbLeverage(leverage, entryQuotient(returns, squareRoots(variances)), settings);
  absorb(squares, halfLives.map(decayOf), [latest, latest, latest], periods);
}
