import fc from 'fast-check';
import { determinant, inverse, Matrix as Oracle } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { simulateDcc } from '../../harness/simulate.js';
import { densityTerms } from '../../src/estimators/dcc/density.js';
import { fullTerms, loadCorrelationData, pairTerms, sumTerms } from '../../src/estimators/dcc/likelihood.js';
import { asymmetryLoad, negativeRows } from '../../src/estimators/dcc/recursion.js';
import { columnMeans, submatrix, toCorrelation, toRows, zeros, type Matrix } from '../../src/numerics/matrix.js';
import { gram } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { differenceJacobian } from '../../src/numerics/sandwich.js';
import { mean, range, sum } from '../../src/numerics/vector.js';
import { withWorkspace } from '../../src/numerics/workspace.js';
import { expectClose, randomCovariance, randomMatrix } from '../support/matrices.js';

/** Engle's recursion, with Cappiello, Engle and Sheppard's term for falls, and the normal density, as they are printed. */
function plainLikelihood(residuals: Matrix, target: Matrix, a: number, b: number, g = 0) {
  const level = new Oracle(toRows(target));
  const falls = toRows(residuals)
    .map((row) => Oracle.columnVector(row.map((value) => Math.min(value, 0))))
    .map((n) => n.mmul(n.transpose()));
  const meanFall = falls
    .reduce((total, fall) => Oracle.add(total, fall))
    .clone()
    .div(falls.length);
  let q = level;
  return sum(
    toRows(residuals).map((row, t) => {
      const z = Oracle.columnVector(row);
      const scale = Oracle.diag(q.diag().map((value) => value ** -0.5));
      const r = scale.mmul(q).mmul(scale);
      q = Oracle.mul(level, 1 - a - b)
        .add(z.mmul(z.transpose()).mul(a))
        .add(Oracle.sub(falls[t], meanFall).mul(g))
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
      const residuals = randomMatrix(days, size, random);
      const target = toCorrelation(randomCovariance(size, random));
      // Every other case is asymmetric, with g halfway to its bound.
      const negativeTarget = seed % 2 ? gram(negativeRows(residuals), 1 / days) : undefined;
      const g = negativeTarget ? (0.5 * (1 - point[0] - point[1])) / asymmetryLoad(residuals, target) : 0;
      return { days, size, point: Float64Array.of(...point, g), residuals, target, negativeTarget };
    });

  it('match the plain recursion: in full, without derivatives, and over pairs', () => {
    fc.assert(
      fc.property(cases, ({ days, size, point: [a, b, , g], residuals, target, negativeTarget }) =>
        withWorkspace((space) => {
          const data = loadCorrelationData(space, residuals, target, negativeTarget);
          const total = (terms, dimension: number) => sumTerms(terms(a, b, g), dimension, undefined, zeros(days, 3));
          const expected = plainLikelihood(residuals, target, a, b, g);
          const pairs = range(size).flatMap((i) => range(i).map((j) => [i, j]));
          const paired = sum(
            pairs.map((pair) =>
              plainLikelihood(submatrix(residuals, range(days), pair), submatrix(target, pair, pair), a, b, g),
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
      fc.property(
        cases,
        fc.boolean(),
        fc.boolean(),
        ({ days, size, point, residuals, target, negativeTarget }, student, paired) =>
          withWorkspace((space) => {
            const data = loadCorrelationData(space, residuals, target, negativeTarget);
            const terms = paired ? pairTerms(space, data, 1000).terms : fullTerms(space, data);
            const scores = zeros(days, 4);
            const value = ([a, b, nu, g]: Float64Array) =>
              Float64Array.of(sumTerms(terms(a, b, g), size, student ? nu : undefined, scores) / days);
            const count = negativeTarget ? 4 : 3;
            const differences = differenceJacobian(value, point).data.subarray(0, count);
            value(point);
            expectClose(columnMeans(scores).subarray(0, count), differences, 1e-5);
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

it.each([
  ['full', { gamma: 0.12, g: 0.04 }],
  ['composite', { gamma: 0.12, g: 0.04 }],
  ['full', { gamma: 0, g: 0 }],
])('finds by the %s likelihood the asymmetries %o, within four standard errors', async (likelihood, { gamma, g }) => {
  const panel = simulateDcc({ rows: 6000, assets: 4, alpha: 0.03, a: 0.02, b: 0.92, gamma, g });
  const model = { name: 'dcc', likelihood, margins: 'gjr', asymmetric: true, standardErrors: true };
  const { parameters, diagnostics } = await fitLocally(model, panel);
  const { garch, standardErrors: errors } = parameters;
  expect(diagnostics.converged).toBe(true);
  expect(errors.g).toBeLessThan(0.009);
  expect(Math.abs(parameters.g - g)).toBeLessThan(4 * errors.g);
  expect(Math.max(...garch.standardErrors.gamma)).toBeLessThan(0.02);
  for (const j of range(4)) expect(Math.abs(garch.gamma[j] - gamma)).toBeLessThan(4 * garch.standardErrors.gamma[j]);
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

it.each([
  [{}, {}],
  [
    { margins: 'gjr', asymmetric: true },
    { alpha: 0.02, gamma: 0.12, a: 0.02, b: 0.88, g: 0.1 },
  ],
])(
  'with %o forecasts ten steps as the mean of simulated paths does, and is never worse than CCC',
  async (options, truth) => {
    const panel = simulateDcc({ rows: 1000, assets: 2, seed: 5, ...truth });
    const fitted = await fitLocally({ name: 'dcc', ...options }, panel, 'zero');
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
  },
);
