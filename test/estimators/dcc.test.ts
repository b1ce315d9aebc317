import fc from 'fast-check';
import { determinant, inverse, Matrix as Oracle } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { simulateDcc } from '../../harness/simulate.js';
import { densityTerms } from '../../src/estimators/dcc/density.js';
import { fullTerms, loadCorrelationData, pairTerms, sumTerms } from '../../src/estimators/dcc/likelihood.js';
import { columnMeans, submatrix, toCorrelation, toRows, zeros, type Matrix } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { differenceJacobian } from '../../src/numerics/sandwich.js';
import { mean, range, sum } from '../../src/numerics/vector.js';
import { withWorkspace } from '../../src/numerics/workspace.js';
import { expectClose, randomCovariance, randomMatrix } from '../support/matrices.js';

/** Engle's recursion and the normal density, as they are printed. */
function plainLikelihood(residuals: Matrix, target: Matrix, a: number, b: number) {
  const level = new Oracle(toRows(target));
  let q = level;
  return sum(
    toRows(residuals).map((row) => {
      const z = Oracle.columnVector(row);
      const scale = Oracle.diag(q.diag().map((value) => value ** -0.5));
      const r = scale.mmul(q).mmul(scale);
      q = Oracle.mul(level, 1 - a - b)
        .add(z.mmul(z.transpose()).mul(a))
        .add(Oracle.mul(q, b));
      return (
        -0.5 *
        (row.length * Math.log(2 * Math.PI) +
          Math.log(determinant(r)) +
          z.transpose().mmul(inverse(r)).mmul(z).get(0, 0))
      );
    }),
  );
}

describe('the likelihood kernels', () => {
  const cases = fc
    .record({ days: fc.integer({ min: 3, max: 21 }), size: fc.integer({ min: 2, max: 9 }), seed: fc.nat() })
    .map(({ days, size, seed }) => {
      const random = Random.fromSeed(seed);
      const point = Float64Array.of(
        0.01 + 0.1 * random.uniform(),
        0.1 + 0.75 * random.uniform(),
        3 + 9 * random.uniform(),
      );
      return {
        days,
        size,
        point,
        residuals: randomMatrix(days, size, random),
        target: toCorrelation(randomCovariance(size, random)),
      };
    });

  it('match the plain recursion: in full, without derivatives, and over pairs', () => {
    fc.assert(
      fc.property(cases, ({ days, size, point: [a, b], residuals, target }) =>
        withWorkspace((space) => {
          const data = loadCorrelationData(space, residuals, target);
          const total = (terms, dimension: number) => sumTerms(terms(a, b), dimension, undefined, zeros(days, 3));
          const expected = plainLikelihood(residuals, target, a, b);
          const pairs = range(size).flatMap((i) => range(i).map((j) => [i, j]));
          const paired = sum(
            pairs.map((pair) =>
              plainLikelihood(submatrix(residuals, range(days), pair), submatrix(target, pair, pair), a, b),
            ),
          );
          expectClose(
            [total(fullTerms(space, data), size), total(densityTerms(space, data), size)],
            [expected, expected],
          );
          expectClose([total(pairTerms(space, data, 1000).terms, 2 * pairs.length)], [paired]);
        }),
      ),
      { numRuns: 30 },
    );
  });

  it('have gradients that match finite differences', () => {
    fc.assert(
      fc.property(cases, fc.boolean(), fc.boolean(), ({ days, size, point, residuals, target }, student, paired) =>
        withWorkspace((space) => {
          const data = loadCorrelationData(space, residuals, target);
          const terms = paired ? pairTerms(space, data, 1000).terms : fullTerms(space, data);
          const scores = zeros(days, 3);
          const value = ([a, b, nu]: Float64Array) =>
            Float64Array.of(sumTerms(terms(a, b), size, student ? nu : undefined, scores) / days);
          const differences = differenceJacobian(value, point);
          value(point);
          expectClose(columnMeans(scores), differences, 1e-5);
        }),
      ),
    );
  });
});

it.each([
  [{ a: 0.01, b: 0.98 }, 'full'],
  [{ a: 0.1, b: 0.6 }, 'full'],
  [{ a: 0.04, b: 0.9, degreesOfFreedom: 6 }, 'full'],
  [{ a: 0.04, b: 0.9, degreesOfFreedom: 6 }, 'composite'],
])('recovers %o by the %s likelihood, within four standard errors', async (truth, likelihood) => {
  const distribution = 'degreesOfFreedom' in truth ? 'student' : 'normal';
  const { parameters, diagnostics } = await fitLocally(
    { name: 'dcc', likelihood, distribution, standardErrors: true },
    simulateDcc({ rows: 4000, assets: 6, ...truth }),
  );
  expect(diagnostics.converged).toBe(true);
  expect(parameters.standardErrors.a).toBeLessThan(0.15 * truth.a);
  for (const [name, value] of Object.entries(truth))
    expect(Math.abs(parameters[name] - value)).toBeLessThan(4 * (parameters.standardErrors[name] ?? 0.2));
});

it('has standard errors as large as the estimates’ spread over 120 panels with fat tails', async () => {
  const estimates = [];
  for (const seed of range(120)) {
    const panel = simulateDcc({ rows: 1200, assets: 3, seed, a: 0.06, b: 0.85, degreesOfFreedom: 8 });
    estimates.push((await fitLocally({ name: 'dcc', standardErrors: true }, panel)).parameters);
  }
  for (const name of ['a', 'b']) {
    const centre = mean(estimates.map((fit) => fit[name]));
    const spread = Math.sqrt(mean(estimates.map((fit) => (fit[name] - centre) ** 2)));
    // 120 draws know a spread to about 7%.
    expect(Math.abs(mean(estimates.map((fit) => fit.standardErrors[name])) / spread - 1)).toBeLessThan(0.25);
  }
});

it('forecasts ten steps as the mean of simulated paths does, and is never worse than CCC', async () => {
  const panel = simulateDcc({ rows: 1000, assets: 2, seed: 5 });
  const fitted = await fitLocally({ name: 'dcc' }, panel, 'zero');
  expect(fitted.logLikelihood()).toBeGreaterThan((await fitLocally({ name: 'ccc' }, panel, 'zero')).logLikelihood());
  fitted.model.update(Float64Array.of(0.06, -0.05));
  const random = Random.fromSeed(1);
  const ends = range(1500).map(() => {
    const model = fitted.model.clone();
    for (let step = 1; step < 10; step++) model.update(model.predictive().sample(random));
    return model.forecast().covariance.data;
  });
  expectClose(
    fitted.model.forecast(10).covariance,
    range(4).map((k) => mean(ends.map((end) => end[k]))),
    0.04,
  );
});
