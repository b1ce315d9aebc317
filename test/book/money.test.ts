// Risk in money, through the library. The references are closed forms, or plain simulations written here.
import { beforeAll, describe, expect, it } from 'vitest';
import { weekdays } from '../../harness/simulate.js';
import { describeDataset, fit, FittedModel, readDataset } from '../../src/index.js';
import { normalCdf } from '../../src/numerics/distributions.js';
import { Random } from '../../src/numerics/random.js';
import { mean, quantile, range, sum } from '../../src/numerics/vector.js';

const Z = 2.3263478740408408;
const assets = ['A', 'B', 'C'];
const dates = weekdays(1500);
const random = Random.fromSeed(1);
const values = dates.map(() => {
  const market = random.normal();
  return assets.map(() => 0.05 * (0.8 * market + 0.6 * random.normal()));
});
const fitted = (returns, model = { name: 'sample' }, rows = values) =>
  fit({ kind: 'returns', returns, assets, dates, values: rows }, { model, mean: 'zero' });
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const expectNear = (value, reference, share) => expect(Math.abs(value / reference - 1)).toBeLessThan(share);

let logs, covariance;
beforeAll(async () => {
  logs = await fitted('log');
  covariance = logs.forecast().covariance;
});

describe('positions', () => {
  it.each([1, -1])('have the lognormal’s figures (side %i)', (side) => {
    const s = Math.sqrt(90 * covariance[0][0]);
    const risk = logs.risk({ positions: { A: side * 1e6 }, horizon: 90 });
    expectNear(risk.valueAtRisk, -side * 1e6 * Math.expm1(-side * Z * s), 1e-4);
    expectNear(
      risk.expectedShortfall,
      side * 1e6 * (1 - (Math.exp(s ** 2 / 2) * normalCdf(-Z - side * s)) / 0.01),
      1e-4,
    );
    expectNear(risk.expectedReturn, side * 1e6 * Math.expm1(s ** 2 / 2), 1e-3);
    expect(risk).toMatchObject({ approximate: false, warnings: [] });
  });

  it('match a plain simulation when long and short, by either method', () => {
    const [a, b] = [0, 1].map((j) => Math.sqrt(30 * covariance[j][j]));
    const rho = (30 * covariance[0][1]) / (a * b);
    const draws = Random.fromSeed(2);
    const profits = range(200_000).map(() => {
      const [x, y] = [draws.normal(), draws.normal()];
      return Math.expm1(a * x) - Math.expm1(b * (rho * x + Math.sqrt(1 - rho ** 2) * y));
    });
    const worst = quantile(profits, 0.01);
    for (const method of ['parametric', 'monte-carlo']) {
      const risk = logs.risk({ positions: { A: 1, B: -1 }, horizon: 30, method });
      expectNear(risk.valueAtRisk, -worst, 0.04);
      expectNear(risk.expectedShortfall, -mean(profits.filter((profit) => profit < worst)), 0.04);
      expectNear(sum(risk.valueAtRiskContributions), risk.valueAtRisk, 1e-9);
      expectNear(sum(risk.expectedShortfallContributions), risk.expectedShortfall, 1e-9);
      expectNear(sum(risk.contributions), risk.volatility, 1e-9);
    }
  });

  it('are linear in one period’s simple returns and in differences, and compound over several', async () => {
    const [simple, changes] = [await fitted('simple'), await fitted('difference')];
    const held = { A: 2, B: -1 };
    expect(simple.risk({ positions: held })).toEqual(simple.risk({ weights: held }));
    const linear = changes.risk({ weights: held, horizon: 9 });
    const warnings = [...linear.warnings, expect.objectContaining({ code: 'amounts-are-sensitivities' })];
    expect(changes.risk({ positions: held, horizon: 9 })).toEqual({ ...linear, warnings });
    const request = { positions: { A: 1 }, horizon: 30 };
    expectNear(simple.risk(request).valueAtRisk, simple.risk({ ...request, method: 'monte-carlo' }).valueAtRisk, 0.02);
  });

  it('keep a finite shortfall under heavy tails', async () => {
    const wild = values.map((row) => {
      const spread = Math.sqrt(1 / random.chiSquare(3));
      return row.map((value) => spread * value);
    });
    const model = await fitted('log', { name: 'ccc', distribution: 'student' }, wild);
    const risk = model.risk({ positions: { A: -1 }, horizon: 90 });
    expect(risk.expectedShortfall / risk.valueAtRisk).toBeLessThan(10);
  });

  it('are advised when weights are over 5% off, and only then', () => {
    expect(codes(logs.risk({ weights: { A: 1e6 }, horizon: 10 }))).toEqual(['linear-approximation']);
    expect(codes(logs.risk({ weights: { A: 1, B: 1, C: 1 }, level: 0.9 }))).toEqual([]);
    expect(() => logs.risk({ weights: { A: 1 }, positions: { A: 1 } })).toThrow(/not both/);
  });

  it('say what is assumed of returns that nobody has described', async () => {
    expect(codes((await fitted(undefined)).risk({ positions: { A: 1 } }))).toEqual(['assumed-simple-returns']);
    const notes = async (returns) =>
      describeDataset(await readDataset(Buffer.from('A\n0.01\n-0.02\n'), { kind: 'returns', returns })).notes.join();
    expect(await notes(undefined)).toMatch(/taken as simple/);
    expect(await notes('log')).not.toMatch(/taken as simple/);
  });
});

