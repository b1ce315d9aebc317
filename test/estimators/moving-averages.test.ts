// The references are plain weighted sums and ml-matrix, written out here.
import fc from 'fast-check';
import { CholeskyDecomposition, inverse, Matrix as Oracle } from 'ml-matrix';
import { expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { panelOf, simulateDcc } from '../../harness/simulate.js';
import { fromRows, toRows } from '../../src/numerics/matrix.js';
import { dot, range, sum } from '../../src/numerics/vector.js';
import { expectClose } from '../support/matrices.js';

it('ewma is the weighted mean of the outer products, after its fit and after later rows', async () => {
  await fc.assert(
    fc.asyncProperty(fc.nat(), fc.integer({ min: 3, max: 1e4 }), fc.nat(10), async (seed, halfLife, later) => {
      const rows = toRows(simulateDcc({ rows: 30 + later, assets: 3, seed }).values);
      const { model } = await fitLocally({ name: 'ewma', halfLife }, panelOf(fromRows(rows.slice(0, 30))), 'zero');
      for (const row of rows.slice(30)) model.update(Float64Array.from(row));
      const weights = rows.map((_, t) => 2 ** (t / halfLife));
      const plain = new Oracle(rows).transpose().mmul(Oracle.diag(weights)).mmul(new Oracle(rows)).div(sum(weights));
      expectClose(model.forecast().covariance, plain.to2DArray(), 1e-10);
    }),
    { numRuns: 30 },
  );
});

/** The forecasts before each row and after the last. */
function plainIewma(rows: number[][], volatilityHalfLife: number, correlationHalfLife: number): Oracle[] {
  const size = rows[0].length;
  const sample = new Oracle(rows).transpose().mmul(new Oracle(rows)).div(rows.length);
  const average = (start: number, mass: number, values: number[], halfLife: number) => {
    const weights = range(values.length + 1).map((k) => (k === 0 ? mass : 1) * 0.5 ** ((values.length - k) / halfLife));
    return sum([start, ...values].map((value, k) => weights[k] * value)) / sum(weights);
  };
  const volatility = (i: number, seen: number) =>
    Math.sqrt(
      average(
        sample.get(i, i),
        1,
        rows.slice(0, seen).map((row) => row[i] ** 2),
        volatilityHalfLife,
      ),
    );
  const z = rows.map((row, t) => row.map((value, i) => Math.max(-4.2, Math.min(4.2, value / volatility(i, t + 1)))));
  const product = (i: number, j: number, seen: number) => {
    const start = sample.get(i, j) / Math.sqrt(sample.get(i, i) * sample.get(j, j));
    return average(
      start,
      size,
      z.slice(0, seen).map((row) => row[i] * row[j]),
      correlationHalfLife,
    );
  };
  return range(rows.length + 1).map((t) => {
    const scales = range(size).map((i) => volatility(i, t) / Math.sqrt(product(i, i, t)));
    return new Oracle(range(size).map((i) => range(size).map((j) => scales[i] * scales[j] * product(i, j, t))));
  });
}

it('iewma is the plain weighted sum, with a spike clipped', async () => {
  const halfLife = fc.integer({ min: 2, max: 300 });
  await fc.assert(
    fc.asyncProperty(fc.nat(), fc.integer({ min: 1, max: 3 }), halfLife, halfLife, async (seed, assets, fast, slow) => {
      const panel = simulateDcc({ rows: 40, assets, seed });
      panel.values.data[35 * assets] = 0.5;
      const request = { name: 'iewma', volatilityHalfLife: fast, correlationHalfLife: slow };
      const { model } = await fitLocally(request, panel, 'zero');
      expectClose(model.forecast().covariance, plainIewma(toRows(panel.values), fast, slow)[40].to2DArray(), 1e-9);
    }),
    { numRuns: 15 },
  );
});

it.each([1, 2, 3])('cm-iewma blends precision factors with the likeliest weights (seed %d)', async (seed) => {
  const panel = simulateDcc({ rows: 60, assets: 3, seed, alpha: 0.2, beta: 0.75 });
  const rows = toRows(panel.values);
  const { model, parameters, diagnostics } = await fitLocally({ name: 'cm-iewma' }, panel, 'zero');
  const factors = parameters.members.map((member, k) =>
    plainIewma(rows, member.volatilityHalfLife, member.correlationHalfLife).map((covariance) => {
      if (k === 0) covariance.add(Oracle.diag(covariance.diag()).mul(0.05));
      const precision = inverse(covariance);
      return new CholeskyDecomposition(precision.add(precision.transpose()).div(2)).lowerTriangularMatrix;
    }),
  );
  const blend = (weights: number[], t: number): Oracle =>
    factors.reduce((total, path, k) => total.add(Oracle.mul(path[t], weights[k])), Oracle.zeros(3, 3));
  const likelihood = (weights: number[]) =>
    sum(
      range(10).map((back) => {
        const factor = blend(weights, 59 - back);
        const white = Float64Array.from(
          Oracle.rowVector(rows[59 - back])
            .mmul(factor)
            .getRow(0),
        );
        return sum(factor.diag().map(Math.log)) - dot(white, white) / 2;
      }),
    );
  const weights: number[] = parameters.members.map(({ weight }) => weight);
  expect(diagnostics.converged).toBe(true);
  expect(sum(weights)).toBeCloseTo(1, 12);
  expectClose(
    model.forecast().covariance,
    inverse(blend(weights, 60).mmul(blend(weights, 60).transpose())).to2DArray(),
    1e-8,
  );
  // The problem is convex, so it is enough that no step towards a corner gains.
  for (const corner of range(5)) {
    const moved = weights.map((weight, k) => 0.999 * weight + (k === corner ? 0.001 : 0));
    expect(likelihood(moved)).toBeLessThan(likelihood(weights) + 1e-8);
  }
});
