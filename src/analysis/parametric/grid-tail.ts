// The lower tail of a profit m(z) + ε√v(z), for a normal ε. For each of a few values of ε it is a function of z alone,
// whose crossings of a level give the probability below that level exactly.
import { dot } from '../../numerics/vector.js';
import type { Quadrature } from './grid.js';

/** Gauss and Hermite's rule of seven points, for the standard normal. */
const HERMITE = [
  [0, 0.45714285714285713],
  ...[
    [1.1544053947399682, 0.2401231786050127],
    [2.366759410734541, 0.030757123967586498],
    [3.7504397177257425, 0.0005482688559722177],
  ].flatMap(([shock, weight]) => [
    [shock, weight],
    [-shock, weight],
  ]),
];
/** Crossings are sought at this many points between nodes. */
const SEARCHED = 8;

/** At each node: a profit's mean, and its covariance with the book's. */
export interface Profile {
  mean: Float64Array;
  covariance: Float64Array;
}

/** Weights are in the same form: with them, a profile gives its mean profit in some event. */
export const meanUnder = (weights: Profile, { mean, covariance }: Profile): number =>
  dot(weights.mean, mean) + dot(weights.covariance, covariance);

/** Where the profit for one ε is below a level. */
interface Region {
  shock: number;
  weight: number;
  spans: [from: number, to: number][];
  /** `pace` is dz/dprofit. */
  crossings: { z: number; pace: number }[];
}

class Surface {
  readonly scale: number;
  private readonly points: Float64Array;
  private readonly values: [mean: number, deviation: number][];

  constructor(
    private readonly grid: Quadrature,
    private readonly book: Profile,
  ) {
    const { nodes, probabilities } = grid;
    this.scale = Math.sqrt(
      dot(
        probabilities,
        book.mean.map((mean, i) => mean * mean + Math.abs(book.covariance[i])),
      ),
    );
    this.points = Float64Array.from({ length: SEARCHED * (nodes.length - 1) + 1 }, (_, k) => {
      const i = Math.floor(k / SEARCHED);
      return nodes[i] + (k % SEARCHED && ((k % SEARCHED) / SEARCHED) * (nodes[i + 1] - nodes[i]));
    });
    this.values = Array.from(this.points, (z) => this.at(z));
  }

  /** A least deviation keeps rounding errors out of the weights, which divide by it. */
  at(z: number): [mean: number, deviation: number] {
    const { first, basis } = this.grid.stencil(z);
    let [mean, variance] = [0, 0];
    for (let a = 0; a < basis.length; a++) {
      mean += basis[a] * this.book.mean[first + a];
      variance += basis[a] * this.book.covariance[first + a];
    }
    return [mean, Math.sqrt(Math.max(variance, 0) + (1e-7 * this.scale) ** 2)];
  }

  /** By false position, between two points on either side. */
  private crossing(k: number, shock: number, level: number): Region['crossings'][number] {
    const excess = ([mean, deviation]: [number, number]): number => mean + shock * deviation - level;
    let [a, b, atA, atB] = [this.points[k - 1], this.points[k], excess(this.values[k - 1]), excess(this.values[k])];
    const nudge = 1e-4 * (b - a);
    let z = a;
    for (let round = 0; round < 30; round++) {
      z = (a * atB - b * atA) / (atB - atA);
      const here = excess(this.at(z));
      if (Math.abs(here) <= 1e-14 * this.scale) break;
      if (here < 0 === atA < 0) [a, atA] = [z, here];
      else [b, atB] = [z, here];
    }
    const rise = Math.abs(excess(this.at(z + nudge)) - excess(this.at(z - nudge)));
    return { z, pace: (2 * nudge) / Math.max(rise, 1e-20 * this.scale) };
  }

  below(level: number): Region[] {
    const { points, values } = this;
    return HERMITE.map(([shock, weight]) => {
      const region: Region = { shock, weight, spans: [], crossings: [] };
      let from: number | undefined;
      for (let k = 0; k < points.length; k++) {
        const inside = values[k][0] + shock * values[k][1] < level;
        if (inside === (from !== undefined)) continue;
        if (k > 0) region.crossings.push(this.crossing(k, shock, level));
        const z = region.crossings.at(-1)?.z ?? points[0];
        if (from !== undefined) region.spans.push([from, z]);
        from = inside ? z : undefined;
      }
      if (from !== undefined) region.spans.push([from, points[points.length - 1]]);
      return region;
    });
  }
}

/** Those below the quantile, by Newton's method within a bracket. */
function tailRegions({ shape }: Quadrature, surface: Surface, tail: number, start: number): Region[] {
  const { scale } = surface;
  // By Chebyshev's inequality.
  let [low, high, level] = [-scale / Math.sqrt(tail), scale / Math.sqrt(1 - tail), start];
  for (let round = 0; high - low > 1e-12 * scale; round++) {
    if (!(level > low && level < high) || round > 30) level = (low + high) / 2;
    const regions = surface.below(level);
    let [excess, density] = [-tail, 0];
    for (const { weight, spans, crossings } of regions) {
      for (const [from, to] of spans) excess += weight * (shape.cdf(to) - shape.cdf(from));
      for (const { z, pace } of crossings) density += weight * shape.density(z) * pace;
    }
    if (Math.abs(excess) < 1e-11 * tail) return regions;
    if (excess > 0) high = level;
    else low = level;
    level -= excess / density;
  }
  return surface.below(high);
}

/** The weights of the events that the book's profit is at its quantile, and below it. `guess` is a z near that quantile. */
export function gridTail(
  grid: Quadrature,
  book: Profile,
  tail: number,
  guess: number,
): Record<'atQuantile' | 'inTail', Profile> {
  const surface = new Surface(grid, book);
  const regions = tailRegions(grid, surface, tail, surface.at(guess)[0]);
  const weightsOf = (visitAll: (region: Region, visit: (z: number, mass: number) => void) => void): Profile => {
    const [mean, covariance] = [grid.nodes.map(() => 0), grid.nodes.map(() => 0)];
    let total = 0;
    for (const region of regions)
      visitAll(region, (z, mass) => {
        // Given the book's own shock ε, another profit moves by its covariance with the book's, times ε/√v.
        const tilt = region.shock / surface.at(z)[1];
        const { first, basis } = grid.stencil(z);
        for (let a = 0; a < basis.length; a++) {
          mean[first + a] += region.weight * mass * basis[a];
          covariance[first + a] += region.weight * mass * basis[a] * tilt;
        }
        total += region.weight * mass;
      });
    return { mean: mean.map((weight) => weight / total), covariance: covariance.map((weight) => weight / total) };
  };
  return {
    atQuantile: weightsOf(({ crossings }, visit) =>
      crossings.forEach(({ z, pace }) => visit(z, grid.shape.density(z) * pace)),
    ),
    inTail: weightsOf(({ spans }, visit) => spans.forEach(([from, to]) => grid.integrate(from, to, visit))),
  };
}
