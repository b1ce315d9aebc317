// Slow, plain versions of the graph algorithms and densities, which share no code with those under test.
import { determinant, Matrix as Oracle } from 'ml-matrix';
import type { Pairs } from '../../harness/graphs.js';
import { Graph, pairCode } from '../../src/estimators/graphical/graph/graph.js';
import { logGamma } from '../../src/numerics/distributions.js';
import { toRows, type Matrix } from '../../src/numerics/matrix.js';
import { range, sum } from '../../src/numerics/vector.js';

export const graphOf = (size: number, pairs: Pairs) =>
  new Graph(
    size,
    pairs.map(([i, j]) => pairCode(size, i, j)),
  );

export const pairsOf = (size: number): Pairs =>
  range(size).flatMap((i) =>
    range(size)
      .filter((j) => j > i)
      .map((j): [number, number] => [i, j]),
  );

/** Removes vertices whose neighbours are all joined, each with those neighbours. Null if that gets stuck: a chordless cycle. */
export function eliminate(size: number, has: (i: number, j: number) => boolean) {
  const families: { vertex: number; parents: number[] }[] = [];
  for (let left = range(size); left.length > 0;) {
    const around = (vertex: number) => left.filter((other) => other !== vertex && has(vertex, other));
    const vertex = left.find((candidate) =>
      around(candidate).every((a, _, all) => all.every((b) => a === b || has(a, b))),
    );
    if (vertex === undefined) return null;
    families.push({ vertex, parents: around(vertex) });
    left = left.filter((other) => other !== vertex);
  }
  return families;
}

/** log p(X | G) from that of each complete set, or −∞ if the graph is not decomposable. */
export function plainEvidence(size: number, has: (i: number, j: number) => boolean, ofSet: (set: number[]) => number) {
  const families = eliminate(size, has);
  return families
    ? sum(families.map(({ vertex, parents }) => ofSet([...parents, vertex]) - ofSet(parents)))
    : -Infinity;
}

export function remembered(ofSet: (set: number[]) => number) {
  const known = new Map<string, number>([['', 0]]);
  return (set: number[]) => {
    const key = set.toSorted((a, b) => a - b).join();
    if (!known.has(key)) known.set(key, ofSet(set));
    return known.get(key)!;
  };
}

/** log ∫|Ω|^((b−2)/2) exp(−½ tr ΩD) dΩ over all positive definite Ω: the Wishart's constant. */
export function wishartConstant(b: number, scatter: Oracle) {
  const k = scatter.rows;
  const half = (b + k - 1) / 2;
  const gammas = ((k * (k - 1)) / 4) * Math.log(Math.PI) + sum(range(k).map((i) => logGamma(half - i / 2)));
  return gammas + half * (k * Math.LN2 - Math.log(determinant(scatter)));
}

export function standardise(values: Matrix) {
  const x = new Oracle(toRows(values));
  return x.subRowVector(x.mean('column')).divRowVector(x.standardDeviation('column'));
}

/** log p(X_A) under the inverse Wishart prior (b, scale × I), by eq. 3.3. */
export function setEvidence(x: Oracle, b = 3, scale = 1) {
  const products = x.transpose().mmul(x);
  return remembered((set) => {
    const prior = Oracle.eye(set.length).mul(scale);
    const constants = wishartConstant(b + x.rows, products.selection(set, set).add(prior)) - wishartConstant(b, prior);
    return constants - ((x.rows * set.length) / 2) * Math.log(2 * Math.PI);
  });
}
