// Made-up files in the layouts of real downloads, with the right answers in expected.json.
import { expect, it } from 'vitest';
import { returnsOf } from '../../src/ingest/dataset.js';
import { column } from '../../src/numerics/matrix.js';
import { dot } from '../../src/numerics/vector.js';
import { fixture, read } from './support.js';

const downloads: Record<string, never>[] = JSON.parse(fixture('expected.json', 'downloads').toString());

it.each(downloads)('reads $file', async (expected) => {
  const dataset = await read(
    fixture(expected.file, 'downloads'),
    Object.fromEntries(new URLSearchParams(expected.options)),
  );
  const { assets, dates, values } = returnsOf(dataset);
  expect([assets, values.rows]).toEqual([expected.assets, expected.returns]);
  expect([dates?.[0], dates?.at(-1)]).toEqual([expected.firstDate, expected.lastDate]);
  const first = column(values, 0);
  expect(first[0]).toBeCloseTo(expected.firstReturn, 12);
  expect(dot(first, first)).toBeCloseTo(expected.firstAssetSumOfSquares, 10);
  expect(dataset.warnings.map(({ code }) => code)).toEqual(
    /french-portfolios/.test(expected.file) ? ['other-tables'] : [],
  );
});
