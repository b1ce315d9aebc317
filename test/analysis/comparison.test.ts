import { describe, expect, it } from 'vitest';
import { rejectionRate, simulateLosses } from '../../harness/calibration.js';
import { confidenceSet } from '../../src/analysis/comparison/confidence-set.js';
import { testCoverage } from '../../src/analysis/comparison/coverage.js';
import { dieboldMariano } from '../../src/analysis/comparison/diebold-mariano.js';
import { normalRangeCdf, rankModels } from '../../src/analysis/comparison/ranks.js';
import { Random } from '../../src/numerics/random.js';
import { range } from '../../src/numerics/vector.js';
import { expectClose } from '../support/matrices.js';

/** Within three binomial standard errors. */
function expectSize(size: number, replications: number, rejects: (random: Random) => boolean) {
  const error = Math.sqrt((size * (1 - size)) / replications);
  expect(Math.abs(rejectionRate(replications, rejects) - size)).toBeLessThan(3 * error);
}

describe('the Diebold–Mariano test', () => {
  it('has the t value of statsmodels’ OLS with HAC errors', () => {
    const gaps = Float64Array.from(range(200), (t) => Math.sin((t * t) / 7) + 0.5 * Math.sin(t / 9) + 0.1);
    expectClose([dieboldMariano(gaps, new Float64Array(200), { lags: 6 }).statistic], [4.154889331954503]);
  });

  it.each([
    [0, 1],
    [0.5, 1],
    [0, 5],
  ])('holds its size at persistence %s and horizon %s', (persistence, horizon) => {
    expectSize(0.05, 600, (random) => {
      const draw = () => simulateLosses(500, persistence, random, horizon);
      return dieboldMariano(draw(), draw(), { horizon }).pValue < 0.05;
    });
  });

  it('calls rounding a tie, and a constant gap certain', () => {
    const losses = simulateLosses(100, 0, Random.fromSeed(1));
    const shifted = (by: number) => losses.map((loss) => loss + by);
    expect(dieboldMariano(losses, shifted(1e-14))).toMatchObject({ statistic: 0, pValue: 1 });
    const { statistic, pValue } = dieboldMariano(losses, shifted(1));
    expect(statistic).toBeLessThan(-100);
    expect(statistic).toBeGreaterThan(-Infinity);
    expect(pValue).toBeLessThan(1e-10);
  });
});

describe.each(['semi-quadratic', 'range'] as const)('the %s model confidence set', (statistic) => {
  const settings = { statistic, replications: 199 };

  it('drops one of four equal models as often as its level allows', () => {
    expectSize(0.1, 300, (random) => {
      const losses = range(4).map(() => simulateLosses(400, 0.2, random));
      return Math.min(...confidenceSet(losses, settings, random).pValues) <= 0.1;
    });
  });

  it('gives two models about the p-value of the Diebold–Mariano test, even on few blocks', () => {
    const random = Random.fromSeed(2);
    const [good, poor] = [0, 0.15].map((gap) => simulateLosses(400, 0.2, random).map((loss) => loss + gap));
    const { pValues } = confidenceSet([good, poor], { statistic, replications: 20_000, blockLength: 40 }, random);
    const { pValue } = dieboldMariano(good, poor, { lags: 39 });
    expect(pValue).toBeGreaterThan(0.01);
    expect(Math.min(...pValues) / pValue).toBeCloseTo(1, 0);
  });

  it('drops the worse models, and keeps twins together', () => {
    const random = Random.fromSeed(4);
    const [best, poor, awful] = [0, 0.5, 2].map((gap) => simulateLosses(400, 0.2, random).map((loss) => loss + gap));
    const { pValues } = confidenceSet([poor, best, awful, best, poor], settings, random);
    expect(pValues.map((pValue) => pValue > 0.1)).toEqual([false, true, false, true, false]);
    expect([pValues[1], pValues[3], pValues[4]]).toEqual([1, 1, pValues[0]]);
  });
});

describe('the tests of breaches', () => {
  it('equal SciPy’s binomial likelihood ratio and G test of the transitions', () => {
    const breached = range(250).map((t) => [10, 11, 12, 80, 150, 151, 249].includes(t));
    const { kupiec, independence, christoffersen } = testCoverage(breached, 0.99);
    expectClose([kupiec.statistic, independence.statistic], [5.496990447792692, 14.697245974809098]);
    expectClose(
      [kupiec.pValue, independence.pValue, christoffersen.pValue],
      [0.01904923089053, 1.2623072845e-4, 4.119810856e-5],
    );
  });

  it('take no breach at all', () => {
    const { kupiec, independence } = testCoverage(new Array(500).fill(false), 0.99);
    expect(kupiec.statistic).toBeCloseTo(-1000 * Math.log(0.99), 10);
    expect(independence).toEqual({ statistic: 0, pValue: 1 });
  });

  it.each(['kupiec', 'christoffersen'] as const)('hold their size: %s', (test) => {
    expectSize(
      0.05,
      500,
      (random) =>
        testCoverage(
          range(2000).map(() => random.uniform() < 0.05),
          0.95,
        )[test].pValue < 0.05,
    );
  });
});

describe('ranks', () => {
  it('give R’s friedman.test, with ties', () => {
    const table = [
      [1, 2, 3, 4],
      [2, 2, 5, 4],
      [1, 3, 2, 9],
      [4, 1, 6, 6],
      [0, 2, 3, 3],
    ];
    const { friedman, meanRanks, criticalDistance } = rankModels(table, 0.95);
    expectClose(meanRanks, [1.3, 1.9, 3.2, 3.6]);
    expectClose([friedman.statistic, friedman.pValue], [11.1702127659574, 0.0108401927826933]);
    // R's qtukey(0.95, 4, Inf) and ptukey(3, 5, Inf), which it documents as good to 4 and 8 digits.
    expectClose([criticalDistance], [3.63315958179585 * Math.sqrt(20 / 60)], 1e-4);
    expectClose([normalRangeCdf(3, 5)], [0.78912349503648], 1e-8);
  });

  it('hold their size', () => {
    expectSize(
      0.05,
      300,
      (random) =>
        rankModels(
          range(30).map(() => [...random.normals(3)]),
          0.95,
        ).friedman.pValue < 0.05,
    );
  });

  it('tie models that are the same everywhere', () => {
    expect(
      rankModels(
        [
          [1, 1],
          [Infinity, Infinity],
        ],
        0.95,
      ),
    ).toMatchObject({ meanRanks: [1.5, 1.5], friedman: { pValue: 1 } });
  });
});
