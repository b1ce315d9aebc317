// Limits, costs and weights in a backtest. The reference is a plain loop over the weights that it reports.
import { expect, it } from 'vitest';
import { backtestLocally, seriesNamed } from '../../harness/backtest.js';
import { simulateDcc } from '../../harness/simulate.js';
import { rowView } from '../../src/numerics/matrix.js';
import { dot, mean, range, sum } from '../../src/numerics/vector.js';
import { expectClose } from '../support/matrices.js';

const panel = simulateDcc({ rows: 140, assets: 6 });
const { assets } = panel;
const WINDOW = 80;
const benchmark = Float64Array.of(0.3, 0.3, 0.1, 0.1, 0.1, 0.1);
const limited = {
  longOnly: true,
  groups: { [assets[0]]: 'big', [assets[1]]: 'big' },
  keepWeights: true,
};

async function run(portfolio, rest = {}, data = panel) {
  const settings = { models: [{ name: 'ewma', halfLife: 10 }], window: WINDOW, refitEvery: 7, portfolio, ...rest };
  const backtest = await backtestLocally(settings, data, { returns: 'simple' });
  const series = (name: string) => seriesNamed(backtest, `ewma.minVariance.${name}`);
  const weights = range(backtest.result.forecasts).map((t) =>
    Float64Array.from(assets, (a) => series(`weights.${a}`)[t]),
  );
  return { ...backtest.result.models[0], series, weights };
}

it.each([1, 5])(
  'trades from the weights that %i days have drifted to, across refits, and pays for it',
  async (horizon) => {
    const portfolio = { ...limited, costs: 0.002, maxTurnover: 0.04 };
    const { series, weights, minVariance } = await run(portfolio, { horizon, cumulative: true });
    const gains = (t: number) =>
      benchmark.map(
        (_, j) => range(horizon).reduce((x, h) => x * (1 + rowView(panel.values, WINDOW + t + h)[j]), 1) - 1,
      );
    const turnover = weights.slice(horizon).map((next, t) => {
      const grown = weights[t].map((weight, j) => weight * (1 + gains(t)[j]));
      return sum(next.map((weight, j) => Math.abs(weight - grown[j] / sum(grown))));
    });
    expectClose([Math.max(...turnover)], [0.04]);
    expectClose(series('turnover').slice(horizon), turnover);
    const costs = weights.map((_, t) => 0.002 * (turnover[t - horizon] ?? 0));
    expectClose(
      series('return'),
      weights.map((held, t) => dot(held, gains(t)) - costs[t]),
    );
    expectClose([minVariance.turnover, minVariance.cost], [mean(turnover), mean(costs)]);
  },
);

it('trades less when risk is weighed against the costs', async () => {
  const [paid, weighed] = [
    await run({ ...limited, costs: 1e-4 }),
    await run({ ...limited, costs: 1e-4, riskAversion: 5 }),
  ];
  expect(weighed.minVariance.turnover).toBeLessThan(paid.minVariance.turnover / 2);
});

it('keeps an active limit, and sets the realised tracking error against the stated one', async () => {
  const limits = [{ group: 'big', max: -0.2, active: true }];
  const named = Object.fromEntries(assets.map((asset, j) => [asset, benchmark[j]]));
  const { weights, minVariance, series } = await run({ ...limited, limits, benchmark: named });
  expectClose(
    weights.map(([a, b]) => a + b),
    weights.map(() => 0.4),
  );
  const active = weights.map((held, t) =>
    dot(
      held.map((w, j) => w - benchmark[j]),
      rowView(panel.values, WINDOW + t),
    ),
  );
  const rms = (values: number[]) => Math.sqrt(mean(values.map((value) => value ** 2)));
  const { trackingError, bias } = minVariance.active;
  expectClose([trackingError], [rms(active)]);
  expectClose([bias], [rms(active.map((value, t) => value / series('active.volatility')[t]))]);
});

it('refuses limits that conflict before it fits anything', async () => {
  const limits = [{ group: 'big', min: 0.5 }];
  await expect(run({ ...limited, limits, maxWeight: 0.2 })).rejects.toThrow(
    /^No weights meet these together: maxWeight, "big"/,
  );
});
