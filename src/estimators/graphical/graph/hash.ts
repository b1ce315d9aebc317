/** Mixes 32 bits so that every input bit affects every output bit. */
export function scramble(value: number): number {
  let bits = (value + 0x9e3779b9) | 0;
  bits = Math.imul(bits ^ (bits >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return bits ^ (bits >>> 16);
}

/** 53 bits of two words, as one number. */
export function joinHash(low: number, high: number): number {
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}

/** A graph's identity: the exclusive or of its edges' hashes, so that a move updates it at once. */
export class GraphHash {
  private low: number = 0;
  private high: number = 0;

  constructor(edges: Iterable<number>) {
    for (const code of edges) this.toggle(code);
  }

  get key(): number {
    return joinHash(this.low, this.high);
  }

  /** The key that the graph would have after a move. */
  keyAfter(code: number): number {
    return joinHash(this.low ^ scramble(2 * code), this.high ^ scramble(2 * code + 1));
  }

  toggle(code: number): void {
    this.low ^= scramble(2 * code);
    this.high ^= scramble(2 * code + 1);
  }
}
