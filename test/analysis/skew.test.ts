// The skewed Student-t: its tail, density, draws and marginal risk.
import { it } from 'vitest';
import { stateTail } from '../../src/analysis/comparison/shortfall.js';
import { linearTail } from '../../src/analysis/tail.js';
import { Forecast } from '../../src/estimators/contract/model.js';
import { DenseCovariance } from '../../src/numerics/covariance.js';
import { fromRows } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { dot, mean, range } from '../../src/numerics/vector.js';
import { expectClose, expectWithin } from '../support/matrices.js';

const sigma = new DenseCovariance(
  fromRows([
    [4, 1.2],
    [1.2, 1],
  ]),
);
const forecast = new Forecast(1, Float64Array.of(0.5, -0.25), sigma, 5, Float64Array.of(-0.9, -0.3));
const tailOf = (weights: Float64Array) => linearTail(forecast.distribution().project(weights), forecast, weights, 0.99);

// From SciPy 1.17's nct, standardised.
it.each([
  [3.5, -0.3, 3.090383, 4.6481552],
  [6.0, -0.5, 3.1433591, 4.2315149],
  [6.0, 0.5, 1.8774091, 2.2142576],
  [40.0, -0.8, 2.7064178, 3.2401915],
])('has the noncentral t’s tail at ν = %d and θ = %d', (nu, skew, ...expected) => {
  const { valueAtRisk, expectedShortfall } = stateTail(
    [{ weight: 1, mean: 0, deviation: 1, degreesOfFreedom: nu, skew }],
    0.99,
  );
  expectClose([valueAtRisk, expectedShortfall], expected, 1e-6);
});

it('has the density that SciPy’s quad gives for the mixture of normals', () => {
  const densities = [
    [-5.5, -1.25],
    [3.5, 1.75],
  ].map((row) => forecast.distribution().logDensity(Float64Array.from(row)));
  expectClose(densities, [-6.51281999, -5.13514763], 1e-8);
});

it('draws rows whose long, short and neutral books breach their 99% figures on 1%', () => {
  const [distribution, random] = [forecast.distribution(), Random.fromSeed(1)];
  const rows = range(60_000).map(() => distribution.sample(random));
  for (const weights of [
    [1, 1],
    [-1, -1],
    [1, -3],
  ].map((book) => Float64Array.from(book))) {
    const { value } = tailOf(weights).valueAtRisk;
    // 600 breaches know the rate to 4%.
    expectWithin(mean(rows.map((row) => Number(-dot(weights, row) > value))) / 0.01, 1.13);
  }
});

it('gives marginal risks that agree with small trades', () => {
  const weights = Float64Array.of(1, -2);
  for (const measure of ['valueAtRisk', 'expectedShortfall'] as const) {
    const after = (i: number, trade: number) => tailOf(weights.with(i, weights[i] + trade))[measure].value;
    expectClose(
      tailOf(weights)[measure].marginal,
      range(2).map((i) => (after(i, 1e-4) - after(i, -1e-4)) / 2e-4),
      1e-5,
    );
  }
});
