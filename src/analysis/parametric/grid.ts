// Functions of a variable z of unit variance, known by their values at a few dozen nodes.
import type { Component } from '../../estimators/contract/predictive.js';
import { clamp, sum } from '../../numerics/vector.js';
import { mixtureShape, type UnitDistribution } from '../tail.js';

/** Between nodes, a function is the polynomial through the nearest so many. */
const ORDER = 6;
/** Gauss and Legendre's rule of four points on [0, 1]. */
const LEGENDRE = [
  [0.06943184420297371, 0.17392742256872692],
  [0.33000947820757187, 0.32607257743127305],
  [0.6699905217924281, 0.32607257743127305],
  [0.9305681557970262, 0.17392742256872692],
];

export class Quadrature {
  /** sinh of even steps, for which the trapezoid rule converges exponentially, also under a Student-t. */
  readonly nodes: Float64Array;
  readonly probabilities: Float64Array;
  readonly shape: UnitDistribution;
  private readonly step: number;
  private readonly basis = new Float64Array(ORDER);

  /** The functions are about as curved as exp(`rate`·z). */
  constructor(parts: readonly Component[], rate: number) {
    const nu = parts.reduce((least, { degreesOfFreedom = Infinity }) => Math.min(least, degreesOfFreedom), Infinity);
    // Beyond this lies less than 1e-7 of E|z|.
    const reach = clamp(3 * 10 ** (7 / (nu - 1)), 15, 1000);
    const step = (this.step = clamp(0.12 / rate, 0.05, 0.3));
    const half = Math.ceil(Math.asinh(reach) / step);
    this.nodes = Float64Array.from({ length: 2 * half + 1 }, (_, i) => Math.sinh((i - half) * step));
    this.shape = mixtureShape(parts);
    const heights = this.nodes.map((z) => this.shape.density(z) * Math.hypot(1, z));
    const total = sum(heights);
    this.probabilities = heights.map((height) => height / total);
  }

  /** The node at or before z, short of the last. */
  private cellOf(z: number): number {
    return clamp(Math.floor(Math.asinh(z) / this.step + (this.nodes.length - 1) / 2), 0, this.nodes.length - 2);
  }

  /** Lagrange's weights at z, of the nodes from `first` on. They hold until the next call. */
  stencil(z: number): { first: number; basis: Float64Array } {
    const { nodes, basis } = this;
    const first = clamp(this.cellOf(z) + 1 - ORDER / 2, 0, nodes.length - ORDER);
    for (let a = 0; a < ORDER; a++) {
      let [above, below] = [1, 1];
      for (let b = 0; b < ORDER; b++) {
        if (b === a) continue;
        above *= z - nodes[first + b];
        below *= nodes[first + a] - nodes[first + b];
      }
      basis[a] = above / below;
    }
    return { first, basis };
  }

  /** Visits points whose weights integrate a function against the density of z. */
  integrate(from: number, to: number, visit: (z: number, weight: number) => void): void {
    for (let cell = this.cellOf(from); cell <= this.cellOf(to); cell++) {
      const start = Math.max(from, this.nodes[cell]);
      const width = Math.min(to, this.nodes[cell + 1]) - start;
      for (const [place, weight] of LEGENDRE) {
        const z = start + place * width;
        visit(z, weight * width * this.shape.density(z));
      }
    }
  }
}
