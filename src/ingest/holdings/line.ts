// A line of a positions file, on its way to becoming a holding.
import { say, type Text } from '../../core/advice.js';
import { codedError, listNames } from '../../core/errors.js';
import { place } from '../grid.js';
import type { Sheet } from '../layout/sheet.js';
import type { Names } from './names.js';
import type { HoldingsOptions } from './options.js';
import type { Column, Table } from './table.js';

/** What a file is read with. */
export interface Reading {
  names: Names;
  options: HoldingsOptions;
  baseCurrency?: string;
  /** The base currency that the file itself names. */
  statedBase?: string;
  /** All of the file's tables, and those that are read. */
  tables: Sheet[];
  sheets: Sheet[];
}

export interface Columns {
  /** The column that says how much is held. It is `quantity` in a file without values. */
  size: Column;
  /** Where longs and shorts stand in two columns, `size` holds the longs. */
  shorts?: Column;
  quantity?: Column;
  price?: Column;
  notional?: Column;
}

export interface FileLine {
  table: Table;
  columns: Columns;
  row: number;
  /** As written. '' if the line has none. */
  name: string;
  /** Its name, or else the words that stand in its row. */
  label: string;
  /** Its other names: codes, and descriptions in words. */
  codes: string[];
  descriptions: string[];
  /** The model's asset, if it has it. For an option, the underlying. */
  asset?: string;
  /** As written, so 5% is 5, but negative if short. NaN if the line has none. */
  size: number;
  /** Half a unit of its last digit. */
  rounding: number;
  /** −1 if anything but a sign says that it is short. */
  side?: number;
  type: 'spot' | 'cash' | 'future' | 'option';
  /** Of an option, if that is known: −1 for a put, and 1 for a call. */
  right?: number;
  /** The last heading above it. */
  heading?: string;
  /** By column, with a label that stands once for its block filled in. */
  labels: Map<number, string>;
  currency?: string;
}

export const placeOf = ({ table, row }: FileLine): string => place(table.grid, row);

export const labelIn = ({ labels, table, row }: FileLine, column: Column): string =>
  labels.get(column.index) ?? table.text(row, column);

export const labelsOf = (lines: readonly FileLine[]): string =>
  listNames([...new Set(lines.map(({ label }) => label.slice(0, 60)))]);

/** How advice names a line to `exclude` or `cash`. */
export const keyOf = (line: FileLine): string => placeOf(line).replace(' ', '');

export function refuseLine(line: FileLine, fault: Text): never {
  const subject = line.label
    ? `${listNames([line.label.slice(0, 60)])} in ${placeOf(line)}`
    : `The entry in ${placeOf(line)}`;
  throw codedError('unreadable-file', say`${subject} ${fault}.`, line.name ? { assets: [line.name] } : {});
}

/** Whether `whole` is the net, gross, long or short sum of the parts, but for rounding. */
export function addsUp(whole: Pick<FileLine, 'size' | 'rounding'>, parts: readonly FileLine[]): boolean {
  let [long, short, slack] = [0, 0, whole.rounding];
  for (const { size, rounding } of parts) {
    if (size > 0) long += size;
    else if (size < 0) short -= size;
    slack += rounding;
  }
  const tolerance = Math.min(slack, 0.005 * (long + short)) + 1e-12 * (long + short);
  const sums = [Math.abs(long - short), long + short, long, short].filter(
    (sum, k) => k === 0 || sum > 0 || whole.size === 0,
  );
  return parts.length > 0 && sums.some((sum) => Math.abs(Math.abs(whole.size) - sum) <= tolerance);
}

export function groupBy<Item>(items: readonly Item[], key: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) if (!groups.get(key(item))?.push(item)) groups.set(key(item), [item]);
  return groups;
}
