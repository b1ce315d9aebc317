// Finds the rows that name a table's columns.
import { range } from '../../numerics/vector.js';
import { isFraction, isNumber, kindOf } from '../cells/kinds.js';
import { cellsOf, filledCells, place, type Cell, type Grid } from '../grid.js';
import { ambiguous, counted, quote, type Report } from '../report.js';
import type { Survey } from './survey.js';
import { isFaultyData, refuseStray, type Table } from './tables.js';
import { namesDates } from './words.js';

const MOST_HEADER_ROWS = 12;

export interface HeaderRow {
  row: number;
  /** One for each column of the table; '' where there is none. */
  names: string[];
}

/** A spreadsheet-safe CSV puts an apostrophe before a name that would start a formula. */
export function cleanName(cell: Cell): string {
  return String(cell)
    .normalize()
    .replace(/\s+/g, ' ')
    .replace(/^'(?=[=+\-@])/, '');
}

/** Without dates, names such as 7203 pass for a first row of data. Takes that row out if it is a header. */
function takeNumberedHeader(grid: Grid, table: Table): number | undefined {
  const [first, ...rest] = table.rows.slice(0, 21);
  const cells = cellsOf(grid, first);
  if (rest.length === 0 || cells.some((cell) => isFraction(cell) || kindOf(cell) === 'missing')) return undefined;
  const labelled = cells[0] === '' && rest.every((row) => grid.cell(row, 0) !== '');
  if (labelled || cells.some((cell) => !isNumber(cell) && namesDates(cell))) return table.rows.shift();
  const distinct = new Set(cells).size === cells.length;
  if (distinct && rest.some((row) => cellsOf(grid, row).some(isFraction)))
    ambiguous(
      'layout',
      `The whole numbers in ${place(grid, first)} (${quote(cells.join(' '))}) may be names or data. Use header=${grid.line(first)} for names, or header=0 for data.`,
    );
  return undefined;
}

/** With one column, a header looks like a title, a unit or a faulty number. */
function soleName(grid: Grid, survey: Survey, rows: number[]): number[] {
  const text = (row: number): string => String(grid.cell(row, 0));
  if (rows.length > 1 && /\d[.,]\d/.test(text(rows[rows.length - 1]))) refuseStray(grid, survey, rows[rows.length - 1]);
  return [rows.findLast((row) => /[\p{L}\d]/u.test(text(row))) ?? rows[0]];
}

function detectRows(grid: Grid, survey: Survey, table: Table, width: number): number[] {
  const { above } = table;
  // An empty line ends the header, unless the line above it is as full as a header is.
  const belongs = (k: number): boolean =>
    above[k] === above[k + 1] - 1 || filledCells(grid, above[k]).length > Math.max(2, width / 2);
  let top = above.length - 1;
  while (top > 0 && belongs(top - 1) && above.length - top < MOST_HEADER_ROWS) top--;
  const rows = above.slice(Math.max(top, 0));
  const faulty = rows.at(-1);
  if (faulty !== undefined && isFaultyData(grid, survey, faulty)) refuseStray(grid, survey, faulty);
  if (width === 1 && rows.length > 0) return soleName(grid, survey, rows);
  // A line with one cell, in the corner, is a title.
  const first = rows.findIndex((row) => filledCells(grid, row).length > 1 || grid.cell(row, 0) === '');
  if (first >= 0) return rows.slice(survey.dateColumns.length > 1 ? 0 : first);
  const numbered = survey.dateColumns.length === 0 ? takeNumberedHeader(grid, table) : undefined;
  return numbered === undefined ? rows : [numbered];
}

/** R leaves out the name of its column of row names, so that the header is one short. */
function isOneShort(grid: Grid, survey: Survey, { rows }: Table, row: number, width: number): boolean {
  const first = grid.cell(row, 0);
  if (grid.width(row) !== width - 1 || first === '' || namesDates(first) || grid.cell(row, width - 2) === '')
    return false;
  const sample = rows.slice(0, 50);
  const labelled = survey.dateColumns[0] === 0 || sample.every((at, t) => Number(grid.cell(at, 0)) === t + 1);
  return (
    labelled &&
    sample.every((at) => grid.width(at) === width) &&
    sample.some((at) => grid.cell(at, width - 1) !== '') &&
    (width > 2 || row === rows[0] - 1)
  );
}

/** The header's rows from top to bottom. `given` holds them if they are known. */
export function readHeader(
  grid: Grid,
  survey: Survey,
  table: Table,
  given: number[] | undefined,
  report: Report,
): { header: HeaderRow[]; width: number } {
  const width = table.rows.reduce((most, row) => Math.max(most, grid.width(row)), 0);
  const faulty = given && table.above.find((row) => isFaultyData(grid, survey, row));
  if (faulty !== undefined) refuseStray(grid, survey, faulty);
  const rows = given ?? detectRows(grid, survey, table, width);
  const titles = table.above.filter((row) => !rows.includes(row));
  if (titles.length > 0)
    report.note(
      `${counted(titles.length, 'line')} above the table left out, from ${place(grid, titles[0])}: ${quote(filledCells(grid, titles[0]).join(' '))}.`,
    );
  const header = rows.map((row) => {
    const shift = row === rows.at(-1) && isOneShort(grid, survey, table, row, width) ? 1 : 0;
    if (shift) report.note('The header is one name short, so its names belong to the columns after the first.');
    const names = range(Math.max(width, grid.width(row))).map((column) =>
      column < shift ? '' : cleanName(grid.cell(row, column - shift)),
    );
    return { row, names };
  });
  return { header, width };
}
