import fc from 'fast-check';
import { inverse, Matrix as Oracle, determinant } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { simulateCoefficients, simulateReturns } from '../../harness/simulate-cholesky.js';
import { panelOf } from '../../harness/simulate.js';
import { backtestOptionsSchema } from '../../src/analysis/backtest/options.js';
import { localContext, type Task } from '../../src/core/context.js';
import { chooseModel } from '../../src/estimators/catalogue.js';
import { runChains, type Leg, type Run } from '../../src/estimators/shared/chains.js';
import { startChain, type Posterior } from '../../src/estimators/cholesky/bayesian/chain.js';
import {
  coefficientsOf,
  correlationFactor,
  evaluateCoefficients,
  listPairs,
  pairCount,
} from '../../src/estimators/cholesky/bayesian/coefficients.js';
import { forecastError } from '../../src/estimators/cholesky/bayesian/convergence.js';
import {
  advanceFilter,
  drawNoise,
  filterDynamics,
  firstBelief,
  type FilterState,
} from '../../src/estimators/cholesky/bayesian/filter.js';
import { NonCentred } from '../../src/estimators/cholesky/bayesian/non-centred.js';
import { PathStep, planPasses, type Pass } from '../../src/estimators/cholesky/bayesian/path-step.js';
import { parametersSchema, warnOfStrayCorrelations } from '../../src/estimators/cholesky/bayesian/results.js';
import { toPlain } from '../../src/core/plain.js';
import {
  buildMatrix,
  column,
  fromRows,
  rowView,
  scaled,
  toCorrelation,
  type Matrix,
} from '../../src/numerics/matrix.js';
import { multiply } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { dot, mean, range, sum } from '../../src/numerics/vector.js';
import { withWorkspace } from '../../src/numerics/workspace.js';
import { expectClose, randomMatrix } from '../support/matrices.js';

/** The correlation matrix of (T′T)⁻¹, by ml-matrix. */
function plainCorrelation(phi: Float64Array, size: number) {
  const t = Oracle.eye(size);
  listPairs(size).forEach(([k, j], pair) => t.set(k, j, -phi[pair]));
  return toCorrelation(fromRows(inverse(t.transpose().mmul(t)).to2DArray()));
}

function plainLogDensity(phi: Float64Array, z: Float64Array) {
  const correlation = Oracle.from1DArray(z.length, z.length, plainCorrelation(phi, z.length).data);
  const x = Oracle.columnVector([...z]);
  return -0.5 * (Math.log(determinant(correlation)) + x.transpose().mmul(inverse(correlation)).mmul(x).get(0, 0));
}

function finiteDifferences(f: (x: Float64Array) => number, at: Float64Array) {
  const moved = (i: number, step: number) => f(at.map((value, j) => value + (i === j ? step : 0)));
  return at.map((_, i) => (moved(i, 1e-5) - moved(i, -1e-5)) / 2e-5);
}

it('matches a plain density, its finite differences and its correlations', () => {
  const check = (seed: number, size: number, cases: number) => {
    const random = Random.fromSeed(seed);
    const paths = scaled(randomMatrix(pairCount(size), cases, random), 0.7);
    const z = random.normals(size);
    const at = random.integer(cases);
    const phi = column(paths, at);
    const correlation = plainCorrelation(phi, size);
    const { logDensities, byPair: gradients } = evaluateCoefficients(paths, z, 'gradients');
    expect(logDensities[at]).toBeCloseTo(plainLogDensity(phi, z), 6);
    expectClose(
      column(gradients, at),
      finiteDifferences((x) => plainLogDensity(x, z), phi),
      1e-5,
    );
    expectClose(
      column(evaluateCoefficients(paths, z, 'correlations').byPair, at),
      listPairs(size).map(([k, j]) => correlation.data[k * size + j]),
    );
    const factor = correlationFactor(phi, size);
    expectClose(multiply(factor, factor, { b: true }), correlation);
    expectClose(coefficientsOf(correlation), phi, 1e-8);
  };
  const inputs = [fc.nat(), fc.integer({ min: 2, max: 6 }), fc.integer({ min: 1, max: 20 })] as const;
  fc.assert(fc.property(...inputs, check), { seed: 1, numRuns: 20 });
});

