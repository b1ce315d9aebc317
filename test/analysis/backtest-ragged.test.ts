// Backtests of panels in which assets list, halt and stop.
import { determinant, inverse, Matrix as Oracle } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { backtestLocally, seriesNamed } from '../../harness/backtest.js';
import { fitLocally } from '../../harness/fit.js';
import { panelOf, simulateDcc, weekdays } from '../../harness/simulate.js';
import { overPeriods } from '../../src/analysis/backtest/periods.js';
import { Forecast } from '../../src/estimators/contract/model.js';
import { backtestJob } from '../../src/jobs/backtest.js';
import { DenseCovariance, FactorCovariance } from '../../src/numerics/covariance.js';
import { diagonal, fromRows, rowView, toRows } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { mean, range } from '../../src/numerics/vector.js';
import { inner, leastVariance } from '../support/by-hand.js';
import { runJobForOutput } from '../support/jobs.js';
import { expectClose, randomMatrix } from '../support/matrices.js';

const WINDOW = 100;
const returns = toRows(simulateDcc({ rows: 200, assets: 3, seed: 8 }).values);
const codes = ({ warnings }) => warnings.map(({ code }) => code);

/** Return t ends at price t + 1, which `priced(t, j)` keeps or hides. */
async function run(logs: number[][], priced: (t: number, j: number) => boolean, fields: object = {}) {
  let last = logs[0].map(() => 100);
  const prices = [last, ...logs.map((row) => (last = last.map((price, j) => price * Math.exp(row[j]))))];
  const values = prices.map((row, t) => row.map((price, j) => (priced(t - 1, j) ? price : null)));
  const data = { kind: 'prices', assets: logs[0].map((_, j) => `A${j + 1}`), dates: weekdays(prices.length), values };
  const output = await runJobForOutput({ type: 'backtest', data, window: WINDOW, mean: 'zero', ...fields });
  return { result: output.result, column: (name: string) => [...seriesNamed(output, name)] };
}

describe('a halt', () => {
  /** The first asset has no price on the rows [120, 120 + length), and reopens 70% lower. */
  const crash = (length: number) =>
    returns.map((row, t) => (t < 120 || t > 120 + length ? row : row.with(0, t < 120 + length ? 0 : Math.log(0.3))));
  const halted = (length: number) => (t: number, j: number) => j > 0 || t < 120 || t >= 120 + length;

  it.each([1, 6, 60])('of %i days costs equal weights and a book what they would have lost', async (length) => {
    const books = [{ label: 'short', weights: { A1: -0.5 } }];
    const { column } = await run(crash(length), halted(length), { window: 50, refitEvery: 25, books });
    const gains = crash(length)
      .slice(50)
      .map((row) => row.map(Math.expm1));
    expectClose(column('equalWeights.return'), gains.map(mean), 1e-9);
    expectClose(
      column('books.short.return'),
      gains.map(([gain]) => -0.5 * gain),
      1e-9,
    );
  });

  it('is charged to the weight held into it, whatever a later fit would hold', async () => {
    const still = crash(30).map((row, t) => (t === 150 ? [row[0], 0, 0] : row));
    const { column } = await run(still, halted(30), { refitEvery: 20 });
    const { model } = await fitLocally({ name: 'auto' }, panelOf(fromRows(returns.slice(20, 120))), 'zero');
    const [weight] = leastVariance(toRows(model.forecast().covariance));
    expectClose([column('auto.minVariance.return')[50]], [-0.7 * weight], 1e-6);
  });

  it('counts once in holdings of several days', async () => {
    const { result } = await run(crash(13), halted(13), { horizon: 5, cumulative: true });
    const held = range(20).map((k) => new Oracle(crash(13).slice(100 + 5 * k, 105 + 5 * k)).sum('column'));
    const wealth = held.reduce((total, logs) => total * mean(logs.map(Math.exp)), 1);
    expectClose([result.equalWeights.cumulativeReturn], [wealth - 1], 1e-9);
  });

  it('is named where a model needs complete rows', async () => {
    const { result } = await run(crash(9), halted(9), { models: [{ name: 'auto' }, { name: 'sample' }] });
    const [rows, halts] = result.warnings;
    expect(rows.message).toContain('for the sake of "sample"');
    expect(halts).toMatchObject({ code: 'halts-left-out', message: expect.stringContaining('"A1" −70.0%') });
  });
});

