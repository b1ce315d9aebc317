// Portfolio requests as users send them. References are closed forms, finite differences, or the request sent again.
import { beforeAll, describe, expect, it } from 'vitest';
import { inlineData, simulateDcc } from '../../harness/simulate.js';
import { fit } from '../../src/index.js';
import { range, sum } from '../../src/numerics/vector.js';
import { expectClose } from '../support/matrices.js';

let model, assets: string[], covariance: number[][], fund;
const byName = (value: (j: number) => unknown) => Object.fromEntries(assets.map((asset, j) => [asset, value(j)]));
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const refusal = (request) => {
  try {
    model.portfolio(request);
  } catch (error) {
    return error;
  }
  throw new Error('It was not refused.');
};

beforeAll(async () => {
  model = await fit(inlineData(simulateDcc({ rows: 800, assets: 12 })), { model: { name: 'sample' } });
  ({ assets, covariance } = model.forecast());
  fund = {
    objective: 'mean-variance',
    riskAversion: 20,
    expectedReturns: byName((j) => 4e-4 * Math.sin(3 * j) + 3e-4 * (j % 3)),
    longOnly: true,
    benchmark: byName(() => 1 / 12),
    current: byName((j) => (j + 1) / 78),
    maxTurnover: 0.3,
    costs: 5e-5,
    groups: byName((j) => ['Banks', 'Oil', 'Tech'][j % 3]),
    limits: [
      { group: 'Tech', max: 0.02, active: true },
      { group: 'Banks', min: 0.3 },
      { label: 'wide', group: 'Oil', max: 0.9 },
    ],
  };
});

describe('a rebalance', () => {
  it('reports trades, costs and limits that follow from its weights', () => {
    const { weights, trades, turnover, cost, trackingError, limits, groups, warnings } = model.portfolio(fund);
    expect(trades).toEqual(weights.map((weight, j) => weight - (j + 1) / 78));
    expect(trades.filter((trade) => trade === 0).length).toBeGreaterThan(2);
    expectClose([turnover, cost], [0.3, 0.3 * 5e-5]);
    const active = weights.map((weight) => weight - 1 / 12);
    expectClose([trackingError ** 2], [sum(active.flatMap((a, i) => active.map((b, j) => a * b * covariance[i][j])))]);
    expect(limits.map(({ label, binding }) => [label, binding])).toEqual([
      ['Tech', true],
      ['Banks', true],
      ['wide', false],
      ['budget', true],
      ['maxTurnover', true],
    ]);
    expectClose(
      [sum(active.filter((_, j) => j % 3 === 2)), limits[0].value, groups[2].activeWeight],
      [0.02, 0.02, 0.02],
    );
    expect(warnings).toEqual([]);
  });

  it.each([{}, { riskAversion: undefined, maxVolatility: 0.0012 }])(
    'has shadow prices that are slopes, with %j',
    (risk) => {
      const request = { ...fund, ...risk };
      const utility = (change) => {
        const { expectedReturn, cost, trackingError } = model.portfolio({ ...request, ...change });
        return expectedReturn - cost - ((request.riskAversion ?? 0) / 2) * trackingError ** 2;
      };
      const moved = {
        Tech: (h) => ({ limits: fund.limits.with(0, { ...fund.limits[0], max: 0.02 + h }) }),
        Banks: (h) => ({ limits: fund.limits.with(1, { ...fund.limits[1], min: 0.3 + h }) }),
        wide: (h) => ({ limits: fund.limits.with(2, { ...fund.limits[2], max: 0.9 + h }) }),
        budget: (h) => ({ budget: 1 + h }),
        maxTurnover: (h) => ({ maxTurnover: 0.3 + h }),
        maxVolatility: (h) => ({ maxVolatility: 0.0012 + h }),
      };
      const { limits } = model.portfolio(request);
      expect(limits.at(-1).binding).toBe(true);
      for (const { label, shadowPrice } of limits) {
        const slope = (utility(moved[label](1e-7)) - utility(moved[label](-1e-7))) / 2e-7;
        expect(Math.abs(slope - shadowPrice), label).toBeLessThan(1e-6 + 1e-4 * Math.abs(slope));
      }
    },
  );

  it('sells what is left out of assets, and needs no expected return for it', () => {
    const chosen = [assets[5], assets[1], assets[2]];
    const expectedReturns = Object.fromEntries(chosen.map((asset) => [asset, 1e-4]));
    const request = { objective: 'mean-variance', riskAversion: 5, expectedReturns, current: { [assets[0]]: 1 } };
    const answer = model.portfolio({ ...request, assets: chosen, benchmark: fund.benchmark, minWeight: 0.1 });
    expect(answer.assets).toEqual([...chosen, assets[0]]);
    expect([answer.weights[3], answer.trades[3]]).toEqual([0, -1]);
    const weights = Object.fromEntries(chosen.map((asset, k) => [asset, answer.weights[k]]));
    expectClose([answer.trackingError], [model.risk({ weights, benchmark: fund.benchmark }).trackingError]);
    expect(refusal(request).code).toBe('missing-asset');
  });

  it('is the benchmark exactly, where nothing stands against that', () => {
    const benchmark = { [assets[0]]: 0.3, [assets[4]]: 0.7 };
    for (const rest of [{}, { longOnly: true }, { maxGross: 1.5 }])
      expect(model.portfolio({ benchmark, ...rest })).toMatchObject({
        weights: assets.map((a) => benchmark[a] ?? 0),
        trackingError: 0,
      });
  });
});

