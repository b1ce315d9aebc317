import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { toCsv } from '../../src/core/csv.js';
import { CovariaError } from '../../src/core/errors.js';
import { returnsOf } from '../../src/ingest/dataset.js';
import { splitText } from '../../src/ingest/formats/delimited.js';
import { cellsOf } from '../../src/ingest/grid.js';
import { fixture, read, tableOf } from './support.js';

const numRuns = Number(process.env.COVARIA_FUZZ_RUNS ?? 150);

it('splits text as csv-parse does', () => {
  const field = fc.string({ unit: fc.constantFrom('a', '1', '.', '.', '1', '2', ',', '"', '\n', ' '), maxLength: 3 });
  fc.assert(
    fc.property(fc.array(fc.array(field, { minLength: 2, maxLength: 4 }), { maxLength: 5 }), (rows) => {
      const text = toCsv(rows);
      const grid = splitText(text, ',');
      // A field that is all in quotes loses them.
      const expected = (parse(text, { relax_column_count: true }) as string[][]).map((row) =>
        row.map((cell) =>
          cell
            .trim()
            .replace(/^"([^"]*)"$/, '$1')
            .trim(),
        ),
      );
      expect(Array.from({ length: grid.rows }, (_, row) => cellsOf(grid, row))).toEqual(expected);
    }),
    { numRuns },
  );
});

const DATE_STYLES: ((y: string, m: string, d: string) => string)[] = [
  (y, m, d) => `${y}-${m}-${d}`,
  (y, m, d) => `${y}${m}${d}`,
  (y, m, d) => `${d}/${m}/${y}`,
  (y, m, d) => `${+m}/${+d}/${y}`,
  (y, m, d) => `${d}.${m}.${y.slice(2)}`,
  (y, m, d) => `${+m}/${+d}/${y.slice(2)}`,
  (y, m, d) => `${y.slice(2)}-${m}-${d}`,
  (y, m, d) => new Date(`${y}-${m}-${d}`).toUTCString().slice(5, 16),
  (y, m, d) => String(Date.parse(`${y}-${m}-${d}`) / 864e5 + 25569),
];
const NUMBER_STYLES = ['en-US', 'de-DE', 'fr-FR', 'de-CH'].flatMap((locale) =>
  [true, false].map((useGrouping) => new Intl.NumberFormat(locale, { useGrouping })),
);

const savedPanel = fc.record({
  start: fc.integer({ min: 7000, max: 20_000 }),
  step: fc.constantFrom(1, 1, 7, 30),
  values: fc.integer({ min: 1, max: 4 }).chain((assets) =>
    fc.array(
      fc.array(
        fc.oneof(
          fc.integer({ min: 1, max: 5e6 }).map((n) => n / 1000),
          fc.integer({ min: 1, max: 5e5 }).map((n) => n / 100),
        ),
        { minLength: assets, maxLength: assets },
      ),
      { minLength: 2, maxLength: 30 },
    ),
  ),
  date: fc.constantFrom(...DATE_STYLES),
  number: fc.constantFrom(...NUMBER_STYLES),
  separator: fc.constantFrom(',', ';', '\t', '|'),
  end: fc.constantFrom('\n', '\r\n', '\r'),
  layout: fc.constantFrom('wide', 'long', 'blocks', 'numbered', 'undated'),
  reversed: fc.boolean(),
  title: fc.constantFrom([], [['Prices']], [['Prices, daily'], []], [['Exported', '2024-03-05'], ['Rows', '12'], []]),
  footer: fc.constantFrom([], [[], ['Source: exchange']], [['Total', '12']]),
});

