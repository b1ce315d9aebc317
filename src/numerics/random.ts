import { createHash } from 'node:crypto';
import { range } from './vector.js';

// Marsaglia and Tsang's ziggurat: 128 layers of equal area under exp(−x²/2).
const TAIL_START = 3.442619855899;
const LAYER_AREA = 9.91256303526217e-3;
const bell = (x: number): number => Math.exp(-0.5 * x * x);
const layerEdges = new Float64Array(129);
layerEdges[0] = LAYER_AREA / bell(TAIL_START);
layerEdges[1] = TAIL_START;
for (let i = 2; i < 128; i++)
  layerEdges[i] = Math.sqrt(-2 * Math.log(LAYER_AREA / layerEdges[i - 1] + bell(layerEdges[i - 1])));

function hashToState(text: string): Int32Array {
  const digest = createHash('sha256').update(text).digest();
  return Int32Array.from(range(4), (word) => digest.readInt32LE(4 * word));
}

/** xoshiro128** (Blackman and Vigna). Draws advance `state` in place, so a model may keep that array as its own. */
export class Random {
  constructor(readonly state: Int32Array) {}

  static fromSeed(seed: number): Random {
    return new Random(hashToState(`seed:${seed}`));
  }

  /** An independent stream, decided by the labels and this one's present state, which it leaves as it is. */
  split(...labels: (string | number)[]): Random {
    return new Random(hashToState(JSON.stringify([...this.state, ...labels])));
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    const s = this.state;
    const scrambled = Math.imul(s[1], 5);
    const shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = (s[3] << 11) | (s[3] >>> 21);
    return Math.imul((scrambled << 7) | (scrambled >>> 25), 9);
  }

  /** In (0, 1), ends excluded. */
  uniform(): number {
    return ((this.bits() >>> 6) * 2 ** 26 + (this.bits() >>> 6) + 0.5) / 2 ** 52;
  }

  /** One of 0 … count − 1. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  normal(): number {
    for (;;) {
      const layer = this.bits() & 127;
      const x = ((this.bits() + 0.5) / 2 ** 31) * layerEdges[layer];
      if (Math.abs(x) < layerEdges[layer + 1]) return x;
      if (layer === 0) return Math.sign(x) * this.normalTail();
      const floor = bell(layerEdges[layer]);
      if (floor + this.uniform() * (bell(layerEdges[layer + 1]) - floor) < bell(x)) return x;
    }
  }

  private normalTail(): number {
    for (;;) {
      const excess = -Math.log(this.uniform()) / TAIL_START;
      if (-2 * Math.log(this.uniform()) > excess * excess) return TAIL_START + excess;
    }
  }

  normals(count: number): Float64Array {
    const values = new Float64Array(count);
    for (let i = 0; i < count; i++) values[i] = this.normal();
    return values;
  }

  /** Unit scale, by Marsaglia and Tsang's rejection method. */
  gamma(shape: number): number {
    if (!(shape > 0 && shape < Infinity)) throw new RangeError(`A gamma shape must be positive, not ${shape}.`);
    if (shape < 1) return this.gamma(shape + 1) * this.uniform() ** (1 / shape);
    const d = shape - 1 / 3;
    const c = 1 / Math.sqrt(9 * d);
    for (;;) {
      const x = this.normal();
      const root = 1 + c * x;
      if (root <= 0) continue;
      const v = root * root * root;
      const u = this.uniform();
      if (u < 1 - 0.0331 * x * x * x * x || Math.log(u) < 0.5 * x * x + d * (1 - v + Math.log(v))) return d * v;
    }
  }

  chiSquare(degreesOfFreedom: number): number {
    return 2 * this.gamma(degreesOfFreedom / 2);
  }

  beta(a: number, b: number): number {
    const x = this.gamma(a);
    return x / (x + this.gamma(b));
  }

  /** An index drawn in proportion to non-negative weights. */
  categorical(weights: ArrayLike<number>): number {
    let total = 0;
    for (let i = 0; i < weights.length; i++) total += weights[i];
    let rest = this.uniform() * total;
    for (let i = 0; i < weights.length - 1; i++) if ((rest -= weights[i]) < 0) return i;
    return weights.length - 1;
  }

  permutation(count: number): number[] {
    const order = range(count);
    for (let i = count - 1; i > 0; i--) {
      const j = this.integer(i + 1);
      [order[i], order[j]] = [order[j], order[i]];
    }
    return order;
  }
}