it('the best hedge of a position is its regression on the hedge', () => {
  const held = { [assets[0]]: 2e6 };
  const { weights } = model.portfolio({ assets: assets.slice(0, 2), minWeight: held, maxWeight: held, budget: null });
  expectClose(weights, [2e6, (-2e6 * covariance[0][1]) / covariance[1][1]]);
});

it('risk budgets hold only the assets that they name, and limits can only refuse them', () => {
  const request = {
    objective: 'risk-parity',
    riskBudgets: { [assets[7]]: 50, [assets[2]]: 30, [assets[3]]: 20, [assets[0]]: 0 },
  };
  const { contributions, volatility, weights } = model.portfolio({ ...request, budget: 2 });
  expectClose(
    contributions.map((part) => part / volatility),
    [0.5, 0.3, 0.2, 0],
    1e-9,
  );
  expectClose([sum(weights)], [2]);
  expect(refusal({ ...request, current: fund.current, maxTurnover: 0.1 }).message).toMatch(/breaks maxTurnover/);
});

it('maxAssets says how far it may be from the best', () => {
  const answer = model.portfolio({ longOnly: true, benchmark: fund.benchmark, maxAssets: 4 });
  expect(answer.weights.filter(Boolean)).toHaveLength(4);
  expectClose([answer.maxAssets.value, answer.maxAssets.gap], [answer.trackingError, answer.trackingError]);
  expect(codes(answer)).toContain('heuristic-portfolio');
  expect(refusal({ maxWeight: 0.2, maxAssets: 4 }).message).toMatch(/takes 5 assets/);
});

it('maxAssets keeps today’s largest positions when turnover allows nothing else', () => {
  // The eight smallest weigh 36/78, and have to be sold and bought again elsewhere.
  const request = { ...fund, limits: [], maxAssets: 4, expectedReturns: byName((j) => (2e-3 * (12 - j)) / 12) };
  const { weights } = model.portfolio({ ...request, maxTurnover: 72 / 78 + 1e-6 });
  expect(weights.flatMap((weight, j) => (weight ? j : []))).toEqual([8, 9, 10, 11]);
  expect(refusal({ ...request, maxTurnover: 0.9 }).message).toMatch(/maxTurnover must be at least 0.923077/);
});

it('does not trade an asset that has stopped', async () => {
  const { values, ...data } = inlineData(simulateDcc({ rows: 340, assets: 3 }));
  const live = await fit({ ...data, dates: null, values: values.slice(0, 300) });
  const [ended] = live.status.assets;
  expect(live.portfolio().weights[0]).toBeGreaterThan(0.05);
  live.observe({ values: values.slice(300).map((row) => row.with(0, null)), missing: 'allow' });
  const answer = live.portfolio({ minWeight: 0.1 });
  expect([answer.weights[0], codes(answer)]).toEqual([0, ['stopped-trading']]);
  for (const objective of ['min-variance', 'risk-parity']) {
    const { weights } = live.portfolio({ objective, current: { [ended]: 0.02 } });
    expectClose([weights[0], sum(weights)], [0.02, 1]);
  }
});

