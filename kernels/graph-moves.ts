// A decomposable graph and its one-edge moves. `graph` is a zeroed block of `graphBytes`, and a pair's code is
// i × size + j for i < j.
import { gain } from './lib/edge-gain';
import { findCommon, flood, isLegal, joined, neighbours, toggle } from './lib/legal-moves';
import { admit, makeMove, refresh } from './lib/neighbourhood';
import { BLOCK, layOut, ScoredGraph, SLOT_BYTES } from './lib/scored-graph';
import { advance, scramble } from './lib/split-mix';
import { at, get, laneSum, put } from './lib/vector';
import { item, listSet, putItem, putWord } from './lib/vertex-sets';

export function graphBytes(size: i32): usize {
  return layOut(changetype<ScoredGraph>(memory.data(offsetof<ScoredGraph>(), 16)), size);
}

export function gainTableBytes(slots: i32): usize {
  return SLOT_BYTES * <usize>slots;
}

/** Starts with no edges. `table` has a power of two of `slots`: zeroed, or as an earlier graph on this posterior left it. */
export function openGraph(
  graph: usize, size: i32, maxCliqueSize: i32,
  scatter: usize, degreesOfFreedom: f64, constants: usize, logOdds: f64, table: usize, slots: i32,
): void {
  const g = changetype<ScoredGraph>(graph);
  layOut(g, size);
  g.maxCliqueSize = maxCliqueSize;
  g.scatter = scatter;
  g.degreesOfFreedom = degreesOfFreedom;
  g.constants = constants;
  g.logOdds = logOdds;
  g.table = table;
  g.lastSlot = slots - 1;
  let counter: u64 = 0;
  for (let k = 0; k < 2 * size; k++) putWord(g.hashes, k, scramble((counter = advance(counter))));
}

/** Adds a discounted path to the posterior, as `sumDiscountedPivots` takes it. */
export function setGraphPath(graph: usize, errors: usize, weights: usize, starts: usize, length: i32, discount: f64, work: usize): void {
  const g = changetype<ScoredGraph>(graph);
  g.pathErrors = errors;
  g.pathWeights = weights;
  g.pathStarts = starts;
  g.pathLength = length;
  g.discount = discount;
  g.pathWork = work;
}

export function hasEdge(graph: usize, code: i32): bool {
  const g = changetype<ScoredGraph>(graph);
  return joined(g, code / g.size, code % g.size);
}

/** Without a check, and without keeping the list of moves up to date. */
export function toggleEdge(graph: usize, code: i32): void {
  const g = changetype<ScoredGraph>(graph);
  toggle(g, code / g.size, code % g.size);
}

/** Writes the edges' codes in ascending order, and returns their number. */
export function listEdges(graph: usize, out: usize): i32 {
  const g = changetype<ScoredGraph>(graph);
  let count = 0;
  for (let i = 0; i < g.size; i++)
    for (let k = 0, degree = listSet(neighbours(g, i), g.words, g.near); k < degree; k++)
      if (item(g.near, k) > i) putItem(out, count++, i * g.size + item(g.near, k));
  return count;
}

/** What toggling the pair adds to the log posterior, or −∞ if that is not allowed. */
export function scoreToggle(graph: usize, code: i32): f64 {
  const g = changetype<ScoredGraph>(graph);
  const i = code / g.size, j = code % g.size;
  if (!isLegal(g, i, j)) return -Infinity;
  const own = gain(g, i, j);
  return own != -Infinity && joined(g, i, j) ? -own : own;
}

/** Lists the legal moves in `codes` and `changes`, which have room for every pair. The functions below keep them. */
export function listMoves(graph: usize, codes: usize, changes: usize): void {
  const g = changetype<ScoredGraph>(graph);
  g.codes = codes;
  g.changes = changes;
  g.annealing = 1;
  // Pairs without a common neighbour may be joined if they lie in different connected components, numbered from 1.
  const components = g.parts;
  g.commonCount = 0;
  for (let i = 0; i < g.size; i++)
    if (item(components, i) == 0)
      for (let k = flood(g, i, i, i, g.near, g.unvisited) - 1; k >= 0; k--) putItem(components, item(g.near, k), i + 1);
  for (let i = 0; i < g.size; i++)
    for (let j = i + 1; j < g.size; j++) {
      if (findCommon(g, i, j) > 0 || joined(g, i, j)) refresh(g, i, j);
      else if (item(components, i) != item(components, j)) admit(g, i, j);
    }
}

export function countMoves(graph: usize): i32 {
  return changetype<ScoredGraph>(graph).count;
}

/** Σ exp(annealing × change), which may overflow or vanish. */
export function weighMoves(graph: usize, annealing: f64): f64 {
  const g = changetype<ScoredGraph>(graph);
  if (annealing != g.annealing)
    for (let k = 0; k < g.count; k++) put(g.weights, k, Math.exp(annealing * get(g.changes, k)));
  g.annealing = annealing;
  let total = 0.0;
  for (let block = 0, p = g.weights; block * BLOCK < g.count; block++) {
    let sum = f64x2.splat(0);
    for (const end = at(p, BLOCK); p < end; p += 64)
      sum = f64x2.add(sum, f64x2.add(f64x2.add(v128.load(p), v128.load(p, 16)), f64x2.add(v128.load(p, 32), v128.load(p, 48))));
    put(g.blockWeights, block, laneSum(sum));
    total += laneSum(sum);
  }
  return total;
}

/** As `drawMove`, with weights relative to the best move's. */
function drawNearBest(g: ScoredGraph, uniform: f64): i32 {
  let best = 0;
  for (let k = 1; k < g.count; k++) if (get(g.changes, k) > get(g.changes, best)) best = k;
  const top = get(g.changes, best), floor = top - 40 / g.annealing;
  let rest = 0.0;
  for (let k = 0; k < g.count; k++) if (get(g.changes, k) >= floor) rest += Math.exp(g.annealing * (get(g.changes, k) - top));
  rest *= uniform;
  for (let k = 0; k < g.count; k++)
    if (get(g.changes, k) >= floor && (rest -= Math.exp(g.annealing * (get(g.changes, k) - top))) < 0) return k;
  return best;
}

/** The place of a move drawn in proportion to its weight, or −1 if there is none. `total` is the latest `weighMoves`. */
export function drawMove(graph: usize, total: f64, uniform: f64): i32 {
  const g = changetype<ScoredGraph>(graph);
  if (g.count == 0) return -1;
  if (!(total > 1e-200 && total < Infinity)) return drawNearBest(g, uniform);
  let rest = uniform * total, block = 0;
  while ((block + 1) * BLOCK < g.count && rest >= get(g.blockWeights, block)) rest -= get(g.blockWeights, block++);
  for (let k = block * BLOCK; k < g.count - 1; k++) if ((rest -= get(g.weights, k)) < 0) return k;
  return g.count - 1;
}

export function applyMove(graph: usize, place: i32): void {
  makeMove(changetype<ScoredGraph>(graph), place);
}
