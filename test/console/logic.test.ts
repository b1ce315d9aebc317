import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { weekdays } from '../../harness/simulate.js';
import { clusterOrder, correlationOf } from '../../src/console/cluster.js';
import { fixed, number, percent } from '../../src/console/format.js';
import { parseEntry } from '../../src/console/forms/schema-form.js';
import { freshness, rhythmOfDates } from '../../src/console/periods.js';
import { verdict } from '../../src/console/results/verdict.js';
import { shortNames } from '../../src/console/short-names.js';
import { Random } from '../../src/numerics/random.js';
import { range } from '../../src/numerics/vector.js';

/** Average linkage by its definition: always merge the two clusters with the highest mean correlation. */
function plainClusters(correlation: number[][]): number[][] {
  let clusters = correlation.map((_, i) => [i]);
  const merges: number[][] = [];
  const linkage = ([a, b]: number[][]) =>
    a.flatMap((i) => b.map((j) => correlation[i][j])).reduce((x, y) => x + y) / (a.length * b.length);
  while (clusters.length > 1) {
    const pairs = clusters.flatMap((a, i) => clusters.slice(0, i).map((b) => [a, b]));
    const best = pairs.reduce((x, y) => (linkage(y) > linkage(x) ? y : x));
    merges.push(best.flat());
    clusters = [...clusters.filter((cluster) => !best.includes(cluster)), best.flat()];
  }
  return merges;
}

describe('clusterOrder', () => {
  it('keeps every cluster of plain average linkage in one run', () => {
    const property = fc.property(fc.integer({ min: 1, max: 16 }), fc.nat(), (size, seed) => {
      const random = Random.fromSeed(seed);
      const loadings = range(size).map(() => random.normals(5));
      const correlation = correlationOf(
        loadings.map((a) => loadings.map((b) => a.reduce((s, x, k) => s + x * b[k], 0))),
      );
      const order = clusterOrder(correlation);
      expect(order.toSorted((a, b) => a - b)).toEqual(range(size));
      for (const cluster of plainClusters(correlation)) {
        const places = cluster.map((i) => order.indexOf(i));
        expect(Math.max(...places) - Math.min(...places) + 1).toBe(cluster.length);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it('ends when all correlations tie', () => {
    expect(new Set(clusterOrder(range(50).map((i) => range(50).map((j) => Number(i === j))))).size).toBe(50);
  });
});

it('formats numbers without a negative zero, and a missing one as a dash', () => {
  expect([fixed(-0.001), fixed(-0.01), percent(-0.00001), percent(-0.031), percent(null)]).toEqual([
    '0.00',
    '−0.01',
    '0.00%',
    '−3.10%',
    '–',
  ]);
  expect(number(0.99999)).toBe('0.99999');
  expect([number(1590154.83), number(0.077921), number(-2.5e-7), number(0)]).toEqual([
    '1,590,154.8',
    '0.07792',
    '−2.50e-7',
    '0',
  ]);
});

it('says who won a backtest, and over whom by more than chance', () => {
  const pairs = [
    { first: 'a', second: 'b', meanDifference: 0.1 },
    { first: 'a', second: 'c', meanDifference: -2 },
    { first: 'b', second: 'c', meanDifference: -2.1 },
  ];
  const pValues = ['a', 'b', 'c'].map((label) => ({ label }));
  const confidenceSet = { pValues, included: ['a', 'b'], loss: 'log-score', level: 0.9 };
  expect(verdict({ confidenceSet, dieboldMariano: { pairs } } as never)).toBe(
    '“b” did best by log score. Its lead over “a” may be chance. Its lead over “c” is more than chance, with 90% confidence.',
  );
});

it('reads a typed entry as its schema asks', () => {
  const names = { type: 'array', items: { type: 'string' } };
  expect(parseEntry('7203', { type: 'string' })).toBe('7203');
  expect(parseEntry('7203, B', names)).toEqual(['7203', 'B']);
  expect(parseEntry('["A, Inc."]', names)).toEqual(['A, Inc.']);
  expect(parseEntry('10, 21', { type: 'array', items: { type: 'number' } })).toEqual([10, 21]);
  const either = { anyOf: [{ type: 'number' }, { type: 'string' }] };
  expect([parseEntry('0.5', either), parseEntry('full', either)]).toEqual([0.5, 'full']);
});

describe('shortNames', () => {
  it('keeps the words in which long names differ', () => {
    const funds = ['Bond', 'Stock'].flatMap((kind) =>
      ['A', 'B'].map((share) => `Global Equity Total ${kind} Index Fund ${share}`),
    );
    expect(shortNames(['OIL', 'Consolidated Widgets', ...funds], 14)).toEqual([
      ...['OIL', 'Consolidated …'],
      ...['Glo…Bon…A', 'Glo…Bon…B', 'Glo…Sto…A', 'Glo…Sto…B'],
    ]);
  });

  it('gives distinct names distinct labels that fit', () => {
    const name = fc
      .array(fc.constantFrom('Global Equity ', 'Fund ', 'A', '0', '😀'), { minLength: 1 })
      .map((parts) => parts.join(''));
    const property = fc.property(
      fc.uniqueArray(name, { maxLength: 30 }),
      fc.integer({ min: 10, max: 28 }),
      (names, most) => {
        const labels = shortNames(names, most);
        expect(new Set(labels).size).toBe(names.length);
        expect(labels.filter((label) => [...label].length > most)).toEqual([]);
      },
    );
    fc.assert(property, { seed: 1 });
  });
});

it('counts the rows that a model has missed, but not today’s or a weekend’s', () => {
  const monday = new Date(2024, 2, 11, 9);
  const text = (asOf: string, period?: 'day' | 'month', periodsPerYear?: number) =>
    freshness({ asOf, period, periodsPerYear }, monday).text;
  expect([text('2024-03-08', 'day', 252), text('2024-03-07', 'day', 252), text('2024-03-08', 'day', 365)]).toEqual([
    'up to date',
    '1 day behind',
    '2 days behind',
  ]);
  expect([text('2024-02-29', 'month'), text('2024-01-31', 'month'), text('2024-03-08')]).toEqual([
    'up to date',
    '1 month behind',
    '3 days old',
  ]);
});

it('calls a day a day only when the dates show it', () => {
  const every = (hours: number) => range(30).map((t) => new Date(3_600_000 * hours * t).toJSON());
  expect([weekdays(30), every(24), every(7 * 24), every(1), null].map(rhythmOfDates)).toEqual([
    { period: 'day', periodsPerYear: 252 },
    { period: 'day', periodsPerYear: 365 },
    { period: 'week', periodsPerYear: 52 },
    {},
    {},
  ]);
});
