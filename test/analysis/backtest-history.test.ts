// Books that change by date. The references are sums by hand, constant books, and a fitted model's own risk call.
import { describe, expect, it } from 'vitest';
import { inlineData, simulateDcc } from '../../harness/simulate.js';
import { trafficLight } from '../../src/analysis/comparison/coverage.js';
import { backtest, fit } from '../../src/index.js';
import { range, sum } from '../../src/numerics/vector.js';
import { expectClose } from '../support/matrices.js';

const WINDOW = 100;
const simulated = inlineData(simulateDcc({ rows: 161, assets: 4, seed: 5 }));
const [assets, dates] = [['AA', 'BB', 'GBPUSD', 'YIELD'], simulated.dates];
const values = dates.map((_, t) =>
  range(4).map((j) => 2 * Math.exp(sum(simulated.values.slice(0, t).map((row) => row[j])))),
);
const data = { kind: 'prices' as const, assets, dates, values };
const mixed = { ...data, differences: ['YIELD'] };
const gain = (t: number, j: number) => values[t][j] / values[t - 1][j] - 1;
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const column = ({ series }, name: string) => series.columns.find((own) => own.name === name).values;
/** Forecast k is made at the close of row WINDOW + k of the prices. */
const run = (books, options = {}, on: object = data) =>
  backtest(on as never, { models: [{ name: 'sample' }], window: WINDOW, books, series: true, ...options });

it('has Basel’s zones: for 250 days those of its 1996 table, and for others those of scipy’s binom.cdf', () => {
  const starts = (days: number, level: number) =>
    ['yellow', 'red'].map((zone) => range(days).findIndex((k) => trafficLight(k, days, level) === zone));
  expect(starts(250, 0.99)).toEqual([5, 10]);
  expect(starts(1000, 0.975)).toEqual([33, 45]);
  expect(starts(20_000, 0.95)).toEqual([1051, 1117]);
  expect(trafficLight(0, 3, 0.99)).toBe('green');
});

