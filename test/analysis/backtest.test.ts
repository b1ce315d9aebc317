import { inverse, Matrix as Oracle, determinant } from 'ml-matrix';
import { describe, expect, it, vi } from 'vitest';
import { backtestLocally, seriesNamed } from '../../harness/backtest.js';
import { fitLocally } from '../../harness/fit.js';
import { inlineData, panelOf, simulateDcc } from '../../harness/simulate.js';
import { followReference, type Reference } from '../../src/analysis/backtest/reference.js';
import { estimators } from '../../src/estimators/registry.js';
import { findEstimator, restoreModel } from '../../src/estimators/catalogue.js';
import { backtestSettingsSchema } from '../../src/jobs/backtest.js';
import { buildMatrix, rowView, sliceRows, toRows } from '../../src/numerics/matrix.js';
import { mean, range, sum } from '../../src/numerics/vector.js';
import { runJobForOutput, runJobInPlace } from '../support/jobs.js';
import { expectClose } from '../support/matrices.js';

const panel = simulateDcc({ rows: 160, assets: 3, seed: 3 });
const rows = toRows(panel.values);
const data = inlineData(panel);
const job = (fields: object) => runJobInPlace({ type: 'backtest', data, window: 100, refitEvery: 25, ...fields });
const codes = ({ warnings }: { warnings: { code: string }[] }) => warnings.map(({ code }) => code);
const meanSquare = (block: number[][]) => new Oracle(block).transpose().mmul(new Oracle(block)).div(block.length);

/** The whole backtest of the zero-mean sample covariance, written out plainly with ml-matrix. */
function plainBacktest({ expanding = false, horizon = 1, cumulative = false }) {
  return range(61 - horizon).map((k) => {
    const refit = 100 + 25 * Math.floor(k / 25);
    const covariance = meanSquare(rows.slice(expanding ? 0 : refit - 100, refit)).mul(cumulative ? horizon : 1);
    const span = rows.slice(100 + k + (cumulative ? 0 : horizon - 1), 100 + k + horizon);
    const outcome = Oracle.columnVector(new Oracle(span).sum('column'));
    const precision = inverse(covariance);
    const form = outcome.transpose().mmul(precision).mmul(outcome).get(0, 0);
    const weights = precision.sum('row').map((total) => total / precision.sum());
    return {
      logScore: -0.5 * (3 * Math.log(2 * Math.PI) + Math.log(determinant(covariance)) + form),
      weights,
      gain: sum(weights.map((weight, j) => weight * (span.reduce((wealth, row) => wealth * (1 + row[j]), 1) - 1))),
    };
  });
}

