import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { cycle, grid } from '../../harness/graphs.js';
import { simulateDcc } from '../../harness/simulate.js';
import {
  isDecomposable,
  junctionTree,
  primeComponents,
  triangulate,
  type Block,
} from '../../src/estimators/graphical/graph/decompose.js';
import { allPairs, Graph, pairOf } from '../../src/estimators/graphical/graph/graph.js';
import { MoveChecker } from '../../src/estimators/graphical/graph/moves.js';
import { chooseAmong, drawSubset } from '../../src/estimators/graphical/search/choose.js';
import { Neighbourhood } from '../../src/estimators/graphical/search/neighbourhood.js';
import { Scorer, staticEvidence } from '../../src/estimators/graphical/wishart/evidence.js';
import { fromRows } from '../../src/numerics/matrix.js';
import { gram } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { mean, range } from '../../src/numerics/vector.js';
import { eliminate, graphOf, pairsOf, plainEvidence, setEvidence, standardise } from './plain.js';

const anyGraph = fc
  .tuple(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 9 }), fc.integer())
  .map(([size, tenths, seed]) => {
    const random = Random.fromSeed(seed);
    return new Graph(
      size,
      allPairs(size).filter(() => 10 * random.uniform() < tenths),
    );
  });
const chordal = (graph: Graph) => eliminate(graph.size, (i, j) => graph.has(i, j)) !== null;
const subsets = (items: number[]) => range(2 ** items.length).map((mask) => items.filter((_, k) => mask & (1 << k)));

function isConnected(graph: Graph, vertices: number[]) {
  const reached = new Set(vertices.slice(0, 1));
  for (const from of reached) for (const to of vertices) if (graph.has(from, to)) reached.add(to);
  return reached.size === vertices.length;
}

/** By the definition: the largest sets of vertices that no complete set cuts apart. */
function plainPrimes(graph: Graph) {
  const uncut = (set: number[]) =>
    subsets(set).every(
      (cut) =>
        !graph.isComplete(cut) ||
        isConnected(
          graph,
          set.filter((vertex) => !cut.includes(vertex)),
        ),
    );
  const primes: number[][] = [];
  for (const set of subsets(range(graph.size)).sort((a, b) => b.length - a.length))
    if (!primes.some((prime) => set.every((vertex) => prime.includes(vertex))) && uncut(set)) primes.push(set);
  return primes.map((set) => set.join()).sort();
}

function expectPerfectOrder(graph: Graph, blocks: Block[]) {
  blocks.forEach(({ vertices, shared, complete }, k) => {
    const earlier = blocks.slice(0, k).map((block) => block.vertices);
    const separator = vertices.slice(0, shared);
    expect(vertices.filter((vertex) => earlier.flat().includes(vertex))).toEqual(separator);
    expect(shared === 0 || earlier.some((block) => separator.every((vertex) => block.includes(vertex)))).toBe(true);
    expect([graph.isComplete(separator), graph.isComplete(vertices)]).toEqual([true, complete]);
  });
}

