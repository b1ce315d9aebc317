// Yields beside prices in one dataset. The expected values are worked out by hand from the tables.
import { describe, expect, it } from 'vitest';
import { fit } from '../../src/index.js';
import { datasetFromInline } from '../../src/ingest/build.js';
import { summariseDataset } from '../../src/ingest/dataset.js';
import { joinDatasets } from '../../src/ingest/join.js';
import { readDataset, readFiles } from '../../src/ingest/read.js';
import { selectPanel } from '../../src/ingest/select.js';
import { Random } from '../../src/numerics/random.js';
import { returnRows } from './support.js';

const dates = ['2024-01-02', '2024-01-03', '2024-01-04'];
const stock = () => datasetFromInline({ kind: 'prices', assets: ['S'], dates, values: [[100], [110], [99]] });
const bund = () =>
  datasetFromInline({ kind: 'prices', returns: 'difference', assets: ['Y'], dates, values: [[0.25], [0], [-0.5]] });
const RIGHT = [
  [Math.log(1.1), -0.25],
  [Math.log(0.9), -0.5],
];
const FILE = 'date,S,Y\n2024-01-02,100,0.25\n2024-01-03,110,0\n2024-01-04,99,-0.5\n';
const close = (rows) => rows.map((row) => row.map((value) => expect.closeTo(value, 12)));

describe('differences beside prices', () => {
  it('come from a join, in either order and under new names', () => {
    const joined = joinDatasets([stock(), bund()], { assets: ['S', 'Bund'] });
    expect(returnRows(joined)).toEqual(close(RIGHT));
    expect(summariseDataset(joined).differences).toEqual(['Bund']);
    expect(returnRows(joinDatasets([bund(), stock()]))).toEqual(close(RIGHT.map((row) => row.toReversed())));
    expect(joinDatasets([joined, bund()]).differences).toEqual(['Bund', 'Y']);
  });

  it('come from one file or several, with only the yields in percent', async () => {
    expect(returnRows(await readDataset(Buffer.from(FILE), { kind: 'prices', differences: 'Y' }))).toEqual(
      close(RIGHT),
    );
    const files = [/,[^,\n]*$/gm, /,[^,\n]*(?=,)/g].map((cut) => ({ bytes: Buffer.from(FILE.replace(cut, '')) }));
    expect(returnRows(await readFiles(files, { kind: 'prices', differences: 'Y', unit: 'percent' }))).toEqual(
      close(RIGHT.map(([s, y]) => [s, y / 100])),
    );
    await expect(readFiles(files, { kind: 'prices', differences: 'Y,Z' })).rejects.toThrow(/no "Z"/);
    await expect(readDataset(Buffer.from(FILE), { kind: 'prices', differences: 'S' })).rejects.toThrow(/"Y" is 0/);
  });

  it.each([true, false])('keep their kind in a selection (gaps: %s)', (gaps) => {
    const joined = joinDatasets([stock(), bund()]);
    const { panel } = selectPanel(joined, { assets: ['Y', 'S'] }, { gaps });
    expect([...panel.values.data]).toEqual(close([RIGHT.flatMap((row) => row.toReversed())])[0]);
    expect(panel.differences).toEqual(['Y']);
    expect(selectPanel(joined, { assets: ['S'] }, { gaps }).panel.differences).toBeUndefined();
  });

  it('give a bond the same risk beside a stock as alone, and a stock too', async () => {
    const random = Random.fromSeed(4);
    let [price, level] = [100, 0.1];
    const values = Array.from({ length: 300 }, () => [
      (price *= Math.exp(0.02 * random.normal())),
      (level += 0.05 * random.normal()),
    ]);
    const risk = async (data, positions) =>
      (await fit({ kind: 'prices', ...data }, { model: { name: 'sample' } })).risk({ positions, horizon: 20 })
        .valueAtRisk;
    const both = { assets: ['S', 'Y'], differences: ['Y'], values };
    const alone = (j) => ({ assets: [both.assets[j]], values: values.map((row) => [row[j]]) });
    expect(await risk(both, { Y: -9000 })).toBeCloseTo(
      await risk({ ...alone(1), returns: 'difference' }, { Y: -9000 }),
      6,
    );
    expect(await risk(both, { S: 9000 })).toBeCloseTo(await risk(alone(0), { S: 9000 }), 6);
  });
});
