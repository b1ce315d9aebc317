import { rejectionRate, simulateLosses, simulateTail, type TailDesign } from '../../harness/calibration.js';
import { simulateDcc } from '../../harness/simulate.js';
import { backtestLocally } from '../../harness/backtest.js';
import { confidenceSet } from '../../src/analysis/comparison/confidence-set.js';
import { testCoverage } from '../../src/analysis/comparison/coverage.js';
import { dieboldMariano } from '../../src/analysis/comparison/diebold-mariano.js';
import { rankModels } from '../../src/analysis/comparison/ranks.js';
import { testShortfall } from '../../src/analysis/comparison/shortfall.js';
import { Random } from '../../src/numerics/random.js';
import { mean, range } from '../../src/numerics/vector.js';
import type { Findings, Study } from '../lib/study.js';

const REPLICATIONS = 1000;
const percent = (share: number, digits: number = 1): string => `${(100 * share).toFixed(digits)}%`;
const size = (rejects: (random: Random) => boolean): string => percent(rejectionRate(REPLICATIONS, rejects));

/** Four series of losses with equal means. */
type Design = [name: string, horizon: number, draw: (random: Random) => Float64Array[]];

const autoregressive = (name: string, count: number, persistence: number, horizon: number = 1): Design => [
  name,
  horizon,
  (random) => range(4).map(() => simulateLosses(count, persistence, random, horizon)),
];

/** Squared returns of GARCH(1,1) series of unit variance: skewed, heavy-tailed and slow to forget. */
function squaredGarch(random: Random): Float64Array {
  let variance = 1;
  const squares = random.normals(1200).map((z) => {
    const square = variance * z * z;
    variance = 0.04 + 0.08 * square + 0.88 * variance;
    return square;
  });
  return squares.subarray(200);
}

function comparisons(): Findings {
  const designs: Design[] = [
    autoregressive('Independent, 50 forecasts', 50, 0),
    autoregressive('Independent, 1,000 forecasts', 1000, 0),
    autoregressive('Autocorrelation 0.5, 250 forecasts', 250, 0.5),
    autoregressive('Autocorrelation 0.9, 1,000 forecasts', 1000, 0.9),
    autoregressive('Horizon 10, 1,000 forecasts', 1000, 0, 10),
    ['Squared GARCH returns, 1,000 forecasts', 1, (random) => range(4).map(() => squaredGarch(random))],
  ];
  return {
    header: [
      'Losses',
      'Diebold–Mariano at 5%',
      'Confidence set at 10%, semi-quadratic',
      'Confidence set at 10%, range',
    ],
    rows: designs.map(([name, horizon, draw]) => {
      const verdicts = range(REPLICATIONS).map((seed) => {
        const random = Random.fromSeed(seed);
        const losses = draw(random);
        const dropsOne = (statistic: 'semi-quadratic' | 'range'): boolean =>
          Math.min(...confidenceSet(losses, { statistic, horizon, replications: 199 }, random).pValues) <= 0.1;
        return [
          dieboldMariano(losses[0], losses[1], { horizon }).pValue < 0.05,
          dropsOne('semi-quadratic'),
          dropsOne('range'),
        ];
      });
      return [name, ...range(3).map((test) => percent(mean(verdicts.map((verdict) => Number(verdict[test])))))];
    }),
  };
}

function counts(): Findings {
  const coverage = [250, 1000, 5000].flatMap((days) =>
    (['kupiec', 'christoffersen'] as const).map((test) => [
      `${test === 'kupiec' ? 'Kupiec' : 'Christoffersen'}, 99% value at risk, ${days} days`,
      size(
        (random) =>
          testCoverage(
            range(days).map(() => random.uniform() < 0.01),
            0.99,
          )[test].pValue < 0.05,
      ),
    ]),
  );
  const rankings = range(REPLICATIONS).map((seed) => {
    const random = Random.fromSeed(seed);
    return rankModels(
      range(20).map(() => [...random.normals(4)]),
      0.95,
    );
  });
  const share = (rejects: (ranking: (typeof rankings)[number]) => boolean): string =>
    percent(mean(rankings.map((ranking) => Number(rejects(ranking)))));
  return {
    header: ['Test at 5%', 'Rejects'],
    rows: [
      ...coverage,
      ['Friedman, 4 models on 20 datasets', share(({ friedman }) => friedman.pValue < 0.05)],
      ['Nemenyi, any pair of those', share(({ pairs }) => pairs.some(({ pValue }) => pValue < 0.05))],
    ],
  };
}

