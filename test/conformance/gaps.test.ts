// What follows from declaring that a model takes gaps.
import { describe, expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { panelOf, simulateDcc } from '../../harness/simulate.js';
import { chooseModel } from '../../src/estimators/catalogue.js';
import { takesGaps } from '../../src/estimators/contract/estimator.js';
import { buildMatrix, rowView, sliceRows, submatrix } from '../../src/numerics/matrix.js';
import { range } from '../../src/numerics/vector.js';
import { expectClose, expectWithin } from '../support/matrices.js';
import { mainVariants, titled } from './variants.js';

const { values } = simulateDcc({ rows: 200, assets: 4, seed: 21 });
/** The last asset lists late, and the first has holes. */
const ragged = buildMatrix(200, 4, (t, j) =>
  (j === 3 && t < 150) || (j === 0 && t % 9 === 4) ? NaN : values.data[4 * t + j],
);

describe.each(titled(mainVariants.filter(({ model }) => takesGaps(chooseModel(model).estimator))))(
  '%s',
  (_, { model: request }) => {
    const fit = async (rows = ragged) => (await fitLocally(request, panelOf(rows), 'zero')).model;

    it('reaches its fitted state by updating with the same holes, and counts the returns', async () => {
      const model = await fit();
      const replay = model.rewind();
      for (const t of range(200)) replay.update(rowView(ragged, t));
      expectClose(replay.forecast(2).covariance, model.forecast(2).covariance, 1e-8);
      for (const { snapshot } of [model, replay]) expect([...snapshot.observations!]).toEqual([178, 200, 200, 50]);
    });

    it('forecasts an added asset as if it had been there, without returns, from the start', async () => {
      const model = (await fit(submatrix(ragged, range(150), [0, 1, 2]))).withAssets(['A1', 'A2', 'A3', 'A4']);
      expectWithin(model.forecast().volatility[3] / model.forecast().volatility[1], 2);
      for (let t = 150; t < 200; t++) model.update(rowView(ragged, t));
      expectClose(model.forecast().covariance, (await fit()).forecast().covariance, 0.01);
    });

    it('keeps the others’ forecast when assets are reordered, and nearly when one retires', async () => {
      const model = await fit();
      const { covariance } = model.forecast();
      const order = [2, 0, 3, 1];
      expectClose(
        model.withAssets(order.map((j) => `A${j + 1}`)).forecast().covariance,
        submatrix(covariance, order, order),
      );
      expectClose(
        model.withAssets(['A1', 'A3', 'A4']).forecast().covariance,
        submatrix(covariance, [0, 2, 3], [0, 2, 3]),
        0.05,
      );
    });

    it('goes on when every asset is replaced', async () => {
      const model = (await fit()).withAssets(['B1', 'B2', 'B3', 'B4']);
      for (const t of range(200)) model.update(rowView(values, t));
      const fresh = await fit(sliceRows(values, 0, 200));
      model.forecast().volatility.forEach((value, j) => expectWithin(value / fresh.forecast().volatility[j], 1.25));
    });
  },
);

it('refuses a hole, and a change of assets, for a model that needs complete rows', async () => {
  const { model } = await fitLocally({ name: 'sample' }, panelOf(values));
  expect(() => model.update(rowView(ragged, 4))).toThrow(/needs a finite return/);
  expect(() => model.withAssets(['A1'])).toThrow(/needs a refit/);
});