describe('decomposition', () => {
  it('counts 822 decomposable graphs on five vertices (OEIS A058862)', () => {
    expect(subsets([...allPairs(5)]).filter((edges) => isDecomposable(new Graph(5, edges)))).toHaveLength(822);
  });

  it('finds the prime components of any graph, in a perfect order', () => {
    const property = fc.property(anyGraph, (graph) => {
      const blocks = primeComponents(graph);
      const named = (found: Block[]) => found.map(({ vertices }) => vertices.toSorted((a, b) => a - b).join()).sort();
      expect(named(blocks)).toEqual(plainPrimes(graph));
      expectPerfectOrder(graph, blocks);
      const tree = junctionTree(graph);
      expect(tree !== null).toBe(chordal(graph));
      if (tree) expectPerfectOrder(graph, tree);
      if (tree) expect(named(tree)).toEqual(named(blocks));
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it('triangulates with no fill-in edge to spare', () => {
    const property = fc.property(anyGraph, (graph) => {
      const filled = graphOf(
        graph.size,
        triangulate(graph).parents.flatMap((own, i) => own.map((j): [number, number] => [i, j])),
      );
      expect(chordal(filled) && graph.edges().every((code) => filled.hasPair(code))).toBe(true);
      for (const fill of filled.edges().filter((code) => !graph.hasPair(code)))
        expect(
          chordal(
            new Graph(
              graph.size,
              filled.edges().filter((code) => code !== fill),
            ),
          ),
        ).toBe(false);
    });
    fc.assert(property, { seed: 2, numRuns: 150 });
  });

  it('sees one prime component in a long cycle and in a grid', () => {
    for (const graph of [graphOf(70, cycle(70)), graphOf(36, grid(6, 6))])
      expect(primeComponents(graph)).toHaveLength(1);
  });
});

describe('the neighbourhood of a decomposable graph', () => {
  function walk(size: number, maxCliqueSize: number, density: number, seed: number) {
    const x = standardise(simulateDcc({ rows: 60, assets: size, seed }).values);
    const evidence = staticEvidence(gram(fromRows(x.to2DArray())), 60, { degreesOfFreedom: 4, scale: 0.7 });
    const scorer = new Scorer(evidence);
    const graph = new Graph(size);
    const moves = new Neighbourhood(graph, scorer, { evidence, edgeProbability: 0.3, maxCliqueSize });
    const random = Random.fromSeed(seed);
    const step = () => {
      const adding = random.uniform() < (graph.edgeCount < (density * size * size) / 2 ? 0.8 : 0.2);
      const places = range(moves.count).filter((k) => graph.hasPair(moves.codes[k]) !== adding);
      moves.apply(places.length > 0 ? places[random.integer(places.length)] : 0);
    };
    const table = (own = moves) => new Map(range(own.count).map((k) => [own.codes[k], own.changes[k]]));
    const rebuilt = () => table(new Neighbourhood(graph, scorer, { evidence, edgeProbability: 0.3, maxCliqueSize }));
    return { graph, step, table, rebuilt, ofSet: setEvidence(x, 4, 0.7) };
  }

  it('has the legal moves and scores that recomputing each neighbour gives', () => {
    const settings = fc.tuple(
      fc.integer({ min: 3, max: 8 }),
      fc.integer({ min: 2, max: 8 }),
      fc.integer({ min: 1, max: 9 }),
      fc.integer(),
    );
    const property = fc.property(settings, ([size, cap, tenths, seed]) => {
      const { graph, step, table, ofSet } = walk(size, cap, tenths / 10, seed);
      const has = (i: number, j: number) => graph.has(i, j);
      for (let round = 0; round < 30; round++) {
        step();
        const before = plainEvidence(size, has, ofSet);
        const kept = table();
        for (const code of allPairs(size)) {
          const checked = new MoveChecker(graph, cap).isLegal(...pairOf(size, code));
          graph.toggle(code);
          const legal = eliminate(size, has)?.every(({ parents }) => parents.length < cap) ?? false;
          const change = plainEvidence(size, has, ofSet) - before + (graph.hasPair(code) ? 1 : -1) * Math.log(3 / 7);
          graph.toggle(code);
          if (kept.has(code) !== legal || checked !== legal || (legal && !(Math.abs(kept.get(code)! - change) < 1e-8)))
            return false;
        }
      }
      return true;
    });
    fc.assert(property, { seed: 3, numRuns: 25 });
  });

  it.each([0.04, 0.5])('stays right over a long walk on 40 vertices at density %d', (density) => {
    const { graph, step, table, rebuilt } = walk(40, 40, density, 5);
    for (let round = 0; round < 8; round++) {
      range(250).forEach(step);
      const [kept, fresh] = [table(), rebuilt()];
      const legal = allPairs(40).filter((code) => {
        graph.toggle(code);
        const decomposable = isDecomposable(graph);
        graph.toggle(code);
        return decomposable;
      });
      for (const moves of [kept, fresh]) expect(Int32Array.from(moves.keys()).sort()).toEqual(legal);
      expect(Math.max(...[...kept].map(([code, change]) => Math.abs(change - fresh.get(code)!)))).toBeLessThan(1e-8);
    }
    if (density > 0.1)
      expect(Math.max(...junctionTree(graph)!.map(({ vertices }) => vertices.length))).toBeGreaterThan(12);
  });

  it('finds cliques of a given size', () => {
    const graph = graphOf(6, [...pairsOf(4), [3, 4], [4, 5]]);
    expect([4, 5].map((count) => graph.holdsClique(range(6), count))).toEqual([true, false]);
  });
});

describe('the shotgun’s choice', () => {
  const random = Random.fromSeed(1);

  it('draws among the F2 best in proportion to the annealed posterior', () => {
    const scores = Float64Array.of(Math.log(2), -1, 0, -Infinity).map((score) => score - 5000);
    const picks = range(4000).map(() => chooseAmong(scores, 2, 2, random));
    expect(new Set(picks)).toEqual(new Set([0, 2]));
    expect(mean(picks.map((pick) => Number(pick === 0)))).toBeCloseTo(0.8, 1.5);
  });

  it('draws F1 distinct neighbours evenly', () => {
    const draws = range(2000).map(() => drawSubset(5, 2, random));
    expect(draws.every(([a, b]) => a !== b)).toBe(true);
    for (const k of range(5)) expect(mean(draws.map((draw) => Number(draw.includes(k))))).toBeCloseTo(0.4, 1);
  });
});
