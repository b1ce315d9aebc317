// The references are the truth of simulated panels, finite differences and closed forms.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { panelOf, simulateDcc } from '../../harness/simulate.js';
import { contrastOf } from '../../src/estimators/rotated/independent.js';
import { inverse } from '../../src/numerics/cholesky.js';
import { buildMatrix, column, fromRows, rowView, toCorrelation, transpose } from '../../src/numerics/matrix.js';
import { gram, multiply } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { differenceJacobian } from '../../src/numerics/sandwich.js';
import { range } from '../../src/numerics/vector.js';
import { expectClose, randomMatrix } from '../support/matrices.js';

/** Independent GARCH series of unit variance with Student-t(8) shocks, one for each (α, β). */
function sources(rows: number, dynamics: number[][], seed: number) {
  const random = Random.fromSeed(seed);
  const variances = dynamics.map(() => 1);
  return fromRows(
    range(rows).map(() =>
      dynamics.map(([alpha, beta], k) => {
        const value = Math.sqrt((6 * variances[k]) / random.chiSquare(8)) * random.normal();
        variances[k] = 1 - alpha - beta + alpha * value ** 2 + beta * variances[k];
        return value;
      }),
    ),
  );
}

describe('o-garch', () => {
  it('recovers the dynamics of the sum and the difference of two assets', async () => {
    const loadings = fromRows([
      [0.9, 0.4],
      [0.9, -0.4],
    ]);
    const values = multiply(
      sources(
        8000,
        [
          [0.05, 0.92],
          [0.2, 0.5],
        ],
        1,
      ),
      loadings,
      { b: true },
    );
    const { parameters } = await fitLocally({ name: 'o-garch' }, panelOf(values));
    expectClose(parameters.garch.alpha, [0.05, 0.2], 0.2);
    expectClose(parameters.garch.beta, [0.92, 0.5], 0.1);
    expectClose(parameters.loadings.data.map(Math.abs), loadings.data.map(Math.abs), 0.06);
  });

  it('with one factor moves the sample covariance along that factor alone', async () => {
    const panel = simulateDcc({ rows: 300, assets: 4 });
    const { model, parameters } = await fitLocally({ name: 'o-garch', factors: 1 }, panel, 'zero');
    const sample = gram(panel.values, 1 / 300).data;
    const along = gram(transpose(parameters.loadings)).data;
    const ratios = model.forecast().covariance.data.map((value, k) => (value - sample[k]) / along[k]);
    expect(Math.abs(ratios[0])).toBeGreaterThan(0.01);
    expectClose(ratios, new Array(16).fill(ratios[0]), 1e-8);
  });
});

describe('go-garch', () => {
  it('has a contrast whose gradient matches finite differences', () => {
    fc.assert(
      fc.property(fc.integer({ min: 2, max: 6 }), fc.nat(), (size, seed) => {
        const random = Random.fromSeed(seed);
        const contrast = contrastOf(randomMatrix(20, size, random));
        const point = random.normals((size * (size - 1)) / 2);
        const gradient = new Float64Array(point.length);
        const differences = differenceJacobian((x) => Float64Array.of(contrast(x, gradient)), point).data;
        contrast(point, gradient);
        gradient.forEach((slope, k) => expect(slope).toBeCloseTo(differences[k], 6));
      }),
      { numRuns: 20 },
    );
  });

  it('recovers a mixing that is not orthogonal, which o-garch cannot', async () => {
    const loadings = fromRows([
      [1, 0.5, 0.1],
      [0.8, -0.2, 0.4],
      [0.9, 0.7, -0.2],
    ]);
    const panel = panelOf(
      multiply(
        sources(
          10000,
          [
            [0.1, 0.85],
            [0.1, 0.85],
            [0.15, 0.7],
          ],
          2,
        ),
        loadings,
        { b: true },
      ),
    );
    const [general, orthogonal] = await Promise.all(['go-garch', 'o-garch'].map((name) => fitLocally({ name }, panel)));
    expect(general.diagnostics.converged).toBe(true);
    expectClose(general.parameters.loadings, loadings, 0.1);
    expect(general.logLikelihood()).toBeGreaterThan(orthogonal.logLikelihood() + 100);
  });

  it('says so when its search is cut short', async () => {
    const fitted = await fitLocally({ name: 'go-garch', iterations: 1 }, simulateDcc({ rows: 300, assets: 4 }));
    expect(fitted.diagnostics.converged).toBe(false);
  });
});

it('hyperspherical-garch has angles that give its correlation, where the likelihood is flat', async () => {
  const panel = simulateDcc({ rows: 500, assets: 4 });
  const { model, parameters } = await fitLocally({ name: 'hyperspherical-garch' }, panel, 'zero');
  const factor = buildMatrix(4, 4, (i, j) => {
    const angles: number[] = parameters.angles[i];
    const sines = angles.slice(0, j).reduce((product, angle) => product * Math.sin(angle), 1);
    return j > i ? 0 : sines * (j < i ? Math.cos(angles[j]) : 1);
  });
  const correlation = gram(transpose(factor));
  expectClose(toCorrelation(model.forecast().covariance), correlation);
  // The slope of the likelihood by R is in proportion to R⁻¹SR⁻¹ − R⁻¹.
  const replay = model.rewind();
  const residuals = range(500).map((t) => {
    const { volatility } = replay.forecast();
    replay.update(rowView(panel.values, t));
    return rowView(panel.values, t).map((value, i) => value / volatility[i]);
  });
  expectClose(gram(multiply(fromRows(residuals), inverse(correlation)), 1 / 500), inverse(correlation), 1e-8);
});

describe('dcc with a factor', () => {
  const betas = range(20).map((j) => 0.5 + j / 20);
  const shocks = sources(2000, [[0.15, 0.8], ...betas.map(() => [0.02, 0.9])], 3);
  const market = column(shocks, 0);
  const panel = panelOf(buildMatrix(2000, 20, (t, j) => betas[j] * market[t] + 0.7 * shocks.data[21 * t + j + 1]));

  it('recovers the market’s loadings and dynamics, and fits better than without', async () => {
    const factor = await fitLocally({ name: 'dcc', factors: 1 }, panel);
    const { loadings, garch } = factor.parameters.marketFactor;
    expectClose(loadings, betas, 0.1);
    expectClose([garch.alpha[0], garch.beta[0]], [0.15, 0.8], 0.06);
    const plain = await fitLocally({ name: 'dcc', likelihood: 'composite' }, panel);
    expect(factor.logLikelihood()).toBeGreaterThan(plain.logLikelihood());
  });

  it('refuses the full likelihood, and two assets', async () => {
    await expect(fitLocally({ name: 'dcc', factors: 1, likelihood: 'full' }, panel)).rejects.toThrow(/composite/);
    const pair = simulateDcc({ rows: 100, assets: 2 });
    await expect(fitLocally({ name: 'dcc', factors: 1 }, pair)).rejects.toMatchObject({ code: 'too-few-assets' });
  });
});