describe('a history', () => {
  const [first, second] = [{ AA: 1, BB: -2 }, { BB: 0.5 }];
  const history = [
    { date: dates[130], weights: second },
    { date: dates[110], weights: first },
    { date: dates[150], weights: {} },
  ];

  it('is judged from the row after each date, as the constant books that it is made of', async () => {
    const result = await run([
      { label: 'held', history },
      { label: 'first', weights: first },
      { label: 'second', weights: second },
    ]);
    for (const name of ['books.*.return', 'sample.books.*.valueAtRisk', 'sample.books.*.loss']) {
      const [held, a, b] = ['held', 'first', 'second'].map((label) => column(result, name.replace('*', label)));
      expect(held).toEqual(range(60).map((k) => (k < 10 || k >= 50 ? null : k < 30 ? a[k] : b[k])));
    }
    expect(result.books[0]).toEqual({ label: 'held', kind: 'weights', firstDate: dates[111], lastDate: dates[150] });
    expect(result.models[0].books[0].valueAtRisk.observations).toBe(40);
    expectClose([result.models[0].books[0].turnover], [3.5 / 39]);
    expect(codes(result)).toEqual(['few-forecasts', 'few-breaches']);
  });

  it('is not judged on a move that had begun by its date', async () => {
    const everyOther = (_: unknown, t: number) => t % 2 === 0;
    const sparse = { ...data, dates: dates.filter(everyOther), values: values.filter(everyOther) };
    const result = await run([{ label: 'x', history: [{ date: dates[111], weights: first }] }], { window: 50 }, sparse);
    expect(result.books[0].firstDate).toBe(dates[114]);
  });

  it.each(['sample', 'ewma'])('of holdings has the risk that %s states that day, and its full profit', async (name) => {
    const holdings = [
      { asset: 'AA', quantity: 1000, currency: 'GBP' },
      { asset: 'BB', amount: -3000, type: 'future' as const },
      { asset: 'YIELD', amount: -500 },
      { amount: 700, currency: 'GBP' },
    ];
    const book = { label: 'x', baseCurrency: 'USD', history: [{ date: dates[WINDOW], holdings }] };
    const result = await run([book], { models: [{ name }] }, mixed);
    const model = await fit(mixed, { model: { name }, select: { to: dates[WINDOW] } });
    const risk = model.risk({ holdings, baseCurrency: 'USD' });
    for (const figure of ['volatility', 'valueAtRisk', 'expectedShortfall'])
      expectClose([column(result, `${name}.books.x.${figure}`)[0]], [risk[figure]], 1e-9);
    const [price, , rate] = values[WINDOW];
    const profits = range(60).map((k) => {
      const t = WINDOW + 1 + k;
      const foreign = 1000 * price * ((1 + gain(t, 0)) * (1 + gain(t, 2)) - 1) + 700 * gain(t, 2);
      return rate * foreign - 3000 * gain(t, 1) - 500 * (values[t][3] - values[t - 1][3]);
    });
    expectClose(column(result, 'books.x.return'), profits, 1e-9);
    expectClose(
      column(result, `${name}.books.x.loss`).map((loss) => -loss),
      profits,
      1e-9,
    );
    expectClose([result.models[0].books[0].cumulativeReturn], [sum(profits)], 1e-9);
    expect(codes(result)).toContain('past-quantities');
  });

  it('of money in simple returns has the tests of the same weights', async () => {
    const books = [
      { label: 'money', history: [{ date: dates[0], positions: { AA: 1e6, BB: -2e6 } }] },
      { label: 'weights', weights: first },
    ];
    const result = await run(books, { valueAtRisk: { level: 0.9 } }, { ...data, returns: 'simple' });
    const [money, weights] = result.models[0].books;
    expect(money.valueAtRisk).toEqual(weights.valueAtRisk);
    expectClose(Object.values(money.expectedShortfall), Object.values(weights.expectedShortfall), 1e-8);
  });

  it('turns red when the book is in the one asset whose volatility has trebled, and not in another', async () => {
    const rows = simulated.values.map((row, t) => row.with(0, t < WINDOW ? row[0] : 3 * row[0]));
    const books = ['A1', 'A2'].map((label) => ({ label, history: [{ date: dates[0], positions: { [label]: 1e6 } }] }));
    const [wrong, right] = (await run(books, {}, { ...simulated, values: rows })).models[0].books;
    expect([wrong, right].map(({ valueAtRisk }) => valueAtRisk.trafficLight)).toEqual(['red', 'green']);
    expect([wrong, right].map(({ expectedShortfall }) => expectedShortfall.pValue < 0.01)).toEqual([true, false]);
  });

  it('counts the whole move over a halt, when the price is back', async () => {
    const halted = { ...data, values: values.map((row, t) => (t === 120 || t === 121 ? row.with(0, null) : row)) };
    const book = { label: 'x', history: [{ date: dates[0], positions: { AA: 100 } }] };
    const result = await run([book], { models: [{ name: 'auto' }] }, halted);
    const losses = column(result, 'auto.books.x.loss');
    expect(losses.slice(19, 21)).toEqual([null, null]);
    expectClose([losses[21]], [100 * (1 - values[122][0] / values[119][0])]);
  });

  it('is the same from a long file', async () => {
    const text = `Date;Ticker;Market value\n${dates[110]};AA;1.000,50\n${dates[110]};BB;(2.000,00)\n${dates[130]};BB;500,00\n${dates[140]};Cash;500,00\n`;
    const days = [
      { date: dates[110], positions: { AA: 1000.5, BB: -2000 } },
      { date: dates[130], positions: { BB: 500 } },
      { date: dates[140], positions: {} },
    ];
    const base64 = Buffer.from(text).toString('base64');
    const sources = [{ history: days }, { file: { text } }, { file: { base64 } }];
    const { models } = await run(sources.map((source, k) => ({ label: `${k}`, ...source })));
    const [json, ...files] = models[0].books.map(({ label: _, ...figures }) => figures);
    expect(files).toEqual([json, json]);
  });

  const on = (...rows: number[]) => rows.map((t) => ({ date: dates[t], weights: first }));

  it.each([
    [on(98, 99, 100, 159), ['dates-not-tested']],
    [on(110, 111, 112), ['book-carried']],
    [on(100, 130, 160), []],
  ])('warns of dates that are not tested, and of a last book that is carried on', async (days, expected) => {
    const result = await run([{ label: 'x', history: days }]);
    expect(codes(result).filter((code) => !code.startsWith('few-'))).toEqual(expected);
  });

  it.each([
    [{ history: on(110, 110) }, /has the date .* twice/],
    [{ history: on(160) }, /holds something at 0 of the forecasts/],
    [{ history: [...on(110), { date: dates[120], positions: first }] }, /weights on some dates and money on others/],
    [{ history: [{ date: dates[120], weights: { AB: 1 } }] }, /book "x", at 2015-06-22: .*"AB"/],
    [{ history: on(110), weights: first }, /one of weights, history and file/],
    [{ file: { text: 'Ticker,Value\nAA,100\n' } }, /book "x": The file has no dates/],
  ])('is refused by its fault', (book, message) => expect(run([{ label: 'x', ...book }])).rejects.toThrow(message));
});

describe('differences beside prices', () => {
  it('stay out of a backtest’s portfolios, which are those of the prices alone', async () => {
    const [all, prices] = [await run([], {}, mixed), await run([], { select: { assets: assets.slice(0, 3) } }, mixed)];
    expect(all).toMatchObject({ returns: 'log', differences: ['YIELD'] });
    expect(codes(all)).toContain('assets-left-out');
    for (const name of ['equalWeights.return', 'sample.minVariance.return'])
      expectClose(column(all, name), column(prices, name), 1e-9);
  });

  it('are what a backtest of them alone says that it has', async () => {
    const result = await run([], { select: { assets: ['YIELD'] } }, mixed);
    expect(result.returns).toBe('difference');
    expectClose([result.equalWeights.cumulativeReturn], [values[160][3] - values[WINDOW][3]]);
  });

  it('stay out of a portfolio unless they are named', async () => {
    const model = await fit(mixed, { model: { name: 'sample' } });
    const answer = model.portfolio({});
    expect(answer.assets).toEqual(assets.slice(0, 3));
    expect(answer.warnings).toMatchObject([{ code: 'assets-left-out', assets: ['YIELD'] }]);
    const { covariance } = model.forecast();
    const hedge = model.portfolio({
      assets: ['AA', 'YIELD'],
      minWeight: { AA: 1 },
      maxWeight: { AA: 1 },
      budget: null,
    });
    expectClose(hedge.weights, [1, -covariance[0][3] / covariance[3][3]]);
    expect(codes(model.portfolio({ assets }))).toContain('implausible-unit');
  });
});
