// A model's bounded memory of what it has taken in, by which it tells a retry from news.
import { createHash } from 'node:crypto';
import { priceReturn, type Dataset } from '../ingest/dataset.js';
import { quotesOf } from '../ingest/ragged.js';
import { rowView } from '../numerics/matrix.js';
import { pick, range } from '../numerics/vector.js';

/** Also the most rows of one update, so that any update can be recognised when it comes again. */
export const ROWS_REMEMBERED = 2048;
export const KEYS_REMEMBERED = 1024;

/** Parallel lists, oldest first. */
export interface Ledger {
  /** Of the latest dated rows, in milliseconds. */
  times: Float64Array;
  /** Digests of those rows as returns, and as prices. */
  returns: Int32Array;
  prices: Int32Array;
  /** The same for the prices as they were given, if the fit's dataset had carried any forward. */
  quotes?: Int32Array;
  /** Digests of the latest keys under which rows were applied, and of those rows. */
  keys: Float64Array;
  batches: Float64Array;
}

export interface LedgerRow {
  time: number;
  returns: Float64Array;
  prices: Float64Array | null;
}

const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);

/** Of the values to 7 digits, so that the rounding of a return worked out elsewhere is no contradiction. */
export function digestRow(values: Float64Array | null): number {
  let hash = 1;
  for (let j = 0; values && j < values.length; j++) {
    const value = values[j];
    single[0] = value + 0;
    hash = Math.imul(hash ^ (Number.isNaN(value) ? -1 : singleBits[0]), 0x85ebca6b);
    hash ^= hash >>> 15;
  }
  return hash;
}

/** 48 bits, which a double holds exactly. */
export function digestText(text: string): number {
  return createHash('sha256').update(text).digest().readUIntBE(0, 6);
}

function appended<List extends Float64Array | Int32Array>(list: List, more: number[], most: number): List {
  const joined = new (list.constructor as new (length: number) => List)(list.length + more.length);
  joined.set(list);
  joined.set(more, list.length);
  return joined.subarray(-most) as List;
}

export function withRows(ledger: Ledger, rows: LedgerRow[]): Ledger {
  const extend = <List extends Float64Array | Int32Array>(list: List, entry: (row: LedgerRow) => number): List =>
    appended(list, rows.map(entry), ROWS_REMEMBERED);
  return {
    ...ledger,
    times: extend(ledger.times, ({ time }) => time),
    returns: extend(ledger.returns, ({ returns }) => digestRow(returns)),
    prices: extend(ledger.prices, ({ prices }) => digestRow(prices)),
    quotes: ledger.quotes && extend(ledger.quotes, ({ prices }) => digestRow(prices)),
  };
}

export function withKeys(ledger: Ledger, keys: number[], batch: number): Ledger {
  const batches = keys.map(() => batch);
  return {
    ...ledger,
    keys: appended(ledger.keys, keys, KEYS_REMEMBERED),
    batches: appended(ledger.batches, batches, KEYS_REMEMBERED),
  };
}

/** The ledger after a fit: the dataset's own rows up to `asOf`, so that its file may be sent again with more below. */
export function openLedger(dataset: Dataset, assets: string[], asOf: string | null): Ledger {
  const { kind, returns, table, carried } = dataset;
  const [doubles, integers] = [new Float64Array(0), new Int32Array(0)];
  const empty = { times: doubles, returns: integers, prices: integers, keys: doubles, batches: doubles };
  const { dates } = table;
  if (!dates || asOf === null) return empty;
  const positions = new Map(table.assets.map((name, j) => [name, j]));
  const columns = assets.map((name) => positions.get(name) as number);
  const rows = range(dates.lastIndexOf(asOf) + 1).slice(-ROWS_REMEMBERED);
  const quotes = carried && quotesOf(dataset);
  const digests = (): Int32Array => new Int32Array(rows.length);
  const times = Float64Array.from(rows, (t) => Date.parse(dates[t]));
  const ledger: Ledger = { ...empty, times, returns: digests(), prices: digests(), quotes: quotes && digests() };
  const rowAt = (t: number): Float64Array => pick(rowView(table.values, t), columns);
  let before = rows[0] > 0 ? rowAt(rows[0] - 1) : new Float64Array(columns.length).fill(NaN);
  rows.forEach((t, k) => {
    const row = rowAt(t);
    // The row before is not needed again, and its storage serves for the others.
    const work = before;
    if (kind === 'prices') for (let j = 0; j < row.length; j++) work[j] = priceReturn(work[j], row[j], returns);
    ledger.returns[k] = digestRow(kind === 'prices' ? work : row);
    ledger.prices[k] = digestRow(kind === 'prices' ? row : null);
    if (quotes && ledger.quotes) {
      for (let j = 0; j < row.length; j++) work[j] = quotes(t, columns[j]);
      ledger.quotes[k] = digestRow(work);
    }
    before = row;
  });
  return ledger;
}
