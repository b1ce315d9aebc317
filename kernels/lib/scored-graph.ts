// A decomposable graph with all that scores its moves, in one block of memory. Only this file knows the block's layout.

/** A draw finds its block of this many moves first, and then its move. */
export const BLOCK = 32;
/** A slot of the table of gains: a 64-bit hash, then the gain. */
export const SLOT_BYTES: usize = 16;

/** A "set" is `words` 64-bit words with a bit for each vertex, and a "list" is up to `size` 32-bit vertices. */
@unmanaged
export class ScoredGraph {
  size: i32;
  words: i32;
  maxCliqueSize: i32;
  /** Each vertex's neighbours, as a set. */
  adjacency: usize;

  // The posterior: D, b and the constants of `Evidence`, and what an edge adds to the log prior.
  scatter: usize;
  degreesOfFreedom: f64;
  constants: usize;
  logOdds: f64;
  // The arguments of `sumDiscountedPivots`, if `pathLength` is not 0.
  pathErrors: usize;
  pathWeights: usize;
  pathStarts: usize;
  pathLength: i32;
  discount: f64;
  pathWork: usize;

  // The vertices of the latest gain, and their packed Cholesky factor, whose first `factored` rows the next may share.
  members: usize;
  factor: usize;
  pivots: usize;
  factored: i32;
  /** Two hashes for each vertex: as a common neighbour, and as an end. */
  hashes: usize;
  table: usize;
  lastSlot: i32;

  /** S, the common neighbours of the pair in hand, as a set and as a list. */
  commonSet: usize;
  common: usize;
  commonCount: i32;
  /** What the latest flood could have reached but did not. */
  unvisited: usize;

  // The legal moves: the first `count` pair codes, what each adds to the log posterior, and exp(annealing × that).
  codes: usize;
  changes: usize;
  weights: usize;
  blockWeights: usize;
  count: i32;
  annealing: f64;
  /** By pair code: a move's place in those lists plus one, or zero. */
  places: usize;

  // Work space: lists, then `size` sets, then two sets.
  near: usize;
  far: usize;
  shared: usize;
  parts: usize;
  branch: usize;
  floods: usize;
  boundary: usize;
  placed: usize;
}

let next: usize = 0;

function take(bytes: usize): usize {
  const start = next;
  next += (bytes + 15) & ~15;
  return start;
}

/** Points the arrays into the zeroed memory after the record, and returns the bytes of the record and its arrays. */
export function layOut(g: ScoredGraph, size: i32): usize {
  g.size = size;
  g.words = (size + 63) >> 6;
  const n = <usize>size, set = <usize>(8 * g.words), list = <usize>(4 * size), pairs = (n * (n - 1)) / 2;
  next = changetype<usize>(g);
  take(offsetof<ScoredGraph>());
  g.adjacency = take(n * set);
  g.members = take(list);
  g.factor = take(8 * (pairs + n));
  g.pivots = take(8 * n);
  g.hashes = take(16 * n);
  g.commonSet = take(set);
  g.common = take(list);
  g.unvisited = take(set);
  g.weights = take(8 * (pairs + BLOCK));
  g.blockWeights = take(8 * (pairs / BLOCK + 1));
  g.places = take(n * list);
  g.near = take(list);
  g.far = take(list);
  g.shared = take(list);
  g.parts = take(list);
  g.branch = take(list);
  g.floods = take(n * set);
  g.boundary = take(set);
  g.placed = take(set);
  return next - changetype<usize>(g);
}
