import { expect, it } from 'vitest';
import { readFiles } from '../../src/ingest/read.js';
import { spansOf } from '../../src/ingest/spans.js';

it('gives each asset’s first and last price, and counts none that was carried forward', async () => {
  const csv = 'date,LATE,HOLE,ENDS\n2024-01-02,,20,30\n2024-01-03,,21,31\n2024-01-04,10,,32\n2024-01-05,11,22,\n';
  const dataset = await readFiles([{ name: 'prices.csv', bytes: Buffer.from(csv) }], { kind: 'prices' });
  expect(dataset.carried?.length).toBeGreaterThan(0);
  expect(spansOf(dataset)).toEqual({
    rows: 4,
    spans: [
      { asset: 'LATE', count: 2, firstRow: 3, lastRow: 4, firstDate: '2024-01-04', lastDate: '2024-01-05' },
      { asset: 'HOLE', count: 3, firstRow: 1, lastRow: 4, firstDate: '2024-01-02', lastDate: '2024-01-05' },
      { asset: 'ENDS', count: 3, firstRow: 1, lastRow: 3, firstDate: '2024-01-02', lastDate: '2024-01-04' },
    ],
  });
});
