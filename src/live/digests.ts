// A model's bounded memory of what it has taken in, by which it tells a retry from news.
import { createHash } from 'node:crypto';
import { priceReturn, returnTypes, type Dataset } from '../ingest/dataset.js';
import { quotesOf } from '../ingest/ragged.js';
import { rowView } from '../numerics/matrix.js';
import { pick, range } from '../numerics/vector.js';

/** Also the most rows of one update, so that any update can be recognised when it comes again. */
export const ROWS_REMEMBERED = 2048;
export const KEYS_REMEMBERED = 1024;

/** Parallel lists, oldest first. */
export interface Digests {
  /** Of the latest dated rows, in milliseconds. */
  times: Float64Array;
  /** Digests of those rows as returns, and as prices. */
  returns: Int32Array;
  prices: Int32Array;
  /** The same for the prices as they were given, if the fit's dataset had carried any forward. */
  quotes?: Int32Array;
  /** Digests of the latest keys under which rows were applied, and of their requests. */
  keys: Float64Array;
  batches: Float64Array;
  /** The digests up to this time are of other assets than today's. */
  otherAssetsUntil?: number;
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

/** The last `most` values, after `removed` from `at` on have given way to `more`. */
function spliced<List extends Float64Array | Int32Array>(
  list: List,
  at: number,
  removed: number,
  more: number[],
  most: number,
): List {
  const joined = new (list.constructor as new (length: number) => List)(list.length - removed + more.length);
  joined.set(list.subarray(0, at));
  joined.set(more, at);
  joined.set(list.subarray(at + removed), at + more.length);
  return joined.subarray(-most) as List;
}

/** With a row in its place in time, instead of any that it has there. */
export function withRow(digests: Digests, time: number, returns: Float64Array, prices: Float64Array | null): Digests {
  const at = digests.times.findLastIndex((known) => known < time) + 1;
  const put = <List extends Float64Array | Int32Array>(list: List, value: number): List =>
    spliced(list, at, Number(digests.times[at] === time), [value], ROWS_REMEMBERED);
  const quoted = digestRow(prices);
  return {
    ...digests,
    times: put(digests.times, time),
    returns: put(digests.returns, digestRow(returns)),
    prices: put(digests.prices, quoted),
    quotes: digests.quotes && put(digests.quotes, quoted),
  };
}

export function withoutRow(digests: Digests, time: number): Digests {
  const at = digests.times.lastIndexOf(time);
  if (at < 0) return digests;
  const cut = <List extends Float64Array | Int32Array>(list: List): List => spliced(list, at, 1, [], ROWS_REMEMBERED);
  const { times, returns, prices, quotes } = digests;
  return { ...digests, times: cut(times), returns: cut(returns), prices: cut(prices), quotes: quotes && cut(quotes) };
}

export function withKeys(digests: Digests, keys: number[], request: number): Digests {
  const batches = keys.map(() => request);
  return {
    ...digests,
    keys: spliced(digests.keys, digests.keys.length, 0, keys, KEYS_REMEMBERED),
    batches: spliced(digests.batches, digests.keys.length, 0, batches, KEYS_REMEMBERED),
  };
}

/** The digests after a fit: the dataset's own rows up to `asOf`, so that its file may be sent again with more below. */
export function firstDigests(dataset: Dataset, assets: string[], asOf: string | null): Digests {
  const { kind, table, carried } = dataset;
  const [doubles, integers] = [new Float64Array(0), new Int32Array(0)];
  const empty = { times: doubles, returns: integers, prices: integers, keys: doubles, batches: doubles };
  const { dates } = table;
  if (!dates || asOf === null) return empty;
  const positions = new Map(table.assets.map((name, j) => [name, j]));
  const columns = assets.map((name) => positions.get(name) as number);
  const rows = range(dates.lastIndexOf(asOf) + 1).slice(-ROWS_REMEMBERED);
  const types = returnTypes(dataset, assets);
  const quotes = carried && quotesOf(dataset);
  const blank = (): Int32Array => new Int32Array(rows.length);
  const times = Float64Array.from(rows, (t) => Date.parse(dates[t]));
  const digests: Digests = { ...empty, times, returns: blank(), prices: blank(), quotes: quotes && blank() };
  const rowAt = (t: number): Float64Array => pick(rowView(table.values, t), columns);
  let before = rows[0] > 0 ? rowAt(rows[0] - 1) : new Float64Array(columns.length).fill(NaN);
  rows.forEach((t, k) => {
    const row = rowAt(t);
    // The row before is not needed again, and its storage serves for the others.
    const work = before;
    if (kind === 'prices') for (let j = 0; j < row.length; j++) work[j] = priceReturn(work[j], row[j], types[j]);
    digests.returns[k] = digestRow(kind === 'prices' ? work : row);
    digests.prices[k] = digestRow(kind === 'prices' ? row : null);
    if (quotes && digests.quotes) {
      for (let j = 0; j < row.length; j++) work[j] = quotes(t, columns[j]);
      digests.quotes[k] = digestRow(work);
    }
    before = row;
  });
  return digests;
}
