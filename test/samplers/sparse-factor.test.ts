import fc from 'fast-check';
import { inverse, Matrix as Oracle } from 'ml-matrix';
import { beforeAll, describe, expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { simulateFactors, simulateNearPair } from '../../harness/simulate-factors.js';
import { panelOf } from '../../harness/simulate.js';
import type { Panel } from '../../src/core/panel.js';
import { toPlain } from '../../src/core/plain.js';
import { reportConvergence } from '../../src/estimators/factor/convergence.js';
import { gatherEvidence, observe } from '../../src/estimators/factor/evidence.js';
import { parametersSchema } from '../../src/estimators/factor/results.js';
import { ScoreStep, scoreWeights } from '../../src/estimators/factor/scores.js';
import { buildMatrix, column, columnMeans, toRows } from '../../src/numerics/matrix.js';
import { gram, multiply } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { dot, range, sum } from '../../src/numerics/vector.js';
import { withWorkspace } from '../../src/numerics/workspace.js';
import { expectClose, randomMatrix } from '../support/matrices.js';

async function fit(panel: Panel, options: object = {}) {
  const fitted = await fitLocally({ name: 'sparse-factor', iterations: 300, searchIterations: 80, ...options }, panel);
  const covariance = fitted.model.forecast().covariance;
  const codes = fitted.warnings.map(({ code }) => code);
  return { ...fitted, ...parametersSchema.parse(toPlain(fitted.parameters)), covariance, codes };
}

it('weighs returns into scores as eq. 6.9 does with a full inverse', () => {
  const random = Random.fromSeed(1);
  const loadings = randomMatrix(5, 2, random);
  const noise = random.normals(5).map(Math.exp);
  const b = new Oracle(toRows(loadings));
  const expected = inverse(b.mmul(b.transpose()).add(Oracle.diag([...noise]))).mmul(b);
  expectClose(scoreWeights({ loadings, noise }, 0), expected.to2DArray());
});

it('draws the moments of exact scores from a triangle of several blocks', () => {
  const random = Random.fromSeed(5);
  const loadings = buildMatrix(110, 3, (g, j) => (j === 0 || g % 2 === j - 1 ? random.normal() : 0));
  const data = randomMatrix(150, 111, random);
  // With next to no noise, the scores are their conditional means.
  const noise = new Float64Array(110).fill(1e-14);
  const state = { loadings, noise, slabVariances: noise, baseRates: noise, founders: [] };
  const scores = multiply(data, scoreWeights(state, 1));
  const terms = buildMatrix(150, 3, (t, j) => (j === 0 ? data.data[111 * t] : scores.data[2 * t + j - 1]));
  const evidence = gatherEvidence(observe(data, false), [0], range(111).slice(1));
  const { cross, square } = withWorkspace((space) => new ScoreStep(evidence, space).draw(state, random));
  expectClose(cross, multiply(data, terms, { a: true }).data.subarray(3), 1e-6);
  expectClose(square, gram(terms), 1e-6);
});

it('keeps the centred products when it compresses a panel', () => {
  const check = (seed: number, rows: number, cols: number) => {
    const raw = randomMatrix(rows, cols, Random.fromSeed(seed));
    const means = columnMeans(raw);
    const centred = buildMatrix(rows, cols, (t, j) => raw.data[t * cols + j] - means[j]);
    const evidence = gatherEvidence(observe(centred, true), [], range(cols));
    expectClose(gram(evidence.rows), gram(centred));
    expect(evidence.rows.rows + evidence.blankRows).toBe(rows - 1);
  };
  const inputs = [fc.nat(), fc.integer({ min: 2, max: 20 }), fc.integer({ min: 1, max: 10 })] as const;
  fc.assert(fc.property(...inputs, check), { seed: 1, numRuns: 40 });
});

// A1–A16 load on a market, A5–A9 and A12–A16 each on a sector, and A17–A20 on nothing. The unit is a hundredth.
const onFactor = [range(16), range(9).slice(4), range(16).slice(11)];
const truth = buildMatrix(20, 3, (g, j) => (onFactor[j].includes(g) ? 0.01 * (0.8 + 0.02 * g) : 0));
const noise = range(20).map(() => 0.4e-4);
const { panel, scores } = simulateFactors(500, truth, noise, Random.fromSeed(2));
const expected = multiply(truth, truth, { b: true });
noise.forEach((value, g) => (expected.data[21 * g] += value));
const supports = (probabilities: number[][]) =>
  range(probabilities[0].length).map((j) => range(probabilities.length).filter((g) => probabilities[g][j] > 0.95));

describe('on a market with two sectors', () => {
  let found: Awaited<ReturnType<typeof fit>>;
  beforeAll(async () => void (found = await fit(panel, { iterations: 1200, searchIterations: 200 })));

  it('finds the factors, their assets and their scores', () => {
    expect(supports(found.inclusionProbabilities).sort()).toEqual([...onFactor].sort());
    expect(found.leftOut).toEqual(['A17', 'A18', 'A19', 'A20']);
    expect(found.diagnostics.converged).toBe(true);
    expect(found.codes).toEqual([]);
    expectClose(
      found.loadings.map(([market]) => market),
      column(truth, 0),
      0.15,
    );
    const [estimated, real] = [Float64Array.from(found.factorScores.values, ([market]) => market), column(scores, 0)];
    expect(dot(estimated, real) / dot(estimated, estimated)).toBeCloseTo(1, 1);
    expect(dot(estimated, real) / Math.sqrt(dot(estimated, estimated) * dot(real, real))).toBeGreaterThan(0.94);
    expect(found.history.filter(({ action }) => action === 'add-factor')).toHaveLength(2);
  });

  it('keeps each founder positive on its factor and at 0 on later ones', () => {
    found.founders.forEach((founder, j) => {
      const [own, ...later] = found.loadings[panel.assets.indexOf(founder)].slice(j);
      expect(own).toBeGreaterThan(0);
      expect(later).toEqual(later.map(() => 0));
    });
  });

  it('gives a covariance for all assets, whose parts add up', () => {
    expectClose(found.covariance, expected, 0.15);
    expect(found.covariance.data[19]).toBe(0);
    const { factors, idiosyncratic } = found.varianceShares;
    for (const g of range(20)) {
      expect(sum(factors[g]) + idiosyncratic[g]).toBeCloseTo(1, 9);
      expect(found.idiosyncraticVariances[g] / found.covariance.data[21 * g]).toBeCloseTo(idiosyncratic[g], 1);
    }
  });

  it.each(['shortcut', 'sampler'])(
    'grows from a starting set with the %s, and drops its stranger',
    async (screening) => {
      const grown = await fit(panel, { startingAssets: ['A1', 'A2', 'A3', 'A20'], assetsPerStep: 5, screening });
      expect(grown.factors).toBe(3);
      expect(grown.leftOut).toEqual(found.leftOut);
      expect(grown.history.filter(({ action }) => action === 'add-assets').map(({ assets }) => assets.length)).toEqual([
        5, 5, 3,
      ]);
      expect(grown.history.at(-1)).toMatchObject({ action: 'drop-assets', assets: ['A20'], assetCount: 16 });
    },
  );

  it('takes founders, and without a search keeps what it was given', async () => {
    const given = await fit(panel, { search: 'none', founders: ['A2', 'A15', 'A6'], searchIterations: 200 });
    expect(given.founders).toEqual(['A2', 'A15', 'A6']);
    expect(supports(given.inclusionProbabilities)).toEqual([onFactor[0], onFactor[2], onFactor[1]]);
    expect(given.leftOut).toEqual([]);
  });

  it('says when a limit has stopped it, and what that has cost', async () => {
    const few = await fit(panel, { maxFactors: 1 });
    expect(few.codes).toEqual(expect.arrayContaining(['search-limit', 'missed-correlations']));
    const small = await fit(panel, { startingAssets: ['A1', 'A2', 'A20'], maxAssets: 6 });
    expect(small.codes).toContain('search-limit');
    expect(small.leftOut).toHaveLength(14);
    expect(small.leftOut).toContain('A20');
  });

  it('lets a factor that is short of assets call on outsiders', async () => {
    // A1–A50 load on one factor, and A48–A56 on another, so only three of its assets enter through the first.
    const loadings = buildMatrix(56, 2, (g, j) => Number(j === 0 ? g < 50 : g >= 47));
    const overlapping = simulateFactors(300, loadings, new Float64Array(56).fill(0.4), Random.fromSeed(6)).panel;
    const startingAssets = overlapping.assets.slice(0, 50);
    const { history, leftOut } = await fit(overlapping, { startingAssets, minAssetsPerFactor: 5, iterations: 40 });
    expect(history.slice(0, 3).map(({ action }) => action)).toEqual(['start', 'add-factor', 'add-assets']);
    expect(leftOut).toEqual([]);
  });

  it('starts without a factor if it may have none', async () => {
    expect((await fit(panel, { regressors: ['A1'], maxFactors: 0, iterations: 40 })).factors).toBe(0);
  });

  it('uses an observed market in place of a latent one, and ignores a useless regressor', async () => {
    const useless = Random.fromSeed(3).normals(500);
    const wider = panelOf(
      buildMatrix(500, 22, (t, j) =>
        j < 20 ? panel.values.data[20 * t + j] : j === 20 ? 0.02 * scores.data[3 * t] : useless[t],
      ),
    );
    const { regressors, factors, covariance, varianceShares } = await fit(wider, { regressors: ['A21', 'A22'] });
    expect(factors).toBe(2);
    expect(supports(regressors.inclusionProbabilities)).toEqual([[...onFactor[0], 20], [21]]);
    expectClose(
      regressors.coefficients.slice(0, 20).map(([beta]) => 0.02 * beta),
      column(truth, 0),
      0.15,
    );
    expect(covariance.data[20] / covariance.data[20 * 23]).toBeCloseTo(regressors.coefficients[0][0], 6);
    expect(varianceShares.regressors[0]).toBeCloseTo(0.64 / 1.04, 1);
  });
});

it('mixes along the ridge of a factor that is nearly a pair', async () => {
  const { posterior, factors, diagnostics } = await fit(simulateNearPair(1000, Random.fromSeed(1)), {
    iterations: 2000,
  });
  expect(factors).toBe(2);
  const own = posterior.filter(({ name }) => name === 'idiosyncraticShare').slice(0, 2);
  for (const { effectiveSampleSize } of own) expect(effectiveSampleSize).toBeGreaterThan(300);
  expect(diagnostics).toMatchObject({ converged: true, loadingsConverged: true });
});

describe('a factor that only its founder supports', () => {
  // A market, and a second factor on two assets that is at the edge of what 300 rows can show.
  const market = (seed: number, pair = 0) => {
    const loadings = buildMatrix(8, 2, (g, j) => (j === 0 ? 0.7 : g < 2 ? pair : 0));
    return simulateFactors(300, loadings, Array(8).fill(0.5), Random.fromSeed(seed)).panel;
  };

  // On these samples the search's short chains overrate a factor.
  it.each([1, 4])('is dropped once the final chains have shown it, in sample %d', async (seed) => {
    const { inclusionProbabilities, history, codes } = await fit(market(seed, 0.35), { searchIterations: 20 });
    expect(history.at(-1)).toMatchObject({ action: 'drop-factor' });
    for (const assets of supports(inclusionProbabilities)) expect(assets.length).toBeGreaterThan(1);
    expect(codes).not.toContain('unsupported-factor');
  });

  it('is named if the options keep it', async () => {
    const { warnings } = await fit(market(1), { search: 'none', founders: ['A1', 'A2'] });
    expect(warnings).toContainEqual(expect.objectContaining({ code: 'unsupported-factor', assets: ['A2'] }));
  });
});

it('judges the covariance apart from the loadings', () => {
  const random = Random.fromSeed(1);
  const names = { members: ['A'], founders: [], regressors: [] };
  const judge = (sharesApart: number, covarianceApart: number) => {
    const chains = range(2).map((chain) =>
      range(300).map(() => ({
        shares: random.normals(1).map((value) => value + sharesApart * chain),
        covariance: random.normals(2).map((value) => value + covarianceApart * chain),
      })),
    );
    const { diagnostics, warnings } = reportConvergence(names, chains, {
      iterations: 400,
      chains: 2,
      credibleLevel: 0.9,
    });
    return [diagnostics.converged, diagnostics.loadingsConverged, ...warnings.map(({ code }) => code)];
  };
  expect(judge(0, 0)).toEqual([true, true]);
  expect(judge(3, 0)).toEqual([true, false, 'loadings-not-converged']);
  expect(judge(0, 3)).toEqual([false, true, 'not-converged']);
});

it.each([{}, { factors: 0 }, { regressors: ['A1'] }])('finds nothing in noise, given %j', async (options) => {
  const { factors, covariance, codes } = await fit(panelOf(randomMatrix(200, 6, Random.fromSeed(4))), options);
  expect(factors).toBe(0);
  expect(covariance.data.filter((value) => value !== 0)).toHaveLength(6);
  expect(codes).toEqual([]);
});

it.each([
  [{ regressors: ['SPX'] }, /regressors names "SPX", which the data do not have/],
  [{ founders: ['A1', 'A1'] }, /founders names "A1" twice/],
  [{ regressors: ['A1'], startingAssets: ['A1', 'A2'] }, /"A1", and so does model.regressors/],
  [{ founders: ['A1', 'A2'], factors: 1 }, /founders/],
  [{ startingAssets: ['A1', 'A2'], factors: 2 }, /more assets than factors/],
])('refuses %j', async (options, message) => {
  await expect(fit(panel, options)).rejects.toThrow(message);
});

it('names regressors that depend on each other', async () => {
  const twins = panelOf(buildMatrix(500, 5, (t, j) => panel.values.data[20 * t + (j % 4)]));
  await expect(fit(twins, { regressors: ['A1', 'A5'] })).rejects.toMatchObject({
    code: 'dependent-assets',
    details: { assets: ['A1', 'A5'] },
  });
});
