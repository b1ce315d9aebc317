import fc from 'fast-check';
import { inverse, Matrix as Oracle } from 'ml-matrix';
import { expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { cycle, namePairs, simulateGraph } from '../../harness/graphs.js';
import { panelOf, simulateDcc } from '../../harness/simulate.js';
import {
  buildMatrix,
  diagonal,
  scaleBothSides,
  toCorrelation,
  toRows,
  type Matrix,
} from '../../src/numerics/matrix.js';
import { range } from '../../src/numerics/vector.js';
import { expectClose } from '../support/matrices.js';
import { pairsOf } from './plain.js';

it('matches R’s glasso', async () => {
  const entry = (t: number, j: number) =>
    Math.sin(t * j * 0.7 + j) + Math.cos(1.3 * t) * (j % 3) + (j > 3 ? 0.5 * Math.sin(0.37 * t * t) : 0);
  const panel = panelOf(buildMatrix(40, 6, (t, j) => entry(t + 1, j + 1)));
  const { parameters, model } = await fitLocally({ name: 'graphical-lasso', lambda: 0.2 }, panel);
  // glasso(cor(X), 0.2, thr = 1e-12, penalize.diagonal = FALSE)$wi in glasso 1.11.
  const theirs = [
    [1.21546, -0.2307167, 0, 0, -0.346916, 0],
    [-0.2307167, 1.481158, 0, 0, -0.727024, 0],
    [0, 0, 1.9912812, 0, 0, -1.4049625],
    [0, 0, 0, 2.206313, -1.6314117, 0],
    [-0.346916, -0.727024, 0, -1.6314117, 2.7426933, 0],
    [0, 0, -1.4049625, 0, 0, 1.9912812],
  ];
  expectClose(scaleBothSides(parameters.precision as Matrix, model.forecast().volatility), theirs, 1e-6);
  expect(parameters.edges).toEqual(namePairs(pairsOf(6).filter(([i, j]) => theirs[i][j] !== 0)));
});

it('meets the optimality conditions, also with more assets than rows', async () => {
  const lambdas = fc.constantFrom(0.005, 0.05, 0.3, 2);
  const property = fc.asyncProperty(
    fc.integer({ min: 5, max: 40 }),
    fc.integer({ min: 2, max: 20 }),
    lambdas,
    async (rows, assets, lambda) => {
      const panel = simulateDcc({ rows, assets, seed: rows });
      const { model, parameters, diagnostics } = await fitLocally({ name: 'graphical-lasso', lambda }, panel);
      const x = new Oracle(toRows(panel.values));
      const deviations = Float64Array.from(x.standardDeviation('column'));
      const z = x.clone().subRowVector(x.mean('column')).divRowVector(Array.from(deviations));
      const precision = new Oracle(toRows(scaleBothSides(parameters.precision as Matrix, deviations)));
      const gradient = inverse(precision).sub(
        z
          .transpose()
          .mmul(z)
          .div(rows - 1),
      );
      expect(diagnostics.converged).toBe(true);
      expectClose(toCorrelation(model.forecast().covariance), inverse(precision).to1DArray(), 1e-4);
      for (const [i, j] of pairsOf(assets)) {
        const sign = Math.sign(precision.get(i, j));
        const excess =
          sign === 0 ? Math.abs(gradient.get(i, j)) - lambda : Math.abs(gradient.get(i, j) - sign * lambda);
        expect(excess).toBeLessThan(1e-4);
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

it('is the sample covariance without a penalty', async () => {
  const panel = simulateDcc({ rows: 30, assets: 5 });
  const [lasso, sample] = await Promise.all(
    [{ name: 'graphical-lasso', lambda: 0 }, { name: 'sample' }].map((model) => fitLocally(model, panel)),
  );
  expectClose(lasso.model.forecast().covariance, sample.model.forecast().covariance);
});

it('tunes λ to an inner minimum, lower with more rows, and keeps the true edges', async () => {
  const [few, many] = await Promise.all(
    [60, 2000].map((rows) => fitLocally({ name: 'graphical-lasso' }, simulateGraph(20, cycle(20), rows, 1))),
  );
  for (const { parameters } of [few, many]) {
    const { lambdas, scores } = parameters.tuning as { lambdas: number[]; scores: number[] };
    const best = scores.indexOf(Math.min(...scores));
    expect(parameters.lambda).toBe(lambdas[best]);
    expect(range(lambdas.length).slice(1, -2)).toContain(best);
  }
  expect(many.parameters.lambda).toBeLessThan((few.parameters.lambda as number) / 3);
  expect(many.parameters.edges).toEqual(expect.arrayContaining(namePairs(cycle(20).slice(0, 19))));
  expectClose(diagonal(many.parameters.partialCorrelations as Matrix), new Float64Array(20).fill(1));
});
