import { describe, expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { inlineData, panelOf, simulateDcc } from '../../harness/simulate.js';
import { carry } from '../../src/estimators/bekk/filter.js';
import { buildMatrix, combine, diagonal, fromRows, transpose, type Matrix } from '../../src/numerics/matrix.js';
import { gram } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { mean, range } from '../../src/numerics/vector.js';
import { runJobInPlace } from '../support/jobs.js';
import { expectClose } from '../support/matrices.js';
import { diagonalTruth, kroneckerRadius, plainLogLikelihood, simulatedPanel } from './support.js';

const fit = async (options: object, panel) => {
  const fitted = await fitLocally({ name: 'bekk', ...options }, panel, 'zero');
  const parameters = fitted.parameters as Record<'A' | 'B' | 'C', Matrix> & {
    persistence: number;
    degreesOfFreedom?: number;
    standardErrors: Record<'A' | 'B' | 'C', Matrix>;
  };
  return { ...fitted, ...parameters };
};
const furthest = (x: Matrix, y: Matrix) => Math.max(...x.data.map((value, k) => Math.abs(value - y.data[k])));
const spilling = {
  a: fromRows([
    [0.3, 0.15],
    [0, 0.35],
  ]),
  b: fromRows([
    [0.9, 0],
    [-0.05, 0.88],
  ]),
  intercept: fromRows([
    [0.05, 0.02],
    [0.02, 0.3],
  ]),
};

describe('recovery of a simulated truth', () => {
  it.each([
    ['slow', diagonalTruth([0.2, 0.24, 0.22], [0.97, 0.96, 0.965]), 0.04],
    ['fast and fat-tailed', diagonalTruth([0.6, 0.5, 0.55], [0.5, 0.6, 0.55], 6), 0.1],
  ])('finds %s diagonal dynamics', async (_, truth, tolerance) => {
    const distribution = truth.degreesOfFreedom ? 'student' : 'normal';
    const fitted = await fit({ distribution }, simulatedPanel(truth, 4000, 1));
    expect(fitted.diagnostics.converged).toBe(true);
    expect(Math.max(furthest(fitted.A, truth.a), furthest(fitted.B, truth.b))).toBeLessThan(tolerance);
    if (truth.degreesOfFreedom) expect(Math.abs(fitted.degreesOfFreedom! - 6)).toBeLessThan(1);
  });

  it('finds spillovers, within its standard errors', async () => {
    const { A, B, standardErrors } = await fit(
      { form: 'full', standardErrors: true },
      simulatedPanel(spilling, 5000, 2),
    );
    for (const k of range(4)) {
      expect(Math.abs(A.data[k] - spilling.a.data[k])).toBeLessThan(3.5 * standardErrors.A.data[k]);
      expect(Math.abs(B.data[k] - spilling.b.data[k])).toBeLessThan(3.5 * standardErrors.B.data[k]);
    }
    expect(A.data[1]).toBeGreaterThan(5 * standardErrors.A.data[1]);
  });

  // The spread of 60 estimates is known to 9%.
  it.each([false, true])(
    'has standard errors that match the estimates’ spread (targeting: %s)',
    async (varianceTargeting) => {
      const truth = diagonalTruth([0.35, 0.35], [0.88, 0.88]);
      const options = { form: 'scalar', varianceTargeting, standardErrors: true };
      const fits = await Promise.all(range(60).map((seed) => fit(options, simulatedPanel(truth, 1000, seed))));
      for (const name of ['A', 'B'] as const) {
        const values = fits.map((fitted) => fitted[name].data[0]);
        const spread = Math.sqrt(mean(values.map((value) => (value - mean(values)) ** 2)));
        expectClose([mean(fits.map((fitted) => fitted.standardErrors[name].data[0]))], [spread], 0.25);
      }
    },
  );
});

describe('a fitted model', () => {
  const panel = simulatedPanel(spilling, 500, 3);
  const first = gram(panel.values, 1 / 500);

  it.each([{ form: 'full' }, { form: 'full', varianceTargeting: true }, { distribution: 'student' }])(
    'is identified, and is the model that its parameters describe: %j',
    async (options) => {
      const { A: a, B: b, C, degreesOfFreedom, persistence, logLikelihood, model } = await fit(options, panel);
      expect(Math.min(a.data[0], b.data[0], ...diagonal(C))).toBeGreaterThan(0);
      expect(C.data[1]).toBe(0);
      const intercept = gram(transpose(C));
      expect(logLikelihood()).toBeCloseTo(
        plainLogLikelihood({ a, b, intercept, degreesOfFreedom }, first, panel.values),
        6,
      );
      expect(persistence).toBeCloseTo(kroneckerRadius(a, b), 6);
      const longRun = model.forecast(800).covariance;
      expectClose(combine(1, intercept, 1, carry({ a, b }, longRun)), longRun, 1e-8);
      if ('varianceTargeting' in options) expectClose(longRun, first, 1e-8);
    },
  );

  const noise = Random.fromSeed(4).normals(900);
  it.each([
    ['GARCH', panel],
    ['white noise', panelOf({ rows: 300, cols: 3, data: noise })],
    ['a 50-sigma spike', panelOf({ rows: 300, cols: 3, data: noise.with(451, 50) })],
    ['an exploding variance', panelOf(buildMatrix(300, 3, (t, j) => noise[3 * t + j] * Math.exp(t / 60)))],
  ])('is stationary, and never ends below a form that it nests, given %s', async (_, data) => {
    let floor = (await fitLocally({ name: 'sample' }, data, 'zero')).logLikelihood();
    for (const form of ['scalar', 'diagonal', 'full']) {
      const { logLikelihood, A, B } = await fit({ form }, data);
      expect(logLikelihood()).toBeGreaterThan(floor - 1e-6);
      expect(kroneckerRadius(A, B)).toBeLessThan(1);
      floor = logLikelihood();
    }
  });

  it.each(['diagonal', 'full'])('keeps to a lower cap, and warns (%s)', async (form) => {
    const { A, B, warnings } = await fit({ form, maxPersistence: 0.8 }, panel);
    expect(kroneckerRadius(A, B)).toBeLessThan(0.8 + 1e-12);
    expect(warnings.map(({ code }) => code)).toEqual(['persistence-at-cap']);
  });
});

it('refuses 30 rows for a full model of 5 assets, naming the rows needed and a model that would do', async () => {
  const data = inlineData(simulateDcc({ rows: 30, assets: 5 }));
  await expect(runJobInPlace({ type: 'fit', data, model: { name: 'bekk', form: 'full' } })).rejects.toMatchObject({
    code: 'too-few-rows',
    message: expect.stringMatching(/at least 125 rows.*ledoit-wolf/),
  });
});