it('reads a panel back however it was saved, or asks', async () => {
  let asked = 0;
  await fc.assert(
    fc.asyncProperty(
      savedPanel,
      async ({ start, step, values, date, number, separator, end, layout, reversed, title, footer }) => {
        const assets = values[0].map((_, j) => `S${j}`);
        const dates = values.map((_, t) => new Date(864e5 * (start + step * t)).toJSON().slice(0, 10));
        const rows = values.map((row, t) => ({
          day: date(...(dates[t].split('-') as [string, string, string])),
          cells: row.map((value) => number.format(value)),
        }));
        if (reversed && layout !== 'undated') rows.reverse();
        const body = {
          wide: [['Date', ...assets], ...rows.map(({ day, cells }) => [day, ...cells])],
          numbered: [['', 'Date', ...assets], ...rows.map(({ day, cells }, t) => [String(t), day, ...cells])],
          undated: [assets, ...rows.map(({ cells }) => cells)],
          long: [
            ['Ticker', 'Date', 'Close'],
            ...assets.flatMap((asset, j) => rows.map(({ day, cells }) => [asset, day, cells[j]])),
          ],
          blocks: [
            assets.flatMap((asset) => ['Date', asset, '']),
            ...rows.map(({ day, cells }) => cells.flatMap((cell) => [day, cell, ''])),
          ],
        }[layout];
        const text = [...title, ...body, ...footer]
          .map((row) => row.map((cell) => (cell.includes(separator) ? `"${cell}"` : cell)).join(separator))
          .join(end);
        const outcome = await read(text).catch((error) => error);
        if (outcome instanceof CovariaError && outcome.code.startsWith('ambiguous')) return void asked++;
        if (outcome instanceof Error) throw new Error(`${outcome.message}\n${text}`);
        // Between commas, 1.234 alone is a decimal, and the notes say how to change that.
        if (outcome.notes.join().includes('decimal=comma') && number.resolvedOptions().locale === 'de-DE') return;
        expect(tableOf(outcome), text).toEqual({ assets, dates: layout === 'undated' ? null : dates, values });
      },
    ),
    { numRuns },
  );
  expect(asked).toBeLessThan(0.25 * numRuns);
});

async function expectPanelOrRefusal(content: string | Uint8Array) {
  const dataset = await read(content).catch((error) => (error instanceof CovariaError ? null : Promise.reject(error)));
  if (!dataset) return;
  const { assets, dates, values } = returnsOf(dataset);
  expect(values.rows * values.cols).toBeGreaterThan(0);
  expect([values.cols, values.rows]).toEqual([new Set(assets).size, dates?.length ?? values.rows]);
  expect(assets).not.toContain('');
  expect(dates).toEqual(dates && [...new Set(dates)].sort());
  expect(values.data.some((value) => Math.abs(value) === Infinity)).toBe(false);
}

it('gives a panel or a refusal for any jumble of cells', async () => {
  const cell = fc.constantFrom(
    ...[
      '',
      '',
      '1.5',
      '2.5',
      '3',
      '1',
      '0',
      '1,5',
      '1.234',
      '2024-01-02',
      '2024-01-03',
      '2024-01-04',
      '13/02/24',
      '20240102',
      '202401',
      '45000',
      '09:30',
      '2024-01-02 09:30',
    ],
    ...[
      'Date',
      'Year',
      'Month',
      'Ticker',
      'Close',
      'Volume',
      'A.Close',
      'A.Open',
      'A',
      'B',
      'N/A',
      'Total',
      '"',
      '5%',
      '#',
      '1e308',
      '1e-308',
    ],
  );
  const jumble = fc.array(fc.array(cell, { maxLength: 5 }), { maxLength: 7 });
  await fc.assert(
    fc.asyncProperty(jumble, fc.constantFrom(',', ';', ' ', 'json'), (rows, form) =>
      expectPanelOrRefusal(form === 'json' ? JSON.stringify(rows) : rows.map((row) => row.join(form)).join('\n')),
    ),
    { numRuns: 4 * numRuns },
  );
  await fc.assert(fc.asyncProperty(fc.json(), expectPanelOrRefusal), { numRuns });
});

it('gives a panel or a refusal for a damaged file', async () => {
  const files = [
    'blocks-with-own-dates.csv',
    'three-header-rows.csv',
    'long-ohlc.csv',
    'unicode-text-with-title.txt',
  ].map((name) => fixture(name).subarray(0, 900));
  const edits = fc.array(fc.tuple(fc.nat(899), fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from(',\n"0 ')))), {
    maxLength: 4,
  });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...files), edits, (file, changes) => {
      const bytes = Buffer.from(file);
      for (const [at, byte] of changes) bytes[at] = byte;
      return expectPanelOrRefusal(bytes);
    }),
    { numRuns },
  );
});