describe('a backtest', () => {
  it.each([{}, { expanding: true }, { horizon: 4 }, { horizon: 4, cumulative: true }])(
    'equals a plain version with %j',
    async (options: { horizon?: number; cumulative?: boolean; expanding?: boolean }) => {
      const days = plainBacktest(options);
      const result = await job({ models: [{ name: 'sample' }], mean: 'zero', ...options });
      const { logScore, gaussianLogScore, minVariance, valueAtRisk } = result.models[0];
      const earned = days.map((day) => day.gain);
      const volatility = Math.sqrt(sum(earned.map((value) => (value - mean(earned)) ** 2)) / (days.length - 1));
      const trades = days
        .slice(1)
        .map(({ weights }, k) => sum(weights.map((w, j) => Math.abs(w - days[k].weights[j]))));
      const held = days.filter((_, k) => !options.cumulative || k % 4 === 0);
      expect(result).toMatchObject({ forecasts: days.length, refits: 3, firstDate: panel.dates![160 - days.length] });
      expect(valueAtRisk.observations).toBe(Math.ceil(days.length / (options.horizon ?? 1)));
      expectClose([logScore, gaussianLogScore], new Array(2).fill(mean(days.map((day) => day.logScore))));
      expectClose(Object.values(minVariance).slice(0, 5), [
        mean(earned),
        volatility,
        mean(earned) / volatility,
        mean(trades),
        held.reduce((wealth, { gain }) => wealth * (1 + gain), 1) - 1,
      ]);
    },
  );

  it('is a fit followed by updates, scored by the model’s own distribution', async () => {
    const request = { name: 'dcc', distribution: 'student' };
    const backtest = await backtestLocally({ models: [request], window: 100, refitEvery: 40 }, panel);
    const { model } = await fitLocally(request, panelOf(sliceRows(panel.values, 40, 140)));
    const expected = range(20).map((k) => {
      const score = model.predictive().logDensity(rowView(panel.values, 140 + k));
      model.update(rowView(panel.values, 140 + k));
      return score;
    });
    expect([...seriesNamed(backtest, 'dcc.logScore').slice(40)]).toEqual(expected);
    expect(backtest.result.models[0].logScore).not.toBe(backtest.result.models[0].gaussianLogScore);
  });

  it('does not depend on how refits are grouped into tasks', async () => {
    const run = () => job({ models: [{ name: 'ewma' }], refitEvery: 7, portfolio: { targetReturn: 1e-3 } });
    const grouped = await run();
    const cost = vi.spyOn(findEstimator('ewma'), 'cost').mockReturnValue({ seconds: 1, bytes: 1 });
    expect(await run().finally(() => cost.mockRestore())).toEqual(grouped);
  });

  it('annualises only on request, and compounds log returns as such', async () => {
    const [plain, yearly] = [await job({}), await job({ periodsPerYear: 12 })];
    const figures = ({ mean: average, volatility, informationRatio }: Record<string, number>) => [
      average,
      volatility,
      informationRatio,
    ];
    expectClose(
      figures(yearly.equalWeights),
      figures(plain.equalWeights).map((value, k) => value * (k ? Math.sqrt(12) : 12)),
    );
    expectClose([plain.equalWeights.mean], [mean(rows.slice(100).flat())]);
    const wealth = rows.slice(100).reduce((total, row) => total * mean(row.map(Math.exp)), 1);
    const logs = await job({ data: { ...data, returns: 'log' } });
    expectClose([logs.equalWeights.cumulativeReturn], [wealth - 1]);
  });

  it('ties the same model twice, and refuses a single forecast or a repeated label', async () => {
    const result = await job({ models: [{ name: 'ewma' }, { name: 'ewma' }] });
    expect(result.dieboldMariano.pairs).toMatchObject([{ first: 'ewma', second: 'ewma-2', statistic: 0, pValue: 1 }]);
    expect(result.confidenceSet.included).toEqual(['ewma', 'ewma-2']);
    await expect(job({ window: 159 })).rejects.toMatchObject({ code: 'too-few-rows' });
    const twice = ['ewma', 'sample'].map((name) => ({ name, label: 'x' }));
    await expect(job({ models: twice })).rejects.toThrow(/"x" is given twice/);
  });

  it('reports a model that refuses or crashes, and scores the others', async () => {
    const update = vi.spyOn(findEstimator('ewma'), 'update').mockImplementation(() => {
      throw new RangeError('out of bounds');
    });
    const models = ['dcc', 'ewma', 'sample'].map((name) => ({ name }));
    const result = await job({ models, window: 30 }).finally(() => update.mockRestore());
    expect(result.models[0].error).toMatchObject({ code: 'too-few-rows', status: 422 });
    expect(result.models[1].error.detail).toMatch(/2015-02-13.*out of bounds/);
    expect(result.models[2]).toEqual((await job({ models: [models[2]], window: 30 })).models[0]);
    expect(result.confidenceSet.included).toEqual(['sample']);
    expect(codes(result)).toContain('models-failed');
    await expect(job({ models: [models[0]], window: 30 })).rejects.toMatchObject({ code: 'too-few-rows' });
  });

  it('drops a constant asset on the evidence of the first window', async () => {
    const late = { ...data, constantAssets: 'drop', values: rows.map((row, t) => row.with(1, t < 120 ? 0 : row[1])) };
    expect((await job({ data: late })).assets).toEqual(['A1', 'A3']);
  });

  it('keeps an asset that ends, unless told to pick survivors', async () => {
    const ending = { ...data, values: rows.map((row, t) => (t < 120 ? row : [row[0], null, row[2]])) };
    expect(await job({ data: ending, models: [{ name: 'sample' }] })).toMatchObject({
      assets: panel.assets,
      forecasts: 20,
    });
    expect(codes(await job({ data: { ...ending, gaps: 'drop-assets' } }))).toContain('survivorship');
  });

  it('ties a random model with itself', async () => {
    const model = { name: 'bmdc', particles: 100 };
    const { dieboldMariano } = await job({ models: [model, model], window: 150 });
    expect(dieboldMariano.pairs).toMatchObject([{ meanDifference: 0, pValue: 1 }]);
  });

  it('warns of variants tuned on the test rows, and of a target that it could not meet', async () => {
    const models = [20, 60].map((halfLife) => ({ name: 'ewma', halfLife }));
    const result = await job({ models, portfolio: { longOnly: true, targetReturn: 1 } });
    expect(codes(result)).toEqual(['tuned-on-test-data', 'few-forecasts', 'few-breaches']);
    expect(codes(result.models[0])).toContain('target-missed');
    expect(result.models[0].targetReturn).toEqual(result.models[0].minVariance);
  });

  it('measures losses against the block centred on each row', async () => {
    const losses = { against: 'proxy', blockSize: 21 } as const;
    const backtest = await backtestLocally({ models: [{ name: 'sample' }], window: 100, mean: 'zero', losses }, panel);
    const estimate = meanSquare(rows.slice(0, 100));
    const expected = range(60).map((k) => Oracle.sub(estimate, meanSquare(rows.slice(90 + k, 111 + k))).norm());
    expectClose(seriesNamed(backtest, 'sample.losses.frobenius'), expected);
    await expect(job({ losses: { against: 'truth' } })).rejects.toMatchObject({ code: 'unknown-truth' });
    await expect(job({ losses: { against: 'truth', covariance: [[1]] } })).rejects.toThrow(/3 × 3/);
  });

  it('takes every model’s options with a label beside them', async () => {
    const models = estimators.map(({ name }) => ({ name, label: `my ${name}` }));
    expect(backtestSettingsSchema.parse({ models, window: 10 }).models).toMatchObject(models);
  });
});

