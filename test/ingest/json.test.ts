// Market-data APIs' JSON. Each document has the shape of a vendor's answer, and holds the clean panel.
import { describe, expect, it } from 'vitest';
import { clean, expectRefusal, read, readTable, tableOf } from './support.js';

const { assets, dates, values } = clean;
const seconds = dates.map((date) => Date.parse(date) / 1000);
const closes = (j: number) => values.map((row) => row[j]);
const bars = (j: number) => dates.map((date, t) => ({ date, close: values[t][j], volume: 1000 + ((t * 7919) % 900) }));
const byAsset = <Value>(value: (j: number) => Value) => Object.fromEntries(assets.map((asset, j) => [asset, value(j)]));
const byDate = <Value>(value: (t: number) => Value) => Object.fromEntries(dates.map((date, t) => [date, value(t)]));
const rows = dates.map((date, t) => [date, ...values[t]]);

describe('several assets', () => {
  it.each<[string, unknown]>([
    ['rates keyed by date', { base: 'EUR', amount: 1, rates: byDate((t) => byAsset((j) => values[t][j])) }],
    ['quotes keyed by date and asset', byDate((t) => byAsset((j) => ({ close: values[t][j], volume: 5 + t })))],
    ['bars keyed by asset', { bars: byAsset(bars), next_page_token: null }],
    ['a description for each asset', byAsset((j) => ({ meta: { symbol: assets[j] }, values: bars(j), status: 'ok' }))],
    ['a list of histories', { list: assets.map((symbol, j) => ({ symbol, historical: bars(j) })) }],
    ['rows beside their names', { dataset: { id: 7, column_names: ['Date', ...assets], data: rows } }],
    ['rows beside described columns', { t: { data: rows, columns: ['date', ...assets].map((name) => ({ name })) } }],
    [
      'values inside objects',
      { observations: dates.map((d, t) => ({ d, ...byAsset((j) => ({ v: `${values[t][j]}` })) })) },
    ],
    ['an object in each record', dates.map((date, t) => ({ date, rates: byAsset((j) => values[t][j]) }))],
    [
      'a list for each day',
      dates.map((date, t) => ({ date, rates: assets.map((code, j) => ({ code, mid: values[t][j] })) })),
    ],
    ['named series', { dates, series: assets.map((name, j) => ({ name, data: closes(j) })) }],
    ['series keyed by asset and date', { ok: true, data: byAsset((j) => byDate((t) => values[t][j])) }],
    ['pairs keyed by asset', { result: byAsset((j) => seconds.map((time, t) => [time, values[t][j]])) }],
    ['records after a page count', [{ page: 1 }, dates.map((date, t) => ({ date, ...byAsset((j) => values[t][j]) }))]],
  ])('reads %s', async (_, document) => {
    const dataset = await read(JSON.stringify(document));
    expect(tableOf(dataset)).toEqual(clean);
    expect(dataset.warnings).toEqual([]);
  });
});

describe('one asset', () => {
  const [symbol] = assets;
  const pairs = (scale: number) => seconds.map((time, t) => [1000 * time, scale * values[t][0]]);
  const chart = {
    meta: { symbol, regularMarketPrice: 1.5, validRanges: ['1d', '5d'], tradingPeriods: [[{ start: 1, end: 2 }]] },
    timestamp: seconds,
    events: {
      dividends: { [seconds[3]]: { amount: 0.5, date: seconds[3] }, [seconds[9]]: { amount: 0.6, date: seconds[9] } },
    },
    indicators: { quote: [{ close: closes(0).map((close) => close + 1) }], adjclose: [{ adjclose: closes(0) }] },
  };
  it.each<[string, unknown]>([
    ['lists at several depths', { chart: { result: [chart], error: null } }],
    ['a series beside its description', { meta: { symbol }, series: byDate((t) => values[t][0]) }],
    ['records two levels down', { symbol, Data: { TimeFrom: 1, Data: bars(0) } }],
    ['a list for each field', { symbol, market_caps: pairs(1e6), prices: pairs(1), total_volumes: pairs(7) }],
  ])('reads %s', async (_, document) =>
    expect(await readTable(JSON.stringify(document))).toEqual({
      assets: [symbol],
      dates,
      values: closes(0).map((close) => [close]),
    }),
  );
});

it('warns of a second table, and takes a choice', async () => {
  const text = JSON.stringify({ first: bars(0), second: dates.map((day, t) => ({ day, B: values[t][1] })) });
  expect((await read(text)).warnings).toMatchObject([
    { code: 'other-tables', message: expect.stringContaining('"second"') },
  ]);
  expect((await readTable(text, { sheet: 'second' })).assets).toEqual(['B']);
});

it('passes on what a vendor says in place of data', () =>
  expectRefusal(read('{"Note": "Too many calls today."}'), 'unreadable-file', /no table.*Too many calls/));
