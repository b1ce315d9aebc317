// Finds the tables in a JSON document by their shape, however deep they lie and whatever their keys are called.
import { range } from '../../numerics/vector.js';
import { isDate } from '../cells/kinds.js';
import { assetWordRank, fold } from '../layout/words.js';
import { requireWithin, unreadable } from '../report.js';

export type JsonRecord = Record<string, unknown>;

interface Column {
  name: string;
  value(record: number): unknown;
}

export interface JsonTable {
  /** The keys that lead to it. */
  path: string[];
  /** The asset that the objects around it name. */
  asset?: string;
  records: number;
  columns: Column[];
  /** Set if it is a list of rows whose columns nothing names. */
  rows?: unknown[][];
}

type Place = Pick<JsonTable, 'path' | 'asset'>;

export const isFields = (value: unknown): value is JsonRecord =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const isScalar = (value: unknown): boolean => typeof value !== 'object' || value === null;
const listOf =
  <Item>(test: (item: unknown) => boolean) =>
  (value: unknown): value is Item[] =>
    Array.isArray(value) && value.length > 0 && value.every(test);
export const isRecords = listOf<JsonRecord>(isFields);
const isScalars = listOf<unknown>(isScalar);
const isRows = listOf<unknown[]>((row) => Array.isArray(row) && row.some(isScalar));
const own = (fields: unknown, key: string): unknown =>
  isFields(fields) && Object.hasOwn(fields, key) ? fields[key] : undefined;

function keysOf(records: readonly unknown[]): string[] {
  const keys = new Set<string>();
  for (const record of records) if (isFields(record)) for (const key of Object.keys(record)) keys.add(key);
  requireWithin('fileColumns', keys.size);
  requireWithin('fileCells', keys.size * records.length);
  return [...keys];
}

/** A value such as `"symbol": "ABC"` in an object, or in the description that stands beside a table. */
function assetIn(fields: JsonRecord): string | undefined {
  const rank = (key: string): number => assetWordRank(key.replace(/^\d+[.:] |^dataset_/, ''));
  const descriptions = Object.keys(fields).filter((key) => /^meta/i.test(key));
  return (
    [fields, ...descriptions.map((key) => fields[key]).filter(isFields)]
      .flatMap((object) => Object.entries(object))
      .filter(([key, value]) => typeof value === 'string' && value !== '' && rank(key) < Infinity)
      // These are as often the status or the number of a request.
      .filter(
        ([key, value]) => !/^(code|id)$/i.test(key) || /^(?!ok$|success$)[a-z][\w.^=-]{0,15}$/i.test(value as string),
      )
      .sort(([a], [b]) => rank(a) - rank(b))[0]?.[1] as string | undefined
  );
}

/** The fields of records. Objects inside them give further columns, named by as much of their path as is needed. */
function columnsOf(records: readonly unknown[]): Column[] {
  const keys = keysOf(records);
  const nested = new Set(keys.filter((key) => records.some((record) => isFields(own(record, key)))));
  return keys.flatMap((key) => {
    if (!nested.has(key)) return { name: key, value: (t: number) => own(records[t], key) };
    const inner = columnsOf(records.map((record) => own(record, key))).filter(({ value }) =>
      records.some((_, t) => value(t) !== value(0)),
    );
    const bare = nested.size === 1 && !inner.some(({ name }) => keys.includes(name));
    return inner.map(({ name, value }) => ({ name: inner.length === 1 ? key : bare ? name : `${key}.${name}`, value }));
  });
}

const listColumn = (name: string, list: readonly unknown[]): Column => ({ name, value: (t) => list[t] });

function rowsTable(rows: unknown[][], place: Place, names?: string[]): JsonTable {
  const width = rows.reduce((most, row) => Math.max(most, row.length), 0);
  requireWithin('fileColumns', width);
  const columns = range(width).map((j) => ({
    name: names?.[j] ?? `column ${j + 1}`,
    value: (t: number) => rows[t][j],
  }));
  return { ...place, records: rows.length, columns, rows: names ? undefined : rows };
}

/** Rows beside a list of their columns' names, and perhaps of their labels, as in pandas' `split`. */
function namedRows(fields: JsonRecord, place: Place): JsonTable | undefined {
  const keys = Object.keys(fields);
  const naming = keys.find((key) => /^(columns?|fields?|headers?)(names)?$/.test(fold(key)));
  const holding = keys.find((key) => key !== naming && key !== 'index' && isRows(fields[key]));
  const names = naming && fields[naming];
  if (!holding || !Array.isArray(names)) return undefined;
  const rows = fields[holding] as unknown[][];
  if (rows.some((row) => row.length !== names.length))
    unreadable(`Each row of "${holding}" needs one entry for each of "${naming}".`);
  const table = rowsTable(
    rows,
    place,
    names.map((name) => String(own(name, 'name') ?? name)),
  );
  if (Array.isArray(fields.index)) table.columns.unshift(listColumn('', fields.index));
  return table;
}

/** An object with an entry for each date. */
function keyedByDate(fields: JsonRecord, place: Place): JsonTable | undefined {
  const [keys, entries] = [Object.keys(fields), Object.values(fields)];
  const dated = (key: string): boolean => isDate(key) || /^-?\d{8,19}$/.test(key);
  if (keys.length < 2 || !keys.slice(0, 50).every(dated)) return undefined;
  if (entries.every(isRecords)) {
    const dates = entries.flatMap((list, k) => list.map(() => keys[k]));
    return { ...place, records: dates.length, columns: [listColumn('date', dates), ...columnsOf(entries.flat())] };
  }
  const columns = entries.some(isFields)
    ? columnsOf(entries)
    : isRows(entries)
      ? rowsTable(entries, place).columns
      : [listColumn(place.asset ?? place.path.at(-1) ?? 'value', entries)];
  return { ...place, records: keys.length, columns: [listColumn('date', keys), ...columns] };
}

