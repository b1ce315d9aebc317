/** Edges as ascending pair codes: the plain form of a graph. */
export type Edges = Int32Array;

/** The pair {i, j} as one number. */
export function pairCode(size: number, i: number, j: number): number {
  return i < j ? i * size + j : j * size + i;
}

export function pairOf(size: number, code: number): [number, number] {
  return [Math.floor(code / size), code % size];
}

export function pairCount(size: number): number {
  return (size * (size - 1)) / 2;
}

/** The edges of the complete graph. */
export function allPairs(size: number): Edges {
  const codes = new Int32Array(pairCount(size));
  let count = 0;
  for (let i = 0; i < size; i++) for (let j = i + 1; j < size; j++) codes[count++] = i * size + j;
  return codes;
}

export function toggleIn(set: Set<number>, code: number): void {
  if (!set.delete(code)) set.add(code);
}

/** The edges that are in one list but not in both. */
export function toggled(edges: Iterable<number>, toggles: Iterable<number>): Edges {
  const set = new Set(edges);
  for (const code of toggles) toggleIn(set, code);
  return Int32Array.from(set).sort();
}

/** Writes the positions of the set bits of `words` words into `out`, and returns their number. */
export function listBits(bits: Int32Array, offset: number, words: number, out: Int32Array): number {
  let count = 0;
  for (let word = 0; word < words; word++)
    for (let rest = bits[offset + word]; rest !== 0; rest &= rest - 1)
      out[count++] = 32 * word + 31 - Math.clz32(rest & -rest);
  return count;
}

/** An undirected graph on 0 … size − 1, with each vertex's neighbours as a row of bits. */
export class Graph {
  readonly words: number;
  readonly bits: Int32Array;
  edgeCount: number = 0;
  private readonly listed: Int32Array;

  constructor(
    readonly size: number,
    edges: Iterable<number> = [],
  ) {
    this.words = (size + 31) >> 5;
    this.bits = new Int32Array(size * this.words);
    this.listed = new Int32Array(size);
    for (const code of edges) this.toggle(code);
  }

  has(i: number, j: number): boolean {
    return (this.bits[i * this.words + (j >> 5)] & (1 << j)) !== 0;
  }

  hasPair(code: number): boolean {
    return this.has((code / this.size) | 0, code % this.size);
  }

  toggle(code: number): void {
    const i = (code / this.size) | 0;
    const j = code % this.size;
    this.edgeCount += this.has(i, j) ? -1 : 1;
    this.bits[i * this.words + (j >> 5)] ^= 1 << j;
    this.bits[j * this.words + (i >> 5)] ^= 1 << i;
  }

  neighbours(vertex: number): number[] {
    const count = listBits(this.bits, vertex * this.words, this.words, this.listed);
    const found: number[] = [];
    for (let k = 0; k < count; k++) found.push(this.listed[k]);
    return found;
  }

  edges(): Edges {
    const codes: number[] = [];
    for (let i = 0; i < this.size; i++) for (const j of this.neighbours(i)) if (j > i) codes.push(i * this.size + j);
    return Int32Array.from(codes);
  }

  isComplete(vertices: readonly number[]): boolean {
    for (let a = 1; a < vertices.length; a++)
      for (let b = 0; b < a; b++) if (!this.has(vertices[a], vertices[b])) return false;
    return true;
  }

  /** The subgraph on these vertices, numbered by their positions. */
  induced(vertices: readonly number[]): Graph {
    const part = new Graph(vertices.length);
    for (let a = 0; a < part.size; a++)
      for (let b = a + 1; b < part.size; b++) if (this.has(vertices[a], vertices[b])) part.toggle(a * part.size + b);
    return part;
  }

  /** Whether some `count` of the candidates are all joined to each other. */
  holdsClique(candidates: readonly number[], count: number): boolean {
    if (count <= 0) return true;
    for (let k = 0; k + count <= candidates.length; k++) {
      const joined = candidates.slice(k + 1).filter((other) => this.has(candidates[k], other));
      if (this.holdsClique(joined, count - 1)) return true;
    }
    return false;
  }
}
