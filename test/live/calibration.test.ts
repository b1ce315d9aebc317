import { describe, expect, it } from 'vitest';
import { simulateDcc, weekdays } from '../../harness/simulate.js';
import { riskSummary } from '../../src/cli/model/risk-report.js';
import { fit, type FittedModel } from '../../src/index.js';
import { Matrix, solve } from 'ml-matrix';
import { toRows } from '../../src/numerics/matrix.js';
import { codes, market, reloaded, withValue } from './support.js';

const WARNING = 'risk-not-holding';
const score = (model: FittedModel) => model.status.calibration!;
const warningOf = ({ warnings = [] }: { warnings?: { code: string; message: string; assets?: string[] }[] }) =>
  warnings.find(({ code }) => code === WARNING);

/** Returns of a constant covariance, and a model that has the first 600. */
async function steady(degreesOfFreedom?: number) {
  const { assets, values } = simulateDcc({ rows: 1900, assets: 4, alpha: 0, beta: 0, a: 0, b: 0, degreesOfFreedom });
  const [rows, dates] = [toRows(values), weekdays(1900)];
  const part = (from: number, to: number, change = (row: number[]) => row) => ({
    kind: 'returns' as const,
    dates: dates.slice(from, to),
    values: rows.slice(from, to).map(change),
  });
  return { assets, dates, part, model: await fit({ assets, ...part(0, 600) }, { model: { name: 'sample' } }) };
}
const larger = (row: number[]) => row.map((value) => 1.5 * value);

describe('the score', () => {
  it.each([
    ['auto', 4],
    ['dcc', 3],
    ['dynamic-factor', 12],
    ['ledoit-wolf', 4],
  ])('of %s is that of the forecasts that it gave', async (name, width) => {
    const { returns, part, fitTo } = market(230, width);
    const model = await fitTo(200, name);
    expect(model.status.calibration).toBeUndefined();
    // The reference: z² from the public forecast, with ml-matrix.
    const squares = returns.slice(200).map((row, t) => {
      const { mean, covariance } = model.forecast();
      const sigma = new Matrix(covariance);
      const errors = Matrix.columnVector(row.map((value, j) => value - mean[j]));
      const square = (w: Matrix) => w.dot(errors) ** 2 / w.dot(sigma.mmul(w));
      model.observe(part(200 + t, 201 + t));
      const ones = Matrix.ones(width, 1);
      const single = row.reduce((total, _, j) => total + errors.get(j, 0) ** 2 / covariance[j][j], 0) / width;
      return [single, square(ones), square(solve(sigma, ones))];
    });
    const biasOf = (k: number, weight: (t: number) => number) =>
      Math.sqrt(
        squares.reduce((total, own, t) => total + weight(t) * own[k], 0) /
          squares.reduce((total, _, t) => total + weight(t), 0),
      );
    expect(score(model)).toEqual({
      rows: 30,
      holding: true,
      books: ['single-assets', 'equal-weights', 'min-variance'].map((book, k) => ({
        book,
        rows: 30,
        bias: expect.closeTo(
          biasOf(k, () => 1),
          8,
        ),
        recentBias: expect.closeTo(
          biasOf(k, (t) => 2 ** (t / 60)),
          8,
        ),
        holding: true,
      })),
    });
  });

  it('leaves out missing returns, and those that span a hole', async () => {
    const { prices, part, fitTo } = market(210, 2);
    const model = await fitTo(200);
    model.observe({ ...part(200, 210, withValue(prices, 203, 0, null)), missing: 'allow' });
    expect(score(model).books.map(({ rows }) => rows)).toEqual([10, 8, 8]);
  });

  it('keeps a series of differences out of its portfolios', async () => {
    const { assets, part } = market(220, 3);
    const model = await fit({ assets, ...part(0, 200), differences: ['A3'] }, { model: { name: 'sample' } });
    const shares = await fit(
      { assets, ...part(0, 200) },
      { model: { name: 'sample' }, select: { assets: ['A1', 'A2'] } },
    );
    for (const some of [model, shares]) some.observe({ assets, ...part(200, 220), extraAssets: 'ignore' });
    for (const k of [1, 2]) expect(score(model).books[k].bias).toBeCloseTo(score(shares).books[k].bias, 10);
  });

  it.each(['auto', 'ewma'])('of %s is the same in a batch, after a replay and after a revision', async (name) => {
    const { prices, dates, part, fitTo } = market(260);
    const [daily, batched] = [await fitTo(200, name), await fitTo(200, name)];
    const scores = dates.slice(200).map((_, t) => (daily.observe(part(200 + t, 201 + t)), score(daily)));
    const ask = (past: object) => reloaded(daily).risk({ weights: { A1: 1 }, ...past }).calibration;
    expect([ask({ version: 1 }), ask({ asOf: dates[100] })]).toEqual([undefined, undefined]);
    expect([ask({ version: 31 }), ask({ asOf: dates[229] })]).toEqual([scores[29], scores[29]]);
    batched.observe(part(200, 260, withValue(prices, 200, 1, 3 * prices[200][1])));
    expect(score(batched).books[0].bias).toBeGreaterThan(1.2 * score(daily).books[0].bias);
    batched.observe({ ...part(200, 201), revise: true });
    expect(score(batched)).toEqual(score(daily));
  });

  it.each([150, 210])('forgets a wrong row %i that a refit had used', async (t) => {
    const { prices, part, fitTo } = market(240);
    const wrong = withValue(prices, t, 0, 3 * prices[t][0]);
    const [model, clean] = [await fitTo(200, 'auto', wrong), await fitTo(200)];
    for (const [some, table] of [
      [model, wrong],
      [clean, prices],
    ] as const) {
      some.observe(part(200, 230, table));
      await some.refit({ window: 120 });
      some.observe(part(230, 240));
    }
    expect(score(model)).not.toEqual(score(clean));
    model.observe({ ...part(t, t + 1), revise: true });
    expect(score(model)).toEqual(score(clean));
  });

  it('goes on through refits and changes of assets', async () => {
    const { assets, part, fitTo } = market(260);
    const model = await fitTo(200);
    model.observe(part(200, 230));
    await model.refit();
    model.observe(part(230, 240));
    const before = score(model);
    expect(before.rows).toBe(40);
    await model.refit({ data: { assets, ...part(20, 235) } });
    expect([score(model), score(reloaded(model))]).toEqual([before, before]);
    model.changeUniverse({ retire: ['A1'], add: ['NEW'] });
    model.observe({ ...part(240, 260), assets: ['NEW', 'A2', 'A3', 'A4'], missing: 'allow' });
    expect(score(model).books.map(({ rows }) => rows)).toEqual([60, 60, 60]);
  });
});

