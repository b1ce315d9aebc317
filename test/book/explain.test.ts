// Attribution recovers factors that were planted, and a baseline's parts are separate measurements.
import { beforeAll, describe, expect, it } from 'vitest';
import { weekdays } from '../../harness/simulate.js';
import { fit } from '../../src/index.js';
import { Random } from '../../src/numerics/random.js';
import { range, sum } from '../../src/numerics/vector.js';
import { codes, expectNear, factorRows, fitPrices, pricesEndingAt } from './support.js';

const stocks = range(60).map((j) => `S${j}`);
const byStock = <Value>(value: (j: number) => Value) => Object.fromEntries(stocks.map((name, j) => [name, value(j)]));
const random = Random.fromSeed(3);
const groups = byStock((j) => ['Banks', 'Oil', 'Tech'][j % 3]);
const value = byStock((j) => (j % 4) - 1.5);
const DEVIATIONS = { market: 0.01, sector: 0.006, value: 0.004, own: 0.008 };
const rows = range(4000).map(() => {
  const [market, style, ...sectors] = random.normals(5);
  const common = (j: number) =>
    DEVIATIONS.market * market + DEVIATIONS.sector * sectors[j % 3] + DEVIATIONS.value * style * value[stocks[j]];
  return [
    ...stocks.map((_, j) => common(j) + DEVIATIONS.own * random.normal()),
    DEVIATIONS.market * market,
    DEVIATIONS.value * style,
  ];
});
const data = { kind: 'returns', returns: 'log', assets: [...stocks, 'MKT', 'HML'], values: rows } as const;
const partOf = ({ factors }, name: string) => factors.find((factor) => factor.name === name);
const totalOf = ({ factors, specific }) => specific + sum(factors.map(({ contribution }) => contribution));

describe('attribution', () => {
  let model;
  beforeAll(async () => void (model = await fit(data, { model: { name: 'sample' }, mean: 'zero' })));
  // Banks alone, and more of those that are cheap: a value exposure of 1.
  const weights = byStock((j) => (j % 3 === 0 ? (1 + 0.8 * value[stocks[j]]) / 20 : 0));
  const own = DEVIATIONS.own ** 2 * sum(Object.values(weights).map((weight) => weight ** 2));
  const variance = DEVIATIONS.market ** 2 + DEVIATIONS.sector ** 2 + DEVIATIONS.value ** 2 + own;

  it('to series recovers their exposures and shares', () => {
    const { attribution, volatility } = model.risk({ weights, factors: { series: ['MKT', 'HML'] } });
    expect(attribution.factors.map(({ name }) => name)).toEqual(['MKT', 'HML']);
    expectNear(partOf(attribution, 'MKT').exposure, 1, 0.04);
    expectNear(partOf(attribution, 'HML').exposure, 1, 0.08);
    expectNear(partOf(attribution, 'MKT').share, DEVIATIONS.market ** 2 / variance, 0.06);
    expectNear(totalOf(attribution), volatility, 1e-12);
  });

  it('to groups and exposures recovers active weights and the tilt', () => {
    const { attribution, warnings } = model.risk({ weights, factors: { groups, exposures: { value } } });
    const expected = { market: 1, Banks: 2 / 3, Oil: -1 / 3, Tech: -1 / 3, value: 1 };
    expect(Object.fromEntries(attribution.factors.map(({ name, exposure }) => [name, exposure]))).toEqual(
      Object.fromEntries(Object.entries(expected).map(([name, exposure]) => [name, expect.closeTo(exposure, 1)])),
    );
    // The factors' portfolios hold some of the stocks' own noise: 1/60 of it for value and 1/20 for a group.
    expectNear(attribution.specificShare, (own - DEVIATIONS.own ** 2 * (1 / 20 + 1 / 75)) / variance, 0.15);
    expect(warnings).toEqual([]);
  });

  it('finds an equal-weight book to be the market, and its tracking error in the active groups', async () => {
    const even = byStock(() => 1 / 60);
    for (const factors of [{}, { groups }, { exposures: { value } }])
      expect(partOf(model.risk({ weights: even, factors }).attribution, 'market').share).toBeGreaterThan(0.99);
    const { activeAttribution, trackingError } = model.risk({ weights, benchmark: even, factors: { groups } });
    expect(Math.abs(partOf(activeAttribution, 'market').share)).toBeLessThan(0.02);
    expectNear(totalOf(activeAttribution), trackingError, 1e-12);
    const wide = await fit({ ...data, values: rows.slice(0, 400) }, { model: { name: 'dynamic-factor' } });
    const one = wide.risk({ weights: { S0: 1 }, factors: {} }).attribution;
    expect(one.factors.map(({ name }) => name)).toEqual(['market', 'other common']);
    expectNear(one.specificShare, DEVIATIONS.own ** 2 / (0.01 ** 2 + 0.006 ** 2 + 0.006 ** 2 + 0.008 ** 2), 0.5);
  });

  it('names collinear factors, assets without exposures and names that the model lacks', () => {
    const { S0: _, ...partial } = groups;
    const twice = Object.fromEntries(
      Object.entries(value)
        .slice(1)
        .map(([name, size]) => [name, 2 * size]),
    );
    const { S0: __, ...once } = value;
    const risk = model.risk({ weights, factors: { groups: { ...partial, GONE: 'Oil' }, exposures: { once, twice } } });
    expect(risk.warnings).toMatchObject([
      { code: 'collinear-factors', message: expect.stringContaining('"twice"') },
      { code: 'no-exposures', assets: ['S0'] },
      { code: 'ignored-option', assets: ['GONE'] },
    ]);
    expect(partOf(risk.attribution, 'twice').contribution).toBe(0);
    expectNear(totalOf(risk.attribution), risk.volatility, 1e-12);
  });
});

