import { expect, it } from 'vitest';
import { panelOf, simulateDcc, simulateNormal } from '../../harness/simulate.js';
import { localContext } from '../../src/core/context.js';
import { chooseModel } from '../../src/estimators/catalogue.js';
import { fitModel } from '../../src/estimators/contract/fit.js';
import { buildMatrix, toRows } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { mean, range } from '../../src/numerics/vector.js';
import { expectClose } from '../support/matrices.js';

const fit = (model, panel, rule: 'sample' | 'zero' = 'sample') =>
  fitModel(chooseModel(model), panel, rule, localContext());
const warningOf = ({ warnings }) => warnings.find(({ code }) => code === 'understated-risk')?.message;
const market = (rows: number, assets: number, seed = 1) =>
  panelOf(
    simulateNormal(
      rows,
      buildMatrix(assets, assets, (i, j) => (i === j ? 1e-4 : 4e-5)),
      Random.fromSeed(seed),
    ),
  );

it('gives the stated and the in-sample volatility of a constant model, which calibration repairs', async () => {
  const panel = market(400, 12);
  const model = { name: 'penalized-cholesky', lambda: 200 };
  const equal = new Float64Array(12).fill(1 / 12);
  const realised = Math.sqrt(mean(toRows(panel.values).map((row) => mean(row) ** 2)));
  const huang = await fit(model, panel, 'zero');
  const stated = Math.sqrt(huang.model.forecast().sigma.varianceOf(equal));
  expect(warningOf(huang)).toContain(
    `${stated.toPrecision(3)} for equal weights, which had ${realised.toPrecision(3)}`,
  );

  const calibrated = await fit({ ...model, calibrate: true }, panel, 'zero');
  const { sigma, volatility } = calibrated.model.forecast();
  expect(warningOf(calibrated)).toBeUndefined();
  expectClose([Math.sqrt(sigma.varianceOf(equal))], [realised], 0.01);
  expectClose(volatility, (await fit({ name: 'sample' }, panel, 'zero')).model.forecast().volatility);
});

it.each([10, 50])('finds that a short memory flatters the minimum-variance portfolio of %i assets', async (assets) => {
  const message = warningOf(await fit({ name: 'ewma', halfLife: assets }, market(800, assets)));
  expect(message).toContain('minimum-variance');
  expect(message).not.toContain('equal weights');
});

it('is quiet where the model is right, with fat tails or few rows too', async () => {
  for (const seed of range(12)) {
    const panel = simulateDcc({ rows: 100 + 60 * seed, assets: 4, seed, degreesOfFreedom: 5 });
    expect(warningOf(await fit({ name: 'dcc' }, panel))).toBeUndefined();
    expect(warningOf(await fit({ name: 'ledoit-wolf' }, market(30 + 20 * seed, 20, seed)))).toBeUndefined();
  }
});
