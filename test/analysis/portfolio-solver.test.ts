// The minima are those of cvxpy 1.8.2 with Clarabel 0.11.1, as bench/record-optima.ts wrote them.
import { describe, expect, it } from 'vitest';
import { PROGRAM_KINDS, randomProgram, scaleOf } from '../../harness/random-programs.js';
import { boundWithFewer, heldIn, holdFewer } from '../../src/analysis/portfolio/few-assets.js';
import { isOptimal } from '../../src/analysis/portfolio/optimality.js';
import { activeVariance, makeProgram, objectiveOf } from '../../src/analysis/portfolio/program.js';
import { solveProgram } from '../../src/analysis/portfolio/solver/solve.js';
import { solveWithin } from '../../src/analysis/portfolio/volatility-limit.js';
import { multiplyVector } from '../../src/numerics/matrix.js';
import { dot, maxAbs, range, sum } from '../../src/numerics/vector.js';
import minima from '../fixtures/clarabel-minima.json';

describe('the solver', () => {
  it.each(PROGRAM_KINDS)('finds Clarabel’s minima of %s programs, within every limit and without dust', (kind) => {
    minima[kind].forEach((minimum, seed) => {
      const program = randomProgram(kind, seed);
      const { sigma, lower, upper, current, benchmark, means, costs, limits, maxVolatility = Infinity } = program;
      const { weights } = solveWithin(program, program.maxVolatility);
      const [active, traded] = [
        weights.map((w, i) => w - benchmark[i]),
        weights.map((w, i) => Math.abs(w - current[i])),
      ];
      const variance = dot(active, multiplyVector(sigma.dense(), active));
      const found = (program.riskAversion / 2) * variance - dot(means, weights) + dot(costs, traded);
      expect(Math.abs(found - minimum) / (scaleOf(program) + Math.abs(minimum)), `seed ${seed}`).toBeLessThan(1e-8);
      const breaches = limits.map(({ of, min, max }) => {
        const value = of === 'gross' ? sum(weights.map(Math.abs)) : of === 'turnover' ? sum(traded) : dot(of, weights);
        return Math.max(value - max, min - value) / (typeof of === 'string' ? 1 : maxAbs(of) || 1);
      });
      expect(Math.max(...breaches, Math.sqrt(variance) - maxVolatility), `seed ${seed}`).toBeLessThan(1e-10);
      expect(weights.every((w, i) => w >= lower[i] && w <= upper[i])).toBe(true);
      const dusty = (w, i) => [0, current[i], lower[i], upper[i]].some((at) => w !== at && Math.abs(w - at) < 1e-12);
      expect(
        weights.filter((w, i) => dusty(w, i) && w !== lower[i] && w !== upper[i]),
        `seed ${seed}`,
      ).toHaveLength(0);
    });
  });

  it('lands on a volatility limit where rounding makes the variance jump', () => {
    const program = randomProgram('volatility-limit', 392);
    const { weights } = solveWithin(program, program.maxVolatility);
    expect(activeVariance(program, weights) / program.maxVolatility ** 2).toBeCloseTo(1, 9);
  });

  it('gives the same weights in money as in fractions', () => {
    for (const seed of range(10)) {
      const program = randomProgram('plain', seed);
      const vectors = ['lower', 'upper', 'current', 'benchmark'].map((key) => [key, program[key].map((x) => 1e8 * x)]);
      const limits = program.limits.map(({ of, min, max }) => ({ of, min: 1e8 * min, max: 1e8 * max }));
      const money = { ...program, ...Object.fromEntries(vectors), limits, riskAversion: program.riskAversion / 1e8 };
      const { weights } = solveProgram(program);
      expect(maxAbs(solveProgram(money).weights.map((w, i) => w / 1e8 - weights[i]))).toBeLessThan(1e-9);
    }
  });
});

it('the check of optimality refuses the optimum of any slightly different program', () => {
  const program = randomProgram('plain', 30);
  const size = program.sigma.size;
  const ones = new Float64Array(size).fill(1);
  const make = ({ budget = 1, turnover = 0.3, cap = 0.2, riskAversion = 2, cost = 1e-6 }) =>
    makeProgram(program.sigma, {
      riskAversion,
      current: ones.map(() => 1 / size),
      costs: ones.map(() => cost),
      lower: ones.map(() => 0),
      upper: ones.map(() => cap),
      limits: [
        { of: ones, min: budget, max: budget },
        { of: 'turnover', min: -Infinity, max: turnover },
      ],
    });
  const own = make({ cap: 0.06 });
  expect(isOptimal(own, solveProgram(own))).toBe(true);
  for (const change of [
    { budget: 1 + 1e-8 },
    { turnover: 0.3 + 1e-8 },
    { turnover: 0.3 - 1e-8 },
    { cap: 0.06 + 1e-8 },
    { cap: 0.06 - 1e-6 },
    { riskAversion: 2.00001 },
    { cost: 1.001e-6 },
  ])
    expect(isOptimal(own, solveProgram(make({ cap: 0.06, ...change }))), JSON.stringify(change)).toBe(false);
});

it('a search for 3 of 9 assets mostly finds the best of all 84 choices, which its bound never beats', () => {
  const found = range(16).filter((seed) => {
    const { sigma } = randomProgram('plain', seed, 9);
    const ones = new Float64Array(9).fill(1);
    const program = makeProgram(sigma, {
      benchmark: ones.map((_, i) => (i + 1) / 45),
      lower: ones.map(() => 0),
      upper: ones.map(() => 0.5),
      limits: [
        { of: ones, min: 1, max: 1 },
        { of: ones.map((_, i) => Number(i < 2)), min: 0.1, max: Infinity },
      ],
    });
    const choices = range(512).map((bits) => ones.map((_, i) => 0.5 * ((bits >> i) & 1)));
    const solutions = choices.flatMap((upper) => (sum(upper) === 1.5 && solveProgram({ ...program, upper })) || []);
    const best = Math.min(...solutions.map(({ weights }) => objectiveOf(program, weights)));
    const relaxed = solveWithin(program, undefined);
    const { weights } = holdFewer(program, relaxed, 3);
    expect(heldIn(weights).length).toBeLessThanOrEqual(3);
    expect(weights[0] + weights[1]).toBeGreaterThan(0.1 - 1e-12);
    expect(boundWithFewer(program, relaxed, 3)).toBeLessThanOrEqual(best);
    return objectiveOf(program, weights) < best * (1 + 1e-9);
  });
  expect(found.length).toBeGreaterThanOrEqual(13);
});
