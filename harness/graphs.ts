// Graphs with a known truth, like those of Carvalho (2006, §3.6), for tests and studies.
import type { Panel } from '../src/core/panel.js';
import { inverse } from '../src/numerics/cholesky.js';
import { blendOuterInPlace, buildMatrix, identity, multiplyVector, type Matrix } from '../src/numerics/matrix.js';
import { Random } from '../src/numerics/random.js';
import { mean, range, sum } from '../src/numerics/vector.js';
import { panelOf, simulateNormal } from './simulate.js';

export type Pairs = [number, number][];

export function cycle(size: number): Pairs {
  return range(size).map((i) => [i, (i + 1) % size]);
}

/** A grid. With three rows or more and as many columns, it is one prime component. */
export function grid(rows: number, cols: number): Pairs {
  return range(rows * cols).flatMap((i): Pairs => [
    ...((i + 1) % cols > 0 ? ([[i, i + 1]] as Pairs) : []),
    ...(i + cols < rows * cols ? ([[i, i + cols]] as Pairs) : []),
  ]);
}

function joinAll(vertices: number[]): Pairs {
  return vertices.flatMap((i, k) => vertices.slice(k + 1).map((j): [number, number] => [i, j]));
}

export const PLANTED = {
  /** 12 vertices in one incomplete prime component. */
  unrestricted: { size: 12, pairs: grid(3, 4) },
  /** 15 vertices in cliques of two to four. */
  decomposable: {
    size: 15,
    pairs: [
      [0, 1, 2, 3],
      [3, 4, 5],
      [5, 6],
      [6, 7, 8],
      [2, 9, 10],
      [10, 11],
      [11, 12, 13],
      [13, 14],
    ].flatMap(joinAll),
  },
} as const;

/** The identity, plus (eᵢ ± eⱼ)(eᵢ ± eⱼ)′ × strength for each edge. */
function plantPrecision(size: number, pairs: Pairs, random: Random, strength: number): Matrix {
  const precision = identity(size);
  for (const [i, j] of pairs) {
    precision.data[i * size + j] = precision.data[j * size + i] = random.uniform() < 0.8 ? -strength : strength;
    precision.data[i * size + i] += strength;
    precision.data[j * size + j] += strength;
  }
  return precision;
}

const STRENGTH = 2;

/** Normal returns whose precision matrix has this graph. */
export function simulateGraph(
  size: number,
  pairs: Pairs,
  rows: number,
  seed: number,
  strength: number = STRENGTH,
): Panel {
  const random = Random.fromSeed(seed);
  return panelOf(simulateNormal(rows, inverse(plantPrecision(size, pairs, random, strength)), random));
}

/** Pairs by the names that `panelOf` gives the columns. */
export function namePairs(pairs: Pairs): [string, string][] {
  return pairs.map(([i, j]) => [`A${i + 1}`, `A${j + 1}`]);
}

function marketLoadings(size: number, strength: number): Float64Array {
  return new Float64Array(size).map((_, j) => strength * (0.6 + (0.8 * j) / size));
}

/** Adds to every asset a common factor, with loadings from 0.6 to 1.4 times `strength`. */
export function addMarket({ values }: Panel, strength: number, seed: number): Panel {
  const { rows, cols, data } = values;
  const market = Random.fromSeed(seed).split('market').normals(rows);
  const loadings = marketLoadings(cols, strength);
  return panelOf(buildMatrix(rows, cols, (t, j) => data[t * cols + j] + loadings[j] * market[t]));
}

/** Of `simulateGraph` with this seed, after `addMarket` with this strength. */
export function trueCovariance(size: number, pairs: Pairs, seed: number, market: number): Matrix {
  const covariance = inverse(plantPrecision(size, pairs, Random.fromSeed(seed), STRENGTH));
  blendOuterInPlace(covariance, 1, 1, marketLoadings(size, market));
  return covariance;
}

/** The share of the true minimum-variance weights that lie in a `graphical` fit's intervals. */
export function minVarianceCoverage(parameters: Record<string, unknown>, covariance: Matrix): number {
  const { minVariance } = parameters.average as { minVariance: { weights: Record<'lower' | 'upper', number[]> } };
  const { lower, upper } = minVariance.weights;
  const exposures = multiplyVector(inverse(covariance), new Float64Array(covariance.cols).fill(1));
  const weights = exposures.map((exposure) => exposure / sum(exposures));
  return mean(weights.map((weight, j) => Number(lower[j] <= weight && weight <= upper[j])));
}

/** Of the edges above 0.99 in one matrix of edge probabilities, the share that is below 0.01 in the other. */
export function deniedShare(first: Matrix, second: Matrix): number {
  const others = second.data.filter((_, k) => first.data[k] > 0.99);
  return others.filter((probability) => probability < 0.01).length / Math.max(1, others.length);
}

/** Of the edges with a probability above one half, how many were planted and how many were not. */
export function countEdges({ cols, data }: Matrix, planted: Pairs): { found: number; spurious: number } {
  const found = planted.filter(([i, j]) => data[i * cols + j] > 0.5).length;
  return { found, spurious: data.filter((probability) => probability > 0.5).length / 2 - found };
}
