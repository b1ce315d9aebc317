// What the default model says of its own known faults. The reference is what was planted in a simulation.
import { expect, it } from 'vitest';
import { panelOf } from '../../harness/simulate.js';
import { localContext } from '../../src/core/context.js';
import { chooseModel } from '../../src/estimators/catalogue.js';
import { doubtsOf } from '../../src/estimators/contract/doubts.js';
import { fitModel } from '../../src/estimators/contract/fit.js';
import { buildMatrix, rowView, type Matrix } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { mean, range } from '../../src/numerics/vector.js';

function market(rows: number, assets: number): Matrix {
  const random = Random.fromSeed(1);
  const common = random.normals(rows);
  return buildMatrix(rows, assets, (t) => 0.01 * (common[t] + 1.5 * random.normal()));
}

const fit = (values: Matrix) => fitModel(chooseModel({ name: 'auto' }), panelOf(values), 'sample', localContext());
const named = (warnings, wanted: string) => warnings.find(({ code }) => code === wanted)?.assets;

it('names a stock that a bid has pinned, and no other', async () => {
  const values = market(250, 20);
  expect((await fit(values)).warnings).toEqual([]);
  for (let t = 225; t < 250; t++) values.data[20 * t + 2] = t === 225 ? 0.3 : values.data[20 * t + 2] / 20;
  const { warnings, model } = await fit(values);
  expect(named(warnings, 'volatility-collapsed')).toEqual(['A3']);
  expect(doubtsOf(model, [5, 2])).toEqual(warnings);
  expect(doubtsOf(model, [0, 1])).toEqual([]);
});

it('names an index whose members are too many to be sought, where a basket is held with it', async () => {
  const values = market(150, 501);
  for (const row of range(150).map((t) => rowView(values, t))) row[0] = mean(row.subarray(1, 301)) + row[0] / 100;
  const { warnings, model } = await fit(values);
  expect(named(warnings, 'index-hedge-overstated')).toEqual(['A1']);
  expect(doubtsOf(model, [0, 1])).toEqual([]);
  expect(doubtsOf(model, range(501).slice(1))).toEqual([]);
});

it('names a narrow index and a second class of a share in a wide panel, in the books that hold their hedges', async () => {
  const values = market(200, 501);
  for (const row of range(200).map((t) => rowView(values, t))) {
    row[0] = mean(row.subarray(1, 9)) + row[0] / 100;
    row[20] = row[21] + row[20] / 50;
  }
  const { model } = await fit(values);
  const doubted = (columns: number[]) => named(doubtsOf(model, columns), 'index-hedge-overstated');
  expect(doubted(range(9))).toEqual(['A1']);
  expect(doubted([20, 21, 40])).toHaveLength(1);
  expect(doubted([0, 30, 31, 21])).toBeUndefined();
  expect(doubted(range(100).map((k) => 21 + k))).toBeUndefined();
});