it('has the gradient of its own non-centred density, by the parameters and by the innovations', () => {
  const random = Random.fromSeed(2);
  const logFlatFrom = { omega: 0.05, alpha: 0.05 };
  const posterior: Posterior = {
    series: randomMatrix(3, 21, random),
    firstVariances: Float64Array.of(1, 2, 0.5),
    offsets: random.normals(3),
    prior: { lambda: 2, levelDeviation: 1, maxOmega: 1, maxPersistence: 0.99, logFlatFrom },
  };
  const fits = range(3).map(() => ({ omega: 0.1, alpha: 0.1, beta: 0.8, mu: 0, firstVariance: 1 }));
  const chain = startChain(posterior, fits, random.normals(3), random);
  withWorkspace((space) => {
    const density = new NonCentred(posterior, space);
    const point = density.pointOf(chain);
    const gradient = structuredClone(point);
    density.evaluate(point, gradient);
    for (const part of ['theta', 'eta'] as const) {
      const at = (x: Float64Array) => density.evaluate({ ...point, [part]: x }, structuredClone(point));
      expectClose(gradient[part], finiteDifferences(at, point[part]), 1e-7);
    }
  });
});

it('updates distant days side by side as it would in turn', () => {
  const random = Random.fromSeed(8);
  const series = randomMatrix(4, 203, random);
  const prior = { lambda: 1, levelDeviation: 1, maxOmega: 1, maxPersistence: 0.99, logFlatFrom: null };
  const offsets = random.normals(6);
  const chain = startChain({ series, firstVariances: offsets, offsets, prior }, [], offsets, random);
  Object.assign(chain, { dynamics: Float64Array.of(0.1, 0.6, 0.35), tau: offsets.map(() => 0.8) });
  const sweepBy = (passes: Pass[]) =>
    withWorkspace((space) => {
      const own = (matrix: Matrix) => ({ ...matrix, data: space.copy(matrix.data) });
      const residuals = { z: own(series), deviations: own(series), shocks: own(series), logVariances: offsets };
      const phi = own(chain.phi);
      const rate = new PathStep(offsets, residuals, space).run({ ...chain, phi }, passes, true, Random.fromSeed(9));
      return [rate, ...phi.data, ...residuals.shocks.data, ...residuals.deviations.data];
    });
  const paired = planPasses(203, 0.6);
  const inTurn = [0, 100, 50, 150, 200].map((start): Pass => [start, start < 200 ? 50 : 3, 0]);
  expect(paired).toHaveLength(3);
  expectClose(sweepBy(paired), sweepBy(inTurn), 1e-9);
  expect(planPasses(203, 0.7)).toEqual([[0, 203, 0]]);
});

describe('the filter', () => {
  const truth = { alpha1: 0.85, alpha2: 0.14, levels: Float64Array.of(0.5), tau: Float64Array.of(0.4) };
  const start = (particles: number): FilterState => ({
    ...truth,
    margins: {
      garch: range(2).map(() => ({ omega: 1, alpha: 0, beta: 0, mu: 0, firstVariance: 1 })),
      variances: Float64Array.of(1, 1),
    },
    noise: drawNoise(1, particles, Random.fromSeed(3)),
    belief: firstBelief(truth.levels),
  });
  const correlationOf = (phi: number) => phi / Math.sqrt(1 + phi * phi);

  it('keeps up with the exact filter of two assets, computed on a grid', () => {
    const random = Random.fromSeed(4);
    const returns = simulateReturns(
      simulateCoefficients(250, truth, random),
      range(2).map(() => [1, 0, 0]),
      random,
    );
    const [points, spacing] = [401, 0.0125];
    const shocks = range(33).map((i) => (i - 16) / 4);
    const bell = shocks.map((x) => Math.exp((-x * x) / 2) / 4 / Math.sqrt(2 * Math.PI));
    let mass: Float64Array = Float64Array.from(range(points), (i) => Number(i === 200));
    const state = start(256);
    let [exact, ours] = [0, 0];
    const gaps = range(returns.rows).map((t) => {
      const [a, b] = rowView(returns, t);
      const next = new Float64Array(points);
      for (let i = 0; i < points; i++)
        for (let s = 0; s < shocks.length; s++) {
          const rho = correlationOf(0.5 + (i - 200) * spacing + 0.4 * shocks[s]);
          const rest = 1 - rho * rho;
          const density = Math.exp(-(a * a - 2 * rho * a * b + b * b) / rest / 2) / (2 * Math.PI * Math.sqrt(rest));
          const place = 200 + 0.99 * (i - 200) + (0.14 * 0.4 * shocks[s]) / spacing;
          const below = Math.floor(place);
          next[below] += mass[i] * bell[s] * density * (below + 1 - place);
          next[below + 1] += mass[i] * bell[s] * density * (place - below);
        }
      const total = sum(next);
      mass = next.map((value) => value / total);
      exact += Math.log(total);
      ours += advanceFilter(state, rowView(returns, t));
      return state.belief.means[0] - sum(mass.map((value, i) => value * (0.5 + (i - 200) * spacing)));
    });
    // μ itself has a standard deviation of 0.4, and 0.25 given the past.
    expect(Math.sqrt(mean(gaps.map((gap) => gap * gap)))).toBeLessThan(0.04);
    expect(Math.abs(ours - exact)).toBeLessThan(1);
  });

  it('warns when its forecasts stray from the sample’s correlation', () => {
    const warn = (rho: number) =>
      warnOfStrayCorrelations(
        start(64),
        fromRows([
          [1, rho],
          [rho, 1],
        ]),
        ['A', 'B'],
      );
    expect(warn(0.6)).toEqual([]);
    expect(warn(0.99)).toMatchObject([{ code: 'stray-correlations', assets: ['B', 'A'] }]);
  });

  it('forecasts the mean correlation of simulated futures', () => {
    const random = Random.fromSeed(5);
    const futures = range(8000).map(() => simulateCoefficients(30, truth, random).data.map(correlationOf));
    const steps = filterDynamics.forecast(start(4000))[Symbol.iterator]();
    // The standard error is 0.003, and the correlation at the mean φ would be 0.05 higher.
    for (const h of range(30))
      expect(Math.abs(steps.next().value.covariance.data[1] - mean(futures.map((path) => path[h])))).toBeLessThan(
        0.012,
      );
  });
});

