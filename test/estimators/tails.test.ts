import { expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { simulateDcc } from '../../harness/simulate.js';
import { localContext } from '../../src/core/context.js';
import { chooseModel } from '../../src/estimators/catalogue.js';
import { fitModel } from '../../src/estimators/contract/fit.js';
import { tailWarnings } from '../../src/estimators/contract/tails.js';
import { estimators } from '../../src/estimators/registry.js';
import { studentQuantile } from '../../src/numerics/distributions.js';
import { range } from '../../src/numerics/vector.js';
import { portfolioRisk } from '../../src/analysis/risk.js';

const CONSTANT = { alpha: 0, beta: 0, a: 0, b: 0 };

it('lets every model be asked for a Student-t', () => {
  for (const { name } of estimators)
    expect(chooseModel({ name, distribution: 'student' }).options).toMatchObject({ distribution: 'student' });
  expect(() => chooseModel({ name: 'auto', distribution: 'normal' })).toThrow(/distribution/);
});

// The standard error of 1/ν is about 0.015 on these rows.
it.each([
  [{ name: 'sample' }, CONSTANT, 5],
  [{ name: 'sample' }, CONSTANT, Infinity],
  [{ name: 'cholesky-garch', variance: 'garch', permutations: 2 }, { a: 0, b: 0 }, 6],
])('finds the degrees of freedom of simulated shocks: %o', async (model, truth, nu) => {
  const panel = simulateDcc({ ...truth, rows: 2500, assets: 3, degreesOfFreedom: nu < Infinity ? nu : undefined });
  const { parameters } = await fitLocally({ ...model, distribution: 'student' }, panel);
  expect(Math.abs(1 / (parameters.degreesOfFreedom as number) - 1 / nu)).toBeLessThan(0.04);
});

it.each([{ name: 'ewma' }, { name: 'graphical-dlm', graph: 'full' }])(
  'keeps the covariance of $name, and takes the value at risk from the Student-t',
  async (request) => {
    const panel = simulateDcc({ rows: 400, assets: 3, degreesOfFreedom: 4 });
    const plain = await fitLocally(request, panel);
    const { model, parameters } = await fitLocally({ ...request, distribution: 'student' }, panel);
    expect(model.forecast(5, true).covariance).toEqual(plain.model.forecast(5, true).covariance);
    const nu = parameters.degreesOfFreedom as number;
    expect(nu).toBeLessThan(7);
    const risk = portfolioRisk(model.predictive(), model.forecast(), Float64Array.of(1, -2, 3), 0.99);
    const quantile = studentQuantile(0.99, nu) * Math.sqrt((nu - 2) / nu);
    expect(risk.valueAtRisk).toBeCloseTo(quantile * risk.volatility - risk.expectedReturn, 8);
  },
);

it('warns of a normal model whose shocks are fat-tailed, and of no other', async () => {
  const count = async (model: { name: string }, degreesOfFreedom?: number) => {
    let warned = 0;
    for (const seed of range(8)) {
      const panel = simulateDcc({ rows: 600, assets: 3, seed, degreesOfFreedom });
      warned += tailWarnings(
        (await fitModel(chooseModel(model), panel, 'sample', localContext())).model,
        [0, 1, 2],
      ).length;
    }
    return warned;
  };
  const student = { name: 'ccc', distribution: 'student' };
  expect([await count({ name: 'ccc' }), await count({ name: 'ccc' }, 4), await count(student, 4)]).toEqual([0, 8, 0]);
});