describe('the warning', () => {
  it.each([undefined, 4])(
    'stays away for five years of a right model, with tails of %s, and a wild row',
    async (nu) => {
      const { part, model } = await steady(nu);
      const found = codes(model.observe(part(600, 601, (row) => row.map(() => -0.3))));
      for (let t = 601; t < 1880; t += 15) found.push(...codes(model.observe(part(t, t + 15))));
      expect(found).not.toContain(WARNING);
    },
  );

  it('comes for a model a third too low, is in every answer, and ends once the forecasts hold', async () => {
    const { part, model } = await steady();
    const update = model.observe(part(600, 700, larger));
    const weights = { A1: 1, A2: 1 };
    for (const answer of [update, model.forecast(), model.risk({ weights }), model.portfolio()])
      expect(warningOf(answer)?.message).toMatch(/1\.[3-7]\d for equal weights.*refit the model/);
    expect(score(model).holding).toBe(false);
    const report = riskSummary(await model.riskOfFile(Buffer.from('asset,amount\nA1,100\nA2,100\n')));
    expect(report).toMatch(/equal-weights +100 +1\.[3-7]\d +1\.[3-7]\d +RAISED/);
    expect(warningOf(model.risk({ weights, version: 1 }))).toBeUndefined();
    await model.refit({ window: 100 });
    expect(warningOf(model.forecast())?.message).toMatch(/refitted since/);
    expect(codes(model.observe(part(700, 900, larger)))).not.toContain(WARNING);
  });

  it('sees a change of correlations that leaves each asset’s risk as it was', async () => {
    const { part, model } = await steady();
    const { volatility } = model.forecast();
    model.observe(part(600, 700, (row) => volatility.map((own) => (own * row[0]) / volatility[0])));
    expect(score(model).books.map(({ holding }) => holding)).toEqual([true, false, expect.any(Boolean)]);
  });

  it('follows an asset through the retirement of another', async () => {
    const { returns, assets } = market(230);
    const model = await fit({ kind: 'returns', assets, values: returns.slice(0, 200) });
    model.observe({ values: returns.slice(200, 207).map((row, t) => row.with(2, 0.1 * (-1.7) ** t)) });
    model.changeUniverse({ retire: ['A1'] });
    expect(warningOf(model.forecast())?.assets).toEqual(['A3']);
  });

  it('names one asset among many, to those who hold it, also under a new name', async () => {
    const { returns, assets } = market(215, 40);
    const calm = returns.map((row, t) => (t < 200 ? row.with(7, row[7] / 1000) : row));
    const model = await fit({ kind: 'returns', assets, values: calm.slice(0, 200) }, { model: { name: 'sample' } });
    model.observe({ values: calm.slice(200) });
    model.changeUniverse({ rename: { A8: 'PEG' } });
    expect(warningOf(model.risk({ weights: { PEG: 1 } }))?.assets).toEqual(['PEG']);
    expect(warningOf(model.risk({ weights: { A1: 1 } }))).toBeUndefined();
  });
});
