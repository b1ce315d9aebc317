import { inverse, Matrix as Oracle } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { cycle, grid, namePairs, simulateGraph, type Pairs } from '../../harness/graphs.js';
import { panelOf } from '../../harness/simulate.js';
import { toPlain } from '../../src/core/plain.js';
import { junctionTree } from '../../src/estimators/graphical/graph/decompose.js';
import { logNormalisingConstant, PrimeScorer } from '../../src/estimators/graphical/wishart/constant.js';
import { staticEvidence, type Wishart } from '../../src/estimators/graphical/wishart/evidence.js';
import { addMeanPrecisionInPlace, meanCovariance } from '../../src/estimators/graphical/wishart/moments.js';
import { WishartSampler } from '../../src/estimators/graphical/wishart/sampler.js';
import { logGamma } from '../../src/numerics/distributions.js';
import { buildMatrix, identity, scaled, toRows, zeros } from '../../src/numerics/matrix.js';
import { gram, multiply } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { dot, mean, range, sum } from '../../src/numerics/vector.js';
import { expectClose } from '../support/matrices.js';
import { graphOf, pairsOf, plainEvidence, remembered, wishartConstant } from './plain.js';

const scatterOf = (size: number, link = 0.5) =>
  buildMatrix(size, size, (i, j) => link ** Math.abs(i - j) * Math.sqrt((1 + i) * (1 + j)));
const { state: stream } = Random.fromSeed(1);
const CHORDAL: Pairs = [
  [0, 3],
  [0, 4],
  [3, 4],
  [1, 3],
  [1, 4],
  [1, 2],
];

describe('normalising constants', () => {
  const exactly = (size: number, pairs: Pairs, { degreesOfFreedom, scatter }: Wishart) => {
    const graph = graphOf(size, pairs);
    const ofSet = remembered((set) =>
      wishartConstant(degreesOfFreedom, new Oracle(toRows(scatter)).selection(set, set)),
    );
    return plainEvidence(size, (i, j) => graph.has(i, j), ofSet);
  };

  it.each([[pairsOf(6)], [CHORDAL], [[] as Pairs]])('equal the closed form on a decomposable graph', (pairs) => {
    const wishart = { degreesOfFreedom: 3.5, scatter: scatterOf(6) };
    const { value, variance } = logNormalisingConstant(graphOf(6, pairs), wishart, 10, stream);
    expect(value).toBeCloseTo(exactly(6, pairs, wishart), 10);
    expect(variance).toBe(0);
  });

  it('equal the closed form on a four-cycle, with an honest standard error', () => {
    // Uhler, Lenkoski and Richards (2018): removing a chord that lies in two triangles, for D = I.
    const wishart = { degreesOfFreedom: 3, scatter: identity(4) };
    const truth =
      exactly(4, [...cycle(4), [0, 2]], wishart) + logGamma(2.5) - logGamma(3) - Math.log(2 * Math.sqrt(Math.PI));
    const errors = range(200).map((seed) => {
      const { value, variance } = logNormalisingConstant(
        graphOf(4, cycle(4)),
        wishart,
        300,
        Random.fromSeed(seed).state,
      );
      return (value - truth) / Math.sqrt(variance);
    });
    expect(Math.abs(mean(errors))).toBeLessThan(0.25);
    expect(Math.abs(mean(errors.map((error) => error ** 2)) - 1)).toBeLessThan(0.3);
  });

  // The mean of eight runs of gnorm(adj, b, D, iter = 50000) in BDgraph 2.72, with its standard error.
  it.each([
    [4, 3, cycle(4), 3.1599, 0.0005],
    [5, 10, cycle(5), 21.0843, 0.0004],
    [6, 5, grid(2, 3), 3.358, 0.0017],
  ])('agree with BDgraph on %d vertices', (size, degreesOfFreedom, pairs, theirs, error) => {
    const { value, variance } = logNormalisingConstant(
      graphOf(size, pairs),
      { degreesOfFreedom, scatter: scatterOf(size) },
      20_000,
      stream,
    );
    expect(variance).toBeLessThan(1e-4);
    expect(Math.abs(value - theirs)).toBeLessThan(3.5 * Math.sqrt(variance + error ** 2));
  });

  it('multiply over prime components, whatever was scored before', () => {
    const pairs: Pairs = [...cycle(5), [0, 5], [1, 5], [5, 6], [6, 7], [7, 8], [5, 8]];
    const prior = { degreesOfFreedom: 3, scale: 2 };
    const evidence = staticEvidence(gram(simulateGraph(9, pairs, 100, 1).values), 100, prior);
    const graph = graphOf(9, pairs);
    const [used, fresh] = range(2).map(() => new PrimeScorer(evidence, { prior, draws: 5000, stream }));
    used.score(graphOf(9, cycle(9)));
    const parts = used.score(graph);
    expect(fresh.score(graph)).toEqual(parts);
    const [below, above] = [{ degreesOfFreedom: 3, scatter: scaled(identity(9), 2) }, evidence].map((wishart) =>
      logNormalisingConstant(graph, wishart, 5000, Random.fromSeed(2).state),
    );
    const whole = above.value - below.value - 450 * Math.log(2 * Math.PI);
    expect(Math.abs(parts.value - whole)).toBeLessThan(
      3.5 * Math.sqrt(parts.variance + below.variance + above.variance),
    );
  });
});

