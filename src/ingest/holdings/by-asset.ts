// Other files with a line for each asset: a benchmark, expected returns, costs, groups or exposures to factors.
import { codedError, listNames, type Warning } from '../../core/errors.js';
import { sum } from '../../numerics/vector.js';
import { refuseRepeatedNames } from '../build.js';
import type { ByName } from '../by-name.js';
import { hasPercentSign } from '../cells/numbers.js';
import { filledCells, place } from '../grid.js';
import { quote, Report, unreadable } from '../report.js';
import { tagName } from './labels.js';
import type { HoldingsOptions } from './options.js';
import { openTables, readHoldings } from './read.js';
import { Table, type Column } from './table.js';
import { saysPercent } from './titles.js';

/** A book as weights. Money becomes shares of its net `value`, with its cash. */
export async function readWeights(
  bytes: Uint8Array,
  assets: readonly string[],
  options: HoldingsOptions = {},
): Promise<{ weights: ByName; value?: number; notes: string[]; warnings: Warning[] }> {
  const { book, warnings } = await readHoldings(bytes, assets, options);
  const unvalued = book.amounts.filter(({ amount }) => Number.isNaN(amount)).map(({ asset }) => asset);
  if (unvalued.length > 0)
    unreadable(`The file has no value or price for ${listNames(unvalued)}. Give weights or money.`);
  const derivatives = book.holdings.some(({ type }) => type);
  if (derivatives && book.kind !== 'weights')
    unreadable('The file has futures or options, whose exposure is not their value. Give weights.');
  const whole = book.kind === 'weights' ? 1 : book.cash + sum(book.amounts.map(({ amount }) => amount));
  if (!(whole > 0)) throw codedError('no-net-value', 'The positions have no net value. Give weights.');
  return {
    weights: book.amounts.map(({ asset, amount }) => [asset, amount / whole]),
    value: book.kind === 'weights' ? undefined : whole,
    notes: book.notes,
    warnings,
  };
}

export interface AssetTable {
  /** By title, without the blank cells. A percent sign, in a cell or in the title of a text file, divides by 100. */
  numbers: Map<string, ByName>;
  labels: Map<string, ByName<string>>;
  notes: string[];
  warnings: Warning[];
}

/** A name that is not among the `assets` is kept, for the model to refuse. One that stands twice is refused here. */
export async function readAssetTable(
  bytes: Uint8Array,
  assets: readonly string[],
  given: HoldingsOptions = {},
): Promise<AssetTable> {
  const report = new Report();
  const { sheets, names, options } = await openTables(bytes, assets, given, report);
  if (sheets.length > 1) unreadable('The file has several tables. Send one, with a line for each asset.');
  const table = new Table(sheets[0], names, options);
  const nameOf = (row: number): string => names.find(table.text(row, table.asset)) ?? table.text(row, table.asset);
  const rows = table.rows.filter((row) => names.has(nameOf(row)) || filledCells(table.grid, row).length > 1);
  const nameless = rows.find((row) => nameOf(row) === '');
  if (nameless !== undefined) unreadable(`The entry in ${place(table.grid, nameless)} has no name.`);
  refuseRepeatedNames(rows.map(nameOf));
  const columns = table.columns.filter((column) => column !== table.asset && column.content !== 'nothing');
  refuseRepeatedNames(columns.map(tagName));
  const numeric = columns.filter(({ content }) => content === 'numbers');
  table.settleMark(numeric, report);

  const numberAt = (row: number, column: Column): number => {
    const [text, value] = [table.text(row, column), table.number(row, column)];
    if (Number.isNaN(value))
      unreadable(`${quote(text)} in ${place(table.grid, row)}, under ${column.shown}, is not a number.`);
    const percent = options.unit
      ? options.unit === 'percent'
      : saysPercent(column.title) && typeof table.grid.cell(row, column.index) === 'string';
    return hasPercentSign(text) || percent ? value / 100 : value;
  };
  const byTitle = <Value>(some: Column[], read: (row: number, column: Column) => Value): Map<string, ByName<Value>> =>
    new Map(
      some.map((column) => [
        tagName(column),
        rows.filter((row) => table.text(row, column) !== '').map((row) => [nameOf(row), read(row, column)]),
      ]),
    );
  const spellings = new Map<string, string>();
  const labelAt = (row: number, column: Column): string => {
    const text = table.text(row, column);
    return spellings.get(text.toLowerCase()) ?? (spellings.set(text.toLowerCase(), text), text);
  };
  const labels = byTitle(
    columns.filter((column) => !numeric.includes(column)),
    labelAt,
  );
  return { numbers: byTitle(numeric, numberAt), labels, notes: report.notes, warnings: report.warnings };
}