it('recovers simulated parameters and correlations', async () => {
  const random = Random.fromSeed(6);
  const truth = { alpha1: 0.8, alpha2: 0.18, levels: [0.3, 0.3, 0.3], tau: [0.7, 0.3, 0.5] };
  const phi = simulateCoefficients(700, truth, random);
  const returns = scaled(
    simulateReturns(
      phi,
      range(3).map(() => [0.1, 0.15, 0.75]),
      random,
    ),
    0.01,
  );
  const model = { name: 'bayesian-cholesky', iterations: 1200, credibleLevel: 0.9 };
  const fitted = await fitLocally(model, panelOf(returns), 'zero');
  const { posterior, correlationPaths, coefficientPaths, acceptanceRates } = parametersSchema.parse(
    toPlain(fitted.parameters),
  );
  [0.006, 0.8, 0.18, ...range(3).flatMap(() => [1e-5, 0.15, 0.75]), ...truth.tau].forEach((value, q) =>
    expect(Math.abs(posterior[q].mean - value) / posterior[q].standardDeviation, posterior[q].name).toBeLessThan(3),
  );
  expect(posterior[2].standardDeviation).toBeLessThan(0.06);
  expect(fitted.warnings.map(({ code }) => code)).not.toContain('vague-dynamics');
  const actual = evaluateCoefficients(phi, new Float64Array(3), 'correlations').byPair;
  const covered = correlationPaths.series.flatMap(({ lower, upper }, pair) =>
    correlationPaths.rows.map((t, i) =>
      Number(lower[i] < actual.data[pair * 700 + t] && actual.data[pair * 700 + t] < upper[i]),
    ),
  );
  expect(Math.abs(mean(covered) - 0.9)).toBeLessThan(0.06);
  const inBand = coefficientPaths!.series.flatMap(({ lower, upper }, pair) =>
    coefficientPaths!.rows.map((t, i) => Number(lower[i] < rowView(phi, pair)[t] && rowView(phi, pair)[t] < upper[i])),
  );
  expect(Math.abs(mean(inBand) - 0.9)).toBeLessThan(0.06);
  const [found, real] = [correlationPaths.series[0].mean, correlationPaths.rows.map((t) => actual.data[t])].map(
    (path) => Float64Array.from(path, (value) => value - mean(path)),
  );
  expect(dot(found, real) / Math.sqrt(dot(found, found) * dot(real, real))).toBeGreaterThan(0.6);
  for (const rate of [...acceptanceRates.garch, acceptanceRates.alpha])
    expect(Math.abs(rate - 0.375)).toBeLessThan(0.2);
  expect(acceptanceRates.phi).toBeGreaterThan(0.6);
});

