import { describe, expect, it } from 'vitest';
import { inlineData, panelOf, simulateDcc, simulateNormal } from '../../harness/simulate.js';
import { fit } from '../../src/index.js';
import { inverse } from '../../src/numerics/cholesky.js';
import { buildMatrix, fromRows, multiplyVector, sliceRows, toRows } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { mean, range, sum } from '../../src/numerics/vector.js';
import { expectClose } from '../support/matrices.js';

const { values } = simulateDcc({ rows: 310, assets: 4, seed: 2 });
const data = { ...inlineData(panelOf(sliceRows(values, 0, 300))), dates: null };
const modelOf = (model, rows = data) => fit(rows, { model });

describe.each([
  { name: 'graphical', iterations: 100, chains: 2, draws: 20 },
  { name: 'graphical', factors: 1, graph: [['A1', 'A2']], draws: 20 },
  { name: 'graphical-dlm', iterations: 50, chains: 2, varianceDiscount: 0.96 },
  { name: 'graphical-dlm', graph: [['A2', 'A3']], regressors: ['A1'], varianceDiscount: 0.96 },
  { name: 'sparse-factor', iterations: 400, searchIterations: 60 },
  { name: 'bmdc', particles: 200 },
  { name: 'bayesian-cholesky', iterations: 160, particles: 256 },
])('%o', (request) => {
  it('draws covariances that differ, and whose mean is its forecast after further rows', async () => {
    const model = await modelOf(request);
    model.observe({ values: toRows(sliceRows(values, 300, 310)) });
    const { covariances, drawnVolatilities } = model.posterior({ draws: 300, matrices: true });
    // An entry's deviation is at most a third of the largest entry, so 300 draws know its mean to 2% of that.
    const average = buildMatrix(4, 4, (i, j) => mean(covariances!.map((draw) => draw[i][j])));
    expectClose(average, fromRows(model.forecast().covariance), 0.06);
    for (const j of range(4)) expect(drawnVolatilities.upper[j] / drawnVolatilities.lower[j]).toBeGreaterThan(1.05);
  });
});

it('has the inverse Wishart’s spread under the full graph', async () => {
  // A variance is S/χ²(δb), whose relative deviation is √(2/(δb − 4)), and b tends to 1/(1 − δ).
  const model = await modelOf({ name: 'graphical-dlm', graph: 'full', varianceDiscount: 0.97, calibrate: false });
  const variances = model.posterior({ draws: 1000, matrices: true }).covariances!.map((draw) => draw[1][1]);
  const spread = Math.sqrt(mean(variances.map((variance) => (variance / mean(variances) - 1) ** 2)));
  expect(spread / Math.sqrt(2 / (0.97 / 0.03 - 4))).toBeCloseTo(1, 0.7);
});

it('gives intervals that hold the true minimum-variance weights at their level', async () => {
  const truth = buildMatrix(4, 4, (i, j) => 1e-4 * 0.5 ** Math.abs(i - j) * (1 + i / 4) * (1 + j / 4));
  const direction = multiplyVector(inverse(truth), new Float64Array(4).fill(1));
  const graph = [
    ['A1', 'A2'],
    ['A2', 'A3'],
    ['A3', 'A4'],
  ];
  const held: number[] = [];
  for (const seed of range(25)) {
    const rows = inlineData(panelOf(simulateNormal(100, truth, Random.fromSeed(seed))));
    const model = await modelOf(
      { name: 'graphical-dlm', graph, varianceDiscount: 1, level: false, calibrate: false },
      rows,
    );
    const { lower, upper } = model.posterior({ draws: 50, credibleLevel: 0.7, seed }).drawnWeights;
    held.push(
      ...Array.from(direction, (value, j) =>
        Number(lower[j] < value / sum(direction) && value / sum(direction) < upper[j]),
      ),
    );
  }
  // The standard error is about 0.05.
  expect(Math.abs(mean(held) - 0.7)).toBeLessThan(0.12);
});

it('solves the portfolio that was asked for under each draw, and counts those without one', async () => {
  const model = await modelOf({ name: 'graphical-dlm', graph: 'full', varianceDiscount: 0.95 });
  const request = { assets: ['A3', 'A1', 'A2'], longOnly: true, maxWeight: 0.4 };
  const { assets, weights, drawnWeights } = model.posterior({ ...request, draws: 40 });
  expect([assets, weights]).toEqual([request.assets, model.portfolio(request).weights]);
  expect(Math.max(...drawnWeights.upper)).toBeCloseTo(0.4, 8);
  const maxVolatility = 1.001 * model.portfolio().volatility;
  const { warnings } = model.posterior({ objective: 'mean-variance', maxVolatility, draws: 40 });
  expect(warnings.map(({ code }) => code)).toContain('draws-unsolved');
});

it('says when the fit doubted its posterior', async () => {
  const warningsWith = async (particles: number) =>
    (await modelOf({ name: 'bmdc', particles, drift: 0 })).posterior({ draws: 20 }).warnings;
  expect(await warningsWith(100)).toMatchObject([
    { code: 'unreliable-bands', message: expect.stringMatching(/fit warned/) },
  ]);
  expect(await warningsWith(1500)).toEqual([]);
});

it('refuses a model without a posterior, and a longer horizon', async () => {
  const [plain, bayesian] = [
    await modelOf({ name: 'ewma' }),
    await modelOf({ name: 'graphical', graph: 'full', draws: 20 }),
  ];
  expect(() => plain.posterior()).toThrow(/ewma has no posterior.*graphical-dlm/);
  expect(() => bayesian.posterior({ horizon: 2 })).toThrow(/horizon/);
  expect(() => bayesian.posterior({ objective: 'target-return' })).toThrow(/targetReturn/);
});
