// A move of several edges that keeps a graph decomposable: a branch of its junction tree exchanges one vertex of its
// separator for another. One-edge moves get there only through graphs that are far less probable.
//
// The branch is a component of the neighbours of `from` that are not neighbours of `to`, and its edges to `from` become
// edges to `to`. With B the common neighbours of the two that touch the branch, that is legal if B and `from` separate
// the branch from `to`. Every clique then keeps its size.
import { gain } from './lib/edge-gain';
import { flood, intersect, joined, neighbours, pairCode, spread } from './lib/legal-moves';
import { makeMove } from './lib/neighbourhood';
import { ScoredGraph } from './lib/scored-graph';
import { advance, join, scramble, toUniform } from './lib/split-mix';
import { get, put } from './lib/vector';
import { flip, item, listSet, putItem, putWord, remove, word } from './lib/vertex-sets';

/** Larger branches are dear to score, and seldom fit another vertex. */
const LARGEST_BRANCH = 12;
/** A proposal is given up once its first vertices have made it this improbable, in logarithms. */
const HOPELESS = -12.0;

/** Lists in `branch` the branch that holds `vertex`, and leaves B in `boundary`. Returns its size, or 0 if too large. */
function findBranch(g: ScoredGraph, vertex: i32, from: i32, to: i32): i32 {
  const ofFrom = neighbours(g, from), ofTo = neighbours(g, to), words = g.words;
  for (let w = 0; w < words; w++) putWord(g.unvisited, w, word(ofFrom, w) & ~word(ofTo, w));
  remove(g.unvisited, to);
  remove(g.unvisited, vertex);
  putItem(g.branch, 0, vertex);
  let count = 1;
  for (let head = 0; head < count; head++) {
    count = spread(g, item(g.branch, head), g.unvisited, g.branch, count);
    if (count > LARGEST_BRANCH) return 0;
  }
  for (let w = 0; w < words; w++) {
    let touched: u64 = 0;
    for (let k = 0; k < count; k++) touched |= word(neighbours(g, item(g.branch, k)), w);
    putWord(g.boundary, w, touched & word(ofFrom, w) & word(ofTo, w));
  }
  return count;
}

/** Swaps into place k the later vertex of the branch with the most `placed` neighbours: maximum cardinality search. */
function placeNext(g: ScoredGraph, k: i32, count: i32): i32 {
  let best = k;
  for (let m = k, most = -1; m < count && k + 1 < count; m++) {
    let parents = 0;
    for (let w = 0; w < g.words; w++) parents += <i32>popcnt(word(neighbours(g, item(g.branch, m)), w) & word(g.placed, w));
    if (parents <= most) continue;
    most = parents;
    best = m;
  }
  const vertex = item(g.branch, best);
  putItem(g.branch, best, item(g.branch, k));
  putItem(g.branch, k, vertex);
  return vertex;
}

/**
 * Orders the branch so that each vertex's neighbours in B and earlier in it are a clique, which is then the S of both
 * its edges. Returns what the transfer adds to the log posterior, or −∞ if it is illegal or falls below `least`.
 */
function scoreTransfer(g: ScoredGraph, count: i32, from: i32, to: i32, least: f64): f64 {
  for (let w = 0; w < g.words; w++) putWord(g.placed, w, word(g.boundary, w));
  let change = 0.0;
  for (let k = 0; k < count; k++) {
    const vertex = placeNext(g, k, count);
    intersect(g, neighbours(g, vertex), g.placed);
    // The first vertex is joined to all of B, so S is B.
    if (k == 0 && !joined(g, from, to) && flood(g, vertex, from, to, g.far, g.unvisited) == 0) return -Infinity;
    change += gain(g, vertex, to) - gain(g, vertex, from);
    if (!(change > least && change < Infinity)) return -Infinity;
    flip(g.placed, vertex);
  }
  return change;
}

/** One of 0 … count − 1, from the lowest 16 bits. */
@inline
function pick(bits: u64, count: i32): i32 {
  return <i32>(((bits & 0xffff) * <u64>count) >> 16);
}

/** The most one-edge moves that a transfer makes. */
export function transferLength(): i32 {
  return 2 * LARGEST_BRANCH;
}

/**
 * Proposes transfers of a random edge's branch to a vertex two edges away, and accepts each by Metropolis's rule. Those
 * accepted are made as legal one-edge moves, whose `codes` and `changes` it writes out. Returns their number.
 */
export function transferBranches(
  graph: usize, proposals: i32, annealing: f64, seedHigh: i32, seedLow: i32, codes: usize, changes: usize,
): i32 {
  const g = changetype<ScoredGraph>(graph);
  let counter = join(seedHigh, seedLow), made = 0;
  for (let proposal = 0; proposal < proposals; proposal++) {
    const bits = scramble((counter = advance(counter)));
    const vertex = pick(bits, g.size), degree = listSet(neighbours(g, vertex), g.words, g.near);
    if (degree == 0) continue;
    const from = item(g.near, pick(bits >> 16, degree)), between = item(g.near, pick(bits >> 32, degree));
    const to = item(g.near, pick(bits >> 48, listSet(neighbours(g, between), g.words, g.near)));
    if (to == vertex || joined(g, vertex, to)) continue;
    const count = findBranch(g, vertex, from, to);
    if (count == 0) continue;
    const change = scoreTransfer(g, count, from, to, HOPELESS / annealing);
    if (change == -Infinity || toUniform(scramble((counter = advance(counter)))) > Math.exp(annealing * change)) continue;
    // The old edges go from the branch's last vertex to its first, and the new ones come from first to last.
    for (let k = -count; k < count; k++, made++) {
      const code = k < 0 ? pairCode(g, item(g.branch, -k - 1), from) : pairCode(g, item(g.branch, k), to);
      const place = item(g.places, code) - 1;
      putItem(codes, made, code);
      put(changes, made, get(g.changes, place));
      makeMove(g, place);
    }
  }
  return made;
}
