// What an edge adds to the log posterior of a decomposable graph: eq. 3.10 of Carvalho (2006), Structure and Sparsity
// in High-Dimensional Multivariate Analysis.
import { sumDiscountedPivots } from '../discounted-scatter';
import { ScoredGraph, SLOT_BYTES } from './scored-graph';
import { get, put } from './vector';
import { item, putItem, word } from './vertex-sets';

/** Makes `vertex` row k of the packed factor, which keeps 1/Lₖₖ on its diagonal. False if the block is singular. */
function place(g: ScoredGraph, k: i32, vertex: i32): bool {
  const members = g.members, factor = g.factor, scatter = g.scatter;
  if (k < g.factored && item(members, k) == vertex) return true;
  const source = vertex * g.size, row = (k * (k + 1)) >> 1;
  let pivot = get(scatter, source + vertex);
  for (let c = 0, other = 0; c < k; other += ++c) {
    let rest = get(scatter, source + item(members, c));
    for (let m = 0; m < c; m++) rest -= get(factor, row + m) * get(factor, other + m);
    rest *= get(factor, other + c);
    put(factor, row + c, rest);
    pivot -= rest * rest;
  }
  // Below this a pivot is rounding error, and the covariance would not pass the exit gate.
  const regular = pivot > 1e-12 * get(scatter, source + vertex);
  putItem(members, k, vertex);
  put(g.pivots, k, pivot);
  put(factor, row + k, 1 / Math.sqrt(pivot));
  g.factored = regular ? k + 1 : k;
  return regular;
}

/** A constant − ½ log(Dᵢᵢ.ₛ Dⱼⱼ.ₛ) − ½(b + |S| + 1) log(1 − ρ²), with ρ the partial correlation in D; and the path's part. */
function computeGain(g: ScoredGraph, i: i32, j: i32): f64 {
  const count = g.commonCount;
  for (let k = 0; k < count; k++) if (!place(g, k, item(g.common, k))) return -Infinity;
  if (!place(g, count, i) || !place(g, count + 1, j)) return -Infinity;
  const link = get(g.factor, ((count + 1) * (count + 2)) / 2 + count);
  const last = get(g.pivots, count + 1), alone = last + link * link;
  const constant = get(g.constants, count + 2) - 2 * get(g.constants, count + 1) + get(g.constants, count);
  const logs = Math.log(get(g.pivots, count) * alone) + (g.degreesOfFreedom + count + 1) * Math.log(last / alone);
  const path = g.pathLength == 0 ? 0 : sumDiscountedPivots(
    g.pathErrors, g.pathWeights, g.pathStarts, g.size, g.pathLength, g.discount, g.members, count + 2, -1, g.pathWork,
  );
  return isFinite(path) ? constant - logs / 2 + path + g.logOdds : -Infinity;
}

/**
 * The gain of {i, j} given the graph's present S, or −∞ if their block is singular. A search often turns back, so gains
 * are kept in a direct-mapped table. A gain is the same to the last bit whether it was kept or not.
 */
export function gain(g: ScoredGraph, i: i32, j: i32): f64 {
  const hashes = g.hashes, common = g.common;
  let hash = word(hashes, 2 * i + 1) + word(hashes, 2 * j + 1);
  for (let k = 0, count = g.commonCount; k < count; k++) hash += word(hashes, 2 * item(common, k));
  const slot = g.table + SLOT_BYTES * <usize>(<i32>hash & g.lastSlot);
  if (word(slot, 0) != hash) {
    put(slot, 1, computeGain(g, min(i, j), max(i, j)));
    store<u64>(slot, hash);
  }
  return get(slot, 1);
}
