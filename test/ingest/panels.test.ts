// Gaps, joins, selections and warnings.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { inlineData, simulateDcc, weekdays } from '../../harness/simulate.js';
import { datasetFromInline } from '../../src/ingest/build.js';
import { returnsOf } from '../../src/ingest/dataset.js';
import { joinDatasets } from '../../src/ingest/join.js';
import type { InlineData } from '../../src/ingest/options.js';
import { selectPanel } from '../../src/ingest/select.js';
import { writePanel } from '../../src/ingest/write.js';
import { read, returnRows, tableOf } from './support.js';

type Rows = (number | null)[][];
const NAMES = ['A', 'B', 'C'];
const build = (kind: 'prices' | 'returns', values: Rows, more: Partial<InlineData> = {}) =>
  datasetFromInline({
    kind,
    assets: NAMES.slice(0, values[0].length),
    dates: weekdays(values.length),
    values,
    ...more,
  });
const firstColumn = (prices: (number | null)[], more?: Partial<InlineData>) =>
  tableOf(
    build(
      'prices',
      prices.map((price) => [price, 1]),
      more,
    ),
  ).values.map(([price]) => price);

const base = inlineData(simulateDcc({ rows: 200, assets: 3, seed: 4 })).values;
const edited = (edit: (value: number, t: number, j: number) => number | null): Rows =>
  base.map((row, t) => row.map((value, j) => edit(value, t, j)));
const refusal = (code: string, message: RegExp) =>
  expect.objectContaining({ code, message: expect.stringMatching(message) });

describe('gaps in prices', () => {
  it('carries a price over a holiday, but not before a listing or after the end', () => {
    expect(firstColumn([null, 2, null, null, 4, null])).toEqual([NaN, 2, 2, 2, 4, NaN]);
    expect(firstColumn([2, null, null, 4], { maxGap: 1 })).toEqual([2, 2, NaN, 4]);
    expect(firstColumn([2, null, 4], { maxGap: 0 })).toEqual([2, NaN, 4]);
  });

  it('fills the same values whatever comes later', () => {
    const prices = fc.array(fc.option(fc.integer({ min: 1, max: 99 }), { freq: 2 }), { minLength: 1, maxLength: 12 });
    fc.assert(
      fc.property(prices, prices, prices, (past, one, other) => {
        const seen = (future: (number | null)[]) => firstColumn([...past, ...future, 50]).slice(0, past.length);
        expect(seen(one)).toEqual(seen(other));
      }),
    );
  });

  it('never fills returns', () => {
    expect(returnRows(build('returns', [[0.01], [null], [0]]))).toEqual([[0.01], [NaN], [0]]);
  });
});