/** pandas' `columns` and `index`. Either level may be the dates, and there are more of them or they start with a digit. */
function twoLevels(fields: JsonRecord, place: Place): JsonTable | undefined {
  const [outer, entries] = [Object.keys(fields), Object.values(fields)];
  if (!isRecords(entries) || !entries.every((entry) => Object.values(entry).every(isScalar))) return undefined;
  const numbered = (keys: string[]): boolean => keys.length > 0 && keys.every((key) => /^-?\d/.test(key));
  // A description may stand beside a series.
  const series = entries.filter((entry) => numbered(Object.keys(entry))).length;
  if (series > 0 && entries.some((entry, k) => /^meta/i.test(outer[k]) && !numbered(Object.keys(entry))))
    return undefined;
  const inner = keysOf(entries);
  if (numbered(outer) && !(numbered(inner) && inner.length >= outer.length))
    return { ...place, records: outer.length, columns: [listColumn('', outer), ...columnsOf(entries)] };
  if (place.path.length > 0 && !numbered(inner)) return undefined;
  const columns = outer.map((name, j) => ({ name, value: (t: number) => own(entries[j], inner[t]) }));
  return { ...place, records: inner.length, columns: [listColumn('', inner), ...columns] };
}

/** The lists of plain values in an object, and in the objects below it. */
function listsIn(node: unknown, path: string[]): { path: string[]; list: unknown[] }[] {
  if (isScalars(node)) return [{ path, list: node }];
  if (isFields(node)) return Object.entries(node).flatMap(([key, value]) => listsIn(value, [...path, key]));
  if (!isRecords(node) || !Object.values(node[0]).some(isScalars)) return [];
  return node.flatMap((record) => listsIn(record, [...path, assetIn(record) ?? '']));
}

/** Lists of one length, of which one at least is the object's own: a column each. */
function parallelLists(fields: JsonRecord, place: Place): JsonTable | undefined {
  const direct = Object.values(fields).filter(isScalars);
  if (direct.length === 0) return undefined;
  const records = direct.reduce((most, list) => Math.max(most, list.length), 0);
  // A short list of words describes the table. A list of numbers belongs to it.
  const odd = direct.filter((list) => list.length !== records);
  if (odd.some((list) => 2 * list.length > records || list.some((value) => typeof value === 'number')))
    unreadable('The lists in the JSON object differ in length.');
  const lists = listsIn(fields, []).filter(({ list }) => list.length === records);
  const [leaves, parents] = [-1, -2].map((at) => lists.map(({ path }) => path.at(at) ?? ''));
  const repeats = (keys: string[], j: number): boolean => keys.indexOf(keys[j]) !== keys.lastIndexOf(keys[j]);
  const nameOf = (j: number): string => {
    if (!parents[j] || !repeats(leaves, j)) return leaves[j];
    return repeats(parents, j) ? `${parents[j]}.${leaves[j]}` : parents[j];
  };
  return { ...place, records, columns: lists.map(({ list }, j) => listColumn(nameOf(j), list)) };
}

/** Whether a record is a wrapping around a table of its own, rather than a row. */
function wrapsTable(record: JsonRecord, place: Place): boolean {
  const inside = Object.fromEntries(Object.entries(record).filter(([, value]) => !isScalar(value)));
  return tablesIn(inside, { ...place, path: [...place.path, ''] }).some(
    ({ records, columns }) => records > 1 && columns.length > 1,
  );
}

function tablesInList(list: unknown[], place: Place): JsonTable[] {
  if (isRows(list)) return [rowsTable(list, place)];
  if (isRecords(list) && !list.slice(0, 5).some((record) => wrapsTable(record, place)))
    return [{ ...place, records: list.length, columns: columnsOf(list) }];
  return (list as unknown[]).flatMap((item, k) => {
    const tables = tablesIn(item, { ...place, path: [...place.path, String(k + 1)] });
    // Records for one date each, with a list of that day's prices.
    const dates = Object.entries(isFields(item) ? item : {}).filter(([, value]) => isDate(String(value)));
    if (dates.length !== 1 || list.length < 2) return tables;
    return tables.map((table) =>
      table.columns.some(({ name }) => assetWordRank(name) < Infinity) && table.asset === place.asset
        ? { ...table, columns: [{ name: dates[0][0], value: () => dates[0][1] }, ...table.columns] }
        : table,
    );
  });
}

export function tablesIn(node: unknown, outer: Place = { path: [] }): JsonTable[] {
  if (Array.isArray(node)) return isScalars(node) ? [] : tablesInList(node, outer);
  if (!isFields(node)) return [];
  const place = { path: outer.path, asset: assetIn(node) ?? outer.asset };
  const whole = namedRows(node, place) ?? twoLevels(node, place) ?? keyedByDate(node, place);
  if (whole) return [whole];
  const inner = Object.entries(node).flatMap(([key, value]) =>
    tablesIn(value, { ...place, path: [...place.path, key] }),
  );
  const longest = Object.values(node).reduce(
    (most: number, list) => Math.max(most, isScalars(list) ? list.length : 0),
    0,
  );
  if (inner.some(({ records }) => records > longest)) return inner;
  const lists = parallelLists(node, place);
  return lists && (lists.columns.length > 1 || inner.length === 0) ? [lists] : inner;
}
