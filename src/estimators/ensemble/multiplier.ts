// A factor on a variance, learned from surprises: squared errors over the variance that the blend gave them.
import { clamp } from '../../numerics/vector.js';
import { decayOf } from './averages.js';
import { remaining, type StepsAhead } from './horizon.js';
import type { MultiplierSettings, On } from './settings.js';

export interface Multiplier {
  rows: number;
  /** The slowly moving mean of the surprises. */
  level: number;
  leastLevel: number;
  /** The short-run component: a GARCH(1,1) of the surprises over their level, with a long-run value of one. */
  swing: number;
  persistence: number;
  /** The power of the short-run component that counts, and the information behind it. It falls where variances do not cluster. */
  power: number;
  information: number;
}

export const LARGEST_SURPRISE = 16;
const POWER_PRIOR = 4;

export function startMultiplier(
  { persistence, leastLevel }: Omit<MultiplierSettings, 'alpha'> = { persistence: 0, leastLevel: 1 },
): Multiplier {
  return { rows: 0, level: 1, leastLevel, swing: 1, persistence, power: 1, information: 0 };
}

export function multiplierAt({ level, leastLevel, swing, persistence, power }: Multiplier, steps: StepsAhead): number {
  return Math.max(level, leastLevel) * (1 + (swing ** power - 1) * remaining(persistence, steps));
}

/** `alpha` is the GARCH's weight on the latest surprise. */
export function absorbSurprise(
  multiplier: Multiplier,
  surprise: number,
  alpha: number,
  { memory, powerMemory }: On<'multipliers'>,
): void {
  const { level, swing, persistence } = multiplier;
  const relative = Math.min(surprise / Math.max(level, 0.01), LARGEST_SURPRISE);
  if (powerMemory) {
    // One step of Fisher scoring.
    const signal = Math.log(swing);
    multiplier.information = decayOf(powerMemory) * multiplier.information + signal * signal;
    const step = (signal * (relative / swing ** multiplier.power - 1)) / (multiplier.information + POWER_PRIOR);
    multiplier.power = clamp(multiplier.power + step, -1, 1.5);
  }
  multiplier.swing = 1 - persistence + alpha * relative + (persistence - alpha) * swing;
  // The first rows, when the members know least, fade faster than in a plain mean.
  const weight = Math.max(1 - decayOf(memory), 2 / (++multiplier.rows + 40));
  multiplier.level += weight * (Math.min(surprise, LARGEST_SURPRISE) - level);
}

/** The short-run factor for the next row, without the level. */
export const shortRunOf = ({ swing, power }: Multiplier): number => swing ** power;
