// The rows and assets for a model that takes gaps: every return that exists, and none that does not.
import { field, naming, say, type Text } from '../core/advice.js';
import { codedError, listNames, warning, type Warning, type WarningCode } from '../core/errors.js';
import { rowLabel, type Panel } from '../core/panel.js';
import { zeros } from '../numerics/matrix.js';
import { quantile, range } from '../numerics/vector.js';
import { ENDED_AFTER, type Part } from './complete.js';
import { compound, returnTypes, type Dataset } from './dataset.js';
import { LastPrices, relistedWarnings, TRADING_SHARE } from './last-prices.js';
import { counted } from './report.js';

/** So many equal returns, and no other, show that an asset does not move. */
const STILL_AFTER = 5;
/** A live model can revise at least this many of its latest rows. */
export const REVISABLE_ROWS = 250;

/** The prices of a panel's last rows as they were given, and each asset's last price before them. */
export interface LatestQuotes {
  lastPrices: Float64Array;
  priceAges: Uint16Array;
  rows: Float64Array[];
}

export interface RaggedRules {
  /** Whether assets that have ended stay in. */
  keepEnded: boolean;
  /** Whether the caller chose the assets by name. */
  named: boolean;
  constantAssets?: 'refuse' | 'drop';
}

export interface Ragged {
  panel: Panel;
  warnings: Warning[];
  lastPrices: Float64Array | null;
  priceAges?: Uint16Array;
  latestQuotes?: LatestQuotes;
}

/** The value at a row and column of the table as it was given: a price that was carried forward is missing again. */
type Quotes = (row: number, column: number) => number;

export function quotesOf({ table: { values }, carried }: Pick<Dataset, 'table' | 'carried'>): Quotes {
  const { cols, data } = values;
  if (!carried) return (t, j) => data[t * cols + j];
  const filled = new Uint8Array(data.length);
  for (const index of carried) filled[index] = 1;
  return (t, j) => (filled[t * cols + j] ? NaN : data[t * cols + j]);
}

/** An asset's values on some rows. `first` and `last` are positions among those rows, or −1. */
interface Life {
  column: number;
  first: number;
  last: number;
  count: number;
}

function livesOf(quotes: Quotes, { rows, columns }: Part): Life[] {
  const lives = columns.map((column) => ({ column, first: -1, last: -1, count: 0 }));
  rows.forEach((t, position) => {
    for (const life of lives) {
      if (Number.isNaN(quotes(t, life.column))) continue;
      if (life.count++ === 0) life.first = position;
      life.last = position;
    }
  });
  return lives;
}

/** The rows that have a value for more than hardly any of the assets listed by then. */
function tradingRows(quotes: Quotes, part: Part): number[] {
  const changes = new Int32Array(part.rows.length + ENDED_AFTER + 1);
  for (const { first, last } of livesOf(quotes, part).filter(({ count }) => count > 0)) {
    changes[first]++;
    changes[last + ENDED_AFTER + 1]--;
  }
  let listed = 0;
  const shares = Float64Array.from(part.rows, (t, position) => {
    let present = 0;
    for (const j of part.columns) if (!Number.isNaN(quotes(t, j))) present++;
    return present / Math.max((listed += changes[position]), 1);
  });
  const least = TRADING_SHARE * quantile(shares, 0.5);
  return part.rows.filter((_, position) => shares[position] > 0 && shares[position] >= least);
}

/** An asset that is priced once a month has not ended after a week without a price. */
function hasEnded({ first, last, count }: Life, rows: number): boolean {
  const usualGap = count > 2 ? (last - first) / (count - 1) - 1 : 0;
  return count === 0 || rows - 1 - last > ENDED_AFTER + 2 * Math.floor(usualGap);
}

/** If most assets end together, it is the others that run on too long. */
function commonEnd(lives: Life[], rows: number): number {
  const ended = lives.filter((life) => life.count > 0 && hasEnded(life, rows)).map(({ last }) => last);
  const middle = ended.toSorted((a, b) => a - b)[ended.length >> 1];
  const together = ended.filter((last) => Math.abs(last - middle) <= ENDED_AFTER);
  return 2 * together.length >= lives.length ? middle + 1 : rows;
}

/** The returns of the table's `rows`, which are the last of its `trading` rows. */
function returnsOn(dataset: Dataset, quotes: Quotes, trading: number[], { rows, columns }: Part): Ragged {
  const { kind, table } = dataset;
  const width = columns.length;
  const values = zeros(rows.length, width);
  const panel: Panel = {
    assets: columns.map((j) => table.assets[j]),
    dates: table.dates && rows.map((t) => (table.dates as string[])[t]),
    values,
  };
  const types = returnTypes(dataset, panel.assets);
  if (kind === 'returns') {
    rows.forEach((t, row) => {
      for (let k = 0; k < width; k++) {
        let value = quotes(t, columns[k]);
        // A return on a row that is no trading day counts towards the next one.
        for (let s = (rows[row - 1] ?? t) + 1; s < t; s++)
          value = compound(value, quotes(s, columns[k]) || 0, types[k]);
        values.data[row * width + k] = value;
      }
    });
    return { panel, warnings: [], lastPrices: null };
  }
  const [lastPrices, priceAges] = [new Float64Array(width).fill(NaN), new Uint16Array(width)];
  const book = new LastPrices(lastPrices, priceAges, types);
  const relisted = new Set<string>();
  const prices = new Float64Array(width);
  let latestQuotes: LatestQuotes | undefined;
  trading.forEach((t, position) => {
    const row = position - trading.length + rows.length;
    for (let k = 0; k < width; k++) prices[k] = quotes(t, columns[k]);
    if (row >= Math.max(0, rows.length - REVISABLE_ROWS)) {
      latestQuotes ??= { lastPrices: lastPrices.slice(), priceAges: priceAges.slice(), rows: [] };
      latestQuotes.rows.push(prices.slice());
    }
    const moves = book.movesTo(prices);
    book.advance(moves.returns, prices);
    if (row < 0) return;
    values.data.set(moves.returns, row * width);
    if (moves.spans) (panel.spans ??= new Uint16Array(values.data.length).fill(1)).set(moves.spans, row * width);
    for (const k of moves.relisted) relisted.add(panel.assets[k]);
  });
  return { panel, warnings: relistedWarnings([...relisted]), lastPrices, priceAges, latestQuotes };
}

