import { Random } from '../../../numerics/random.js';
import { pairCode } from '../graph/graph.js';

/** Draws are made and weighed this many at a time. */
export const BATCH = 128;
const MOST_REMEMBERED = 30_000;

/**
 * The random numbers behind Monte Carlo constants, each tied to an edge or a vertex. Neighbouring graphs then share
 * them, which saves drawing them again, and an estimate does not depend on where or when it is made.
 */
export class Noise {
  private readonly batches = new Map<number, Float64Array>();

  constructor(
    private readonly stream: Int32Array,
    private readonly size: number,
    readonly degreesOfFreedom: number,
  ) {}

  /** Standard normals for the edge {i, j}. */
  normals(batch: number, i: number, j: number): Float64Array {
    const key = 2 * (batch * this.size ** 2 + pairCode(this.size, i, j));
    return this.batches.get(key) ?? this.keep(key, (random) => random.normal());
  }

  /** Roots of χ²(b + free) for a vertex. */
  chis(batch: number, vertex: number, free: number): Float64Array {
    const key = 2 * (batch * this.size ** 2 + vertex * this.size + free) + 1;
    return (
      this.batches.get(key) ?? this.keep(key, (random) => Math.sqrt(random.chiSquare(this.degreesOfFreedom + free)))
    );
  }

  private keep(key: number, draw: (random: Random) => number): Float64Array {
    const random = new Random(this.stream).split(key, this.degreesOfFreedom);
    const values = new Float64Array(BATCH).map(() => draw(random));
    if (this.batches.size >= MOST_REMEMBERED) this.batches.clear();
    this.batches.set(key, values);
    return values;
  }
}
