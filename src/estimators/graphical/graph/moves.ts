// The one-edge moves that keep a graph decomposable. All depends on S, the common neighbours of the edge's two ends:
// an edge may go if S is complete, and may come if S separates its ends.
import { listBits, type Graph } from './graph.js';

export class MoveChecker {
  /** S, in its first `commonCount` entries, after `findCommon` or `isLegal`. */
  readonly common: Int32Array;
  commonCount: number = 0;
  private readonly mask: Int32Array;
  private readonly unvisited: Int32Array;
  private readonly queue: Int32Array;

  constructor(
    readonly graph: Graph,
    private readonly maxCliqueSize: number = graph.size,
  ) {
    this.common = new Int32Array(graph.size);
    this.queue = new Int32Array(graph.size);
    this.mask = new Int32Array(graph.words);
    this.unvisited = new Int32Array(graph.words);
  }

  findCommon(i: number, j: number): number {
    const { bits, words } = this.graph;
    for (let word = 0; word < words; word++) this.mask[word] = bits[i * words + word] & bits[j * words + word];
    return (this.commonCount = listBits(this.mask, 0, words, this.common));
  }

  isLegal(i: number, j: number): boolean {
    const count = this.findCommon(i, j);
    if (this.graph.has(i, j)) return this.commonIsComplete();
    return count + 2 <= this.maxCliqueSize && this.flood(i, j) > 0;
  }

  /** The vertices joined to all of S that `vertex` reaches without passing through S. */
  side(vertex: number): Int32Array {
    return this.queue.slice(0, this.flood(vertex, vertex));
  }

  /** Whether the pair may be joined, given what `separatedFrom` said of one end and these common neighbours. */
  mayJoin(other: number, separated: Int32Array): boolean {
    return this.commonCount + 2 <= this.maxCliqueSize && (separated[other >> 5] & (1 << other)) !== 0;
  }

  /** As bits: the vertices joined to all of S that are not on the side of `vertex`. */
  separatedFrom(vertex: number): Int32Array {
    this.flood(vertex, vertex);
    return this.unvisited.slice();
  }

  private commonIsComplete(): boolean {
    const { bits, words } = this.graph;
    for (let k = 0; k < this.commonCount; k++) {
      const vertex = this.common[k];
      for (let word = 0; word < words; word++) {
        const strangers = this.mask[word] & ~bits[vertex * words + word];
        if (strangers !== (word === vertex >> 5 ? 1 << vertex : 0)) return false;
      }
    }
    return true;
  }

  /**
   * Queues the side of `from` and returns its size, or 0 on meeting `target`. In a decomposable graph a shortest path
   * around S stays among the vertices joined to all of S, so no others are visited.
   */
  private flood(from: number, target: number): number {
    const { bits, words } = this.graph;
    const { unvisited, queue, common, commonCount } = this;
    for (let word = 0; word < words; word++) {
      let joined = -1;
      for (let k = 0; k < commonCount; k++) joined &= bits[common[k] * words + word];
      unvisited[word] = joined;
    }
    unvisited[from >> 5] &= ~(1 << from);
    queue[0] = from;
    let end = 1;
    for (let head = 0; head < end; head++) {
      const row = queue[head] * words;
      if (bits[row + (target >> 5)] & unvisited[target >> 5] & (1 << target)) return 0;
      for (let word = 0; word < words; word++) {
        let fresh = bits[row + word] & unvisited[word];
        unvisited[word] ^= fresh;
        for (; fresh !== 0; fresh &= fresh - 1) queue[end++] = 32 * word + 31 - Math.clz32(fresh & -fresh);
      }
    }
    return end;
  }
}
