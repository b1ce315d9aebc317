// Losses and rejection rates under a true null hypothesis, for tests and studies.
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

/** The share of replications, each with a stream of its own, in which `rejects` holds. */
export function rejectionRate(replications: number, rejects: (random: Random) => boolean): number {
  return mean(range(replications).map((k) => Number(rejects(Random.fromSeed(k)))));
}
