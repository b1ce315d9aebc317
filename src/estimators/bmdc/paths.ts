// The filtered parameters through time, with credible bands.
import { z } from 'zod';
import type { Matrix } from '../../numerics/matrix.js';
import { mean, range, sortedQuantile } from '../../numerics/vector.js';
import { vectorSchema } from '../contract/schemas.js';
import { DRIFT_OF, DRIFT_SIZES, layoutOf, NU, packedAt } from './cloud.js';
import { resample } from './particles.js';

const MOST_POINTS = 120;
/** Particles kept for each point, over all filters. */
const DRAWS = 400;

const bandSchema = z.strictObject({ mean: vectorSchema, lower: vectorSchema, upper: vectorSchema });
type Band = z.output<typeof bandSchema>;

export const pathsSchema = z.strictObject({
  rows: vectorSchema.describe(`Up to ${MOST_POINTS} evenly spaced rows, counted from 0. The last is the latest.`),
  dates: z.array(z.string()).nullable(),
  a: z.array(bandSchema).describe('For each asset, the diagonal of A: the weight of the latest shock is a².'),
  b: z.array(bandSchema).describe('For each asset, the diagonal of B: the weight of the past variance is b².'),
  c: z.array(bandSchema).describe('For each asset, the root of its entry in CC′, in the data’s unit.'),
  drift: z.strictObject({ a: bandSchema, b: bandSchema, c: bandSchema }).describe('The size of one row’s random step.'),
  degreesOfFreedom: bandSchema.optional(),
  effectiveSampleSize: vectorSchema.describe('Summed over the filters: the lowest since the point before.'),
});

export type Paths = z.output<typeof pathsSchema>;

export function pathRows(rows: number): number[] {
  const count = Math.min(rows, MOST_POINTS);
  return range(count).map((k) => Math.floor(((k + 1) * rows) / count) - 1);
}

export const drawsPerFilter = (filters: number): number => Math.ceil(DRAWS / filters);

/** Where the quantities that are drawn start: each a, each b, each √(CC′)ᵢᵢ, the drift sizes, and ν. */
function quantitiesOf(size: number): Record<'a' | 'b' | 'c' | 'drift' | 'nu' | 'count', number> {
  const nu = 3 * size + DRIFT_SIZES;
  return { a: 0, b: size, c: 2 * size, drift: 3 * size, nu, count: nu + 1 };
}

/** Equally weighted draws, quantity by quantity. */
export function drawParameters(
  { cols, data }: Matrix,
  weights: Float64Array,
  size: number,
  draws: number,
): Float32Array {
  const { a, b, c } = layoutOf(size);
  const at = quantitiesOf(size);
  const picks = new Int32Array(draws);
  resample(weights, 0.5, picks);
  const values = new Float32Array(at.count * draws);
  for (let draw = 0; draw < draws; draw++) {
    const start = picks[draw] * cols;
    for (let i = 0; i < size; i++) {
      values[(at.a + i) * draws + draw] = data[start + a + i];
      values[(at.b + i) * draws + draw] = data[start + b + i];
      let square = 0;
      for (let j = 0; j <= i; j++) square += data[start + c + packedAt(i, j)] ** 2;
      values[(at.c + i) * draws + draw] = Math.sqrt(square);
    }
    for (let i = 0; i < DRIFT_SIZES; i++) values[(at.drift + i) * draws + draw] = data[start + i];
    values[at.nu * draws + draw] = data[start + NU];
  }
  return values;
}

/** With equal tails, unless the interval from 0 is shorter: equal tails could never hold a value at that bound. */
export function credibleInterval(sorted: Float32Array, level: number): [number, number] {
  const [lower, upper, fromZero] = [(1 - level) / 2, (1 + level) / 2, level].map((p) => sortedQuantile(sorted, p));
  return fromZero < upper - lower ? [0, fromZero] : [lower, upper];
}

/** `filters[f][point]` is a result of `drawParameters`. `scales` turn C into the data's unit. */
export function describeBands(
  filters: Float32Array[][],
  scales: Float64Array,
  credibleLevel: number,
  student: boolean,
): Pick<Paths, 'a' | 'b' | 'c' | 'drift' | 'degreesOfFreedom'> {
  const size = scales.length;
  const at = quantitiesOf(size);
  const draws = drawsPerFilter(filters.length);
  const pooled = new Float32Array(filters.length * draws);
  const band = (quantity: number, scale: number = 1): Band => {
    const result: Band = { mean: [], lower: [], upper: [] };
    for (let point = 0; point < filters[0].length; point++) {
      filters.forEach((points, f) =>
        pooled.set(points[point].subarray(quantity * draws, (quantity + 1) * draws), f * draws),
      );
      pooled.sort();
      result.mean.push(scale * mean(pooled));
      const [lower, upper] = credibleInterval(pooled, credibleLevel);
      result.lower.push(scale * lower);
      result.upper.push(scale * upper);
    }
    return result;
  };
  return {
    a: range(size).map((i) => band(at.a + i)),
    b: range(size).map((i) => band(at.b + i)),
    c: range(size).map((i) => band(at.c + i, scales[i])),
    drift: { a: band(at.drift + DRIFT_OF.a), b: band(at.drift + DRIFT_OF.b), c: band(at.drift + DRIFT_OF.c) },
    degreesOfFreedom: student ? band(at.nu) : undefined,
  };
}
