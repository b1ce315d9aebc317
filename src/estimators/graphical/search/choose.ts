// Numbers refer to Carvalho (2006), Structure and Sparsity in High-Dimensional Multivariate Analysis.
import type { Random } from '../../../numerics/random.js';

/** `count` of 0 … total − 1 at random, or all of them if there are no more. */
export function drawSubset(total: number, count: number, random: Random): Int32Array {
  const picks = new Int32Array(total);
  for (let k = 0; k < total; k++) picks[k] = k;
  if (count >= total) return picks;
  for (let k = 0; k < count; k++) {
    const other = k + random.integer(total - k);
    [picks[k], picks[other]] = [picks[other], picks[k]];
  }
  return picks.subarray(0, count);
}

/** Step (iii) of §3.5: one of the `retain` best scores, in proportion to exp(annealing × score). −1 if all are −∞. */
export function chooseAmong(scores: Float64Array, retain: number, annealing: number, random: Random): number {
  let best = -Infinity;
  for (let k = 0; k < scores.length; k++) if (scores[k] > best) best = scores[k];
  if (best === -Infinity) return -1;
  const cut = retain < scores.length ? scores.toSorted()[scores.length - retain] : -Infinity;
  const floor = Math.max(cut, best - 40 / annealing);
  const weights = new Float64Array(scores.length);
  let last = 0;
  for (let k = 0; k < scores.length; k++)
    if (scores[k] >= floor) weights[(last = k)] = Math.exp(annealing * (scores[k] - best));
  return random.categorical(weights.subarray(0, last + 1));
}
