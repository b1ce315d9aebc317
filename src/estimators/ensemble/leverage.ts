// The leverage effect: after falls a variance may be higher than after rises of the same size, or lower. A factor
// 1 + slope × tilt follows it, where the tilt is a moving mean of the standardised returns, and the slope is regressed.
import { constantEntries } from '../../numerics/elementwise.js';
import { addressOf, changeInPlace, scratchVector } from '../../numerics/resident.js';
import { kernels } from '../../numerics/workspace.js';
import { decayOf } from './averages.js';
import { remaining, type StepsAhead } from './horizon.js';
import type { Settings } from './settings.js';

/** The values that the kernels keep for each series. They start at zero. */
export const LEVERAGE_WIDTH = 3;

export function leverageFactors(
  sums: Float64Array,
  steps: StepsAhead,
  { leverage }: Pick<Settings, 'leverage'>,
): Float64Array {
  const count = sums.length / LEVERAGE_WIDTH;
  if (!leverage) return constantEntries(count, 1);
  const [factors, kept] = [scratchVector(count), remaining(decayOf(leverage.halfLife), steps)];
  kernels.leverageFactors(addressOf(sums), count, kept, leverage.prior, factors.byteOffset);
  return factors;
}

/** Takes in returns over the deviations that were forecast without the factor. NaN is none. */
export function absorbLeverage(
  sums: Float64Array,
  standardised: Float64Array,
  { leverage }: Pick<Settings, 'leverage'>,
): void {
  if (!leverage) return;
  const [tilt, learning] = [decayOf(leverage.halfLife), decayOf(leverage.memory)];
  changeInPlace(sums, (address) =>
    kernels.absorbLeverage(address, standardised.length, tilt, learning, addressOf(standardised)),
  );
}
