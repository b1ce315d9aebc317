import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { solveByPivoting } from '../../src/analysis/portfolio/block-pivoting.js';
import { solveQuadraticProgram } from '../../src/analysis/portfolio/quadratic-program.js';
import { highestReturn, makeBounds } from '../../src/analysis/portfolio/bounds.js';
import { minVarianceWeights, targetReturnWeights } from '../../src/analysis/portfolio/mean-variance.js';
import { riskParityWeights } from '../../src/analysis/portfolio/risk-parity.js';
import { splitVolatility } from '../../src/analysis/risk.js';
import { passGate } from '../../src/estimators/contract/gate.js';
import { covarianceOf } from '../../src/numerics/covariance.js';
import { buildMatrix, multiplyVector, scaleBothSides, scaled, type Matrix } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { dot, maxAbs, range, sum } from '../../src/numerics/vector.js';
import { expectClose, randomCovariance } from '../support/matrices.js';

const names = (size: number) => range(size).map((j) => `A${j}`);
const checked = (covariance: Matrix) => passGate(covariance, names(covariance.cols));
const deviations = [0.01, 0.014, 0.02, 0.008, 0.03, 0.017];
const loadings = [0.9, 0.8, 0.85, 0.3, 0.7, 0.95];
const covariance = buildMatrix(
  6,
  6,
  (i, j) => deviations[i] * deviations[j] * (i === j ? 1 : loadings[i] * loadings[j]),
);
const means = Float64Array.of(2e-4, 5e-4, 8e-4, 1e-4, 9e-4, 4e-4);

/** Correlated assets whose volatilities span a factor of about a hundred. */
function randomProblem(size: number, seed: number) {
  const random = Random.fromSeed(seed);
  const scales = random.normals(size).map((z) => 0.01 * Math.exp(z));
  const noise = randomCovariance(size, random);
  const common = buildMatrix(size, size, (i, j) => noise.data[i * size + j] + 3);
  return { risk: checked(scaleBothSides(common, scales)), means: random.normals(size).map((z) => 1e-3 * z) };
}
const problems = fc.tuple(fc.integer({ min: 2, max: 25 }), fc.nat());