describe('a baseline', () => {
  const line = (asset: string, amount: number, desk: string) => ({ asset, amount, tags: { desk } });
  const [yesterday, today] = [
    [line('S0', 100, 'Core'), line('S1', -50, 'Closed')],
    [line('S0', 160, 'Core'), line('S2', 30, 'New')],
  ];

  it('splits the change into the market’s and the trades’, by group too', async () => {
    const model = await fit({ ...data, values: rows.slice(0, 300) }, { model: { name: 'ewma' } });
    model.observe({ values: [rows[300].map((move) => move - 0.05)], onSuspect: 'apply' });
    const measure = (holdings, version?: number) => model.risk({ holdings, version }).valueAtRisk;
    const [before, moved, now] = [measure(yesterday, 1), measure(yesterday), measure(today)];
    const { change } = model.risk({ holdings: today, by: ['desk'], baseline: { holdings: yesterday, version: 1 } });
    expect(change).toMatchObject({
      baseline: { valueAtRisk: before, version: 1 },
      market: moved - before,
      trades: now - moved,
      total: now - before,
    });
    expect(change.groups.map(({ name }) => name)).toEqual(['Core', 'New', 'Closed']);
    for (const part of ['market', 'trades'])
      expectNear(sum(change.groups.map((group) => group[part])), change[part], 1e-9);
    expect(change.groups[1].market).toBe(0);
    expect(model.risk({ holdings: today, baseline: { holdings: yesterday } }).change).toMatchObject({
      market: 0,
      trades: now - moved,
    });
    const same = model.risk({ holdings: today, by: ['desk'], baseline: { version: 1 } }).change;
    expect(same).toMatchObject({ trades: 0, market: now - measure(today, 1), groups: [{ trades: 0 }, { trades: 0 }] });
    expect(() => model.risk({ holdings: today, baseline: { weights: { S0: 1 } } })).toThrow(/both be money/);
  });

  it('may hold an asset that has since been retired, and says so', async () => {
    const model = await fit({
      ...data,
      assets: stocks.slice(0, 3),
      values: rows.slice(0, 200).map((row) => row.slice(0, 3)),
    });
    const before = model.risk({ holdings: yesterday }).valueAtRisk;
    model.changeUniverse({ retire: ['S1'] });
    const risk = model.risk({ holdings: today, baseline: { holdings: yesterday, version: 1 } });
    expect(risk.change.baseline.valueAtRisk).toBe(before);
    expect(codes(risk)).toContain('partial-books');
  });
});

it('doubts a baseline in quantities across a split', async () => {
  const live = await fitPrices(
    ['A', 'B'],
    pricesEndingAt(
      [100, 50],
      factorRows(200, [
        [0.01, 0.5],
        [0.01, 0.5],
      ]),
    ),
    { name: 'ewma' },
  );
  const date = weekdays(202).at(-1);
  live.observe({ kind: 'prices', dates: [date], values: [[25, 51]], actions: [{ date, asset: 'A', split: 4 }] });
  const doubted = (size: object) =>
    live
      .risk({ holdings: ['A', 'B'].map((asset) => ({ asset, ...size })), baseline: { version: 1 } })
      .warnings.find(({ code }) => code === 'likely-split')?.assets;
  expect(doubted({ quantity: 400 })).toEqual(['A']);
  expect(doubted({ amount: 400 })).toBeUndefined();
});