describe('a request that cannot be met', () => {
  it('names the limits in conflict and no other, with a figure that is just enough', () => {
    // Tech weighs 30/78 today, so 0.6 takes purchases of 0.6 − 30/78, and as much in sales.
    const request = { ...fund, limits: [{ group: 'Tech', min: 0.6 }, fund.limits[2]] };
    const { code, message } = refusal(request);
    expect([code, message]).toEqual([
      'infeasible',
      'No weights meet these together: "Tech", budget, maxTurnover. All the limits hold if maxTurnover is at least 0.43077, not 0.3, or if the min of "Tech" is at most 0.534615, not 0.6, or if budget is at least 1.13077, not 1.',
    ]);
    expect(model.portfolio({ ...request, maxTurnover: 0.43077 }).limits[0].binding).toBe(true);
    expect(refusal({ ...request, maxTurnover: 0.430769 }).code).toBe('infeasible');
  });

  it('names the smaller of two conflicts, and says that there is another', () => {
    const pair = [
      { label: 'a', weights: { [assets[0]]: 1, [assets[1]]: -1 }, min: 0.011 },
      { label: 'b', weights: { [assets[0]]: 2, [assets[1]]: -2 }, max: 0.02 },
    ];
    const sectors = ['Banks', 'Oil', 'Tech'].map((group) => ({ group, max: 0.2 }));
    for (const limits of [
      [...pair, ...sectors],
      [...sectors, ...pair],
    ])
      expect(refusal({ groups: fund.groups, limits }).message).toMatch(
        /: "a", "b"\. Others conflict too.*"b" is at least 0.022,/,
      );
  });

  it('names bounds too', () => {
    const tech = { groups: fund.groups, limits: [{ group: 'Tech', min: 0.6 }], maxWeight: 0.1, longOnly: true };
    expect(refusal(tech).message).toMatch(/: maxWeight, "Tech"\..*at most 0.4,.*maxWeight is wider by 0.05\./);
    expect(refusal({ maxWeight: 0.05 }).message).toMatch(/maximums sum to 0.6/);
    expect(refusal({ minWeight: 0.1 }).message).toMatch(/minimums sum to 1.2/);
    expect(refusal({ longOnly: true, maxWeight: { [assets[1]]: -1 } }).details.assets).toEqual([assets[1]]);
    expect(
      refusal({ objective: 'target-return', targetReturn: 1e-3, expectedReturns: byName(() => 0) }).message,
    ).toMatch(/Every asset has/);
  });

  it('gives the least volatility within reach', () => {
    const { volatility } = model.portfolio({ longOnly: true });
    const request = { objective: 'mean-variance', expectedReturns: fund.expectedReturns, longOnly: true };
    const needed = Number(
      /: budget, maxVolatility\..* at least (\S+),/.exec(refusal({ ...request, maxVolatility: 1e-4 }).message)[1],
    );
    expectClose([needed], [volatility], 1e-5);
    expect(model.portfolio({ ...request, maxVolatility: needed }).volatility).toBeLessThanOrEqual(needed);
  });

  it('says what to bound, if the return has no end', () => {
    const [a, b, c] = assets;
    const request = {
      objective: 'mean-variance',
      riskAversion: 0,
      assets: [a, b, c],
      expectedReturns: { [a]: 2e-4, [b]: 0, [c]: 1e-4 },
    };
    expect(refusal({ ...request, minWeight: { [b]: 0 } })).toMatchObject({
      code: 'unbounded',
      details: { assets: [a, c] },
    });
    expectClose(model.portfolio({ ...request, maxGross: 2 }).weights, [1.5, -0.5, 0]);
    expect(model.portfolio({ ...request, longOnly: true }).weights).toEqual([1, 0, 0]);
  });
});

describe('nothing passes in silence', () => {
  it.each([
    ['a benchmark in percent', () => ({ benchmark: byName(() => 100 / 12) }), /benchmark sum to 100/],
    ['holdings in money', () => ({ current: byName(() => 1e5) }), /current sum to 1200000/],
    ['costs without holdings', () => ({ current: undefined, maxTurnover: undefined }), /costs: needs/],
    ['an active limit without a benchmark', () => ({ benchmark: undefined }), /needs a benchmark/],
    ['an unknown group', () => ({ limits: [{ group: 'tech', max: 1 }] }), /no asset has the group "tech"/],
    ['costs of only some assets', () => ({ costs: { [assets[0]]: 1e-3 } }), /costs lacks/],
  ])('it refuses %s', (_, change, message) => expect(refusal({ ...fund, ...change() }).message).toMatch(message));

  it.each([
    ['half a benchmark', () => ({ benchmark: byName((j) => Number(j < 6) / 12), limits: [] }), 'implausible-unit'],
    ['a cap in percent', () => ({ maxWeight: 5 }), 'implausible-unit'],
    ['turnover in percent', () => ({ maxTurnover: 30 }), 'implausible-unit'],
    ['costs in basis points', () => ({ costs: 10 }), 'implausible-unit'],
    ['yearly returns for a day', () => ({ expectedReturns: byName((j) => 0.05 + j / 100) }), 'implausible-unit'],
    ['a portfolio of nothing', () => ({ budget: 0, limits: [], maxTurnover: 1 }), 'empty-portfolio'],
    ['costs that cannot count', () => ({ objective: 'min-variance', riskAversion: undefined }), 'costs-not-weighed'],
    [
      'assets without a group',
      () => ({ groups: Object.fromEntries(range(9).map((j) => [assets[j], fund.groups[assets[j]]])) }),
      'ungrouped-assets',
    ],
  ])('it warns of %s', (_, change, code) => expect(codes(model.portfolio({ ...fund, ...change() }))).toEqual([code]));
});
