// The one-edge moves that keep a graph decomposable. All depends on S, the common neighbours of the edge's two ends:
// an edge may go if S is complete, and may come if S separates its ends.
import { ScoredGraph } from './scored-graph';
import { append, bit, contains, flip, item, putItem, putWord, remove, word } from './vertex-sets';

@inline
export function neighbours(g: ScoredGraph, vertex: i32): usize {
  return g.adjacency + ((<usize>(vertex * g.words)) << 3);
}

@inline
export function joined(g: ScoredGraph, i: i32, j: i32): bool {
  return contains(neighbours(g, i), j);
}

@inline
export function toggle(g: ScoredGraph, i: i32, j: i32): void {
  flip(neighbours(g, i), j);
  flip(neighbours(g, j), i);
}

@inline
export function pairCode(g: ScoredGraph, i: i32, j: i32): i32 {
  return min(i, j) * g.size + max(i, j);
}

/** Makes S the intersection of two sets. */
@inline
export function intersect(g: ScoredGraph, first: usize, second: usize): i32 {
  const set = g.commonSet, list = g.common;
  let count = 0;
  for (let w = 0, words = g.words; w < words; w++) {
    const bits = word(first, w) & word(second, w);
    putWord(set, w, bits);
    count = append(list, count, w, bits);
  }
  return (g.commonCount = count);
}

@inline
export function findCommon(g: ScoredGraph, i: i32, j: i32): i32 {
  return intersect(g, neighbours(g, i), neighbours(g, j));
}

function commonIsComplete(g: ScoredGraph): bool {
  for (let k = 0; k < g.commonCount; k++) {
    const vertex = item(g.common, k), own = neighbours(g, vertex);
    for (let w = 0; w < g.words; w++)
      if ((word(g.commonSet, w) & ~word(own, w)) != (w == vertex >> 6 ? bit(vertex) : 0)) return false;
  }
  return true;
}

/** Moves the neighbours of `vertex` from a set to the end of a list of `count`, and returns its new length. */
@inline
export function spread(g: ScoredGraph, vertex: i32, set: usize, list: usize, count: i32): i32 {
  const own = neighbours(g, vertex);
  for (let w = 0, words = g.words; w < words; w++) {
    const fresh = word(own, w) & word(set, w);
    putWord(set, w, word(set, w) ^ fresh);
    count = append(list, count, w, fresh);
  }
  return count;
}

/**
 * Lists what `from` reaches without passing through S or `barred`, and returns the list's length, or 0 on meeting
 * `target`. Either may be `from`, for none. In a decomposable graph a shortest path around S stays among the vertices
 * joined to all of S, so no others are visited. Those of them that it does not reach are left in `unvisited`.
 */
export function flood(g: ScoredGraph, from: i32, barred: i32, target: i32, list: usize, unvisited: usize): i32 {
  for (let w = 0; w < g.words; w++) {
    let bits = ~(<u64>0);
    for (let k = 0; k < g.commonCount; k++) bits &= word(neighbours(g, item(g.common, k)), w);
    putWord(unvisited, w, bits);
  }
  remove(unvisited, from);
  remove(unvisited, barred);
  putItem(list, 0, from);
  let count = 1;
  for (let head = 0; head < count; head++) {
    const vertex = item(list, head);
    if (target != from && joined(g, vertex, target)) return 0;
    count = spread(g, vertex, unvisited, list, count);
  }
  return count;
}

/** It leaves the pair's S in the graph, and uses up `far`. */
export function isLegal(g: ScoredGraph, i: i32, j: i32): bool {
  const count = findCommon(g, i, j);
  if (joined(g, i, j)) return commonIsComplete(g);
  return count + 2 <= g.maxCliqueSize && flood(g, i, i, j, g.far, g.unvisited) > 0;
}