function shortfalls(): Findings {
  const designs: [string, Partial<TailDesign>][] = [
    ['Right: normal', {}],
    ['Right: t(5)', { stated: 5, truth: 5 }],
    ['Right: t(3)', { stated: 3, truth: 3 }],
    ['Normal stated, t(5) true', { truth: 5 }],
    ['t(5), volatility 10% above that stated', { stated: 5, truth: 5, scale: 1.1 }],
    ['t(5), volatility 25% above that stated', { stated: 5, truth: 5, scale: 1.25 }],
  ];
  const samples = [0.975, 0.99].flatMap((level) => [250, 1000].map((days) => ({ level, days })));
  return {
    header: ['Expected shortfall at 5%', ...samples.map(({ level, days }) => `${percent(level)}, ${days} days`)],
    rows: designs.map(([name, design]) => [
      name,
      ...samples.map((sample) =>
        size((random) => testShortfall(simulateTail({ ...design, ...sample }, random), sample.level).pValue < 0.05),
      ),
    ]),
  };
}

async function breaches(): Promise<Findings> {
  const rows: string[][] = [];
  for (const degreesOfFreedom of [undefined, 6]) {
    const panel = simulateDcc({ rows: 52_000, assets: 4, degreesOfFreedom });
    const models = [{ name: 'dcc' }, { name: 'dcc', distribution: 'student' }, { name: 'sample' }];
    const { result } = await backtestLocally({ models, window: 2000, refitEvery: 1000 }, panel);
    const rates = result.models.map(({ valueAtRisk }) => percent(valueAtRisk?.rate ?? NaN, 2));
    rows.push([degreesOfFreedom ? 'DCC, Student-t(6)' : 'DCC, normal', ...rates]);
  }
  return { header: ['Breaches of the 99% value at risk in data from', 'dcc', 'dcc, student', 'sample'], rows };
}

export const study: Study = {
  id: 'test-sizes',
  title: 'The size of the backtest’s tests',
  method:
    'Each test is given 1,000 simulated samples in which its null hypothesis holds. A rate’s standard error is 0.7 points at 5%, and 0.9 at 10%.',
  reading:
    'At a nominal 5%, Diebold–Mariano rejects 4.2–5.1% of the time, and 7.2–7.8% where dependence is long beside the sample. At 10%, the confidence set drops one of four equal models 9.5–10.6% of the time, and 12.7–15.2% under long dependence. For a 99% value at risk over 250, 1,000 and 5,000 days, Kupiec’s test rejects 9.6%, 6.0% and 5.0% of the time, and Christoffersen’s only 0.7%, 2.2% and 3.0%. Friedman and Nemenyi reject 4.2% and 4.7%, and the test of expected shortfall 3.8–5.8%. In 1,000 days that test finds a volatility 25% above the stated one 92–98% of the time, but one 10% above only 34–50%, and t(5) tails stated as normal 30–65%. Over 50,000 days of DCC returns, the right model’s value at risk is breached on 1.00–1.05% of days, a normal model’s of t(6) returns on 1.45%, and a constant covariance’s on 1.24–1.58%.',
  omit: ['Losses', 'Test at 5%', 'Expected shortfall at 5%', 'Breaches of the 99% value at risk in data from'],
  run: async () => [comparisons(), counts(), shortfalls(), await breaches()],
};