describe('a book', () => {
  it('has a tracking error, a beta and groups', () => {
    const risk = logs.risk({ positions: { A: 600, B: 400 }, benchmark: { B: 1 }, groups: { A: 'x', C: 'x' } });
    const [[aa, ab], [, bb]] = covariance;
    expectNear(risk.trackingError, 600 * Math.sqrt(aa - 2 * ab + bb), 1e-9);
    expectNear(risk.beta, 0.4 + (0.6 * ab) / bb, 1e-9);
    expect(risk.groups).toMatchObject([
      { name: 'x', contribution: risk.contributions[0], valueAtRiskContribution: risk.valueAtRiskContributions[0] },
      { name: null, expectedShortfallContribution: risk.expectedShortfallContributions[1] },
    ]);
    expect(() => logs.risk({ positions: { A: 1, B: -1 }, benchmark: { B: 1 } })).toThrow(/no net value/);
  });

  it('is valued under shocks and replays', () => {
    const scenarios = [
      { label: 'fall', given: { A: -0.5 } },
      { label: 'week', from: dates[10], to: dates[14] },
    ];
    const [beta, week] = [covariance[0][1] / covariance[0][0], sum(values.slice(10, 15).map((row) => row[1]))];
    const profits = (book) => logs.risk({ ...book, scenarios }).scenarios.map(({ profit }) => profit);
    expect(profits({ weights: { B: 2 } })).toEqual([-beta, 2 * week].map((x) => expect.closeTo(x, 10)));
    expect(profits({ positions: { B: 1 } })).toEqual([-beta / 2, week].map((x) => expect.closeTo(Math.expm1(x), 10)));
    const early = { label: 'early', from: '2010-01-01', to: dates[3] };
    expect(codes(logs.risk({ positions: { B: 1 }, scenarios: [early] }))).toEqual(['partial-replay']);
  });

  it('counts a halt’s move once in a replay, and fills in for an asset that was not listed', async () => {
    const prices = range(200).map((t) =>
      assets.map((_, j) => 100 * Math.exp(sum(values.slice(0, t).map((row) => row[j])))),
    );
    const holed = prices.map(([a, b, c], t) => [t > 20 && t < 30 ? null : a, t < 100 ? null : b, c]);
    const model = await fit({ kind: 'prices', assets, dates: dates.slice(0, 200), values: holed });
    const scenarios = [{ label: 'halt', from: dates[16], to: dates[40] }];
    const halted = model.risk({ positions: { A: 1 }, scenarios });
    expect(halted.scenarios[0].profit).toBeCloseTo(prices[40][0] / prices[15][0] - 1, 10);
    expect(codes(halted)).not.toContain('values-imputed');
    expect(codes(model.risk({ positions: { B: 1 }, scenarios }))).toContain('values-imputed');
    const drawn = model.risk({ weights: { B: 1, C: -1 }, method: 'historical' });
    expectNear(drawn.volatility, model.risk({ weights: { B: 1, C: -1 } }).volatility, 0.25);
    expect(codes(drawn)).toEqual(expect.arrayContaining(['values-imputed', 'few-outcomes']));
  });
});

describe('the methods', () => {
  it('take the plain quantile of the past for a model without dynamics', () => {
    const past = values.map(([a]) => a);
    const sorted = past.map((a) => a - mean(past)).sort((x, y) => x - y);
    const risk = logs.risk({ weights: { A: 1 }, method: 'historical' });
    expectNear(risk.valueAtRisk, -(sorted[14] + sorted[15]) / 2, 2e-3);
    expectNear(risk.expectedShortfall, -mean(sorted.slice(0, 15)), 2e-3);
    expect(risk.outcomes).toBe(1500);
  });

  it('rescale a calm past to a stormy present', async () => {
    const rows = values.map((row, t) => row.map((value) => (t < 1200 ? 0.1 : 0.4) * value));
    const model = await fitted('log', { name: 'ewma', halfLife: 30 }, rows);
    for (const horizon of [1, 5]) {
      const request = { weights: { A: 1, B: 1 }, horizon, level: 0.95 };
      expectNear(model.risk({ ...request, method: 'historical' }).valueAtRisk, model.risk(request).valueAtRisk, 0.12);
    }
  });

  it('repeat with the seed', () => {
    const draw = (seed) => logs.risk({ weights: { A: 1 }, method: 'monte-carlo', seed }).valueAtRisk;
    const first = draw(1);
    expect(draw(1)).toBe(first);
    expect(draw(2)).not.toBe(first);
    expectNear(first, Z * Math.sqrt(covariance[0][0]), 0.02);
  });

  it('need the history to have been saved', () => {
    const request = { weights: { A: 1 }, method: 'historical' } as const;
    expect(() => FittedModel.load(logs.save()).risk(request)).toThrow(/history: true/);
    expect(FittedModel.load(logs.save({ history: true })).risk(request)).toEqual(logs.risk(request));
  });
});
