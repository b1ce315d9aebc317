// Each kind of line against a closed form, or against its profit worked out here on plain normal draws.
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { fit } from '../../src/index.js';
import { sum } from '../../src/numerics/vector.js';
import { faultOf, refusal } from '../live/support.js';
import { codes, drawNormals, expectNear, factorRows, figuresOf, fitPrices, pricesEndingAt, Z } from './support.js';

const assets = ['US', 'UK', 'JP', 'GBPUSD', 'USDJPY=X'];
const LAST = [50, 400, 3000, 1.25, 150];
const [HORIZON, DRAWS] = [10, 200_000];
const SERIES: [number, number][] = [
  [0.015, 0.8],
  [0.02, 0.7],
  [0.018, 0.5],
  [0.008, 0.4],
  [0.009, 0.3],
];
const prices = pricesEndingAt(LAST, factorRows(1200, SERIES));
let model, covariance, futures;
beforeAll(async () => {
  model = await fitPrices(assets, prices);
  covariance = model.forecast().covariance;
  futures = drawNormals(covariance, HORIZON, DRAWS).map((row) => row.map((total, j) => LAST[j] * Math.exp(total)));
});

const call = { asset: 'US', type: 'option', quantity: 100, multiplier: 100, delta: 0.5, gamma: 0.04 };
const optionProfit = (units, delta, gamma, move) => units * (delta * move + (gamma * move * move) / 2);
const BOOKS = {
  'a share in pence': [
    [{ asset: 'UK', quantity: 1000, currency: 'GBp' }],
    ([, uk, , cable]) => 10 * uk * cable - 4000 * 1.25,
  ],
  'cash under an inverted rate': [[{ amount: 3e6, currency: 'JPY' }], ([, , , , yen]) => 3e6 / yen - 3e6 / 150],
  'a foreign future': [
    [{ asset: 'JP', type: 'future', quantity: -3, multiplier: 500, currency: 'JPY' }],
    ([, , jp, , yen]) => (-1500 * (jp - 3000)) / yen,
  ],
  'a share with its currency sold': [
    [
      { asset: 'UK', amount: 8000, currency: 'GBP' },
      { amount: -8000, currency: 'GBP' },
    ],
    ([, uk, , cable]) => 20 * (uk - 400) * cable,
  ],
  'a short call': [[{ ...call, quantity: -100 }], ([us]) => optionProfit(-1e4, 0.5, 0.04, us - 50)],
  'a short call hedged by its delta': [
    [
      { ...call, quantity: -100 },
      { asset: 'US', quantity: 5000 },
    ],
    ([us]) => optionProfit(-1e4, 0, 0.04, us - 50),
  ],
  'a foreign put with its premium': [
    [{ asset: 'UK', type: 'option', quantity: 2000, delta: -0.4, gamma: 0.002, amount: 30_000, currency: 'GBX' }],
    ([, uk, , cable]) => ((30_000 + optionProfit(2000, -0.4, 0.002, uk - 400)) * cable - 30_000 * 1.25) / 100,
  ],
  'a call beside a share under an inverted rate': [
    [
      { ...call, quantity: 10 },
      { asset: 'JP', quantity: 5000, currency: 'JPY' },
    ],
    ([us, , jp, , yen]) => optionProfit(1000, 0.5, 0.04, us - 50) + 5000 * (jp / yen - 20),
  ],
  'hedged options on two assets': [
    [
      { ...call, quantity: -100, delta: 0 },
      { ...call, asset: 'UK', quantity: -15, delta: 0, gamma: 0.004 },
    ],
    ([us, uk]) => optionProfit(-1e4, 0, 0.04, us - 50) + optionProfit(-1500, 0, 0.004, uk - 400),
  ],
};

