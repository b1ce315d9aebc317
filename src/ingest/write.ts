import { toCsv } from '../core/csv.js';
import type { Panel } from '../core/panel.js';
import { rowView } from '../numerics/matrix.js';
import { range } from '../numerics/vector.js';

/** A large panel would not fit in one string. */
const BLOCK_CELLS = 100_000;

/** A panel as JSON, or as CSV that reads back to the same panel. Missing values are null or empty. */
export function writePanel({ assets, dates, values }: Panel, format: 'json' | 'csv'): Uint8Array {
  const step = Math.ceil(BLOCK_CELLS / values.cols);
  const blocks = range(Math.ceil(values.rows / step)).map((block) => {
    const rows = range(Math.min(step, values.rows - block * step)).map((k) => block * step + k);
    if (format === 'csv') return Buffer.from(toCsv(rows.map((t) => [dates?.[t] ?? t + 1, ...rowView(values, t)])));
    return Buffer.from(rows.map((t) => (t > 0 ? ',' : '') + JSON.stringify([...rowView(values, t)])).join(''));
  });
  const [head, tail] =
    format === 'csv'
      ? [toCsv([[dates ? 'date' : 'row', ...assets]]), '']
      : [`{"assets":${JSON.stringify(assets)},"dates":${JSON.stringify(dates)},"values":[`, ']}'];
  return Buffer.concat([Buffer.from(head), ...blocks, Buffer.from(tail)]);
}
