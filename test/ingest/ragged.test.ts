import { describe, expect, it } from 'vitest';
import { datasetFromInline } from '../../src/ingest/build.js';
import { joinDatasets } from '../../src/ingest/join.js';
import { selectPanel } from '../../src/ingest/select.js';
import { column } from '../../src/numerics/matrix.js';
import { range } from '../../src/numerics/vector.js';

const day = (t) => new Date(Date.UTC(2020, 0, 1 + t)).toISOString().slice(0, 10);
const level = (t, j) => 100 + j + t * t;

/** Levels whose differences are whole numbers. */
function levels(rows, assets, missing, prefix = 'A', at = level) {
  return datasetFromInline({
    kind: 'prices',
    returns: 'difference',
    assets: range(assets).map((j) => prefix + j),
    dates: range(rows).map(day),
    values: range(rows).map((t) => range(assets).map((j) => (missing(t, j) ? null : at(t, j)))),
  });
}
const ragged = (dataset, selection = {}, keepEnded = false) =>
  selectPanel(dataset, selection, { gaps: true, keepEnded });
const seriesOf = ({ values }, j) => [...column(values, j)];
const spansOf = ({ values, spans }, j) => range(values.rows).map((t) => spans[t * values.cols + j]);
const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe('a panel for a model that takes gaps', () => {
  it.each([1, 5, 6, 12])('sees a halt of %i rows as missing, and the next return as spanning it', (halt) => {
    const { panel } = ragged(levels(20, 2, (t, j) => j === 0 && t > 2 && t <= 2 + halt));
    expect(seriesOf(panel, 0).slice(1, 3 + halt)).toEqual([3, ...range(halt).map(() => NaN), (3 + halt) ** 2 - 4]);
    expect(spansOf(panel, 0)[2 + halt]).toBe(halt + 1);
    expect(spansOf(panel, 1)).toEqual(range(19).map(() => 1));
  });

  it('takes a price that comes back a thousand times higher for no return, but a collapse for one', () => {
    const values = [
      [1, 1, 1],
      [2, 2, 2],
      [null, null, 3],
      [2000, 0.002, 2],
      [4000, 0.004, 5],
    ];
    const selected = ragged(datasetFromInline({ kind: 'prices', returns: 'simple', assets: ['A', 'B', 'C'], values }));
    expect([0, 1].map((j) => seriesOf(selected.panel, j))).toEqual([
      [1, NaN, NaN, 1],
      [1, NaN, -0.999, 1],
    ]);
    expect(selected.warnings).toContainEqual(expect.objectContaining({ code: 'relisted', assets: ['A'] }));
  });

  it('leaves other models, explicit rules and datasets without the record as they were', () => {
    const dataset = levels(5, 2, (t, j) => j === 0 && t === 2);
    for (const { panel } of [
      selectPanel(dataset, {}),
      ragged(dataset, { gaps: 'drop-rows' }),
      ragged({ ...dataset, carried: undefined }),
    ])
      expect(seriesOf(panel, 0)).toEqual([1, 0, 8, 7]);
    const late = selectPanel(
      levels(9, 2, (t, j) => j === 0 && t < 2),
      {},
    );
    expect(late.warnings[0].message).toMatch(/auto .* would keep the rows/);
  });

  it('remembers carried prices through a join', () => {
    const parts = [levels(4, 2, (t, j) => j === 0 && t === 1), levels(5, 2, (t, j) => j === 1 && t === 2, 'B')];
    const { panel, lastPrices, priceAges } = ragged(joinDatasets(parts));
    expect(seriesOf(panel, 0)).toEqual([NaN, 4, 5, NaN]);
    expect(seriesOf(panel, 3)).toEqual([1, NaN, 8, 7]);
    expect([lastPrices[0], priceAges[0], priceAges[3]]).toEqual([109, 1, 0]);
  });

  it('takes a row with hardly any prices for no trading day, and one with a third of them for one', () => {
    const selected = ragged(levels(6, 30, (t, j) => (t === 2 && j > 0) || (t === 4 && j >= 10)));
    expect(selected.panel.dates).toEqual([1, 3, 4, 5].map(day));
    expect(seriesOf(selected.panel, 0)).toEqual([1, 8, 7, 9]);
    expect(spansOf(selected.panel, 29)).toEqual([1, 1, 1, 2]);
    expect(codes(selected)).toContain('no-trading-day');
  });

  it('drops what has ended, but not for a backtest, by name, or for being priced once a month', () => {
    const dataset = levels(100, 4, (t, j) => (j === 0 && t > 50) || (j === 1 && t % 21 > 0));
    expect(ragged(dataset).panel).toMatchObject({ assets: ['A1', 'A2', 'A3'], values: { rows: 99 } });
    expect(ragged(dataset).warnings[0]).toMatchObject({ code: 'assets-left-out', assets: ['A0'] });
    expect(ragged(dataset, {}, true).panel.assets).toHaveLength(4);
    expect(codes(ragged(dataset, { assets: ['A0', 'A2', 'A3'] }))).toContain('assets-ended');
  });

  it('stops where most assets end together, and runs on where they end one by one', () => {
    expect(ragged(levels(60, 4, (t, j) => j > 0 && t > 30)).panel.values).toMatchObject({ rows: 30, cols: 4 });
    expect(ragged(levels(60, 4, (t, j) => j > 0 && t > 12 * j)).panel.values).toMatchObject({ rows: 59, cols: 1 });
  });

  it('leaves out a few assets that have no return or never move', () => {
    const at = (t, j) => (j === 1 ? 5 : level(t, j));
    const dataset = levels(30, 5, (t, j) => (j === 0 && t > 0) || (j > 0 && j < 3 && t < 9), 'A', at);
    expect(ragged(dataset).panel.assets).toEqual(['A2', 'A3', 'A4']);
    expect(() => ragged(dataset, { constantAssets: 'refuse' })).toThrow(/"A1" never vary/);
  });
});
