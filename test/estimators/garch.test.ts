import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { panelOf, simulateDcc } from '../../harness/simulate.js';
import { fitGarch, garchObjective } from '../../src/estimators/garch/garch.js';
import { scaled } from '../../src/numerics/matrix.js';
import { differenceJacobian } from '../../src/numerics/sandwich.js';
import { dot } from '../../src/numerics/vector.js';
import { withWorkspace } from '../../src/numerics/workspace.js';
import { expectClose } from '../support/matrices.js';

const percent = scaled(simulateDcc({ rows: 1500, assets: 1, seed: 2 }).values, 100);

it('matches fGarch', async () => {
  // fGarch 4022.89 on the same series: garchFit(~ garch(1, 1), cond.dist = "QMLE"), and predict(fit, 10).
  // The series is shifted because fGarch confines μ to ten times the sample mean.
  const fitted = await fitLocally(
    { name: 'ccc', jointMean: true, varianceStart: 'presample', standardErrors: true },
    panelOf({ ...percent, data: percent.data.map((value) => value + 0.5) }),
  );
  const { omega, alpha, beta, standardErrors: errors } = fitted.parameters.garch;
  expect(fitted.logLikelihood()).toBeCloseTo(-2767.961839, 5);
  expectClose(
    [fitted.model.forecast().mean[0], ...omega, ...alpha, ...beta],
    [0.4988140087, 0.1900034067, 0.06597743918, 0.8546587626],
    1e-4,
  );
  expectClose(
    [1, 10].map((horizon) => fitted.model.forecast(horizon).volatility[0]),
    [1.469388343, 1.510774941],
    1e-4,
  );
  // fGarch's own errors rest on coarse differences. These are the sandwich at its estimates, from a plain numpy
  // likelihood with complex-step scores.
  expectClose(
    [...errors.mean, ...errors.omega, ...errors.alpha, ...errors.beta],
    [0.03865431, 0.07566356, 0.01830524, 0.04345999],
    1e-4,
  );
});

it('has a gradient that matches finite differences', () => {
  const within = (min: number, max: number) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(
      fc.tuple(within(0.05, 1), within(0.01, 0.3), within(0.1, 0.69), within(0.1, 0.5)),
      fc.constantFrom('mean-square', 'presample'),
      fc.constantFrom([], [0.2], [-0.005]),
      (point, varianceStart, gamma) =>
        withWorkspace((space) => {
          const objective = garchObjective(space, percent.data.subarray(0, 203), { varianceStart });
          const [theta, gradient] = [Float64Array.of(...point, ...gamma), new Float64Array(4 + gamma.length)];
          const differences = differenceJacobian((x) => Float64Array.of(objective(x, gradient)), theta);
          objective(theta, gradient);
          expectClose(gradient, differences, 1e-6);
        }),
    ),
  );
});

it.each([
  [0.25, 0.5],
  [0.03, 0.96],
])('recovers α = %d and β = %d', (alpha, beta) => {
  const fit = fitGarch(scaled(simulateDcc({ rows: 30_000, assets: 1, alpha, beta }).values, 100).data);
  expect(fit.converged).toBe(true);
  expect(Math.abs(fit.alpha / alpha - 1)).toBeLessThan(0.15);
  expect(Math.abs((1 - fit.beta) / (1 - beta) - 1)).toBeLessThan(0.2);
});

it('gives a GJR the likelihood of the plain recursion, and either sign of γ', () => {
  const series = scaled(simulateDcc({ rows: 5000, assets: 1, alpha: 0.02, gamma: 0.14 }).values, 100).data;
  const { omega, alpha, beta, gamma, logLikelihood } = fitGarch(series, { margins: 'gjr' });
  let [variance, expected] = [dot(series, series) / series.length, 0];
  for (const x of series) {
    expected -= 0.5 * (Math.log(2 * Math.PI * variance) + (x * x) / variance);
    variance = omega + (alpha + (x < 0 ? gamma : 0)) * x * x + beta * variance;
  }
  expectClose([logLikelihood], [expected]);
  expect(Math.abs(gamma - 0.14)).toBeLessThan(0.04);
  const mirrored = fitGarch(
    series.map((x) => -x),
    { margins: 'gjr' },
  );
  expectClose([mirrored.alpha, mirrored.gamma], [alpha + gamma, -gamma], 1e-3);
});

it('never ends below the constant variance, wherever a 50-sigma spike falls', () => {
  fc.assert(
    fc.property(fc.nat(499), (row) => {
      const series = percent.data.slice(0, 500).with(row, 75);
      const constant = -250 * (Math.log((2 * Math.PI * dot(series, series)) / 500) + 1);
      expect(fitGarch(series).logLikelihood).toBeGreaterThan(constant - 1e-7);
    }),
    { examples: [[0], [499]] },
  );
});
