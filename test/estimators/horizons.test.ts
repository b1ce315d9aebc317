// After a shock, a forecast far ahead returns to a level that is known without the forecast's own recursion.
import { expect, it } from 'vitest';
import { inlineData, simulateDcc } from '../../harness/simulate.js';
import { readFixture, STORES } from '../../scripts/freeze/fixtures.js';
import type { FrozenStore } from '../../scripts/freeze/store.js';
import { fit, FittedModel } from '../../src/index.js';
import { Random } from '../../src/numerics/random.js';
import { expectClose } from '../support/matrices.js';

const variancesOf = (model: FittedModel, horizon: number) =>
  model.forecast({ horizon }).volatility.map((value) => value ** 2);

it('dcc with a factor reverts to the unconditional variances ω/(1 − α − β) of the factor and the residuals', async () => {
  const data = inlineData(simulateDcc({ rows: 1500, assets: 3, alpha: 0.15, beta: 0.7 }));
  const model = await fit(data, { model: { name: 'dcc', factors: 1 } });
  const { garch, marketFactor } = model.result.parameters;
  const longRun = ({ omega, alpha, beta }, j: number) => omega[j] / (1 - alpha[j] - beta[j]);
  const limits = marketFactor.loadings.map(
    (loading, j) => loading ** 2 * longRun(marketFactor.garch, 0) + longRun(garch, j),
  );
  model.observe({ values: [[-0.08, -0.08, -0.08]] });
  variancesOf(model, 1).forEach((variance, j) => expect(variance).toBeGreaterThan(2 * limits[j]));
  expectClose(variancesOf(model, 1000), limits, 1e-6);
});

// Independent days whose true variance is 0.01², and then one week of moves four times that size.
const random = Random.fromSeed(1);
const calm = Array.from({ length: 1500 }, () => {
  const market = random.normal();
  return [0, 1, 2].map(() => 0.01 * (0.6 * market + 0.8 * random.normal()));
});
const week = ['+++', '+-+', '---', '-++', '++-'].map((signs) =>
  [...signs].map((sign) => (sign === '+' ? 0.04 : -0.04)),
);

function releasedAuto() {
  const { models } = readFixture<FrozenStore>(`${STORES}/0.1.0.json.br`);
  const model = FittedModel.load(Buffer.from(models.find(({ model }) => model.name === 'auto')!.saved, 'hex'));
  model.observe({ kind: 'returns', values: calm });
  return model;
}

it.each([
  ['as fitted today', () => fit({ kind: 'returns', assets: ['A1', 'A2', 'A3'], values: calm })],
  ['as release 0.1.0 stored it', releasedAuto],
])('auto %s lets one wild week fade towards the true variance', async (_, start) => {
  const model = await start();
  model.observe({ kind: 'returns', values: week });
  const [day, month, year] = [1, 21, 250].map(
    (horizon) => variancesOf(model, horizon).reduce((sum, variance) => sum + variance) / (3 * 0.01 ** 2) - 1,
  );
  expect(day).toBeGreaterThan(1);
  expect(month).toBeLessThan(day);
  expect(year).toBeLessThan(month);
  // The truth is no excess at all. Slow averages rightly keep a little of the week; fast ones must keep none.
  expect(Math.abs(year)).toBeLessThan(day / 6);
});
