// What a fitted model answers and takes in, against the same worked out by hand.
import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { inlineData, simulateDcc } from '../../harness/simulate.js';
import { fit } from '../../src/index.js';
import { inner, leastVariance, moments, quadratic, Z_90 } from '../support/by-hand.js';
import { expectClose } from '../support/matrices.js';

const data = inlineData(simulateDcc({ rows: 120, assets: 3, seed: 6 }));
const { assets, dates, values: rows } = data;
const byName = (values: number[]) => Object.fromEntries(assets.map((name, j) => [name, values[j]]));
const sample = await fit(data, { model: { name: 'sample' } });

describe('over ten days', () => {
  const { means, covariance } = moments(rows, 10);

  it('a normal’s value at risk is zσ − μ, and its shortfall σφ(z)/(1 − level) − μ', () => {
    const weights = [2e6, -5e5, 1e6];
    const [mean, deviation] = [inner(weights, means), Math.sqrt(quadratic(covariance, weights))];
    const density = Math.exp(-(Z_90 ** 2) / 2) / Math.sqrt(2 * Math.PI);
    const risk = sample.risk({ weights: byName(weights), level: 0.9, horizon: 10 });
    expectClose(
      [risk.expectedReturn, risk.volatility, risk.valueAtRisk, risk.expectedShortfall],
      [mean, deviation, Z_90 * deviation - mean, (deviation * density) / 0.1 - mean],
    );
  });

  it.each([undefined, [0.01, 0.03, -0.02]])('a portfolio meets its target with the expected returns %j', (own) => {
    const request = {
      objective: 'target-return',
      targetReturn: 0.02,
      horizon: 10,
      expectedReturns: own && byName(own),
    } as const;
    const { weights, expectedReturn, volatility } = sample.portfolio(request);
    const right = leastVariance(covariance, [own ?? means, 0.02]);
    expectClose(weights, right);
    expectClose([expectedReturn, volatility], [0.02, Math.sqrt(quadratic(covariance, right))]);
  });

  it('a year’s figures are those of 252 days', () => {
    const year = moments(rows, 252);
    const forecast = sample.forecast({ horizon: 10, cumulative: true, periodsPerYear: 252, matrix: 'precision' });
    expectClose(forecast.mean, year.means);
    expectClose(forecast.covariance, year.covariance);
    expectClose(
      forecast.volatility,
      year.covariance.map((row, j) => Math.sqrt(row[j])),
    );
    expectClose(forecast.precision!, inverse(new Matrix(year.covariance)).to2DArray());
  });
});

it('holds a weight at the least that is allowed', async () => {
  // The third asset is mostly twice the first, so that the least variance sells it short.
  const geared = rows.map(([a, b, c]) => [a, b, 2 * a + 0.5 * c]);
  const model = await fit({ ...data, values: geared }, { model: { name: 'sample' } });
  const holding = (weight: number) => leastVariance(moments(geared).covariance, [[0, 0, 1], weight]);
  expect(model.portfolio().weights[2]).toBeLessThan(-0.1);
  expectClose(model.portfolio({ longOnly: true }).weights, holding(0), 1e-9);
  expectClose(model.portfolio({ minWeight: -0.1 }).weights, holding(-0.1), 1e-9);
});

describe.each([
  ['log', Math.exp],
  ['simple', (change: number) => 1 + change],
] as const)('a model of %s returns, fitted to a date within its file of prices', (returns, growth) => {
  let level = [100, 40, 7];
  const prices = rows.map((row) => (level = level.map((price, j) => price * growth(row[j]))));
  const options = { model: { name: 'ewma', halfLife: 10 }, select: { from: dates![1], to: dates![99] } };
  const start = () => fit({ kind: 'prices', returns, assets, dates, values: prices }, options);
  const next = (values: number[][], from: number, to: number) => ({
    dates: dates!.slice(from, to),
    values: values.slice(from, to),
  });
  /** The model that is given the returns themselves. */
  const rightAfter = async (to: number) => (await fit(data, options)).observe(next(rows, 100, to)).forecast.covariance;

  it('measures the next price from the last one fitted, and each later one from the one before', async () => {
    const { forecast } = (await start()).observe({ kind: 'prices', ...next(prices, 100, 103) });
    expectClose(forecast.covariance, await rightAfter(103));
  });

  it('carries its prices over a row that came as returns', async () => {
    const model = await start();
    model.observe({ kind: 'returns', ...next(rows, 100, 101) });
    expectClose(
      model.observe({ kind: 'prices', ...next(prices, 101, 102) }).forecast.covariance,
      await rightAfter(102),
    );
  });
});

it('fills a gap by regression on the forecast that the earlier rows of its batch have left', async () => {
  const two = { ...data, assets: assets.slice(0, 2), values: rows.map((row) => row.slice(0, 2)) };
  const start = () => fit(two, { model: { name: 'ewma', halfLife: 10 } });
  const [byHand, shock] = [await start(), [0.05, -0.05]];
  const { mean, covariance } = byHand.observe({ values: [shock] }).forecast;
  const filled = [0.02, mean[1] + (covariance[1][0] / covariance[0][0]) * (0.02 - mean[0])];
  const { forecast } = (await start()).observe({ values: [shock, [0.02, null]], missing: 'impute' });
  expectClose(forecast.covariance, byHand.observe({ values: [filled] }).forecast.covariance);
});

it('answers an update with the forecast for the horizon that was asked', async () => {
  const model = await fit(data, { model: { name: 'ccc' } });
  const { forecast } = model.observe({ values: [[0.05, -0.05, 0.05]], horizon: 5 });
  const { omega, alpha, beta } = model.result.parameters.garch;
  // GARCH(1,1): the expected variance goes from h to ω + (α + β)h in a step.
  const variances = model
    .forecast()
    .volatility.map((volatility, j) =>
      [2, 3, 4, 5].reduce((variance) => omega[j] + (alpha[j] + beta[j]) * variance, volatility ** 2),
    );
  expectClose(forecast.volatility, variances.map(Math.sqrt));
});
