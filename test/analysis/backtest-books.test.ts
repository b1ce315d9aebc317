// Stated against realised risk: for the caller's books, and for the minimum-variance portfolio.
import { describe, expect, it } from 'vitest';
import { seriesNamed } from '../../harness/backtest.js';
import { rejectionRate, simulateTail } from '../../harness/calibration.js';
import { inlineData, simulateDcc } from '../../harness/simulate.js';
import { stateTail, testShortfall } from '../../src/analysis/comparison/shortfall.js';
import { backtest } from '../../src/index.js';
import { UnitStudent } from '../../src/numerics/student.js';
import { mean, range, sum } from '../../src/numerics/vector.js';
import { inner, leastVariance, moments, quadratic, Z_90 } from '../support/by-hand.js';
import { runJobForOutput, runJobInPlace } from '../support/jobs.js';
import { expectClose } from '../support/matrices.js';

const data = inlineData(simulateDcc({ rows: 220, assets: 3, seed: 5, degreesOfFreedom: 5 }));
const rows = data.values;
const request = { type: 'backtest', data, models: [{ name: 'sample' }], window: 100 };
const books = [{ label: 'pair', weights: { A3: -2, A1: 1 } }];
const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe('books', () => {
  it('and the minimum-variance portfolio get the bias, breaches and Z₂ worked out by hand', async () => {
    const output = await runJobForOutput({ ...request, books, valueAtRisk: { level: 0.9 } });
    const [model] = output.result.models;
    const { means, covariance } = moments(rows.slice(0, 100), 1);
    for (const [figures, weights] of [
      [model.books[0], [1, 0, -2]],
      [model.minVariance, leastVariance(covariance)],
    ]) {
      const earned = rows.slice(100).map((row) => inner(weights, row));
      const volatility = Math.sqrt(quadratic(covariance, weights));
      const tail = earned.map((value) => (inner(weights, means) - value) / volatility).filter((loss) => loss > Z_90);
      const shortfall = Math.exp(-(Z_90 ** 2) / 2) / Math.sqrt(2 * Math.PI) / 0.1;
      expect(figures.valueAtRisk).toMatchObject({ level: 0.9, observations: 120, breaches: tail.length });
      expectClose([figures.bias], [Math.sqrt(mean(earned.map((value) => value ** 2))) / volatility]);
      expectClose([figures.mean], [mean(earned)]);
      expectClose([figures.expectedShortfall.statistic], [1 - sum(tail) / shortfall / 12], 1e-8);
    }
    expectClose(
      [seriesNamed(output, 'sample.books.pair.volatility')[7]],
      [Math.sqrt(quadratic(covariance, [1, 0, -2]))],
    );
  });

  it('are refused by name if they cannot be held', async () => {
    const run = (...given: object[]) => runJobInPlace({ ...request, books: given });
    await expect(run({ label: 'x', weights: { B: 1 } })).rejects.toThrow(/book "x" has "B"/);
    await expect(run({ label: 'x', weights: { A1: 0 } })).rejects.toThrow(/not zero/);
    await expect(run(...books, ...books)).rejects.toThrow(/"pair" is given twice/);
  });
});

describe('the test of expected shortfall', () => {
  it('knows the tail of a mixture, as the midpoint rule does', () => {
    const parts = [
      { weight: 0.7, mean: 0.2, deviation: 1, degreesOfFreedom: 9 },
      { weight: 0.3, mean: -0.5, deviation: 2 },
    ];
    const { valueAtRisk, expectedShortfall, tailVariance } = stateTail(parts, 0.95);
    const student = new UnitStudent(9);
    const density = (x: number) =>
      0.7 * student.density(x - 0.2) + (0.3 * Math.exp(-((x + 0.5) ** 2) / 8)) / Math.sqrt(8 * Math.PI);
    const losses = range(30_000).map((k) => valueAtRisk + 0.002 * (k + 0.5));
    const expected = (f: (loss: number) => number) =>
      sum(losses.map((loss) => f(loss) * density(-loss) * 0.002)) / 0.05;
    expectClose(
      [1, expectedShortfall, tailVariance],
      [expected(() => 1), expected((loss) => loss), expected((loss) => (loss - expectedShortfall) ** 2)],
      1e-5,
    );
  });

  const rejects = (stated?: number, truth?: number, scale = 1) =>
    rejectionRate(
      600,
      (random) =>
        testShortfall(simulateTail({ days: 250, level: 0.975, stated, truth, scale }, random), 0.975).pValue < 0.05,
    );

  it.each([undefined, 4])('rejects one right model in twenty (ν = %s)', (nu) => {
    // Three binomial standard errors.
    expect(Math.abs(rejects(nu, nu) - 0.05)).toBeLessThan(0.027);
  });

  it('finds understated risk, and not overstated risk', () => {
    expect(rejects(undefined, undefined, 1.3)).toBeGreaterThan(0.85);
    expect(rejects(undefined, undefined, 0.7)).toBe(0);
  });
});

describe('a portfolio’s returns', () => {
  const wild = { ...data, values: rows.map((row) => row.map((value) => 4 * value)) };
  const run = (returns?: 'log' | 'simple' | 'difference') =>
    backtest({ ...wild, returns }, { models: request.models, window: 100 });
  const tested = wild.values.slice(100);

  it('come from simple returns, and differences only add up', async () => {
    expectClose([(await run('log')).equalWeights.mean], [mean(tested.flat().map(Math.expm1))]);
    expectClose([(await run('difference')).equalWeights.cumulativeReturn], [sum(tested.flat()) / 3]);
  });

  it('come with a warning where it matters that nobody said log or simple', async () => {
    const [unsaid, log, simple] = [await run(), await run('log'), await run('simple')];
    expect(unsaid.equalWeights).toEqual(simple.equalWeights);
    const { message } = unsaid.warnings.find(({ code }) => code === 'assumed-simple-returns');
    expect(message).toContain(`${Math.abs(100 * log.equalWeights.cumulativeReturn).toFixed(1)}% if they are log`);
    expect([...codes(log), ...codes(simple)]).not.toContain('assumed-simple-returns');
  });
});

it('takes half of the usable rows as the default window', async () => {
  const late = { ...data, values: rows.map((row, t) => (t < 160 ? row.with(1, null) : row)) };
  expect(await runJobInPlace({ ...request, data: late, window: undefined })).toMatchObject({
    window: 30,
    forecasts: 30,
  });
});

it('lets an asset sit out a window in which it never varies, but refuses one that never does', async () => {
  const frozen = (from: number, to: number) => ({
    ...data,
    values: rows.map((row, t) => (t >= from && t < to ? row.with(1, 0) : row)),
  });
  const output = await runJobForOutput({ ...request, data: frozen(60, 120), window: 60, refitEvery: 60 });
  expect([...seriesNamed(output, 'assetsScored')]).toEqual(range(160).map((k) => (k >= 60 && k < 120 ? 2 : 3)));
  expect(output.result.warnings).toContainEqual(
    expect.objectContaining({ code: 'constant-in-window', assets: ['A2'] }),
  );
  await expect(runJobInPlace({ ...request, data: frozen(0, 220) })).rejects.toMatchObject({ code: 'constant-asset' });
});