describe('a line', () => {
  it.each(Object.keys(BOOKS))('has the risk of %s', (name) => {
    const [holdings, profitAt] = BOOKS[name];
    const reference = figuresOf(futures.map(profitAt));
    for (const method of ['parametric', 'monte-carlo']) {
      const risk = model.risk({ holdings, baseCurrency: 'USD', horizon: HORIZON, method });
      // Three standard errors of the two samples, which are twice as wide for a square.
      for (const [figure, value] of Object.entries(reference))
        expectNear(risk[figure], value, name.includes('hedged') ? 0.035 : 0.018);
      expectNear(sum(risk.lines.map((line) => line.valueAtRiskContribution)), risk.valueAtRisk, 1e-9);
      expectNear(sum(risk.expectedShortfallContributions), risk.expectedShortfall, 1e-9);
      expectNear(sum(risk.contributions), risk.volatility, 1e-9);
    }
  });

  it('in a crossed currency has the lognormal’s figures, and those of prices converted beforehand', async () => {
    const holdings = [{ asset: 'JP', quantity: 100, currency: 'JPY' }];
    const converted = await fitPrices(
      ['JP'],
      prices.map(([, , jp, cable, yen]) => [jp / yen / cable]),
    );
    const value = 3e5 / 150 / 1.25;
    const deviation = converted.forecast().volatility[0];
    const risk = model.risk({ holdings, baseCurrency: 'GBP' });
    expectNear(risk.valueAtRisk, -value * Math.expm1(-Z * deviation), 1e-4);
    expect(risk).toMatchObject({ approximate: false, totals: { net: expect.closeTo(value, 9) } });
    expect(risk.currencies).toMatchObject([{ currency: 'JPY', series: ['USDJPY=X', 'GBPUSD'] }]);
    expectNear(risk.currencies[0].contribution, risk.contributions[3] + risk.contributions[4], 1e-12);
    const [own, past] = [
      model.risk({ holdings, baseCurrency: 'GBP', rescale: false }),
      converted.risk({ positions: { JP: value }, rescale: false }),
    ];
    expectNear(own.expectedShortfall, past.expectedShortfall, 1e-9);
  });

  it('of hedged gamma has the chi-square’s quantile on either side', () => {
    const deviation = Math.sqrt(covariance[0][0]);
    const hedged = (quantity) => model.risk({ holdings: [{ ...call, quantity, delta: 0 }] });
    // z at 99.5%, with the rise and the fall that lose alike; and z at 50.5% for the smallest hundredth of moves.
    expectNear(hedged(-100).valueAtRisk, 200 * (50 * 2.5758293 * deviation) ** 2, 2e-3);
    expect(hedged(100).valueAtRisk).toBeCloseTo(-200 * (50 * 0.0125335 * deviation) ** 2, 1);
    expect(codes(hedged(100))).toContain('no-volatility-risk');
  });

  it('is valued at the prices of the version asked, and totalled', async () => {
    const live = await fitPrices(assets, prices);
    live.observe({ kind: 'prices', dates: ['2030-01-01'], values: [[51, 400, 3000, 1.26, 150]] });
    const holdings = [
      { asset: 'US', quantity: 10 },
      { asset: 'UK', quantity: -100, currency: 'GBp' },
      { asset: 'US', type: 'future', quantity: 2, multiplier: 50, price: 60 },
      { amount: 1000, currency: 'GBP' },
    ];
    const totals = (version) => live.risk({ holdings, baseCurrency: 'USD', version } as never).totals;
    expect(totals(1)).toEqual({
      long: 500,
      short: -500,
      cash: 1250,
      net: 1250,
      grossExposure: 7000,
      netExposure: 6000,
    });
    expect(totals(2)).toMatchObject({ long: 510, short: expect.closeTo(-504, 9), cash: 1260 });
  });

  it.each([
    [[{ asset: 'US', type: 'option', quantity: 1 }], 'invalid-holding', /"US".*without a delta/],
    [[{ ...call, delta: 45 }], 'invalid-holding', /delta of 45/],
    [[{ asset: 'US', amount: 1, quantity: 1 }], 'invalid-holding', /not both/],
    [[{ asset: 'US', amount: 1, multiplier: 50 }], 'invalid-holding', /multiplier/],
    [[{ asset: 'US', quantity: 1, delta: 0.5 }], 'invalid-holding', /"option"/],
    [[{ asset: 'US', amount: 1 }, { quantity: 5 }], 'invalid-holding', /Line 2.*cash/],
    [[{ asset: 'US', amount: 1, currency: 'CHF' }], 'missing-rate', /"CHF" to "USD"/],
    [[{ amount: 5 }], 'no-positions', /./],
  ])('is refused as %j', (holdings, code, message) =>
    expect(faultOf(() => model.risk({ holdings, baseCurrency: 'USD' }))).toMatchObject(refusal(code, message)),
  );

  it('needs a base among several currencies, a price for a quantity, and a name for an odd rate', async () => {
    const foreign = [{ asset: 'UK', amount: 1, currency: 'GBP' }];
    expect(() => model.risk({ holdings: [...foreign, { amount: 1, currency: 'USD' }] })).toThrow(/baseCurrency/);
    expect(model.risk({ holdings: foreign })).toMatchObject({
      baseCurrency: 'GBP',
      valueAtRisk: model.risk({ positions: { UK: 1 } }).valueAtRisk,
    });
    const returns = await fit(
      { kind: 'returns', assets, values: factorRows(50, SERIES) },
      { model: { name: 'sample' } },
    );
    expect(faultOf(() => returns.risk({ holdings: [{ asset: 'US', quantity: 1 }] }))).toMatchObject(
      refusal('price-needed'),
    );
    const odd = await fitPrices(assets.with(3, 'cable'), prices);
    for (const rates of [{ GBP: 'cable' }, { 'GBP/USD': 'cable' }])
      expect(odd.risk({ holdings: foreign, baseCurrency: 'USD', rates }).valueAtRisk).toBe(
        model.risk({ holdings: foreign, baseCurrency: 'USD' }).valueAtRisk,
      );
  });

  it.each([
    ['USDJPY', { JPY: 'USDJPY' }],
    ['JPY=X', undefined],
  ])('takes %s for yen to the dollar', async (name, rates) => {
    const own = await fitPrices(assets.with(4, name), prices);
    const { totals } = own.risk({ holdings: [{ amount: 3e6, currency: 'JPY' }], baseCurrency: 'USD', rates });
    expect(totals.cash).toBeCloseTo(3e6 / 150, 6);
  });

  it('in a yield has no value, and so none that its currency could move', async () => {
    const own = await fitPrices(assets, prices, undefined, { differences: ['UK'] });
    const holdings = [
      { asset: 'UK', amount: -80, currency: 'GBP' },
      { asset: 'US', amount: 7 },
    ];
    const risk = own.risk({ holdings, baseCurrency: 'USD' });
    expect(risk.totals).toMatchObject({ net: 7, short: 0, grossExposure: 7 });
    expectNear(risk.volatility, own.risk({ positions: { UK: -100, US: 7 } }).volatility, 1e-3);
  });
});