describe('assets that list and stop', () => {
  // The second has its first return on row 111, and the third its last on row 169.
  const alive = (t: number, j: number) => j === 0 || (j === 1 ? t >= 110 : t < 170);

  it('are held from their twentieth return, and closed at their last price', async () => {
    const books = [{ label: 'late', weights: { A2: 1 } }];
    const { result, column } = await run(returns, alive, { refitEvery: 40, books, portfolio: { maxWeight: 0.4 } });
    const days = range(100).map((k) => WINDOW + k);
    expect(column('assetsScored')).toEqual(days.map((t) => 1 + Number(t >= 131) + Number(t < 170)));
    const earned = days.map((t) => {
      const held = [0, ...(t >= 131 ? [1] : []), ...(t <= 170 ? [2] : [])];
      return mean(held.map((j) => (alive(t, j) ? Math.expm1(returns[t][j]) : 0)));
    });
    expectClose(column('equalWeights.return'), earned, 1e-9);
    expect(result.models[0].books[0].valueAtRisk.observations).toBe(69);
    expectClose([result.models[0].books[0].mean], [mean(returns.slice(131).map((row) => Math.expm1(row[1])))], 1e-9);
    expect(codes(result)).toContain('partial-books');
    // Two assets cannot both stay under 40%.
    expect(result.models[0].warnings.at(-1)).toMatchObject({
      code: 'bounds-missed',
      message: expect.stringContaining(' 60 '),
    });
  });

  it('leave days without a score, if none has the history asked for', async () => {
    const { result, column } = await run(returns, alive, {
      minHistory: 110,
      models: [{ name: 'auto' }, { name: 'auto' }],
    });
    expect(column('auto.logScore').findIndex(Number.isFinite)).toBe(10);
    expectClose([result.models[0].logScore], [mean(column('auto.logScore').slice(10))]);
    expect(result.dieboldMariano.pairs[0].pValue).toBe(1);
    expect(codes(result)).toContain('days-not-scored');
    await expect(run(returns, alive, { minHistory: 500 })).rejects.toMatchObject({ code: 'too-few-rows' });
  });
});

describe('returns that cover other periods', () => {
  it('are scored against the covariance of the periods that they share', async () => {
    const rows = returns.slice(0, 104).map((row, t) => row.map((value, j) => (t >= 100 + j && t < 102 ? NaN : value)));
    const panel = { ...panelOf(fromRows(rows)), spans: new Uint16Array(3 * 104).fill(1) };
    panel.spans.set([3, 2, 1], 3 * 102);
    const backtest = await backtestLocally({ models: [{ name: 'auto' }], window: 100, mean: 'zero' }, panel);
    const { model } = await fitLocally({ name: 'auto' }, panelOf(fromRows(returns.slice(0, 100))), 'zero');
    for (const t of [100, 101]) model.update(rowView(panel.values, t));
    const covariance = new Oracle(
      toRows(model.forecast().covariance).map((row, i) => row.map((value, j) => value * Math.min(3 - i, 3 - j))),
    );
    const form = inner(rows[102], inverse(covariance).mmul(Oracle.columnVector(rows[102])).to1DArray());
    const expected = -0.5 * (3 * Math.log(2 * Math.PI) + Math.log(determinant(covariance)) + form);
    expect([...seriesNamed(backtest, 'assetsScored')]).toEqual([2, 1, 3, 3]);
    expectClose([seriesNamed(backtest, 'auto.gaussianLogScore')[2]], [expected]);
  });

  it('get the same from factors as from their matrix, and never less than their own variance', () => {
    const factors = new FactorCovariance({
      loadings: randomMatrix(8, 2, Random.fromSeed(1)),
      specific: new Float64Array(8).fill(0.3),
    });
    const both = (periods: (number[] | undefined)[]) =>
      [factors, new DenseCovariance(factors.dense())].map((sigma) =>
        overPeriods(new Forecast(3, new Float64Array(8).fill(3), sigma), [10, 13], periods),
      );
    const [early, long] = [[10], [8, 9, 10, 11, 12]];
    const [held, matrix] = both([undefined, early, long, undefined, early, long, [11, 12], undefined]);
    expect(held.sigma.factors).toBeDefined();
    expectClose(held.covariance, matrix.covariance);
    expectClose(held.mean, [3, 1, 5, 3, 1, 5, 2, 3]);
    const [rough, exact] = both(range(8).map((j) => range(j + 1).map((back) => 12 - back)));
    expectClose(diagonal(rough.covariance), diagonal(exact.covariance));
  });
});

it.each([
  [254, 1482],
  [2520, 3000],
])('admits the default backtest of %i rows of %i assets within the default limits', (rows, assets) => {
  const request = backtestJob.request.parse({
    type: 'backtest',
    data: { datasetId: 'x' },
    portfolio: { longOnly: true },
  });
  const { seconds, bytes } = backtestJob.plan(request, { rows, assets });
  expect(seconds).toBeLessThan(3600);
  expect(bytes).toBeLessThan(2 ** 31);
});
