// The lines of a positions file, each with its signed amount.
import { parseNumber, type DecimalMark } from '../cells/numbers.js';
import { findMark } from '../cells/values.js';
import type { Cell } from '../grid.js';
import type { Sheet } from '../layout/sheet.js';
import { LIMITS } from '../options.js';
import type { Report } from '../report.js';
import { cellsIn, type Columns } from './columns.js';
import type { HoldingsOptions } from './options.js';
import { sideReader } from './sides.js';

export interface Line {
  row: number;
  /** '' if the line has none. */
  name: string;
  /** As written, so 5% is 5. NaN if the line has none. */
  amount: number;
  /** Half a unit of its last digit. */
  rounding: number;
  group?: string;
}

function decimalMark(sheet: Sheet, { amount, shorts, price, rest }: Columns, report: Report): DecimalMark {
  const { grid, rows } = sheet;
  const columns = [amount, shorts, price].filter((column) => column !== undefined);
  // Nobody writes dollars or pounds with three decimals after a comma.
  const marked = cellsIn(sheet, amount).filter((cell) => /[.,]/.test(String(cell)));
  if (marked.length > 0 && marked.every((cell) => /^[^\d.]*[$£][^\d.]*\d{1,3}(?:,\d{3})+\)?$/.test(String(cell))))
    return 'point';
  return findMark({ grid, rows, columns, others: rest }, report).mark;
}

export function readLines(sheet: Sheet, columns: Columns, options: HoldingsOptions, report: Report): Line[] {
  const { grid, rows } = sheet;
  const mark = options.decimal ?? decimalMark(sheet, columns, report);
  if (mark === 'comma') report.note('Numbers have a decimal comma.');
  const numberOf = (cell: Cell): number => (typeof cell === 'number' ? cell : parseNumber(cell, mark));
  const sideAt = sideReader(sheet, columns, options, numberOf, report);

  function written(row: number): number {
    const own = numberOf(grid.cell(row, columns.amount));
    if (columns.price !== undefined) return own * numberOf(grid.cell(row, columns.price));
    if (columns.shorts === undefined) return own;
    const cells = [grid.cell(row, columns.amount), grid.cell(row, columns.shorts)];
    const [long, short] = cells.map((cell) => (/^[-–]?$/.test(String(cell)) ? 0 : numberOf(cell)));
    return cells.every((cell) => cell === '') ? NaN : long - Math.abs(short);
  }

  return rows.map((row) => {
    const name = String(grid.cell(row, columns.asset));
    const value = written(row);
    const side = sideAt(row, name, value);
    const cell = String(grid.cell(row, columns.amount));
    const decimals = (mark === 'point' || !cell.includes(',') ? /\.(\d+)/ : /,(\d+)/).exec(cell)?.[1].length ?? 0;
    const group = columns.group === undefined ? '' : String(grid.cell(row, columns.group)).slice(0, LIMITS.nameLength);
    return {
      row,
      name,
      amount: side === -1 ? -Math.abs(value) : value,
      rounding: 0.5 * 10 ** -decimals,
      group: group || undefined,
    };
  });
}
