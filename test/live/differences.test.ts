// Yields beside prices. The reference is a model that was given the returns worked out here, or a fit to the right rows.
import { describe, expect, it } from 'vitest';
import { fit, FittedModel } from '../../src/index.js';
import { expectClose } from '../support/matrices.js';
import { codes, faultOf, lastPricesOf, market, refusal, reloaded, stateOf, withValue } from './support.js';

const { dates, prices, returns } = market(120, 4);
const assets = ['A', 'B', 'Y', 'Z'];
/** Two yields in basis points times `unit`. The first wanders about zero, and is exactly that on rows 20 and 83. */
function tableIn(unit: number) {
  const sums = [0, 0];
  const points = returns.map((row) => sums.map((_, k) => (sums[k] += Math.round(400 * row[2 + k]))));
  const first = (t: number) => (t === 20 ? 0 : points[t][0] - points[83][0]);
  return prices.map(([a, b], t) => [a, b, unit * first(t), unit * (300 + points[t][1])]);
}
const table = tableIn(0.01);
const part = (from: number, to: number, rows = table) => ({
  kind: 'prices' as const,
  dates: dates.slice(from, to),
  values: rows.slice(from, to),
});
const dataTo = (to: number, rows = table) => ({ assets, differences: ['Y', 'Z'], ...part(0, to, rows) });
const start = (name = 'auto', rows = table, select = {}) => fit(dataTo(80, rows), { model: { name }, select });
const covariance = (model: FittedModel) => model.forecast().covariance.flat();
const trueReturns = (from: number, to: number) => ({
  dates: dates.slice(from, to),
  values: table.slice(from, to).map((row, k) => {
    const before = table[from + k - 1];
    return row.map((value, j) => (j < 2 ? Math.log(value / before[j]) : value - before[j]));
  }),
});

describe.each(['auto', 'ewma'])('%s on prices and yields', (name) => {
  it('takes levels at and below zero, knows them again as levels or as returns, and gives past ones', async () => {
    expect([Math.min(...table.slice(80, 100).map((row) => row[2])) < 0, table[83][2]]).toEqual([true, 0]);
    const [model, truth] = [await start(name), await start(name)];
    expect(codes(model.observe(part(0, 100)))).toEqual([]);
    truth.observe(trueReturns(80, 100));
    expectClose(covariance(model), covariance(truth), 1e-12);
    expect(model.observe(trueReturns(1, 100))).toMatchObject({ repeated: 99, version: 2 });
    for (const more of [{}, { revise: true }, { adjusted: true }])
      expect(truth.observe({ ...part(0, 100), ...more })).toMatchObject({ repeated: 100, version: 2 });
    for (const t of [20, 90]) expectClose(lastPricesOf(truth, { asOf: dates[t] }), table[t], 1e-12);
  });

  it.each([1e-11, 1])(
    'finds one tick in a yield of unit %d, while a vendor rescales a price and shifts a level',
    async (unit) => {
      const rows = tableIn(unit);
      const [model, clean] = [await start(name, rows), await start(name, rows)];
      model.observe(part(80, 90, withValue(rows, 85, 2, rows[85][2] + unit)));
      const vendor = rows.map(([a, b, y, z]) => [a / 4, b, y, z - 400 * unit]);
      const file = { ...part(0, 92, vendor), adjusted: true };
      expect(faultOf(() => model.observe(file))).toMatchObject(refusal('contradicting-row', /"Y"/));
      const { restated, corrections } = model.observe({ ...file, revise: true });
      expect(corrections).toMatchObject([{ asset: 'Y', date: dates[85], now: rows[85][2] }]);
      expect(restated).toMatchObject([
        { asset: 'A', factor: 0.25 },
        { asset: 'Z', factor: 1 },
      ]);
      expect(restated![1].shift! / unit).toBeCloseTo(-400, 9);
      clean.observe(part(80, 92, rows));
      model.forecast().volatility.forEach((own, j) => expect(own / clean.forecast().volatility[j]).toBeCloseTo(1, 9));
      expect(model.observe(file).repeated).toBe(92);
    },
  );

  it('is refitted, on its rows or on data, as a fit to them is', async () => {
    const model = await start(name);
    model.observe(part(80, 100));
    await model.refit();
    expect(covariance(model)).toEqual(covariance(await fit(dataTo(100), { model: { name } })));
    await model.refit({
      data: dataTo(
        90,
        table.map((row) => row.with(3, row[3] - 4)),
      ),
    });
    const clean = await fit(dataTo(90), { model: { name } });
    clean.observe(part(90, 105));
    model.observe(part(100, 105));
    expectClose(covariance(model), covariance(clean), 1e-6);
    await expect(model.refit({ data: { ...dataTo(90), differences: ['Y'] } })).rejects.toMatchObject(
      refusal('invalid-request', /"Z"/),
    );
  });
});