describe('on simulated data', () => {
  async function simulate(fields: object) {
    const data = inlineData(simulateDcc({ rows: 1500, assets: 3, degreesOfFreedom: 6 }));
    const { model } = await runJobForOutput({ type: 'fit', data, model: { name: 'dcc', distribution: 'student' } });
    return (await runJobForOutput({ type: 'simulate', modelId: 'model', ...fields }, { model: model!.live })).dataset!;
  }

  it('the true kind of model is nearest the truth, and its 99% value at risk is breached 1% of the time', async () => {
    const dataset = await simulate({ rows: 12_000 });
    const models = [{ name: 'dcc', distribution: 'student' }, { name: 'ewma' }, { name: 'sample' }];
    const data = { datasetId: 'dataset', assets: ['A3', 'A1'] };
    const request = { type: 'backtest', data, models, window: 2000, refitEvery: 5000, expanding: true };
    const result = await runJobInPlace(request, { dataset });
    const [right, smooth, constant] = result.models;
    // Three binomial standard errors of 10,000 days.
    expect(Math.abs(right.valueAtRisk.rate - 0.01)).toBeLessThan(0.003);
    expect(right.valueAtRisk.christoffersen.pValue).toBeGreaterThan(0.01);
    expect(constant.valueAtRisk.christoffersen.pValue).toBeLessThan(0.01);
    expect(right.losses.entropy).toBeLessThan(0.2 * Math.min(smooth.losses.entropy, constant.losses.entropy));
    expect(result.confidenceSet.included).toEqual(['dcc']);
  });

  it('the truth starts afresh with each path', async () => {
    const { generator, table } = await simulate({ rows: 10, paths: 3 });
    const reference: Reference = { kind: 'generator', generator: generator!, values: table.values, columns: [0, 1, 2] };
    const truthAt = followReference(reference, table.values, { horizon: 1, cumulative: false, mean: 'zero' });
    const start = restoreModel(generator!.snapshot).forecast().covariance;
    expect(truthAt(9)).not.toEqual(start);
    expect([truthAt(10), truthAt(20)]).toEqual([start, start]);
    expect(rowView(table.values, 10)).not.toEqual(rowView(table.values, 20));
  });
});

describe('a rank job', () => {
  it('ranks the labels that all backtests share, and a failed model last', async () => {
    const run = async (seed: number, window: number, names: string[]) => {
      const { values } = simulateDcc({ rows: 200, assets: 2, seed });
      const request = {
        type: 'backtest',
        data: inlineData(panelOf(buildMatrix(200, 2, (t, j) => values.data[2 * t + j] * 1.03 ** t))),
        window,
      };
      return (await runJobForOutput({ ...request, models: names.map((name) => ({ name })) })).result;
    };
    const results = [await run(1, 60, ['sample', 'ewma', 'ccc']), await run(2, 30, ['ccc', 'oas', 'ewma', 'sample'])];
    const ranking = await runJobInPlace({ type: 'rank', jobIds: ['a', 'b'] }, { results });
    expect(ranking.models.map(({ label, ranks }: { label: string; ranks: number[] }) => [label, ranks[1]])).toEqual([
      ['sample', 2],
      ['ewma', 1],
      ['ccc', 3],
    ]);
    expect(codes(ranking)).toEqual(['models-left-out', 'models-failed', 'shared-data', 'few-backtests']);
    await expect(runJobInPlace({ type: 'rank', jobIds: ['a', 'b'] }, { results: [results[0], {}] })).rejects.toThrow(
      /"b"/,
    );
  });
});
