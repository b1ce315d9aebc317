import fc from 'fast-check';
import { inverse, Matrix as Oracle, determinant } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { simulateDcc } from '../../harness/simulate.js';
import { conditionOn } from '../../src/analysis/conditional.js';
import { matrixLosses } from '../../src/analysis/losses.js';
import { portfolioRisk } from '../../src/analysis/risk.js';
import { simulatePaths } from '../../src/analysis/simulate.js';
import { mixturePartialMean, mixtureQuantile } from '../../src/analysis/tail.js';
import { localContext } from '../../src/core/context.js';
import { ellipticalPredictive } from '../../src/estimators/contract/predictive.js';
import { cholesky } from '../../src/numerics/cholesky.js';
import { normalCdf, studentCdf } from '../../src/numerics/distributions.js';
import { fromRows, identity, multiplyVector, scaled, toRows } from '../../src/numerics/matrix.js';
import { covarianceOf } from '../../src/numerics/covariance.js';
import { Random } from '../../src/numerics/random.js';
import { UnitStudent } from '../../src/numerics/student.js';
import { mean, range, sum } from '../../src/numerics/vector.js';
import { expectClose, randomCovariance } from '../support/matrices.js';

describe('the tail of a mixture', () => {
  // Both references are from SciPy 1.10: brentq on the distribution function, and quad of x f(x).
  it('of one Student-t', () => {
    const parts = [{ weight: 1, mean: 0, deviation: 1, degreesOfFreedom: 5 }];
    const quantile = mixtureQuantile(parts, 0.01);
    expectClose([quantile, mixturePartialMean(parts, quantile) / 0.01], [-2.606463569384, -3.448836760048]);
  });

  it('of a normal and two Student-ts', () => {
    const parts = [
      { weight: 0.6, mean: 0.1, deviation: 1 },
      { weight: 0.3, mean: -0.5, deviation: 2, degreesOfFreedom: 5 },
      { weight: 0.1, mean: 1, deviation: 4, degreesOfFreedom: 3 },
    ];
    const quantile = mixtureQuantile(parts, 0.01);
    expectClose([quantile], [-4.834171223524]);
    expectClose([mixturePartialMean(parts, quantile)], [-0.072794794481]);
  });

  it('rests on a t distribution function that equals stdlib’s', () => {
    for (const nu of [2.01, 3, 4.5, 30, 200, 5000])
      for (const z of [-30, -6, -2.3, -1.7, -1, -1e-9, 0, 0.4, 3])
        expectClose([new UnitStudent(nu).cdf(z)], [studentCdf(z * Math.sqrt(nu / (nu - 2)), nu)]);
  });

  it('inverts the distribution function, however far apart the parts', () => {
    const part = fc.record({
      weight: fc.double({ min: 1e-3, max: 1, noNaN: true }),
      mean: fc.double({ min: -100, max: 100, noNaN: true }),
      deviation: fc.double({ min: 0.01, max: 100, noNaN: true }),
    });
    fc.assert(
      fc.property(fc.array(part, { minLength: 2, maxLength: 6 }), fc.constantFrom(1e-5, 0.01, 0.5), (raw, level) => {
        const parts = raw.map((one) => ({ ...one, weight: one.weight / sum(raw.map(({ weight }) => weight)) }));
        const x = mixtureQuantile(parts, level);
        expectClose([sum(parts.map((one) => one.weight * normalCdf((x - one.mean) / one.deviation)))], [level], 1e-7);
      }),
      { numRuns: 500 },
    );
  });
});

