// What the default model says of its own known faults. The reference is what was planted in a simulation.
import { expect, it } from 'vitest';
import { panelOf } from '../../harness/simulate.js';
import { localContext } from '../../src/core/context.js';
import { chooseModel } from '../../src/estimators/catalogue.js';
import { doubtsOf } from '../../src/estimators/contract/doubts.js';
import { fitModel } from '../../src/estimators/contract/fit.js';
import { fit as fitInLibrary } from '../../src/index.js';
import { buildMatrix, rowView, toRows, type Matrix } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { mean, range } from '../../src/numerics/vector.js';
import { expectWithin } from '../support/matrices.js';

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

it('uses the ties that a book of a wide model holds, however many its sources', async () => {
  const values = market(200, 501);
  for (const row of range(200).map((t) => rowView(values, t))) {
    row[0] = mean(row.subarray(1, 301)) + row[0] / 200;
    row[400] = row[401] + row[400] / 50;
  }
  const { assets } = panelOf(values);
  const model = await fitInLibrary({ kind: 'returns', assets, values: toRows(values) });
  const hedge = (replica: number, sources: number[]) =>
    model.risk({
      weights: Object.fromEntries([[assets[replica], -1], ...sources.map((j) => [assets[j], 1 / sources.length])]),
    });
  const members = range(300).map((k) => 1 + k);
  const single = 0.01 * Math.hypot(1, 1.5);
  for (const [risk, truth] of [
    [hedge(0, members), single / 200],
    [hedge(400, [401]), single / 50],
  ] as const) {
    expectWithin(risk.volatility / truth, 1.3);
    expect(named(risk.warnings, 'index-hedge-overstated')).toBeUndefined();
  }
  // A member is no replica of the others.
  expectWithin(hedge(1, members.slice(1)).volatility / 0.015, 1.3);
});

it('keeps a tie on its sources when the assets change places', async () => {
  const values = market(300, 6);
  for (const row of range(300).map((t) => rowView(values, t))) row[5] = row[3] - row[4] + row[5] / 50;
  const { model, parameters } = await fit(values);
  expect(parameters.ties).toHaveLength(1);
  const moved = model.withAssets(['A6', 'A5', 'A4', 'A2', 'A3']).forecast().sigma;
  expectWithin(Math.sqrt(moved.varianceOf(Float64Array.of(1, 1, -1, 0, 0))) / ((0.01 * Math.hypot(1, 1.5)) / 50), 1.3);
});
