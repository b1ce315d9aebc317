// A backtest's value at risk and portfolios, against the same worked out day by day.
import { determinant, inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { seriesNamed } from '../../harness/backtest.js';
import { inlineData, simulateDcc } from '../../harness/simulate.js';
import { backtest, fit } from '../../src/index.js';
import { inner, leastVariance, moments, quadratic, total, Z_90 } from '../support/by-hand.js';
import { runJobForOutput } from '../support/jobs.js';
import { expectClose } from '../support/matrices.js';

const [WINDOW, REFIT] = [100, 50];
const data = {
  ...inlineData(simulateDcc({ rows: 220, assets: 3, seed: 5, degreesOfFreedom: 5 })),
  returns: 'simple' as const,
};
const rows = data.values;
const settings = { models: [{ name: 'sample' }], window: WINDOW, refitEvery: REFIT };
const equal = [1 / 3, 1 / 3, 1 / 3];

/** For each forecast, the moments of its window and the sum and the compound of the rows that followed. */
const daysOf = (horizon: number) =>
  Array.from({ length: rows.length - WINDOW - horizon + 1 }, (_, k) => {
    const refit = REFIT * Math.floor(k / REFIT);
    const outcome = new Matrix(rows.slice(WINDOW + k, WINDOW + k + horizon)).sum('column');
    const gains = equal.map(
      (_, j) => rows.slice(WINDOW + k, WINDOW + k + horizon).reduce((wealth, row) => wealth * (1 + row[j]), 1) - 1,
    );
    return { ...moments(rows.slice(refit, refit + WINDOW), horizon), outcome, gains };
  });

async function run(fields: object) {
  const output = await runJobForOutput({ type: 'backtest', data, ...settings, ...fields });
  return { result: output.result, column: (name: string) => seriesNamed(output, name) };
}

describe.each([1, 4])('over %i days', (horizon) => {
  const days = daysOf(horizon);
  const span = { horizon, cumulative: true };

  it.each(['equal-weights', 'min-variance'])(
    'the value at risk of %s is zσ − μ, and only a greater loss breaches it',
    async (portfolio) => {
      const { result, column } = await run({ ...span, valueAtRisk: { level: 0.9, portfolio } });
      const books = days.map(({ means, covariance, outcome }) => {
        const weights = portfolio === 'min-variance' ? leastVariance(covariance) : equal;
        return {
          limit: Z_90 * Math.sqrt(quadratic(covariance, weights)) - inner(weights, means),
          loss: -inner(weights, outcome),
        };
      });
      const breaches = books.map(({ loss, limit }) => Number(loss > limit));
      expect(books.some(({ loss, limit }) => -loss > limit) && total(breaches) > 0).toBe(true);
      expectClose(
        column('sample.valueAtRisk'),
        books.map(({ limit }) => limit),
      );
      expectClose(
        column('sample.loss'),
        books.map(({ loss }) => loss),
      );
      expect([...column('sample.breach')]).toEqual(breaches);
      expect(result.models[0].valueAtRisk.breaches).toBe(total(breaches.filter((_, k) => k % horizon === 0)));
    },
  );

  // With a zero mean the model has no expected returns, and the window's stand in.
  it.each(['sample', 'zero'])('the target-return portfolio knows only its window’s means (mean: %s)', async (mean) => {
    const { result, column } = await run({ ...span, mean, portfolio: { targetReturn: 0.002 } });
    const earned = days.map(({ means, covariance, gains }) => {
      const drift = (i: number, j: number) =>
        mean === 'zero' ? (means[i] * means[j] * WINDOW) / (WINDOW - 1) / horizon : 0;
      const risk = covariance.map((row, i) => row.map((value, j) => value + drift(i, j)));
      return inner(leastVariance(risk, [means, 0.002]), gains);
    });
    expectClose(column('sample.targetReturn.return'), earned, 1e-9);
    expectClose([result.models[0].targetReturn.mean], [total(earned) / earned.length], 1e-9);
  });

  it('equal weights earn the mean of the same rows, annualised by the spans in a year', async () => {
    const { equalWeights } = await backtest(data, { ...settings, ...span, periodsPerYear: 252 });
    const { means, covariance } = moments(
      days.map(({ gains }) => [inner(equal, gains)]),
      252 / horizon,
    );
    expectClose([equalWeights.mean, equalWeights.volatility], [means[0], Math.sqrt(covariance[0][0])]);
  });
});

it.each([{ maxWeight: 1 / 3 }, { minWeight: 1 / 3 }])(
  'holds equal weights where %j allows no others',
  async (portfolio) => {
    const { column } = await run({ portfolio });
    expectClose(
      column('sample.minVariance.return'),
      daysOf(1).map(({ outcome }) => inner(equal, outcome)),
      1e-9,
    );
  },
);

it('never recovers from ruin', async () => {
  const { column } = await run({ portfolio: { targetReturn: 0.2 } });
  const ruin = column('sample.targetReturn.return').findIndex((earned) => earned < -1);
  expect(ruin).toBeGreaterThanOrEqual(0);
  expect(new Set(column('sample.targetReturn.cumulativeReturn').slice(ruin))).toEqual(new Set([-1]));
});

it('scores a Student-t model by a Student-t beyond one step', async () => {
  const model = { name: 'ccc', distribution: 'student' };
  const two = { ...data, assets: data.assets.slice(0, 2), values: rows.map((row) => row.slice(0, 2)) };
  const { column } = await run({ data: two, models: [model], window: 200, horizon: 3 });
  const fitted = await fit(two, { model, select: { to: data.dates![199] } });
  const [nu, { mean, covariance }] = [
    fitted.result.parameters.degreesOfFreedom as number,
    fitted.forecast({ horizon: 3 }),
  ];
  const form = quadratic(
    inverse(new Matrix(covariance)).to2DArray(),
    mean.map((centre, j) => rows[202][j] - centre),
  );
  // In two dimensions the ratio of the gamma functions is ν/2.
  const height = nu / (2 * Math.PI * (nu - 2) * Math.sqrt(determinant(new Matrix(covariance))));
  expectClose([column('ccc.logScore')[0]], [Math.log(height) - (nu / 2 + 1) * Math.log1p(form / (nu - 2))]);
});