/** The columns whose returns, of which there are a few or more, are all the same. */
function stillColumns({ rows, cols, data }: Panel['values']): number[] {
  return range(cols).filter((j) => {
    let [first, count] = [NaN, 0];
    for (let t = 0; t < rows; t++) {
      const value = data[t * cols + j];
      if (Number.isNaN(value)) continue;
      if (count++ === 0) first = value;
      else if (Math.abs(value - first) > 1e-9 * Math.abs(first)) return false;
    }
    return count >= Math.min(STILL_AFTER, rows);
  });
}

/** Among many assets with gaps, a few that never move are to be expected: they go unless the caller wants them. */
function leaveOutStill(ragged: Ragged, { named, constantAssets }: RaggedRules): number[] {
  const { assets: names, values } = ragged.panel;
  const still = stillColumns(values);
  if (still.length === 0) return [];
  const assets = still.map((k) => names[k]);
  const expected = !named && 2 * still.length < names.length && values.data.some(Number.isNaN);
  if (still.length < names.length && (constantAssets ? constantAssets === 'drop' : expected)) return still;
  if (values.rows < 2) return [];
  const advice = say`Leave them out with ${field('data.assets')}, or set ${naming('data.constantAssets', ['drop'], 'data.constantAssets to "drop"')}.`;
  const detail = say`The returns of ${listNames(assets)} never vary, so they have no variance to estimate. ${advice}`;
  throw codedError('constant-asset', detail, { assets });
}

/** `asked.rows` are consecutive rows of returns. */
export function raggedPanel(dataset: Dataset, asked: Part, rules: RaggedRules): Ragged {
  const { assets: names, dates } = dataset.table;
  const offset = dataset.kind === 'prices' ? 1 : 0;
  const [from, to] = [asked.rows[0] + offset, asked.rows[asked.rows.length - 1] + offset + 1];
  const quotes = quotesOf(dataset);
  const warnings: Warning[] = [];
  const warn = (code: WarningCode, columns: number[], text: (list: string) => Text): void => {
    const assets = columns.map((j) => names[j]);
    if (assets.length > 0) warnings.push(warning(code, text(listNames(assets)), assets));
  };

  let trading = tradingRows(quotes, { rows: range(to), columns: asked.columns });
  let rows = trading.slice(offset).filter((t) => t >= from);
  if (rows.length === 0) throw codedError('too-few-rows', 'The assets chosen have no return on the rows chosen.');
  const open = new Set(trading);
  const stray = range(to).filter(
    (t) => t >= from && !open.has(t) && asked.columns.some((j) => !Number.isNaN(quotes(t, j))),
  );
  if (stray.length > 0) {
    const message = `Hardly any asset has a value on ${counted(stray.length, 'row')}, the first at ${rowLabel(dates, stray[0])}. Such a row is no trading day: its moves count towards the next one.`;
    warnings.push({ code: 'no-trading-day', message });
  }

  let lives = livesOf(quotes, { rows, columns: asked.columns });
  const end = rules.keepEnded ? rows.length : commonEnd(lives, rows.length);
  if (end < rows.length) {
    const running = lives.filter(({ last }) => last >= end).map(({ column }) => column);
    const used = `${end} of ${rows.length} rows were used, because most assets end at ${rowLabel(dates, rows[end - 1])}`;
    warn(
      'rows-left-out',
      running,
      (list) => say`${used}. To keep the rest, choose ${list} with ${field('data.assets')}.`,
    );
    trading = trading.slice(0, end - rows.length);
    rows = rows.slice(0, end);
    lives = livesOf(quotes, { rows, columns: asked.columns });
  }

  const columnsWhere = (test: (life: Life) => boolean): number[] => lives.filter(test).map(({ column }) => column);
  const empty = columnsWhere(({ count }) => count === 0);
  const ended = rules.keepEnded ? [] : columnsWhere((life) => life.count > 0 && hasEnded(life, rows.length));
  const lastDay = rowLabel(dates, rows[rows.length - 1]);
  warn('assets-left-out', empty, (list) => `Left out for having no return: ${list}.`);
  if (rules.named)
    warn('assets-ended', ended, (list) => `${list} ended before ${lastDay}, so their forecasts rest on older rows.`);
  else
    warn(
      'assets-left-out',
      ended,
      (list) =>
        say`Left out for having ended before ${lastDay}: ${list}. Naming them in ${field('data.assets')} keeps them.`,
    );
  const gone = new Set(rules.named ? empty : [...empty, ...ended]);
  let columns = asked.columns.filter((j) => !gone.has(j));

  let ragged = returnsOn(dataset, quotes, trading, { rows, columns });
  const still = leaveOutStill(ragged, rules).map((k) => columns[k]);
  if (still.length > 0) {
    warn('assets-left-out', still, (list) => `${list} never vary, and were left out.`);
    columns = columns.filter((j) => !still.includes(j));
    ragged = returnsOn(dataset, quotes, trading, { rows, columns });
  }
  return { ...ragged, warnings: [...warnings, ...ragged.warnings] };
}