describe('portfolio risk', () => {
  const panel = simulateDcc({ rows: 800, assets: 3, degreesOfFreedom: 6 });
  const weights = Float64Array.of(0.8, -0.3, 0.5);

  it('has contributions that are the derivatives by the weights', async () => {
    const { model } = await fitLocally({ name: 'dcc', distribution: 'student' }, panel);
    const at = (held: Float64Array) => portfolioRisk(model.predictive(), model.forecast(5, true), held, 0.99);
    const bumped = (j: number, by: number) => at(weights.with(j, weights[j] * (1 + by)));
    const slopes = (total: 'volatility' | 'valueAtRisk' | 'expectedShortfall') =>
      range(3).map((j) => (bumped(j, 1e-5)[total] - bumped(j, -1e-5)[total]) / 2e-5);
    expectClose(at(weights).contributions, slopes('volatility'), 1e-7);
    expectClose(at(weights).valueAtRiskContributions, slopes('valueAtRisk'), 1e-7);
    expectClose(at(weights).expectedShortfallContributions, slopes('expectedShortfall'), 1e-7);
  });

  it('over a horizon has the volatility of simulated paths', async () => {
    const { model } = await fitLocally({ name: 'dcc' }, panel);
    const returns = multiplyVector(simulatePaths(model, 5, 3000, localContext()), weights);
    const risk = portfolioRisk(model.predictive(), model.forecast(5, true), weights, 0.99);
    const squares = range(3000).map(
      (path) => (sum(returns.subarray(5 * path, 5 * path + 5)) - risk.expectedReturn) ** 2,
    );
    // Three standard errors of a deviation from 3,000 draws of kurtosis 3.5.
    expectClose([Math.sqrt(mean(squares))], [risk.volatility], 0.045);
  });
});

describe('a conditional forecast', () => {
  const covariance = randomCovariance(4, Random.fromSeed(2));
  const centre = Float64Array.of(1, 2, 3, 4);

  it.each([undefined, 5])('has the density of the whole row over that of its known part (ν = %s)', (nu) => {
    const given = conditionOn(
      { mean: centre, sigma: covarianceOf(covariance), degreesOfFreedom: nu },
      Float64Array.of(NaN, -1, NaN, 7),
    );
    expect(given.columns).toEqual([0, 2]);
    const joint = ellipticalPredictive(centre, cholesky(covariance), nu);
    const rest = ellipticalPredictive(given.mean, cholesky(scaled(given.sigma.dense(), given.widening)), nu && nu + 2);
    const gaps = range(8).map((k) => {
      const [a, b] = Random.fromSeed(k).normals(2);
      return joint.logDensity(Float64Array.of(a, -1, b, 7)) - rest.logDensity(Float64Array.of(a, b));
    });
    expectClose(gaps, new Float64Array(8).fill(gaps[0]));
  });
});

describe('matrix losses', () => {
  it('equal their formulas, worked with ml-matrix', () => {
    const random = Random.fromSeed(3);
    const [estimate, truth] = [randomCovariance(5, random), randomCovariance(5, random)];
    const [s, sigma] = [new Oracle(toRows(estimate)), new Oracle(toRows(truth))];
    const [forward, backward] = [inverse(sigma).mmul(s), inverse(s).mmul(sigma)];
    const gap = Oracle.sub(forward, Oracle.eye(5));
    const errors = Oracle.sub(s, sigma).to1DArray();
    const expected = {
      entropy: forward.trace() - Math.log(determinant(forward)) - 5,
      kullbackLeibler: backward.trace() - Math.log(determinant(backward)) - 5,
      quadratic: gap.mmul(gap).trace(),
      squaredTrace: (backward.trace() - 5) ** 2,
      frobenius: Math.hypot(...errors),
      mae: mean(errors.map(Math.abs)),
      mse: mean(errors.map((error) => error ** 2)),
    };
    for (const [name, loss] of Object.entries(matrixLosses(estimate, truth)))
      expectClose([loss], [expected[name as keyof typeof expected]]);
  });

  it('are missing where a singular truth has none', () => {
    const singular = fromRows([
      [1, 1],
      [1, 1],
    ]);
    expect(matrixLosses(identity(2), singular)).toMatchObject({ entropy: NaN, quadratic: NaN, mae: 0.5 });
  });
});