it('covers the true GARCH parameters, without the flat prior’s lean towards a large ω', async () => {
  const truth = [0.05, 0.1, 0.85];
  const fits = { flat: [], 'log-flat': [] };
  for (const seed of range(6)) {
    const random = Random.fromSeed(20 + seed);
    const phi = simulateCoefficients(500, { alpha1: 0.9, alpha2: 0.05, levels: [0.2], tau: [0.5] }, random);
    const panel = panelOf(simulateReturns(phi, [truth, truth], random));
    for (const [garchPrior, estimates] of Object.entries<object[]>(fits)) {
      const model = { name: 'bayesian-cholesky', iterations: 1000, chains: 1, particles: 16, garchPrior };
      const { posterior } = parametersSchema.parse(toPlain((await fitLocally(model, panel, 'zero')).parameters));
      estimates.push(...posterior.filter(({ name }) => name.startsWith('garch')));
    }
  }
  const covered = fits['log-flat'].map(({ lower, upper }, k) => Number(lower < truth[k % 3] && truth[k % 3] < upper));
  expect(mean(covered)).toBeGreaterThan(0.88);
  const [flat, logFlat] = Object.values(fits).map((own) =>
    mean(own.filter((_, k) => k % 3 === 0).map((omega) => omega.mean)),
  );
  expect(Math.abs(logFlat - truth[0])).toBeLessThan(0.75 * (flat - truth[0]));
});

it('takes short chains in a backtest, unless it is told their length or burn-in', () => {
  const sent = [{}, { iterations: 10_000 }, { burnIn: 2000 }].map((own) => ({ name: 'bayesian-cholesky', ...own }));
  const { models } = backtestOptionsSchema.parse({ window: 100, models: sent });
  expect(models.map(({ iterations }) => iterations)).toEqual([1000, 10_000, 10_000]);
  expect(chooseModel(sent[0]).options).toMatchObject({ iterations: 10_000 });
});

it('warns when its chains are too short, and refuses a burn-in that leaves none', async () => {
  const random = Random.fromSeed(7);
  const panel = panelOf(buildMatrix(120, 2, () => random.normal()));
  const { diagnostics, warnings } = await fitLocally({ name: 'bayesian-cholesky', iterations: 40 }, panel);
  expect(diagnostics.converged).toBe(false);
  expect(warnings[0]).toMatchObject({
    code: 'not-converged',
    message: expect.stringContaining('Raise model.iterations'),
  });
  expect(() => chooseModel({ name: 'bayesian-cholesky', iterations: 100, burnIn: 90 })).toThrow(/burnIn/);
});

it('says apart that the forecast has converged and the intervals have not, and is right about the forecast', async () => {
  const random = Random.fromSeed(9);
  const phi = simulateCoefficients(500, { alpha1: 0.9, alpha2: 0.05, levels: [0.4], tau: [0.3] }, random);
  const garch = range(2).map(() => [0.05, 0.1, 0.85]);
  const panel = panelOf(simulateReturns(phi, garch, random));
  const short = await fitLocally({ name: 'bayesian-cholesky', iterations: 400 }, panel);
  const long = await fitLocally({ name: 'bayesian-cholesky', iterations: 6000 }, panel, 'sample', 2);
  expect(short.diagnostics).toMatchObject({ converged: true, intervalsConverged: false });
  expect(short.warnings.map(({ code }) => code)).toEqual(['intervals-not-converged', 'vague-dynamics']);
  expect(long.warnings.map(({ code }) => code)).toEqual(['vague-dynamics']);
  for (const hedge of [0, 1, -1]) {
    const [a, b] = [short, long].map(({ model }) => model.forecast().sigma.varianceOf(Float64Array.of(1, hedge)));
    expect(Math.abs(Math.log(a / b)) / 2).toBeLessThan(3 * (short.diagnostics.forecastError as number));
  }
});

it('measures the forecast’s error on the portfolio and horizon where the chains differ most', () => {
  const withCorrelation = (rho: number) => buildMatrix(2, 2, (i, j) => (i === j ? 1 : rho));
  const batches = [0.98, 0.96].map((rho) => [withCorrelation(0.5), withCorrelation(rho)]);
  // The hedge (1, −1) has variances of 0.04 and 0.08, around 0.06.
  expect(forecastError(batches)).toBeCloseTo(Math.hypot(Math.log(4 / 6), Math.log(8 / 6)) / 2 / Math.SQRT2, 9);
});

it('hands each chain from leg to leg, and keeps its draws in order', async () => {
  const task: Task<Leg<number>, Run<number, number>, null> = {
    name: 'count',
    run: ({ chain, from, to }) => ({ chain: chain + to - from, draws: range(to - from).map((i) => chain + i) }),
  };
  expect(await runChains(localContext(), task, [0, 100], null, { iterations: 10, seconds: 14 })).toEqual([
    { chain: 10, draws: range(10) },
    { chain: 110, draws: range(10).map((i) => 100 + i) },
  ]);
});
