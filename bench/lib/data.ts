// Market data for benchmarks. None ships with Covaria: docs/benchmarks.md lists the files and their sources.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tableOf, type EventTable } from '../../src/core/calendar/events.js';
import type { Panel } from '../../src/core/panel.js';
import type { Dataset } from '../../src/ingest/dataset.js';
import { readEvents } from '../../src/ingest/events.js';
import { readDataset } from '../../src/ingest/read.js';
import { selectPanel } from '../../src/ingest/select.js';
import { scaled, submatrix } from '../../src/numerics/matrix.js';
import { range } from '../../src/numerics/vector.js';
import { Unavailable } from './case.js';

export const PANELS = {
  dji30ret: 'returns',
  dem2gbp: 'returns',
  ff49_daily: 'returns',
  ff100_daily: 'returns',
  ff5_daily: 'returns',
  exrates: 'prices',
  stockdata452: 'prices',
  stock_prices: 'prices',
  ftse_members: 'prices',
  sp500_members: 'prices',
  russell_half: 'prices',
  world_indices: 'prices',
  us_zero_yields: 'prices',
} as const;
export type PanelName = keyof typeof PANELS;

export function dataPath(name: string): string {
  const path = join(process.env.COVARIA_BENCH_DATA ?? '', `${name}.csv`);
  if (!existsSync(path)) throw new Unavailable(`COVARIA_BENCH_DATA must name a folder with ${name}.csv`);
  return path;
}

function loadDataset(name: PanelName): Promise<Dataset> {
  const yields = name === 'us_zero_yields' ? ({ returns: 'difference', unit: 'percent' } as const) : {};
  return readDataset(readFileSync(dataPath(name)), { kind: PANELS[name], ...yields });
}

/** The complete rows of a file's returns. */
export async function loadPanel(name: PanelName): Promise<Panel> {
  return selectPanel(await loadDataset(name), {}).panel;
}

/** Every return of a file, as a backtest of models that take gaps sees them. */
export async function loadRaggedPanel(name: PanelName): Promise<Panel> {
  return selectPanel(await loadDataset(name), {}, { gaps: true, keepEnded: true }).panel;
}

/** Rows [from, to), counted from the end if negative, of the first `assets` columns. */
export function cut(
  { assets: names, dates, values }: Panel,
  { from = 0, to, assets }: { from?: number; to?: number; assets?: number },
): Panel {
  const columns = range(values.cols).slice(0, assets);
  return {
    assets: names.slice(0, assets),
    dates: dates?.slice(from, to) ?? null,
    values: submatrix(values, range(values.rows).slice(from, to), columns),
  };
}

/** Rows [from, to) of every so many columns, with their spans and the panel's events. */
export function cutRagged(panel: Panel, from: number, to?: number, every: number = 1): Panel {
  const { assets, dates, values, spans, events } = panel;
  const [rows, columns] = [range(values.rows).slice(from, to), range(values.cols).filter((j) => j % every === 0)];
  return {
    assets: columns.map((j) => assets[j]),
    dates: dates?.slice(from, to) ?? null,
    values: submatrix(values, rows, columns),
    spans: spans && Uint16Array.from(rows.flatMap((t) => columns.map((j) => spans[t * values.cols + j]))),
    events,
  };
}

/** The reports or the ex-dividend dates of the stocks in sp500_members. */
export async function loadEvents(kind: 'earnings' | 'dividends'): Promise<EventTable> {
  return tableOf((await readEvents(readFileSync(dataPath(`sp500_${kind}`)), { kind })).events);
}

/** "Dow p": the last 2,000 rows of the first p Dow stocks, in percent. */
export async function dow(assets: number): Promise<Panel> {
  const panel = cut(await loadPanel('dji30ret'), { from: -2000, assets });
  return { ...panel, values: scaled(panel.values, 100) };
}

/** "Stocks p": the log returns of the first p of the 452 stocks. */
export async function stocks(assets: number): Promise<Panel> {
  return cut(await loadPanel('stockdata452'), { assets });
}
