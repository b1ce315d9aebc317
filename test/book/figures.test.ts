// Figures that are easily wrong in a plausible way. Each reference is the simulated truth, or is worked out here.
import { describe, expect, it } from 'vitest';
import { weekdays } from '../../harness/simulate.js';
import { fit } from '../../src/index.js';
import { Random } from '../../src/numerics/random.js';
import { mean, range, sum } from '../../src/numerics/vector.js';
import { codes, expectNear, factorRows, figuresOf, Z } from './support.js';

const names = (count: number) => range(count).map((j) => `A${j}`);
const alike = (count: number, deviation: number, loading: number) =>
  range(count).map((): [number, number] => [deviation, loading]);
const fitRows = (values: number[][], name = 'sample', returns = 'log', more = {}) =>
  fit({ kind: 'returns', returns, assets: names(values[0].length), dates: weekdays(values.length), values } as never, {
    model: { name } as never,
    ...more,
  });
const spread = (values: number[]) =>
  Math.sqrt(sum(values.map((value) => (value - mean(values)) ** 2)) / (values.length - 1));

describe('the historical method', () => {
  it('is hardly moved by one old crash or spike, early or late', async () => {
    const calm = factorRows(600, alike(2, 0.012, 0.7), 24);
    const riskOf = async (rows, side) =>
      (await fitRows(rows, 'ewma', 'log', { mean: 'zero' })).risk({
        positions: { A0: side },
        method: 'historical',
        level: 0.95,
      });
    for (const [t, move] of [
      [10, -0.6],
      [100, 1.4],
      [100, -1.4],
    ])
      for (const side of [1, -1]) {
        const [plain, wild] = [await riskOf(calm, side), await riskOf(calm.with(t, [move, calm[t][1]]), side)];
        const stated = async (rows) => (await fitRows(rows, 'ewma', 'log', { mean: 'zero' })).forecast().volatility[0];
        const ratio = (await stated(calm.with(t, [move, calm[t][1]]))) / (await stated(calm));
        expectNear(wild.valueAtRisk, plain.valueAtRisk * ratio, 0.08);
      }
  });

  it('has the mean of one period in each row of a longer horizon', async () => {
    const rows = factorRows(800, alike(1, 0.01, 0)).map(([move]) => [move + 0.002]);
    const totals = range(791).map((t) => sum(rows.slice(t, t + 10).flat()));
    const risk = (await fitRows(rows)).risk({ weights: { A0: 1 }, method: 'historical', horizon: 10 });
    expectNear(risk.expectedReturn, mean(totals), 1e-9);
    expectNear(risk.expectedShortfall, figuresOf(totals, 1 - 8 / 791).expectedShortfall, 0.005);
  });

  it('takes a window as it was, or at today’s volatility, and notices new correlations', async () => {
    const rows = [
      ...factorRows(300, alike(12, 0.04, 0.3), 1),
      ...factorRows(500, alike(12, 0.01, 0.3), 2),
      ...factorRows(200, alike(12, 0.01, 0.85), 3),
    ];
    const [model, dates] = [await fitRows(rows, 'auto'), weekdays(1000)];
    const ask = (more) =>
      model.risk({ weights: Object.fromEntries(names(12).map((name) => [name, 1])), level: 0.95, ...more });
    const window = { from: dates[0], to: dates[299] };
    const stressed = ask({ window, rescale: false });
    expectNear(stressed.expectedShortfall, figuresOf(rows.slice(0, 300).map(sum), 0.95).expectedShortfall, 1e-9);
    expect(stressed).toMatchObject({ method: 'historical', outcomes: 300 });
    expect(codes(ask({ window }))).toContain('window-rescaled');
    expect(codes(ask({ method: 'historical' }))).toContain('correlations-changed');
    const recent = ask({ window: { rows: 200 } });
    expectNear(recent.volatility, 0.01 * Math.sqrt(12 + 132 * 0.85 ** 2), 0.15);
    expect(codes(recent)).not.toContain('correlations-changed');
    expect(() => ask({ window, method: 'parametric' })).toThrow(/historical/);
  });

  it('states a standard error that is the spread over other histories', async () => {
    const answers = await Promise.all(
      range(60).map(async (seed) =>
        (await fitRows(factorRows(1000, alike(1, 0.01, 0), seed))).risk({ weights: { A0: 1 }, rescale: false }),
      ),
    );
    // A deviation from 60 values is right to 9%.
    for (const figure of ['valueAtRisk', 'expectedShortfall'])
      expectNear(
        mean(answers.map(({ standardError }) => standardError[figure])),
        spread(answers.map((answer) => answer[figure])),
        0.27,
      );
  });
});