describe('a row of prices and yields', () => {
  it('is screened by the kind of each series', async () => {
    const rows = tableIn(1);
    const model = await start('ewma', rows);
    const send = (j: number, value: number, more = {}) =>
      model.observe({ ...part(80, 81, withValue(rows, 80, j, value)), dryRun: true, ...more });
    expect(faultOf(() => send(0, -1))).toMatchObject(refusal('impossible-value', /"A"/));
    expect(faultOf(() => send(2, 1e100))).toMatchObject(refusal('impossible-value', /"Y"/));
    expect(codes(send(3, rows[79][3] / 2))).toEqual(['spike']);
    expect(faultOf(() => send(2, -40, { kind: undefined }))).toMatchObject(refusal('looks-like-prices'));
    expect(faultOf(() => model.observe({ actions: [{ date: dates[80], asset: 'Y', split: 2 }] }))).toMatchObject(
      refusal('invalid-request'),
    );
    const split = { actions: [{ date: dates[80], asset: 'A', split: 2 }] };
    expectClose(send(0, rows[80][0] / 2, split).forecast.volatility, send(0, rows[80][0]).forecast.volatility, 1e-12);
  });

  it('in percent has only its yields divided', async () => {
    const model = await start('ewma', tableIn(1e-4));
    model.observe({ ...part(80, 82), unit: 'percent' });
    expectClose(stateOf(model).lastPrices, tableIn(1e-4)[81], 1e-15);
  });

  it('is revised among the fitted ones as a fit would have had it', async () => {
    const model = await start('auto', withValue(table, 60, 2, -3));
    model.observe({ ...part(60, 61), revise: true });
    expect(covariance(model)).toEqual(covariance(await start()));
  });
});

describe('a series keeps its kind', () => {
  it('through a rename, a retirement and a return, and does not hand it on with its name', async () => {
    const [model, same] = [await start(), await start()];
    model.changeUniverse({ rename: { Y: 'NEW' }, retire: ['Z'] });
    expect(model.status.differences).toEqual(['NEW']);
    model.changeUniverse({ add: ['Z'] });
    expect(covariance(model)).toEqual(covariance(same));
    model.changeUniverse({ retire: ['Z'] });
    model.changeUniverse({ rename: { A: 'Z' } });
    expect(reloaded(model).status.differences).toEqual(['NEW']);
    expect(faultOf(() => model.changeUniverse({ differences: ['B'] }))).toMatchObject(refusal('invalid-request'));
  });

  it.each([{ differences: ['Z'] }, { like: { Z: 'Y' } }])('when it joins by %j, whatever the unit', async (change) => {
    const volatilities = async (unit: number) => {
      const rows = tableIn(unit);
      const model = await start('auto', rows, { assets: ['A', 'B', 'Y'] });
      model.changeUniverse(change);
      model.observe({ ...part(79, 90, rows), missing: 'allow' });
      expect([model.status.differences, stateOf(model, 'replayed')]).toEqual([['Y', 'Z'], stateOf(model)]);
      return model.forecast().volatility.map((own, j) => (j < 2 ? own : own / unit));
    };
    expectClose(await volatilities(1e-4), await volatilities(0.01), 1e-6);
  });

  it('and a newcomer whose kind is not known, or has no like, is not guessed at in silence', async () => {
    const model = await start('auto', table, { assets: ['A', 'Y'] });
    expect(codes(model.observe({ ...part(80, 81), assets, extraAssets: 'add' }))).toEqual(['taken-for-price']);
    const stocks = await start('auto', table, { assets: ['A', 'B'] });
    expect(faultOf(() => stocks.changeUniverse({ differences: ['Y'] }))).toMatchObject(refusal('refit-needed', /data/));
    await stocks.refit({ data: dataTo(80) });
    expect(stocks.status.differences).toEqual(['Y', 'Z']);
  });
});
