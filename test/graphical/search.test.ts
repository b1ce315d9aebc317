import { describe, expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { cycle, namePairs, PLANTED, simulateGraph } from '../../harness/graphs.js';
import { simulateDcc } from '../../harness/simulate.js';
import { createContext, localContext, taskContext, type Batch } from '../../src/core/context.js';
import { decode, encode } from '../../src/core/encoding.js';
import type { Panel } from '../../src/core/panel.js';
import { toPlain } from '../../src/core/plain.js';
import { chooseModel } from '../../src/estimators/catalogue.js';
import { fitModel } from '../../src/estimators/fit.js';
import { weighGraphs } from '../../src/estimators/graphical/search/posterior.js';
import { explore } from '../../src/estimators/graphical/search/search.js';
import { surveyTask } from '../../src/estimators/graphical/search/survey.js';
import { edgesOf } from '../../src/estimators/graphical/search/trail.js';
import { staticEvidence } from '../../src/estimators/graphical/wishart/evidence.js';
import { findTask } from '../../src/jobs/registry.js';
import { fromRows } from '../../src/numerics/matrix.js';
import { gram } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { logSumExp, range, sum } from '../../src/numerics/vector.js';
import { pairsOf, plainEvidence, setEvidence, standardise } from './plain.js';

async function fit(panel: Panel, options: object = {}) {
  const fitted = await fitLocally({ name: 'graphical', draws: 20, ...options }, panel);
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
    const graphs = (await explore(new Int32Array(), plan, target, localContext())).graphs.slice(0, 5);
    const walk = {
      edges: edgesOf(graphs[0]),
      steps: 40_000,
      listed: Float64Array.from(graphs, ({ key }) => key),
      samples: 200,
    };
    const { coverage, edgeProbabilities, representatives } = weighGraphs(
      6,
      graphs,
      await localContext().map(surveyTask, [walk, walk], target),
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
    const { found } = await fit(panel, { graphs, iterations: graphs === 'unrestricted' ? 40 : undefined });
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
      iterations: 40,
    });
    expect(found.edges.map(String)).toEqual(['A1,A2', 'A1,A5', 'A2,A3', 'A3,A4', 'A4,A5']);
    expect(found.best.precision[0][2]).toBe(0);
  });
});

it('spreads the neighbours of an unrestricted step, with the same answer', async () => {
  const panel = simulateGraph(26, cycle(26), 200, 4);
  const choice = chooseModel({
    name: 'graphical',
    graphs: 'unrestricted',
    start: namePairs(cycle(26)),
    iterations: 1,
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
  const { found, warnings, model } = await fit(panel, { iterations: 2000, chains: 2 });
  expect(warnings).toEqual([]);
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
