// Losses and rejection rates under a true null hypothesis, for tests and studies.
import { stateTail, type StatedTail } from '../src/analysis/comparison/shortfall.js';
import { Random } from '../src/numerics/random.js';
import { mean, range } from '../src/numerics/vector.js';

/** An AR(1) series of mean zero and unit variance, summed over `overlap` periods. */
export function simulateLosses(count: number, persistence: number, random: Random, overlap: number = 1): Float64Array {
  let level = random.normal();
  const steps = random
    .normals(count + overlap)
    .map((z) => (level = persistence * level + Math.sqrt(1 - persistence ** 2) * z));
  const losses = new Float64Array(count);
  for (let t = 0; t < count; t++) for (let k = 0; k < overlap; k++) losses[t] += steps[t + k];
  return losses;
}

export interface TailDesign {
  days: number;
  level: number;
  /** The degrees of freedom that the model states, and that the losses have. Default: normal. */
  stated?: number;
  truth?: number;
  /** True over stated volatility. */
  scale?: number;
}

/** Losses with the tail that a model stated for each, while the volatility moves from day to day. */
export function simulateTail(
  { days, level, stated, truth, scale = 1 }: TailDesign,
  random: Random,
): (StatedTail & { loss: number })[] {
  const unit = stateTail([{ weight: 1, mean: 0, deviation: 1, degreesOfFreedom: stated }], level);
  return range(days).map((t) => {
    const volatility = 2 + Math.sin(t / 20);
    const spread = truth ? Math.sqrt((truth - 2) / random.chiSquare(truth)) : 1;
    return {
      loss: scale * volatility * spread * random.normal(),
      meanLoss: 0,
      valueAtRisk: volatility * unit.valueAtRisk,
      expectedShortfall: volatility * unit.expectedShortfall,
      tailVariance: volatility ** 2 * unit.tailVariance,
    };
  });
}

/** The share of replications, each with a stream of its own, in which `rejects` holds. */
export function rejectionRate(replications: number, rejects: (random: Random) => boolean): number {
  return mean(range(replications).map((k) => Number(rejects(Random.fromSeed(k)))));
}
