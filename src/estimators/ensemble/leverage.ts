// The leverage effect: after falls a variance may be higher than after rises of the same size, or lower. A factor
// 1 + slope × tilt follows it, where the tilt is a moving mean of the standardised returns, and the slope is regressed.
import { clamp } from '../../numerics/vector.js';
import { decayOf } from './averages.js';
import { remaining, type Steps } from './horizon.js';

/** A series takes three values from its `place` on: its tilt, and the regression's sums of products and of squares. */
export const LEVERAGE_WIDTH = 3;
const [TILT, PRODUCTS, SQUARES] = [0, 1, 2];

const TILT_DECAY = decayOf(6);
const LEARNING_DECAY = decayOf(1000);
/** A prior on the slope, which counts as some 300 rows without leverage. */
const PRIOR = 15;

export const tiltRemaining = (steps: Steps): number => remaining(TILT_DECAY, steps);

/** `kept` is what `tiltRemaining` gives. */
export function leverageFactor(values: Float64Array, place: number, kept: number): number {
  const slope = values[place + PRODUCTS] / (values[place + SQUARES] + PRIOR);
  return clamp(1 + slope * kept * values[place + TILT], 0.6, 2);
}

/** Takes in a return over the deviation that was forecast without the factor. */
export function absorbLeverage(values: Float64Array, place: number, standardised: number): void {
  const tilt = values[place + TILT];
  const value = clamp(standardised, -3.5, 3.5);
  values[place + PRODUCTS] = LEARNING_DECAY * values[place + PRODUCTS] + tilt * (value * value - 1);
  values[place + SQUARES] = LEARNING_DECAY * values[place + SQUARES] + tilt * tilt;
  values[place + TILT] = TILT_DECAY * tilt + (1 - TILT_DECAY) * value;
}
