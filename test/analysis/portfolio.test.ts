import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { explainFailure } from '../../src/analysis/portfolio/conflict.js';
import { hierarchicalWeights } from '../../src/analysis/portfolio/hierarchical.js';
import { readMandate } from '../../src/analysis/portfolio/mandate.js';
import { optimise, withTarget } from '../../src/analysis/portfolio/optimise.js';
import { riskParityWeights } from '../../src/analysis/portfolio/risk-parity.js';
import { splitVolatility } from '../../src/analysis/risk.js';
import { passGate } from '../../src/estimators/contract/gate.js';
import { covarianceOf, FactorCovariance } from '../../src/numerics/covariance.js';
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

function leastRisk(risk, rules, mu?: Float64Array, target?: number): Float64Array {
  const plain = readMandate({ longOnly: false, ...rules }, names(risk.size));
  const mandate = target === undefined ? plain : withTarget(plain, mu, target);
  return (optimise(mandate, risk, {}) ?? explainFailure(mandate, risk)).weights;
}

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
    for (const unit of [1, 100, 1e-6]) {
      const risk = checked(scaled(covariance, unit ** 2));
      const inUnit = means.map((mean) => unit * mean);
      const weights = leastRisk(risk, limits, inUnit, target && unit * target);
      expectClose(weights, expected, 1e-9);
    }
  });

  it('leave no trade between two assets that lowers the variance', () => {
    fc.assert(
      fc.property(problems, fc.constantFrom(1, 1.5, 2, 4), ([size, seed], room) => {
        const { risk } = randomProblem(size, seed);
        const weights = leastRisk(risk, { longOnly: true, maxWeight: room / size });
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
        const bounds = { longOnly: true, maxWeight: 0.5 };
        const sorted = mu.toSorted();
        const [lowest, highest] = [(sorted[0] + sorted[1]) / 2, (sorted[size - 1] + sorted[size - 2]) / 2];
        const target = lowest + share * (highest - lowest);
        const weights = leastRisk(risk, bounds, mu, target);
        expect(dot(weights, mu)).toBeCloseTo(target, 11);
        expect(sum(weights)).toBeCloseTo(1, 10);
        expect(Math.min(...weights)).toBeGreaterThanOrEqual(0);
        if (share !== 1) return;
        expect(() => leastRisk(risk, bounds, mu, highest + 1e-9)).toThrow(/targetReturn is at most/);
        expect(() => leastRisk(risk, bounds, mu, lowest - 1e-9)).toThrow(/targetReturn is at least/);
      }),
    );
  });

  it('keep a weight that equal bounds fix', () => {
    const weights = leastRisk(checked(covariance), {
      longOnly: true,
      minWeight: [['A2', 0.25]],
      maxWeight: [['A2', 0.25]],
    });
    expect(weights[2]).toBe(0.25);
    expect(sum(weights)).toBeCloseTo(1, 14);
  });

  it('have a real volatility at a correlation of 1 − 1e-14', () => {
    const twins = checked(buildMatrix(3, 3, (i, j) => (i === j ? 1 : i + j === 1 ? 1 - 1e-14 : 0)));
    for (const limits of [{}, { longOnly: true, maxWeight: 0.4 }]) {
      const weights = leastRisk(twins, limits);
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

  it('meets risk budgets that differ a millionfold', () => {
    fc.assert(
      fc.property(problems, ([size, seed]) => {
        const { risk } = randomProblem(size, seed);
        const shares = Random.fromSeed(seed)
          .normals(size)
          .map((z) => 10 ** (3 * Math.tanh(z)));
        const weights = riskParityWeights(risk, shares);
        const parts = multiplyVector(risk.dense(), weights).map((slope, i) => (slope * weights[i]) / shares[i]);
        expectClose(parts, new Float64Array(size).fill(parts[0]), 1e-8);
      }),
    );
  });
});

// From the recursive bisection, written in numpy, of the leaves of SciPy's linkage(squareform(√((1 − ρ)/2)), 'single').
it('hierarchical risk parity follows SciPy’s dendrogram, on a matrix and on factors', () => {
  const sigma = new FactorCovariance({
    loadings: buildMatrix(11, 3, (i, k) => Math.sin(1 + i * i + 7 * k * (i + 1))),
    specific: Float64Array.from(range(11), (i) => 0.2 + 0.1 * i),
  });
  const expected = [
    0.032605167808, 0.082325435706, 0.077822259584, 0.374772565836, 0.036085032169, 0.15862631677, 0.062255435263,
    0.05261345002, 0.029447484027, 0.046344285643, 0.047102567175,
  ];
  for (const form of [sigma, covarianceOf(sigma.dense())]) expectClose(hierarchicalWeights(form), expected, 1e-9);
});