describe('a small trade', () => {
  it.each([
    [{ name: 'sample' }, 'parametric', 1, 1e-3],
    [{ name: 'auto' }, 'parametric', 1, 3e-3],
    [{ name: 'dcc', distribution: 'student' }, 'parametric', 10, 5e-3],
    [{ name: 'ewma' }, 'historical', 5, 1e-4],
  ])('under %j, %s over %i, moves the value at risk by the marginal figure', async (choice, method, horizon, error) => {
    const own = await fitPrices(assets, pricesEndingAt(LAST, factorRows(500, SERIES, 2, 6)), choice);
    const amount = fc.integer({ min: -10, max: 10 }).filter(Boolean);
    const property = fc.property(amount, amount, fc.constantFrom(...assets), (us, uk, asset) => {
      const holdings = [
        { asset: 'US', amount: us * 1e6 },
        { asset: 'UK', amount: uk * 1e6, currency: 'GBP' },
      ];
      const ask = (more) => own.risk({ baseCurrency: 'USD', method, horizon, holdings, ...more });
      const before = ask({ marginal: true });
      const after = ask({ holdings: [...holdings, { asset, amount: 1 }] });
      const j = assets.indexOf(asset);
      // Against the value at risk of that dollar alone.
      const size = Z * Math.sqrt(horizon) * SERIES[j][0];
      expect(Math.abs(after.valueAtRisk - before.valueAtRisk - before.marginalValueAtRisk[j]) / size).toBeLessThan(
        error,
      );
    });
    fc.assert(property, { seed: 1, numRuns: 12 });
  });
});

describe('desks', () => {
  const holdings = [
    { asset: 'US', amount: 1e6, tags: { desk: 'Core', side: 'long' } },
    { asset: 'UK', amount: -4e5, currency: 'GBP', tags: { desk: 'Core', side: 'short' } },
    { asset: 'US', amount: -6e5, tags: { desk: 'Hedge', side: 'short' } },
    { amount: 1e5 },
  ];

  it.each([
    ['parametric', 1e-12],
    ['historical', 1e-12],
    ['monte-carlo', 0.02],
  ])('have the risk that they have alone, and share the book’s (%s)', (method, error) => {
    const ask = (more) => model.risk({ holdings, baseCurrency: 'USD', method, horizon: 2, ...more });
    const { breakdown, valueAtRisk, scenarios } = ask({
      by: ['desk', 'side'],
      scenarios: [{ label: 'fall', change: { US: -0.2, UK: 0, GBPUSD: 0.1 } }],
    });
    expect(breakdown).toMatchObject([
      { name: 'Core', totals: { long: 1e6, short: -5e5 }, children: [{ name: 'long' }, { name: 'short' }] },
      { name: 'Hedge' },
      { name: null, valueAtRisk: 0, totals: { cash: 1e5 } },
    ]);
    expectNear(breakdown[0].valueAtRisk, ask({ holdings: holdings.slice(0, 2) }).valueAtRisk, error);
    expectNear(
      breakdown[0].children[0].expectedShortfall,
      ask({ holdings: holdings.slice(0, 1) }).expectedShortfall,
      error,
    );
    expectNear(sum(breakdown.map((desk) => desk.valueAtRiskContribution)), valueAtRisk, 1e-9);
    expect(scenarios[0].groups.map(({ path, profit }) => [path.join('/'), Math.round(profit)]).slice(0, 4)).toEqual([
      ['Core', -250_000],
      ['Core/long', -200_000],
      ['Core/short', -50_000],
      ['Hedge', 120_000],
    ]);
  });

  it('refuse a tag that no line has', () =>
    expect(() => model.risk({ holdings, by: ['dsek'] })).toThrow(/"dsek".*"desk", "side"/));
});

it('doubts a London share’s quantity in pounds, unless its price is given', async () => {
  const london = await fitPrices(['BP.L', 'HOME'], pricesEndingAt([400, 4], factorRows(100, SERIES.slice(0, 2))));
  const doubts = (line) => codes(london.risk({ holdings: [{ asset: 'BP.L', quantity: 9, ...line }] }));
  expect(doubts({ currency: 'GBP' })).toContain('pounds-or-pence');
  for (const line of [{ currency: 'GBp' }, { currency: 'GBP', price: 4 }, { currency: 'GBP', asset: 'HOME' }])
    expect(doubts(line)).not.toContain('pounds-or-pence');
});