describe('the Monte Carlo method', () => {
  const garch = (random: Random, variance: number, days: number) =>
    range(days).map(() => {
      const move = (Math.sqrt(variance) * random.normal()) / Math.sqrt(random.chiSquare(6) / 4);
      variance = 2e-6 + 0.09 * move * move + 0.89 * variance;
      return move;
    });
  const rows = garch(Random.fromSeed(22), 1e-4, 1500).map((move) => [move]);

  it('has the tails of the model’s own paths', async () => {
    const model = await fit(
      { kind: 'returns', returns: 'log', assets: ['A0'], values: rows },
      { model: { name: 'ccc', distribution: 'student' }, mean: 'zero' },
    );
    const { values } = model.simulate({ rows: 5, paths: 20_000 });
    const own = figuresOf(
      range(20_000).map((path) => sum(values.slice(5 * path, 5 * path + 5).flat())),
      0.975,
    );
    const risk = model.risk({ weights: { A0: 1 }, horizon: 5, level: 0.975, method: 'monte-carlo' });
    for (const [figure, value] of Object.entries(own)) expectNear(risk[figure], value, 0.04);
  });

  it('gives a short held for 60 days the same shortfall with any seed, to its stated error', async () => {
    const model = await fitRows(rows, 'auto');
    const answers = range(2).map((seed) =>
      model.risk({ positions: { A0: -1e6 }, horizon: 60, method: 'monte-carlo', seed }),
    );
    for (const { expectedShortfall, standardError } of answers) {
      expect(standardError.expectedShortfall / expectedShortfall).toBeLessThan(0.03);
      expect(Math.abs(expectedShortfall - mean(answers.map((answer) => answer.expectedShortfall)))).toBeLessThan(
        3 * standardError.expectedShortfall,
      );
    }
  });

  it('keeps the lags between markets that close at different hours', async () => {
    const random = Random.fromSeed(3);
    const news = range(1501).map(() => [0.3 ** 0.5 * random.normal(), 0.7 ** 0.5 * random.normal()]);
    const move = (common: number) => 0.01 * (0.8 ** 0.5 * common + 0.2 ** 0.5 * random.normal());
    const model = await fitRows(
      range(1500).map((t) => [move(news[t][1] + news[t + 1][0]), move(news[t + 1][0] + news[t + 1][1])]),
      'auto',
    );
    const request = { weights: { A0: 0.5, A1: 0.5 }, horizon: 10 };
    expectNear(model.risk({ ...request, method: 'monte-carlo' }).volatility, model.risk(request).volatility, 0.02);
    const withoutLags = sum(range(10).map((step) => mean(model.forecast({ horizon: step + 1 }).covariance.flat())));
    expect(model.risk(request).volatility).toBeGreaterThan(1.1 * Math.sqrt(withoutLags));
  });
});

describe('a scenario', () => {
  const rows = factorRows(500, alike(2, 0.02, 0.8)).map((row) => row.map((move) => move + 0.002));

  it('of a change is that move of the price, at any horizon and in any unit', async () => {
    for (const returns of ['log', 'simple']) {
      const model = await fitRows(rows, 'sample', returns);
      const [[aa, ab]] = model.forecast().covariance;
      const other = returns === 'log' ? 0.8 ** (ab / aa) - 1 : (-0.2 * ab) / aa;
      for (const horizon of [1, 60]) {
        const scenarios = [{ label: 'fall', change: { A0: -0.2 } }];
        for (const book of ['positions', 'weights'])
          expectNear(
            model.risk({ [book]: { A0: 5, A1: 2 }, horizon, scenarios }).scenarios[0].profit,
            -1 + 2 * other,
            1e-12,
          );
      }
      expect(
        model.risk({ positions: { A0: 5 }, scenarios: [{ label: 'default', change: { A0: -1 } }] }).scenarios[0].profit,
      ).toBe(-5);
      expect(() =>
        model.risk({ positions: { A0: 5 }, scenarios: [{ label: 'percent', change: { A0: -20 } }] }),
      ).toThrow(/−0.2/);
      expect(codes(model.risk({ positions: { A0: 5 }, scenarios: [{ label: 'x', given: { A0: -0.2 } }] }))).toContain(
        'scenario-over-horizon',
      );
    }
  });

  it('compounds a replay of simple returns, and says when weights do not', async () => {
    const model = await fitRows(rows.with(10, [0.6, 0]).with(11, [-0.5, 0]), 'sample', 'simple');
    const scenarios = [{ label: 'whipsaw', from: weekdays(12)[10], to: weekdays(12)[11] }];
    expectNear(model.risk({ positions: { A0: 100 }, scenarios }).scenarios[0].profit, 100 * (1.6 * 0.5 - 1), 1e-12);
    const linear = model.risk({ weights: { A0: 1 }, scenarios });
    expectNear(linear.scenarios[0].profit, 0.1, 1e-12);
    expect(linear.warnings.find(({ code }) => code === 'linear-approximation').message).toContain('-0.2');
  });
});

