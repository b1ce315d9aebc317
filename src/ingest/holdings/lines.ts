// The lines of a positions file, each with its signed amount.
import { CovariaError } from '../../core/errors.js';
import { isNumber } from '../cells/kinds.js';
import { parseNumber, type DecimalMark } from '../cells/numbers.js';
import { findMark } from '../cells/values.js';
import { filledCells, place, type Cell } from '../grid.js';
import { titleOf, type Sheet } from '../layout/sheet.js';
import { LIMITS } from '../options.js';
import { ambiguous, quote, type Report } from '../report.js';
import { cellsIn, nameFor, roleOf, type Columns } from './columns.js';
import type { HoldingsOptions } from './options.js';
import { mentionsTotal, namesCash, sideOf } from './words.js';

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

export function refuseLine({ grid }: Sheet, { row, name }: Pick<Line, 'row' | 'name'>, fault: string): never {
  const subject = name ? `${quote(name)} in ${place(grid, row)}` : `The entry in ${place(grid, row)}`;
  throw new CovariaError('unreadable-file', `${subject} ${fault}.`, name ? { assets: [name] } : {});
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
  const quantity = columns.rest.find((column) => ['quantity', 'unsure'].includes(roleOf(sheet, column) ?? ''));

  function written(row: number): number {
    const own = numberOf(grid.cell(row, columns.amount));
    if (columns.price !== undefined) return own * numberOf(grid.cell(row, columns.price));
    if (columns.shorts === undefined) return own;
    const cells = [grid.cell(row, columns.amount), grid.cell(row, columns.shorts)];
    const [long, short] = cells.map((cell) => (/^[-–]?$/.test(String(cell)) ? 0 : numberOf(cell)));
    return cells.every((cell) => cell === '') ? NaN : long - Math.abs(short);
  }

  /** The side that the line's own cell states. */
  function statedSide(row: number, name: string): number | undefined {
    if (columns.side === undefined) {
      if (options.sideColumn || quantity === undefined || !(numberOf(grid.cell(row, quantity)) < 0 && written(row) > 0))
        return undefined;
      const advice = `Use sideColumn=${nameFor(sheet, quantity)} if it is short, or sideColumn=none if it is long.`;
      return ambiguous(
        'layout',
        `${quote(name)} in ${place(grid, row)} has a positive amount and a negative ${quote(titleOf(sheet, quantity))}. ${advice}`,
      );
    }
    const cell = grid.cell(row, columns.side);
    if (isNumber(cell)) return Math.sign(numberOf(cell));
    if (cell === '' || /^[-–]+$/.test(String(cell))) return undefined;
    return (
      sideOf(cell) ??
      refuseLine(sheet, { row, name }, `has the side ${quote(cell)}. Write long or short, or use sideColumn=none`)
    );
  }

  /** The last heading that named a side, and whether another heading has come since. */
  let heading: { text: Cell; side: number; interrupted: boolean } | undefined;

  function sideByHeading(row: number, name: string, value: number): number | undefined {
    if (heading?.side !== -1 || !name || namesCash(name)) return undefined;
    if (heading.interrupted && value > 0 && !mentionsTotal(name))
      ambiguous(
        'layout',
        `${quote(name)} in ${place(grid, row)} may or may not belong under ${quote(heading.text)}. Write shorts as negative amounts, and use sideColumn=none.`,
      );
    return -1;
  }

  return rows.map((row) => {
    const name = String(grid.cell(row, columns.asset));
    const cells = filledCells(grid, row);
    if (cells.length === 1 && !isNumber(cells[0]) && !options.sideColumn) {
      const named = String(cells[0]).length > 3 && sideOf(cells[0]);
      if (named === -1) report.note(`The positions under ${quote(cells[0])} are short.`);
      heading = named
        ? { text: cells[0], side: named, interrupted: false }
        : heading && { ...heading, interrupted: true };
    }
    const value = written(row);
    const side = Number.isNaN(value) ? undefined : (statedSide(row, name) ?? sideByHeading(row, name, value));
    if (side === 1 && value < 0 && name && columns.side !== undefined)
      refuseLine(
        sheet,
        { row, name },
        'is long, and its amount is negative. Correct it, or use sideColumn=none to go by the signs',
      );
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
