import { describe, expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { countSpillovers, edgesWithoutBekk, simulateWithoutBekk } from '../../harness/simulate-bekk.js';
import { panelOf } from '../../harness/simulate.js';
import { toPlain } from '../../src/core/plain.js';
import { bekkLikelihood } from '../../src/estimators/bekk/likelihood.js';
import { confirmedPairs, marketOf } from '../../src/estimators/bekk/rivals.js';
import { problemOf } from '../../src/estimators/bekk/search.js';
import { sparseBekkParameters } from '../../src/estimators/bekk/sparse-bekk.js';
import { targetedIntercept } from '../../src/estimators/bekk/intercept.js';
import { dailyScores } from '../../src/estimators/bekk/tangents.js';
import { prepareSample } from '../../src/estimators/contract/sample.js';
import { column, combine, copyMatrix } from '../../src/numerics/matrix.js';
import { gram } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { range, sum } from '../../src/numerics/vector.js';
import { withWorkspace } from '../../src/numerics/workspace.js';
import { expectClose } from '../support/matrices.js';
import { diagonalTruth, simulatedPanel } from './support.js';

async function fit(options: object, panel) {
  const fitted = await fitLocally({ name: 'sparse-bekk', ...options }, panel, 'zero');
  return { ...fitted, ...sparseBekkParameters.parse(toPlain(fitted.parameters)) };
}

describe.each([undefined, 7])('the daily scores (ν = %s)', (nu) => {
  // B passes on only the third asset's volatility, so the tangents of the first two are exact.
  const truth = diagonalTruth([0.3, 0.25, 0.2], [0.9, 0.92, 0.94], nu);
  [truth.a.data[1], truth.b.data[2]] = [0.1, 0.04];
  const directions = [
    { matrix: 'a', to: 0, from: 1 },
    { matrix: 'b', to: 1, from: 0 },
    { matrix: 'a', to: 1, from: 1 },
  ] as const;
  const all = [{ rows: [0, 1, 2], columns: [0, 1, 2] }];

  it('are the central differences of each day’s loss', () => {
    const problem = problemOf(simulatedPanel(truth, 60, 1).values, 1);
    const { scores } = dailyScores(problem, truth, directions, all);
    directions.forEach(({ matrix, to, from }, p) => {
      const [above, below] = [1e-6, -1e-6].map((step) => {
        const moved = { ...truth, [matrix]: copyMatrix(truth[matrix]) };
        moved[matrix].data[3 * to + from] += step;
        const shift = combine(
          1,
          targetedIntercept(moved, problem.target),
          -1,
          targetedIntercept(truth, problem.target),
        );
        moved.intercept = combine(1, truth.intercept, 1, shift);
        return withWorkspace((space) => bekkLikelihood(space, problem.returns, problem.target)(moved).losses);
      });
      expectClose(
        column(scores, p),
        below.map((loss, t) => (loss - above[t]) / 2e-6),
        1e-6,
      );
    });
  });

  it('have the information as their covariance, at the truth', () => {
    const { scores, information } = dailyScores(
      problemOf(simulatedPanel(truth, 8000, 2).values, 1),
      truth,
      directions,
      all,
    );
    const [outer, { data }] = [gram(scores).data, information[0]];
    for (const p of range(3))
      for (const q of range(3))
        expect(Math.abs(outer[3 * p + q] - data[3 * p + q])).toBeLessThan(0.12 * Math.sqrt(data[4 * p] * data[4 * q]));
  });
});

it('finds planted spillovers of a persistent model, at about their size', async () => {
  const planting = { assets: 6, count: 3, matrix: 'a', weight: 0.15 } as const;
  const { found, falseEdges, converged } = await countSpillovers(planting, 2000, 1);
  expect([found.length, falseEdges, converged]).toEqual([3, 0, true]);
  for (const weight of found) expect(Math.abs(weight - 0.15)).toBeLessThan(0.06);
});

it('finds spillovers from one source, though none of them shows in its own score', async () => {
  // In this sample one asset sends all three. Their scores at the diagonal fit are 1.9, 1.9 and 0.6.
  const { found, falseEdges } = await countSpillovers({ assets: 6, count: 3, matrix: 'a', weight: 0.15 }, 2000, 1011);
  expect([found.length, falseEdges]).toEqual([3, 0]);
});

it('takes the shocks to be Student-t where one row holds most of a variance, unless told otherwise', async () => {
  const { values } = simulatedPanel(diagonalTruth([0.25, 0.25], [0.95, 0.95]), 300, 3);
  const panel = panelOf({ ...values, data: values.data.with(2 * 100 + 1, -40) });
  const [chosen, told] = [await fit({}, panel), await fit({ distribution: 'normal' }, panel)];
  expect([chosen.options, told.options]).toMatchObject([{ distribution: 'student' }, { distribution: 'normal' }]);
  expect([chosen, told].map(({ degreesOfFreedom }) => degreesOfFreedom !== undefined)).toEqual([true, false]);
  expect(chosen.warnings[0]).toMatchObject({
    code: 'dominant-outliers',
    message: expect.stringContaining(`(A2 at ${panel.dates![100]})`),
  });
  expect(told.warnings.map(({ code }) => code)).not.toContain('dominant-outliers');
});

it('finds none where there is none, though the shocks have fat tails', async () => {
  const planting = { assets: 4, count: 0, matrix: 'a', weight: 0, degreesOfFreedom: 4.5 } as const;
  const counts: number[] = [];
  for (const seed of range(10)) counts.push((await countSpillovers(planting, 600, seed)).falseEdges);
  expect(sum(counts)).toBeLessThanOrEqual(1);
});

it('takes no pair of outliers for a spillover, and is then the diagonal model', async () => {
  const { values } = simulatedPanel(diagonalTruth([0.25, 0.25, 0.25], [0.95, 0.95, 0.95]), 600, 3);
  const panel = panelOf({ ...values, data: values.data.with(3 * 300, 9).with(3 * 301 + 1, 12) });
  const sparse = await fit({}, panel);
  expect(sparse.networks).toEqual({ A: [], B: [] });
  expect(sparse.logLikelihood()).toBeCloseTo((await fitLocally({ name: 'bekk' }, panel, 'zero')).logLikelihood(), 1);
});

it('gives each edge about the statistic that the full model’s standard errors give', async () => {
  const truth = diagonalTruth([0.35, 0.35], [0.8, 0.8]);
  [truth.a.data[1], truth.a.data[2]] = [0.3, -0.25];
  const panel = simulatedPanel(truth, 3000, 4);
  const { networks, stepwise, options, logLikelihood } = await fit({}, panel);
  expect(options).toMatchObject({ selection: 'stepwise' });
  expect(options).not.toHaveProperty('lambda');
  // Four entries share 1%, in two tails: Φ⁻¹(1 − 0.01/8).
  expect(stepwise!.threshold).toBeCloseTo(3.0233, 3);
  expect(stepwise!.logLikelihoods.at(-1)).toBeCloseTo(logLikelihood(), 6);
  expect(networks.B).toEqual([]);
  expect(networks.A.map(({ from, to, statistic }) => [from, to, Math.sign(statistic!)]).sort()).toEqual([
    ['A1', 'A2', -1],
    ['A2', 'A1', 1],
  ]);
  // The reference differences the adjoint gradient. It also estimates B's two zeros, so its errors are a little larger.
  const full = toPlain(
    (await fitLocally({ name: 'bekk', form: 'full', standardErrors: true }, panel, 'zero')).parameters,
  );
  for (const { to, statistic } of networks.A) {
    const [i, j] = to === 'A1' ? [0, 1] : [1, 0];
    const ratio = statistic! / (full.A[i][j] / full.standardErrors.A[i][j]);
    expect(ratio).toBeGreaterThan(0.9);
    expect(ratio).toBeLessThan(1.3);
  }
});

it.each([{ tuning: 'bic', lambdaCount: 2 }, { lambda: 1 }])('takes %o to ask for the lasso', async (sent) => {
  const { options } = await fit(sent, simulatedPanel(diagonalTruth([0.3, 0.3], [0.9, 0.9]), 200, 5));
  expect(options).toMatchObject({ selection: 'lasso', holdOut: 0.2 });
});

describe('where the truth is no BEKK', () => {
  // In these samples some edge passes BEKK's own tests.
  it.each([
    [{ assets: 4, correlation: 0.7 }, [3]],
    [{ assets: 3, correlation: 0, factor: 'only' as const }, [2]],
  ])('finds no spillover in %o, and says that BEKK is rejected', async (truth, seeds) => {
    for (const seed of seeds) expect(await edgesWithoutBekk(truth, 2000, seed)).toEqual({ edges: [], rejected: true });
  });

  it('confirms the one pair whose variances are linked', () => {
    const truth = { assets: 4, correlation: 0.5, spillover: 0.15 };
    const { sample } = prepareSample(
      panelOf(simulateWithoutBekk(truth, 4000, Random.fromSeed(1))),
      'sample',
      'per-asset',
    );
    const pairs = confirmedPairs(sample.returns, 0.01, marketOf(sample));
    expect(pairs.flatMap((row, to) => row.flatMap((linked, from) => (linked ? [[to, from]] : [])))).toEqual([[0, 1]]);
  });

  it.each([{ correlation: 0.7 }, { correlation: 0, factor: 'also' as const }])(
    'tests pairs at their level in %o',
    (truth) => {
      // Of 20 pairs that share a significance of 2, each passes one time in ten. So 20 of 200 should, give or take 5.
      const passed = range(10).flatMap((seed) => {
        const returns = simulateWithoutBekk({ assets: 5, ...truth }, 1000, Random.fromSeed(seed));
        const { sample } = prepareSample(panelOf(returns), 'sample', 'per-asset');
        return confirmedPairs(sample.returns, 2, marketOf(sample)).flat().filter(Boolean);
      });
      expect(Math.abs(passed.length - 20)).toBeLessThanOrEqual(12);
    },
  );
});
