// Where each asset's values begin and end in a dataset.
import { z } from 'zod';
import type { Dataset } from './dataset.js';
import { quotesOf } from './ragged.js';

const spanSchema = z
  .strictObject({
    asset: z.string(),
    count: z.int().describe('Its prices or returns, as uploaded. A price that was carried forward does not count.'),
    firstRow: z.int().nullable().describe('Counted from 1. Null if it has no value.'),
    lastRow: z.int().nullable(),
    firstDate: z.string().nullable(),
    lastDate: z.string().nullable(),
  })
  .meta({ id: 'AssetSpan', description: 'The rows on which an asset has values.' });

export const spansSchema = z
  .strictObject({
    rows: z.int().describe('The dataset’s rows of prices or returns, as uploaded.'),
    spans: z.array(spanSchema).describe('In the order of the assets.'),
  })
  .meta({ id: 'DatasetSpans', description: 'Each asset’s first and last value, and how many it has.' });

export function spansOf(dataset: Dataset): z.output<typeof spansSchema> {
  const { assets, dates, values } = dataset.table;
  const quotes = quotesOf(dataset);
  const [counts, firsts, lasts] = [0, 0, 0].map(() => new Int32Array(assets.length));
  for (let t = 0; t < values.rows; t++)
    for (let j = 0; j < assets.length; j++) {
      if (Number.isNaN(quotes(t, j))) continue;
      if (counts[j]++ === 0) firsts[j] = t + 1;
      lasts[j] = t + 1;
    }
  const spans = assets.map((asset, j) => ({
    asset,
    count: counts[j],
    firstRow: firsts[j] || null,
    lastRow: lasts[j] || null,
    firstDate: dates?.[firsts[j] - 1] ?? null,
    lastDate: dates?.[lasts[j] - 1] ?? null,
  }));
  return { rows: values.rows, spans };
}