describe('hyper-inverse Wishart draws', () => {
  function draw(size: number, pairs: Pairs, wishart: Wishart, count: number) {
    const sampler = new WishartSampler(graphOf(size, pairs), wishart, Random.fromSeed(1));
    const draws = range(count).map(() => {
      sampler.draw();
      return { covariance: sampler.covariance(), precision: sampler.precision() };
    });
    /** How many standard errors the mean of a statistic lies from its exact value. */
    const distance = (statistic: (one: (typeof draws)[0]) => number, truth: number) => {
      const gaps = draws.map((one) => statistic(one) - truth);
      return Math.abs(mean(gaps)) / Math.sqrt(mean(gaps.map((gap) => gap ** 2)) / count) || 0;
    };
    expectClose(multiply(draws[0].covariance, draws[0].precision), identity(size));
    return { distance, sampler };
  }

  it('have the exact means of Σ and Ω on a decomposable graph, off its edges too', () => {
    const wishart = { degreesOfFreedom: 9, scatter: scatterOf(6, 0.8) };
    const tree = junctionTree(graphOf(6, CHORDAL))!;
    const [covariance, precision] = [meanCovariance(tree, wishart), zeros(6)];
    addMeanPrecisionInPlace(precision, 1, tree, wishart);
    const inverted = inverse(new Oracle(toRows(covariance)));
    for (const [i, j] of pairsOf(6))
      if (graphOf(6, CHORDAL).has(i, j))
        expect(covariance.data[6 * i + j]).toBeCloseTo(wishart.scatter.data[6 * i + j] / 7, 12);
      else expect(inverted.get(i, j)).toBeCloseTo(0, 10);
    const { distance } = draw(6, CHORDAL, wishart, 10_000);
    for (const k of range(36)) {
      expect(distance((one) => one.covariance.data[k], covariance.data[k])).toBeLessThan(3.5);
      expect(distance((one) => one.precision.data[k], precision.data[k])).toBeLessThan(3.5);
    }
  });

  // On any graph each clique's Σ is inverse Wishart, and tr(ΩD) is χ² with pb + 2|E| degrees of freedom.
  it.each([
    ['a four-cycle', 4, cycle(4), 15_000, false],
    ['two cycles that share an edge', 7, [...cycle(4), [3, 4], [4, 5], [5, 6], [6, 2]] as Pairs, 8000, false],
    ['a grid, by Metropolis–Hastings', 49, grid(7, 7), 400, true],
  ])('have the exact moments on %s', (_, size, pairs, count, walks) => {
    const wishart = {
      degreesOfFreedom: 12,
      scatter: buildMatrix(size, size, (i, j) => (i === j ? 1 + i / size : 0.9)),
    };
    const { data } = wishart.scatter;
    const { distance, sampler } = draw(size, pairs, wishart, count);
    expect(sampler.repeats > 0).toBe(walks);
    // A chain's draws are correlated, which widens their mean's error by up to two.
    const limit = walks ? 7 : 3.5;
    for (const [i, j] of pairs.slice(0, 12)) {
      expect(distance((one) => one.covariance.data[size * i + j], data[size * i + j] / 10)).toBeLessThan(limit);
      expect(distance((one) => 1 / one.covariance.data[size * i + i], 12 / data[size * i + i])).toBeLessThan(limit);
    }
    const freedom = 12 * size + 2 * pairs.length;
    expect(distance((one) => dot(one.precision.data, data), freedom)).toBeLessThan(limit);
    expect(distance((one) => (dot(one.precision.data, data) - freedom) ** 2, 2 * freedom)).toBeLessThan(limit);
  });
});

it('gives the exact credible intervals of the minimum-variance portfolio of two assets', async () => {
  const { values } = simulateGraph(2, [[0, 1]], 18, 1);
  const panel = panelOf(buildMatrix(18, 2, (t, j) => (j === 0 ? 0.01 : 0.03) * values.data[2 * t + j]));
  const model = { name: 'graphical', graph: namePairs([[0, 1]]), draws: 40_000, credibleLevel: 0.9 };
  const { covariance, minVariance } = toPlain((await fitLocally(model, panel)).parameters.best) as {
    covariance: number[][];
    minVariance: Record<string, Record<string, number & number[]>>;
  };
  // Ω is Wishart(22, D⁻¹): 1′Ω1 is χ²₂₂ × 1′D⁻¹1, and the weight, a regression slope, is a t₂₂. Quantiles from tables.
  const scatter = new Oracle(covariance).mul(19);
  const exposures = inverse(scatter).sum('row');
  const spread = 1 / Math.sqrt(22 * sum(exposures) * (scatter.get(0, 0) + scatter.get(1, 1) - 2 * scatter.get(0, 1)));
  const { weights, volatility } = minVariance;
  expectClose(
    [volatility.lower, volatility.upper],
    [33.924, 12.338].map((quantile) => 1 / Math.sqrt(quantile * sum(exposures))),
    0.01,
  );
  expectClose(
    [weights.lower[0], weights.upper[0]].map((weight) => (weight - exposures[0] / sum(exposures)) / spread),
    [-1.717, 1.717],
    0.025,
  );
});
