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
    'Each test is given 1,000 simulated samples in which its null hypothesis holds (but for the last three rows on expected shortfall, which show power), so it should reject at its nominal rate, give or take 0.7 points at 5% and 0.9 at 10% (one standard error). The confidence set has four equal models and 199 resamples. The value at risk is that of equal weights in four assets over 50,000 days, with a window of 2,000 refitted every 1,000; its standard error is 0.04 points',
  reading:
    'Diebold–Mariano is within a point of its size, except where dependence is long beside the sample: there it rejects 7–8% of the time. The confidence set is likewise right for short dependence, and for long dependence drops one of four equal models 13–15% of the time. Kupiec’s test is too quick with 2.5 expected breaches, of which a backtest warns, and Christoffersen’s is too slow while two breaches in a row are rare. Friedman and Nemenyi hold their size. So does the test of expected shortfall, with heavy tails too; in 1,000 days it nearly always finds a volatility 25% above that stated, but one 10% above at most half of the time. The right model’s value at risk is breached 1% of the time; a normal model of heavy-tailed returns, or a constant covariance, is breached more often.',
  run: async () => [comparisons(), counts(), shortfalls(), await breaches()],
};