describe('an answer warns', () => {
  it('of a mean that moves the figure, and has none when asked', async () => {
    const model = await fitRows(factorRows(500, alike(1, 0.01, 0)).map(([move]) => [move + 0.003]));
    const deviation = Math.sqrt(250) * model.forecast().volatility[0];
    const request = { positions: { A0: 1 }, horizon: 250 };
    expect(model.risk(request).valueAtRisk).toBeLessThan(0);
    expect(model.risk(request).warnings).toMatchObject([
      { code: 'estimated-means', advice: [{ option: 'mean', values: ['zero'] }] },
    ]);
    const zero = model.risk({ ...request, mean: 'zero' });
    expectNear(zero.valueAtRisk, -Math.expm1(-Z * deviation - deviation ** 2 / 2), 1e-6);
    expect([zero.expectedReturn, zero.warnings]).toEqual([expect.closeTo(0, 6), []]);
    for (const method of ['historical', 'monte-carlo'])
      expect(Math.abs(model.risk({ weights: { A0: 1 }, method, mean: 'zero' } as never).expectedReturn)).toBeLessThan(
        1e-4,
      );
  });

  it('of a benchmark in percent or money, and of a book with hardly any value', async () => {
    const model = await fitRows(factorRows(300, alike(2, 0.01, 0.7)), 'sample', 'log', { mean: 'zero' });
    for (const book of [{ positions: { A0: 6e5, A1: 4e5 } }, { weights: { A0: 0.6, A1: 0.4 } }]) {
      const against = (each: number) => model.risk({ ...book, benchmark: { A0: each, A1: each } });
      expect(codes(against(0.5))).toEqual([]);
      for (const each of [50, 250_000])
        expect(against(each)).toMatchObject({ beta: against(0.5).beta, warnings: [{ code: 'benchmark-unit' }] });
      expectNear(sum(against(0.5).trackingErrorContributions), against(0.5).trackingError, 1e-12);
    }
    expect(codes(model.risk({ positions: { A0: 1e6, A1: -999_000 }, benchmark: { A0: 1 } }))).toEqual([
      'little-net-value',
    ]);
  });

  it('of leveraged funds that hedge each other, but where it has them right', async () => {
    const random = Random.fromSeed(1);
    const day = (index = 0.015 * random.normal()) => [index, 3 * index + 1e-4 * random.normal()];
    const rows = range(1000).map(() => day());
    const [logs, simple] = [
      await fitRows(rows.map((row) => row.map(Math.log1p))),
      await fitRows(rows, 'sample', 'simple'),
    ];
    const positions = { A0: -3e6, A1: 1e6 };
    expect(codes(logs.risk({ positions }))).toContain('compounding-hedge');
    expect(codes(simple.risk({ positions, horizon: 10 }))).toContain('compounding-hedge');
    const profits = range(20_000).map(() => {
      const [index, fund] = range(10).reduce((growth) => day().map((move, j) => growth[j] * (1 + move)), [1, 1]);
      return 1e6 * (fund - 1) - 3e6 * (index - 1);
    });
    const paths = simple.risk({ positions, horizon: 10, method: 'monte-carlo' });
    expectNear(paths.valueAtRisk, figuresOf(profits).valueAtRisk, 0.12);
    expect([...codes(paths), ...codes(simple.risk({ positions }))]).not.toContain('compounding-hedge');
  });
});
