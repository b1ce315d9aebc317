// The figures that lead docs/benchmarks.md. A line that covers several cases gives their range.
import { formatSeconds, type Measurement } from './case.js';
import { markdownTable, recall, recordedRow } from './report.js';

const ENGINES = ['redis-server', 'wasm'];

const HEADLINES: [work: string, ids: string[]][] = [
  ['Fit `auto` to 30 stocks × 2,000 days', ['auto/dow30']],
  ['Fit `auto` to 452 stocks × 1,257 days', ['auto/stocks452']],
  ['Fit `auto` to 5,000 simulated assets × 2,520 days', ['auto/wide5000']],
  [
    'Update `auto` on 30 assets over HTTP, median, on either store',
    ENGINES.map((engine) => `live/update-auto-${engine}`),
  ],
  ['The same on 3,000 assets, without the matrix', ENGINES.map((engine) => `live/update-3000-${engine}`)],
  ['Long-only minimum variance on 3,000 assets, in process, median', ['portfolio/long-only-3000']],
  ['Fit DCC to 5 and to 30 stocks × 2,000 days', ['dcc/dow5', 'dcc/dow30']],
  [
    'Fit diagonal and full BEKK to 3, 5 and 10 stocks × 2,000 days',
    ['diagonal', 'full'].flatMap((form) => [3, 5, 10].map((assets) => `bekk/${form}${assets}`)),
  ],
  ['Ledoit–Wolf on 452 stocks × 1,257 days', ['shrinkage/ledoit-wolf']],
  ['Backtest DCC on 30 stocks over 1,000 days, over HTTP with two cold workers', ['backtest/dcc-dow30']],
  [
    'Search for a graph of 45 and of 240 stocks, on two workers',
    ['graphical/workers-short', 'graphical/workers-decomposable'],
  ],
  ['Upload a CSV of 100 to 120 MB, in three layouts', ['ingest/wide', 'ingest/european', 'ingest/long']],
];

/** Empty if any value is missing, since the range of the rest could flatter. */
function span(values: (number | undefined)[], format: (value: number) => string): string {
  const known = values.filter((value) => value !== undefined);
  if (known.length < values.length) return '';
  return [...new Set([Math.min(...known), Math.max(...known)].map(format))].join(' to ');
}

function row(work: string, ids: string[]): string[] {
  const results = ids.flatMap((id) => recall<Measurement>(id) ?? []);
  if (results.length < ids.length) return recordedRow('benchmarks.md', work) ?? [work, 'not run', '', '', ''];
  const [{ peer: rival }] = results;
  const speedUps = results.map(({ seconds, peer }) => peer && peer.seconds / seconds);
  const speedUp = span(speedUps, (ratio) => `${Number(ratio.toPrecision(3))}×`);
  const [times, firstTimes, sizes] = (['seconds', 'firstSeconds', 'megabytes'] as const).map((field) =>
    results.map((result) => result[field]),
  );
  return [
    work,
    span(times, formatSeconds),
    span(firstTimes, formatSeconds),
    span(sizes, (megabytes) => `${Math.round(megabytes)} MB`),
    rival && speedUp ? `${speedUp} over ${rival.name}${rival.recorded ? ' (recorded)' : ''}` : '',
  ];
}

export function headlineTable(): string {
  const rows = HEADLINES.map(([work, ids]) => row(work, ids));
  return markdownTable(['Work', 'Time', 'First run', 'Peak memory', 'Speed-up'], rows);
}
