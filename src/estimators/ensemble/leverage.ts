// The leverage effect: after falls a variance may be higher than after rises of the same size, or lower. A factor
// 1 + slope × tilt follows it, where the tilt is a moving mean of the standardised returns, and the slope is regressed.
import { addressOf, changeInPlace, scratchVector } from '../../numerics/resident.js';
import { kernels } from '../../numerics/workspace.js';
import { decayOf } from './averages.js';
import { remaining, type Steps } from './horizon.js';

/** The values that the kernels keep for each series. They start at zero. */
export const LEVERAGE_WIDTH = 3;

const TILT_DECAY = decayOf(6);
const LEARNING_DECAY = decayOf(1000);

export function leverageFactors(leverage: Float64Array, steps: Steps): Float64Array {
  const factors = scratchVector(leverage.length / LEVERAGE_WIDTH);
  kernels.leverageFactors(addressOf(leverage), factors.length, remaining(TILT_DECAY, steps), factors.byteOffset);
  return factors;
}

/** Takes in returns over the deviations that were forecast without the factor. NaN is none. */
export function absorbLeverage(leverage: Float64Array, standardised: Float64Array): void {
  changeInPlace(leverage, (sums) =>
    kernels.absorbLeverage(sums, standardised.length, TILT_DECAY, LEARNING_DECAY, addressOf(standardised)),
  );
}
