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
import { allPairs, Graph } from '../../src/estimators/graphical/graph/graph.js';
import { chooseAmong, drawSubset } from '../../src/estimators/graphical/search/choose.js';
import { scoreGraph } from '../../src/estimators/graphical/search/landscape.js';
import { Neighbourhood, withScoredGraph } from '../../src/estimators/graphical/search/neighbourhood.js';
import { staticEvidence } from '../../src/estimators/graphical/wishart/evidence.js';
import { fromRows } from '../../src/numerics/matrix.js';
import { gram } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { logSumExp, mean, range, sum } from '../../src/numerics/vector.js';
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
  function targetOf(size: number, maxCliqueSize: number, seed: number) {
    const x = standardise(simulateDcc({ rows: 60, assets: size, seed }).values);
    const evidence = staticEvidence(gram(fromRows(x.to2DArray())), 60, { degreesOfFreedom: 4, scale: 0.7 });
    return { target: { evidence, edgeProbability: 0.3, maxCliqueSize }, ofSet: setEvidence(x, 4, 0.7) };
  }
  const table = (moves: Neighbourhood) => new Map(range(moves.count).map((k) => [moves.codes[k], moves.changes[k]]));

  /** A random move towards this density of edges, made in the neighbourhood and in a plain copy of its graph. */
  function step(moves: Neighbourhood, graph: Graph, density: number, random: Random) {
    const adding = random.uniform() < (graph.edgeCount < (density * graph.size ** 2) / 2 ? 0.8 : 0.2);
    const places = range(moves.count).filter((k) => graph.hasPair(moves.codes[k]) !== adding);
    const place = places.length > 0 ? places[random.integer(places.length)] : 0;
    graph.toggle(moves.codes[place]);
    moves.apply(place);
  }

  it('has the legal moves and scores that recomputing each neighbour gives', () => {
    const settings = fc.tuple(
      fc.integer({ min: 3, max: 8 }),
      fc.integer({ min: 2, max: 8 }),
      fc.integer({ min: 1, max: 9 }),
      fc.integer(),
    );
    const property = fc.property(settings, ([size, cap, tenths, seed]) => {
      const { target, ofSet } = targetOf(size, cap, seed);
      const [graph, random] = [new Graph(size), Random.fromSeed(seed)];
      const has = (i: number, j: number) => graph.has(i, j);
      return withScoredGraph(new Int32Array(), target, (scored) => {
        const moves = new Neighbourhood(scored);
        for (let round = 0; round < 30; round++) {
          step(moves, graph, tenths / 10, random);
          const before = plainEvidence(size, has, ofSet);
          const kept = table(moves);
          for (const code of allPairs(size)) {
            graph.toggle(code);
            const legal = eliminate(size, has)?.every(({ parents }) => parents.length < cap) ?? false;
            const change = plainEvidence(size, has, ofSet) - before + (graph.hasPair(code) ? 1 : -1) * Math.log(3 / 7);
            graph.toggle(code);
            if (kept.has(code) !== legal || scored.changeOf(code) !== (kept.get(code) ?? -Infinity)) return false;
            if (legal && !(Math.abs(kept.get(code)! - change) < 1e-8)) return false;
          }
        }
        return true;
      });
    });
    fc.assert(property, { seed: 3, numRuns: 25 });
  });

  it.each([
    [70, 0.04, 2],
    [40, 0.5, 6],
  ])('stays right over a long walk on %d vertices at density %d', (size, density, rounds) => {
    const { target } = targetOf(size, size, 5);
    const [graph, random] = [new Graph(size), Random.fromSeed(5)];
    withScoredGraph(new Int32Array(), target, (scored) => {
      const moves = new Neighbourhood(scored);
      for (let round = 0; round < rounds; round++) {
        range(330).forEach(() => step(moves, graph, density, random));
        expect(scored.edges()).toEqual(graph.edges());
        const legal = allPairs(size).filter((code) => {
          graph.toggle(code);
          const decomposable = isDecomposable(graph);
          graph.toggle(code);
          return decomposable;
        });
        expect(Int32Array.from(table(moves).keys()).sort()).toEqual(legal);
        expect(table(moves)).toEqual(withScoredGraph(graph.edges(), target, (own) => table(new Neighbourhood(own))));
      }
    });
    if (density > 0.1)
      expect(Math.max(...junctionTree(graph)!.map(({ vertices }) => vertices.length))).toBeGreaterThan(12);
  });

  it.each([
    [12, 0.4, 4],
    [70, 0.07, 70],
  ])('transfers branches on %d vertices by legal moves, which keep the cliques’ sizes', (size, density, cap) => {
    const { target } = targetOf(size, cap, 6);
    const [graph, random] = [new Graph(size), Random.fromSeed(6)];
    const cliqueSizes = () =>
      junctionTree(graph)!
        .map(({ vertices }) => vertices.length)
        .sort();
    withScoredGraph(new Int32Array(), target, (scored) => {
      const moves = new Neighbourhood(scored, 1);
      range(5 * size).forEach(() => step(moves, graph, density, random));
      let longest = 0;
      for (let round = 0; round < 500; round++) {
        const [sizes, edges] = [cliqueSizes(), graph.edges()];
        const { codes, changes, count } = moves.transfer(0.01, random);
        if (count === 0) continue;
        longest = Math.max(longest, count);
        for (const k of range(count)) expect(graph.toggle(codes[k]) ?? isDecomposable(graph)).toBe(true);
        expect(scored.edges()).toEqual(graph.edges());
        expect(graph.edgeCount).toBe(edges.length);
        expect(Math.max(...cliqueSizes())).toBe(Math.max(...sizes));
        const gained = scoreGraph(graph.edges(), target).score - scoreGraph(edges, target).score;
        expect(sum(changes.subarray(0, count))).toBeCloseTo(gained, 8);
      }
      expect(longest).toBeGreaterThan(4);
      // Without heat, a transfer is made only if its own score says that it gains.
      for (let round = 0; round < 2000; round++) {
        const { changes, count } = moves.transfer(1e9, random);
        expect(sum(changes.subarray(0, count))).toBeGreaterThan(-1e-6);
      }
    });
  });

  it.each([0.5, 3000])('draws moves in proportion to their posterior at the power %d', (annealing) => {
    const { target } = targetOf(12, 12, 7);
    const random = Random.fromSeed(7);
    withScoredGraph(new Int32Array(), target, (scored) => {
      const moves = new Neighbourhood(scored);
      const logs = moves.changes.slice(0, moves.count).map((change) => annealing * change);
      const total = moves.weigh(annealing);
      const shares = new Float64Array(moves.count);
      for (let draw = 0; draw < 20_000; draw++) shares[moves.draw(total, random)] += 1 / 20_000;
      shares.forEach((share, k) => expect(Math.abs(share - Math.exp(logs[k] - logSumExp(logs)))).toBeLessThan(0.01));
    });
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
