// Graphs with a known truth, like those of Carvalho (2006, §3.6), for tests and studies.
import type { Panel } from '../src/core/panel.js';
import { inverse } from '../src/numerics/cholesky.js';
import { identity } from '../src/numerics/matrix.js';
import { Random } from '../src/numerics/random.js';
import { range } from '../src/numerics/vector.js';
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

/** Normal returns whose precision matrix has this graph: the identity, plus (eᵢ ± eⱼ)(eᵢ ± eⱼ)′ × strength for each edge. */
export function simulateGraph(size: number, pairs: Pairs, rows: number, seed: number, strength: number = 2): Panel {
  const random = Random.fromSeed(seed);
  const precision = identity(size);
  for (const [i, j] of pairs) {
    precision.data[i * size + j] = precision.data[j * size + i] = random.uniform() < 0.8 ? -strength : strength;
    precision.data[i * size + i] += strength;
    precision.data[j * size + j] += strength;
  }
  return panelOf(simulateNormal(rows, inverse(precision), random));
}

/** Pairs by the names that `panelOf` gives the columns. */
export function namePairs(pairs: Pairs): [string, string][] {
  return pairs.map(([i, j]) => [`A${i + 1}`, `A${j + 1}`]);
}
