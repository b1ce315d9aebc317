import { describe, expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import {
  addMarket,
  countEdges,
  cycle,
  deniedShare,
  minVarianceCoverage,
  namePairs,
  PLANTED,
  simulateGraph,
  trueCovariance,
} from '../../harness/graphs.js';
import { simulateFactors } from '../../harness/simulate-factors.js';
import { simulateDcc } from '../../harness/simulate.js';
import { createContext, localContext, taskContext, type Batch } from '../../src/core/context.js';
import { decode, encode } from '../../src/core/encoding.js';
import type { Panel } from '../../src/core/panel.js';
import { toPlain } from '../../src/core/plain.js';
import { chooseModel } from '../../src/estimators/catalogue.js';
import { fitModel } from '../../src/estimators/contract/fit.js';
import { measureAgreement, roughnessWarnings } from '../../src/estimators/graphical/search/agreement.js';
import { poolSurveys } from '../../src/estimators/graphical/search/posterior.js';
import { explore } from '../../src/estimators/graphical/search/search.js';
import { surveyTask } from '../../src/estimators/graphical/search/survey.js';
import { edgesOf } from '../../src/estimators/graphical/search/best-graphs.js';
import { staticEvidence } from '../../src/estimators/graphical/wishart/evidence.js';
import { findTask } from '../../src/jobs/registry.js';
import { buildMatrix, fromRows, identity, type Matrix } from '../../src/numerics/matrix.js';
import { gram, multiply } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { logSumExp, mean, range, sum } from '../../src/numerics/vector.js';
import { expectClose } from '../support/matrices.js';
import { pairsOf, plainEvidence, setEvidence, standardise } from './plain.js';

async function fit(panel: Panel, options: object = {}, seed = 1) {
  const fitted = await fitLocally({ name: 'graphical', draws: 20, ...options }, panel, 'sample', seed);
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  return { ...fitted, found: toPlain(fitted.parameters) as any };
}

describe('against all decomposable graphs on six variables', () => {
  // Few rows and a cycle, so that the posterior is spread over many graphs.
  const panel = simulateGraph(6, cycle(6), 50, 3);
  const x = standardise(panel.values);
  const pairs = pairsOf(6);
  const bits = range(6).map((i) =>
    range(6).map((j) => 1 << pairs.findIndex(([a, b]) => a === Math.min(i, j) && b === Math.max(i, j))),
  );
  const ofSet = setEvidence(x);
  const all = range(2 ** 15)
    .map((mask) => {
      const edges = pairs.filter((_, k) => mask & (1 << k));
      const evidence = plainEvidence(6, (i, j) => (mask & bits[i][j]) !== 0, ofSet);
      return { mask, edges, score: evidence + edges.length * Math.log(0.4) + (15 - edges.length) * Math.log(0.6) };
    })
    .filter(({ score }) => score > -Infinity)
    .sort((a, b) => b.score - a.score);
  const total = logSumExp(all.map(({ score }) => score));
  const exact = pairs.map((_, k) => sum(all.map(({ mask, score }) => (mask & (1 << k) ? Math.exp(score - total) : 0))));
  const worstError = (entry: (i: number, j: number) => number) =>
    Math.max(...pairs.flatMap(([i, j], k) => [entry(i, j), entry(j, i)].map((value) => Math.abs(value - exact[k]))));

  it('has 18,154 of them, and no single one dominates', () => {
    expect(all).toHaveLength(18_154);
    expect(Math.exp(all[0].score - total)).toBeLessThan(0.2);
  });

  it.each(['shotgun', 'metropolis', 'gibbs'])('%s finds the top graphs and the edge probabilities', async (search) => {
    const { found, diagnostics } = await fit(panel, { search });
    expect(found.topGraphs.map(({ edges }) => edges)).toEqual(all.slice(0, 10).map(({ edges }) => namePairs(edges)));
    expect(found.logPosterior).toBeCloseTo(all[0].score, 7);
    expect(found.trace.best.at(-1)).toBeCloseTo(all[0].score, 7);
    expect(found.topGraphs[9].logPosterior).toBeCloseTo(all[9].score, 7);
    expect(found.topGraphs[0].probability).toBeCloseTo(Math.exp(all[0].score - total), 4);
    expect(worstError((i, j) => found.edgeProbabilities[i][j])).toBeLessThan(1e-3);
    expect(diagnostics.converged).toBe(true);
  });

  it('gets the edge probabilities from the survey when the list holds only five graphs', async () => {
    const evidence = staticEvidence(gram(fromRows(x.to2DArray())), 50, { degreesOfFreedom: 3, scale: 1 });
    const target = { evidence, edgeProbability: 0.4, maxCliqueSize: 6 };
    const plan = { search: 'shotgun', iterations: 500, chains: 1 } as const;
    const graphs = (await explore([new Int32Array()], plan, target, localContext())).lists[0].slice(0, 5);
    const walk = {
      edges: edgesOf(graphs[0]),
      steps: 40_000,
      listed: Float64Array.from(graphs, ({ key }) => key),
      samples: 200,
    };
    const { coverage, edgeProbabilities, representatives } = poolSurveys(
      6,
      graphs,
      (await localContext().map(surveyTask, [walk, walk], target)).map((survey) => [{ ...survey, weight: 1 }]),
    );
    expect(coverage).toBeCloseTo(sum(all.slice(0, 5).map(({ score }) => Math.exp(score - total))), 1.5);
    expect(worstError((i, j) => edgeProbabilities.data[6 * i + j])).toBeLessThan(0.02);
    const mixture = representatives(256);
    const share = (i: number, j: number) =>
      sum(mixture.map(({ edges, weight }) => weight * Number(edges.includes(6 * Math.min(i, j) + Math.max(i, j)))));
    expect(sum(mixture.map(({ weight }) => weight))).toBeCloseTo(1, 9);
    expect(worstError(share)).toBeLessThan(0.07);
  });

  it('keeps to a cap on the cliques', async () => {
    const { found } = await fit(panel, { maxCliqueSize: 2, iterations: 500 });
    const hasTriangle = (mask: number) =>
      pairs.some(([i, j]) =>
        range(6).some((k) => k > j && mask & bits[i][j] && mask & bits[i][k] && mask & bits[j][k]),
      );
    expect(found.edges).toEqual(namePairs(all.find(({ mask }) => !hasTriangle(mask))!.edges));
  });

  it('scores a fixed graph, and reaches the best from the full graph with F1 and F2 set', async () => {
    const fixed = await fit(panel, { graph: namePairs(all[500].edges) });
    expect(fixed.found.logPosterior).toBeCloseTo(all[500].score, 7);
    const { found } = await fit(panel, { start: 'full', neighbours: 8, retain: 4, annealing: 0.5, iterations: 1000 });
    expect(found.trace.best[0]).toBeCloseTo(all.find(({ edges }) => edges.length === 15)!.score, 7);
    expect(found.logPosterior).toBeCloseTo(all[0].score, 7);
  });
});

describe('planted graphs', () => {
  it.each(['decomposable', 'unrestricted'] as const)('finds or outscores the %s one', async (graphs) => {
    const { size, pairs } = PLANTED[graphs];
    const panel = simulateGraph(size, pairs, 250, 1);
    const truth = (await fit(panel, { graph: namePairs(pairs) })).found;
    const { found } = await fit(panel, { graphs, iterations: graphs === 'unrestricted' ? 15 : undefined });
    expect(found.logPosterior).toBeGreaterThan(truth.logPosterior - 1e-6 - 3 * (truth.standardError ?? 0));
    expect(pairs.filter(([i, j]) => found.edgeProbabilities[i][j] > 0.5).length).toBeGreaterThan(0.85 * pairs.length);
    expect(found.edges.length).toBeLessThan(pairs.length + 3);
    expect(found.primeComponents.length > 0).toBe(graphs === 'unrestricted');
    if (graphs === 'unrestricted') expect(found.standardError).toSatisfy((error: number) => error > 0 && error < 0.05);
  });

  it.each(['shotgun', 'metropolis', 'gibbs'])('%s finds a five-cycle among unrestricted graphs', async (search) => {
    const { found } = await fit(simulateGraph(5, cycle(5), 500, 2), {
      graphs: 'unrestricted',
      search,
      start: 'empty',
      iterations: 20,
    });
    expect(found.edges.map(String)).toEqual(['A1,A2', 'A1,A5', 'A2,A3', 'A3,A4', 'A4,A5']);
    expect(found.best.precision[0][2]).toBe(0);
  });
});

describe('agreement between chains', () => {
  const edgesIn = (fitted: { parameters: Record<string, unknown> }) => fitted.parameters.edgeProbabilities as Matrix;

  it('is measured over ordered pairs of chains', () => {
    const graphs = [
      [1, 2],
      [1, 2],
      [1, 3],
    ].map((codes, k) => ({ key: k, score: -k, base: Int32Array.from(codes), toggles: [] }));
    const probabilities = [
      [1, 1, 0],
      [1, 0.5, 0.005],
      [1, 0, 1],
    ].map((own) => new Map(own.map((value, k) => [k + 1, value])));
    // By hand: 8 of 12 edges are shared. Of the 10 checks of a sure edge, chain 3 denies edge 2 once, and the others edge 3.
    const { sharedEdges, deniedEdges } = measureAgreement(graphs, probabilities)!;
    expectClose([sharedEdges, deniedEdges], [8 / 12, 3 / 10]);
  });

  it('is rough where the chains’ probabilities of an edge scatter', () => {
    const warn = (values: number[]) => roughnessWarnings(values.map((value) => new Map(value > 0 ? [[1, value]] : [])));
    expect(warn([0.4, 0.5, 0.6, 0.5])).toEqual([]);
    // A standard deviation of √(0.36/3) over the root of four chains.
    expect(warn([0, 0, 0.6, 0.6])).toMatchObject([{ message: expect.stringContaining('reach 0.17') }]);
  });

  it('is poor where no sparse graph fits, and pooling then leaves sure only what another seed bears out', async () => {
    const random = Random.fromSeed(1);
    const loadings = buildMatrix(40, 3, (_, j) => (j === 0 ? 1 : 0.5 * random.normal()));
    const { panel } = simulateFactors(1000, loadings, Array(40).fill(1), random);
    const twice = (chains: number) => Promise.all([1, 2].map((seed) => fit(panel, { chains, iterations: 800 }, seed)));
    const [alone, pooled] = [await twice(1), await twice(16)];
    expect(deniedShare(edgesIn(alone[0]), edgesIn(alone[1]))).toBeGreaterThan(0.05);
    expect(alone[0].warnings).toMatchObject([{ code: 'single-chain' }]);
    expect(deniedShare(edgesIn(pooled[0]), edgesIn(pooled[1]))).toBeLessThanOrEqual(0.01);
    expect(pooled[0].diagnostics.converged).toBe(false);
    expect(pooled[0].warnings).toMatchObject([{ code: 'not-converged', message: expect.stringContaining('disagree') }]);
    // A matrix of hesitant probabilities would pass the above too, so it must still hold a graph's worth of edges.
    expect(sum(edgesIn(pooled[0]).data) / 2 / pooled[0].found.edges.length).toBeCloseTo(1, 0.5);
  });

  it('is reached in further rounds, which stop there or when they are spent', async () => {
    const random = Random.fromSeed(1);
    const loadings = buildMatrix(24, 3, (_, j) => (j === 0 ? 1 : 0.5 * random.normal()));
    const { panel } = simulateFactors(500, loadings, Array(24).fill(1), random);
    const search = (rounds?: number) => fit(panel, { chains: 6, iterations: 400, rounds });
    const [once, twice, enough] = [await search(), await search(2), await search(40)];
    expect([once, twice].map(({ diagnostics }) => [diagnostics.rounds, diagnostics.converged])).toEqual([
      [1, false],
      [2, false],
    ]);
    expect(twice.warnings[0].message).toMatch(/after 2 rounds.*model\.rounds/);
    expect(enough.warnings).toEqual([]);
    const rounds = enough.diagnostics.rounds as number;
    expect(rounds).toBeLessThan(40);
    const { logPosterior, edges, trace } = enough.found;
    expect(logPosterior).toBeGreaterThan(once.found.logPosterior);
    expect(logPosterior).toBeCloseTo((await fit(panel, { graph: edges })).found.logPosterior, 6);
    expect([trace.iterations.length, trace.iterations.at(-1)]).toEqual([201, 400 * rounds]);
    expect(trace.best.at(-1)).toBeCloseTo(logPosterior, 6);
    // Each chain's peaks share one unit of probability.
    expect(sum(edgesIn(enough).data) / 2 / edges.length).toBeCloseTo(1, 0.7);
  });

  it('has a budget of rounds by default, and needs one where the graph is plain', async () => {
    const { options, diagnostics } = await fit(simulateGraph(6, cycle(3), 500, 1), { chains: 4 });
    expect([options.rounds, diagnostics.rounds]).toEqual([40, 1]);
  });

  it.each([[PLANTED.decomposable.pairs], [[]]])('is good on a planted graph, and on none', async (pairs) => {
    const fitted = await fit(simulateGraph(20, pairs, 1000, 1), { iterations: 500 });
    expect(countEdges(edgesIn(fitted), pairs)).toEqual({ found: pairs.length, spurious: 0 });
    expect(fitted.warnings).toEqual([]);
    expect(fitted.diagnostics.converged).toBe(true);
  });

  it('gives transfers only to the default search', async () => {
    const panel = simulateGraph(4, [], 50, 1);
    const resolved = async (options: object) => (await fit(panel, { iterations: 20, ...options })).options;
    expect(await resolved({})).toMatchObject({ chains: 16, transfers: 16 });
    expect(await resolved({ annealing: 1 })).toMatchObject({ transfers: 0 });
  });
});

describe('with the market taken out', () => {
  const { pairs } = PLANTED.decomposable;
  const panelOf = (seed: number) => addMarket(simulateGraph(40, pairs, 1000, seed), 1, seed);

  it('finds the graph that the market hides', async () => {
    const count = async (factors: number) =>
      countEdges(
        (await fit(panelOf(1), { factors, chains: 2, iterations: 1000 })).parameters.edgeProbabilities as Matrix,
        pairs,
      );
    expect((await count(0)).spurious).toBeGreaterThan(50);
    const { found, spurious } = await count(1);
    expect(found).toBe(pairs.length);
    expect(spurious).toBeLessThan(4);
  });

  it('puts it back into the covariance, the precision and the intervals', async () => {
    const covered: number[] = [];
    for (const seed of range(6)) {
      const { parameters, found } = await fit(panelOf(seed), { factors: 1, graph: namePairs(pairs), draws: 200 });
      const truth = trueCovariance(40, pairs, seed, 1);
      expectClose(found.average.covariance, truth, 0.15);
      expectClose(multiply(fromRows(found.average.covariance), fromRows(found.average.precision)), identity(40), 0.02);
      expect(mean(found.marketLoadings)).toBeCloseTo(1, 0.7);
      covered.push(minVarianceCoverage(parameters, truth));
    }
    expect(mean(covered)).toSatisfy((share: number) => share > 0.88 && share < 0.99);
  });
});

it('spreads the neighbours of an unrestricted step, with the same answer', async () => {
  const panel = simulateGraph(26, cycle(26), 200, 4);
  const choice = chooseModel({
    name: 'graphical',
    graphs: 'unrestricted',
    start: namePairs(cycle(26)),
    iterations: 1,
    chains: 2,
    draws: 20,
  });
  const spread: string[] = [];
  const distribute = ({ task, inputs, shared, stream }: Batch) => {
    spread.push(...inputs.map(() => task));
    return Promise.all(
      inputs.map((input, k) => findTask(task).run(input, decode(encode(shared)), taskContext(stream, k))),
    );
  };
  const apart = await fitModel(choice, panel, 'sample', createContext(Random.fromSeed(1), { distribute }));
  const together = await fitModel(choice, panel, 'sample', localContext());
  expect(spread.filter((task) => task === 'graphical/neighbours').length).toBeGreaterThan(1);
  expect(apart.parameters).toEqual(together.parameters);
});

it('fits 150 variables on 49 rows, and warns only while still climbing', async () => {
  const panel = simulateDcc({ rows: 49, assets: 150 });
  const short = await fit(panel, { iterations: 40, chains: 1 });
  expect(short.warnings).toMatchObject([{ code: 'not-converged', message: expect.stringContaining('still climbing') }]);
  const { found, warnings, model } = await fit(panel, { iterations: 2000, chains: 1 });
  expect(warnings).toMatchObject([{ code: 'single-chain' }]);
  expect(found.logPosterior).toBeCloseTo((await fit(panel, { graph: found.edges })).found.logPosterior, 6);
  expect(found.logPosterior).toBeGreaterThan(short.found.logPosterior + 100);
  expect(model.forecast().volatility.every((value) => value > 0.003 && value < 0.05)).toBe(true);
});

it.each([
  [{ graph: [['A1', 'B']] }, 'unknown-asset', /"B"/],
  [{ start: [['A1', 'A1']] }, 'invalid-graph', /"A1" to itself/],
  [{ start: namePairs(cycle(4)) }, 'invalid-graph', /not decomposable/],
  [{ start: 'full', maxCliqueSize: 3 }, 'invalid-graph', /maxCliqueSize/],
])('refuses %j', async (options, code, message) => {
  await expect(fit(simulateDcc({ rows: 30, assets: 4 }), options)).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});