describe('mean-variance portfolios', () => {
  // From solve.QP of R's quadprog 1.5-8.
  it.each([
    [
      {},
      undefined,
      [0.706258199691, 0.103141193192, -0.080296940512, 0.546749577638, -0.043744865996, -0.232107164014],
    ],
    [{ longOnly: true }, undefined, [0.350993377483, 0, 0, 0.649006622517, 0, 0]],
    [{ minWeight: -0.05, maxWeight: 0.4 }, undefined, [0.4, 0.35, -0.05, 0.4, -0.05, -0.05]],
    [{}, 6e-4, [-0.125341869356, 0.608221321613, 0.534630283262, 0.507662596965, 0.105112319505, -0.630284651989]],
    [{ longOnly: true, maxWeight: 0.35 }, 6e-4, [0, 0.35, 0.35, 0.15625, 0.14375, 0]],
  ])('match R with %j and the target %s, in any unit', (limits, target, expected) => {
    const bounds = makeBounds(names(6), limits);
    for (const unit of [1, 100, 1e-6]) {
      const risk = checked(scaled(covariance, unit ** 2));
      const inUnit = means.map((mean) => unit * mean);
      const weights = target
        ? targetReturnWeights(risk, inUnit, unit * target, bounds)
        : minVarianceWeights(risk, bounds);
      expectClose(weights, expected, 1e-9);
    }
  });

  it('leave no trade between two assets that lowers the variance', () => {
    fc.assert(
      fc.property(problems, fc.constantFrom(1, 1.5, 2, 4), ([size, seed], room) => {
        const { risk } = randomProblem(size, seed);
        const weights = minVarianceWeights(risk, makeBounds(names(size), { longOnly: true, maxWeight: room / size }));
        expect(sum(weights)).toBeCloseTo(1, 12);
        expect(weights.every((weight) => weight >= 0 && weight <= room / size)).toBe(true);
        const slopes = multiplyVector(risk.dense(), weights);
        const dearest = Math.max(...slopes.filter((_, i) => weights[i] > 0));
        const cheapest = Math.min(...slopes.filter((_, i) => weights[i] < room / size));
        expect(dearest - cheapest).toBeLessThan(1e-8 * maxAbs(slopes));
      }),
    );
  });

  it('reach every target that the bounds allow, the ends included, and refuse the rest', () => {
    fc.assert(
      fc.property(problems, fc.constantFrom(0, 0.3, 0.999, 1), ([size, seed], share) => {
        const { risk, means: mu } = randomProblem(size, seed);
        const bounds = makeBounds(names(size), { longOnly: true, maxWeight: 0.5 });
        const sorted = mu.toSorted();
        const [lowest, highest] = [(sorted[0] + sorted[1]) / 2, (sorted[size - 1] + sorted[size - 2]) / 2];
        expect(highestReturn(bounds, mu)).toBeCloseTo(highest, 15);
        const target = lowest + share * (highest - lowest);
        const weights = targetReturnWeights(risk, mu, target, bounds);
        expect(dot(weights, mu)).toBeCloseTo(target, 11);
        expect(sum(weights)).toBeCloseTo(1, 10);
        expect(Math.min(...weights)).toBeGreaterThanOrEqual(0);
        expect(() => targetReturnWeights(risk, mu, highest + 1e-9, bounds)).toThrow(/at most/);
        expect(() => targetReturnWeights(risk, mu, lowest - 1e-9, bounds)).toThrow(/at least/);
      }),
    );
  });

  it('are the same by pivoting as by quadprog, which is seldom needed', () => {
    const solved = range(60).filter((seed) => {
      const size = 6 + (seed % 20);
      const { risk, means: mu } = randomProblem(size, seed);
      const bounds = makeBounds(names(size), { minWeight: seed % 3 ? 0 : -0.02, maxWeight: 3 / size });
      const budget = { normal: new Float64Array(size).fill(1), value: 1 };
      const equalities =
        seed % 2 ? [budget] : [budget, { normal: mu.map((m) => 1e3 * m), value: (1e3 * sum(mu)) / size }];
      const quick = solveByPivoting(risk, equalities, bounds);
      if (quick) expectClose(quick, solveQuadraticProgram(risk, equalities, bounds), 1e-8);
      return quick;
    });
    expect(solved.length).toBeGreaterThan(45);
  });

  it('keep a weight that equal bounds fix', () => {
    const fixed = (rest: number) => Float64Array.of(rest, rest, 0.25, rest, rest, rest);
    const weights = minVarianceWeights(
      checked(covariance),
      makeBounds(names(6), { minWeight: fixed(0), maxWeight: fixed(1) }),
    );
    expect(weights[2]).toBe(0.25);
    expect(sum(weights)).toBeCloseTo(1, 14);
  });

  it('say why constraints cannot be met', () => {
    expect(() => makeBounds(names(6), { maxWeight: 0.1 })).toThrow(/maximums sum to 0.6/);
    expect(() => makeBounds(names(6), { minWeight: 0.2 })).toThrow(/minimums sum to 1.2/);
    expect(() => makeBounds(names(2), { longOnly: true, maxWeight: Float64Array.of(2, -1) })).toThrow(/for "A1"/);
    const free = makeBounds(names(6), {});
    expect(() => targetReturnWeights(checked(covariance), new Float64Array(6), 1e-3, free)).toThrow(/Every asset has/);
  });

  it('have a real volatility at a correlation of 1 − 1e-14', () => {
    const twins = checked(buildMatrix(3, 3, (i, j) => (i === j ? 1 : i + j === 1 ? 1 - 1e-14 : 0)));
    for (const limits of [{}, { longOnly: true, maxWeight: 0.4 }]) {
      const weights = minVarianceWeights(twins, makeBounds(names(3), limits));
      expect(weights[2]).toBeCloseTo(limits.maxWeight ?? 0.5, 6);
    }
    // The hedge has variance 2(1 − ρ), of which doubles resolve two digits.
    expectClose([splitVolatility({ sigma: twins }, Float64Array.of(1, -1, 0)).volatility], [Math.sqrt(2e-14)], 0.01);
  });
});

describe('risk parity', () => {
  it('is inverse to volatility when all correlations are equal', () => {
    const equal = buildMatrix(6, 6, (i, j) => deviations[i] * deviations[j] * (i === j ? 1 : 0.4));
    const inverse = deviations.map((deviation) => 1 / deviation);
    expectClose(
      riskParityWeights(covarianceOf(equal)),
      inverse.map((value) => value / sum(inverse)),
    );
  });

  it('gives every asset the same contribution, hedges included', () => {
    fc.assert(
      fc.property(problems, ([size, seed]) => {
        const signs = Random.fromSeed(seed).normals(size).map(Math.sign);
        const mixed = scaleBothSides(randomProblem(size, seed).risk.dense(), signs);
        const weights = riskParityWeights(covarianceOf(mixed));
        const parts = multiplyVector(mixed, weights).map((slope, i) => slope * weights[i]);
        expect(Math.min(...weights)).toBeGreaterThan(0);
        expectClose(parts, new Float64Array(size).fill(parts[0]), 1e-9);
      }),
    );
  });
});