describe('gaps in a job', () => {
  const dataset = build(
    'returns',
    edited((value, t, j) => ((j === 0 && t < 50) || (j === 2 && t >= 120) ? null : value)),
  );

  it.each([
    [{}, ['A', 'B'], 150],
    [{ gaps: 'drop-rows' }, NAMES, 70],
    [{ gaps: 'drop-assets' }, ['B'], 200],
    [{ assets: ['C', 'B'] }, ['C', 'B'], 120],
  ] as const)('selects by %j', (selection, assets, rows) => {
    expect(selectPanel(dataset, selection as never).panel).toMatchObject({ assets, values: { rows } });
  });

  it('says what it left out, and the alternative', () => {
    expect(selectPanel(dataset, {}).warnings).toMatchObject([
      {
        code: 'assets-left-out',
        assets: ['C'],
        message: expect.stringMatching(/"C" \(120 rows.*"drop-rows".* 70 rows/),
      },
      { code: 'rows-left-out', assets: ['A'], message: expect.stringMatching(/150 of 200 rows.*"A".*"drop-assets"/) },
    ]);
    expect(() => selectPanel(dataset, { gaps: 'refuse' })).toThrow(refusal('missing-values', /"C".*"A"/));
  });

  it('explains three assets of which no row has all', () => {
    const apart = build(
      'returns',
      edited((value, t, j) => (Math.floor(t / 67) === j ? null : value)),
    );
    expect(() => selectPanel(apart, {})).toThrow(refusal('no-overlap', /"A" \(133 rows, 2015-04-08 to 2015-10-09\)/));
  });
});

describe('warnings and impossible values', () => {
  const day = weekdays(200)[100];
  const levels = [100, 100, 100];
  const prices = base.map((row) => row.map((value, j) => (levels[j] *= Math.exp(value))));
  const halved = prices.map(([a, b, c], t) => [a, t < 100 ? b : b / 2, c]);

  it.each<[string, 'prices' | 'returns', Rows, string[], RegExp]>([
    ['likely-split', 'prices', halved, ['B'], new RegExp(`"B" 2-for-1 at ${day}`)],
    [
      'spike',
      'prices',
      prices.map(([a, b, c], t) => [a, t === 100 ? b / 2 : b, c]),
      ['B'],
      /"B" -?0\.\d+ at 2015-05-2/,
    ],
    [
      'stale-prices',
      'returns',
      edited((value, t, j) => (j === 2 && t >= 100 && t < 130 ? 0 : value)),
      ['C'],
      new RegExp(day),
    ],
    ['stale-prices', 'returns', edited((value, t, j) => (j === 2 && t % 3 ? 0 : value)), ['C'], /67%/],
    ['identical-assets', 'returns', edited((value, t, j) => (j === 2 ? base[t][0] : value)), ['C'], /"C" repeats "A"/],
    ['prices-as-returns', 'returns', prices, NAMES, /kind=prices/],
    ['percent-as-decimal', 'returns', edited((value) => 100 * value), NAMES, /unit=percent/],
  ])('warns of %s', (code, kind, values, assets, message) => {
    expect(build(kind, values).warnings).toMatchObject([{ code, assets, message: expect.stringMatching(message) }]);
  });

  it('finds nothing in sound data', () => {
    expect([...build('prices', prices).warnings, ...build('returns', base).warnings]).toEqual([]);
  });

  it('refuses what cannot be, by asset and date', () => {
    expect(() => build('prices', [[1], [0]])).toThrow(refusal('impossible-value', /"A" is 0 at 2015-01-06/));
    expect(() => build('returns', [[0], [-1.5]], { returns: 'simple' })).toThrow(
      refusal('impossible-value', /unit=percent/),
    );
    expect(build('returns', [[0], [-1.5]]).warnings[0].code).toBe('below-minus-one');
  });

  it('sorts dates, and keeps one of two equal rows', () => {
    const dataset = build('prices', [[2], [1], [2]], { dates: ['2024-01-03', '2024-01-02', '2024-01-03'] });
    expect(tableOf(dataset).values).toEqual([[1], [2]]);
    expect(dataset.warnings).toEqual([
      { code: 'duplicate-rows', assets: ['A'], message: expect.stringContaining('2024-01-03') },
    ]);
  });
});

describe('joining', () => {
  const days = weekdays(4);
  const a = build('prices', [[1], [2], [4], [8]]);
  const b = build('prices', [[3], [9], [27]], { assets: ['B'], dates: [days[0], days[2], days[3]] });

  it('bridges a holiday, or keeps only the dates in common', () => {
    expect(tableOf(joinDatasets([a, b]))).toEqual({
      assets: ['A', 'B'],
      dates: days,
      values: [
        [1, 3],
        [2, 3],
        [4, 9],
        [8, 27],
      ],
    });
    expect(returnRows(joinDatasets([a, b], { dates: 'intersection' }))).toEqual([
      [4, 3].map(Math.log),
      [2, 3].map(Math.log),
    ]);
  });

  it('refuses what does not go together', () => {
    expect(() => joinDatasets([a, a])).toThrow(refusal('duplicate-asset', /name=/));
    expect(joinDatasets([a, a], { assets: ['X', 'Y'] }).table.assets).toEqual(['X', 'Y']);
    expect(() => joinDatasets([a, build('returns', [[0.1]])])).toThrow(refusal('incompatible-datasets', /returns/));
    expect(() => joinDatasets([a, build('prices', [[1], [2]], { dates: null })])).toThrow(refusal('undated-data', /2/));
  });
});

it.each([weekdays(3), null])('writes CSV that stays text and reads back, with the dates %j', async (dates) => {
  const dataset = build(
    'returns',
    [
      [0.01, 1e-9, -0.02],
      [null, 0.03, 0],
      [0.02, 0.01, 0.01],
    ],
    { assets: ['=1+1', 'a,"b"', '10'], dates },
  );
  const text = Buffer.from(writePanel(returnsOf(dataset), 'csv')).toString();
  expect(text).toContain(",'=1+1,");
  expect(tableOf(await read(text, { kind: 'returns' }))).toEqual(tableOf(dataset));
});
