// Which lines of a positions file are short: by a column that says so, or by the heading above them.
import { option, say } from '../../core/advice.js';
import { isNumber } from '../cells/kinds.js';
import { filledCells, place, type Cell } from '../grid.js';
import { titleOf, type Sheet } from '../layout/sheet.js';
import { ambiguous, quote, type Report } from '../report.js';
import { nameFor, roleOf, type Columns } from './columns.js';
import type { HoldingsOptions } from './options.js';
import { refuseLine } from './table.js';
import { isPlainTotal, mentionsTotal, namesCash, sideOf } from './words.js';

/** Takes the lines in their order, and gives each one's side, 1 or −1, if anything but its sign states it. */
export function sideReader(
  sheet: Sheet,
  columns: Columns,
  options: HoldingsOptions,
  numberOf: (cell: Cell) => number,
  report: Report,
): (row: number, name: string, value: number) => number | undefined {
  const { grid } = sheet;
  const quantity = columns.rest.find((column) => ['quantity', 'unsure'].includes(roleOf(sheet, column) ?? ''));

  /** The side that the line's own cell states. */
  function statedSide(row: number, name: string, value: number): number | undefined {
    if (columns.side === undefined) {
      if (options.sideColumn || quantity === undefined || !(numberOf(grid.cell(row, quantity)) < 0 && value > 0))
        return undefined;
      const advice = say`Use ${option('sideColumn', nameFor(sheet, quantity))} if it is short, or ${option('sideColumn', 'none')} if it is long.`;
      return ambiguous(
        'layout',
        say`${quote(name)} in ${place(grid, row)} has a positive amount and a negative ${quote(titleOf(sheet, quantity))}. ${advice}`,
      );
    }
    const cell = grid.cell(row, columns.side);
    if (isNumber(cell)) return Math.sign(numberOf(cell));
    if (cell === '' || /^[-–]+$/.test(String(cell))) return undefined;
    return (
      sideOf(cell) ??
      refuseLine(
        sheet,
        { row, name },
        say`has the side ${quote(cell)}. Write long or short, or use ${option('sideColumn', 'none')}`,
      )
    );
  }

  /** The last heading that named a side, and whether another heading or a total has come since. */
  let heading: { text: Cell; side: number; interrupted: boolean } | undefined;

  function sideByHeading(row: number, name: string, value: number): number | undefined {
    if (heading?.side !== -1 || !name || namesCash(name)) return undefined;
    if (heading.interrupted && value > 0 && !mentionsTotal(name))
      ambiguous(
        'layout',
        say`${quote(name)} in ${place(grid, row)} may or may not belong under ${quote(heading.text)}. Write shorts as negative amounts, and use ${option('sideColumn', 'none')}.`,
      );
    return -1;
  }

  return (row, name, value) => {
    const cells = filledCells(grid, row);
    if (cells.length === 1 && !isNumber(cells[0]) && !options.sideColumn) {
      const named = String(cells[0]).length > 3 && sideOf(cells[0]);
      if (named === -1) report.note(`The positions under ${quote(cells[0])} are short.`);
      heading = named
        ? { text: cells[0], side: named, interrupted: false }
        : heading && { ...heading, interrupted: true };
    }
    if (Number.isNaN(value)) return undefined;
    const side = statedSide(row, name, value) ?? sideByHeading(row, name, value);
    if (heading && isPlainTotal(name)) heading.interrupted = true;
    if (side === 1 && value < 0 && name && columns.side !== undefined)
      refuseLine(
        sheet,
        { row, name },
        say`is long, and its amount is negative. Correct it, or use ${option('sideColumn', 'none')} to go by the signs`,
      );
    return side;
  };
}
