import { requireWithin } from './report.js';

/** Trimmed text, '' if empty, or a number if the format has typed cells. Typed dates are ISO text. */
export type Cell = string | number;

/** The cells of a file, whatever its format, before anything is known of their layout. */
export interface Grid {
  rows: number;
  width(row: number): number;
  /** '' beyond the row's width. */
  cell(row: number, column: number): Cell;
  /** The row's number as its author would count. */
  line(row: number): number;
  lineWord: 'line' | 'row' | 'record' | 'column';
  /** The format itself says that so many rows at the top hold the names. */
  named?: number;
  /** And that so many columns in front label the rows. */
  labels?: number;
  /** The format implies that 1.234 has a decimal point. */
  impliesPoint?: boolean;
  /** A workbook whose day numbers count from 1904. */
  from1904?: boolean;
  /** For text that is set out with spaces: a row as it is written. */
  spacedLine?(row: number): string;
  /** The asset that the file names outside its table. */
  asset?: string;
}

export function place(grid: Grid, row: number): string {
  return `${grid.lineWord} ${grid.line(row)}`;
}

export function cellsOf(grid: Grid, row: number): Cell[] {
  return Array.from({ length: grid.width(row) }, (_, column) => grid.cell(row, column));
}

export function filledCells(grid: Grid, row: number): Cell[] {
  return cellsOf(grid, row).filter((cell) => cell !== '');
}

export function isBlank(grid: Grid, row: number): boolean {
  for (let column = grid.width(row) - 1; column >= 0; column--) if (grid.cell(row, column) !== '') return false;
  return true;
}

export function toCell(value: unknown): Cell {
  if (typeof value === 'number') return Number.isNaN(value) ? '' : value;
  if (typeof value === 'string') return value.trim();
  if (typeof value === 'bigint') return Number(value);
  if (value instanceof Date) return value.toJSON() ?? 'invalid date';
  if (value === null || value === undefined) return '';
  return typeof value === 'object' ? '(nested)' : String(value);
}

export function gridOfRows(rows: readonly (readonly unknown[])[]): Grid {
  const width = rows.reduce((most, row) => Math.max(most, row.length), 0);
  requireWithin('fileColumns', width);
  requireWithin('fileCells', width * rows.length);
  return {
    rows: rows.length,
    width: () => width,
    cell: (row, column) => toCell(rows[row][column]),
    line: (row) => row + 1,
    lineWord: 'row',
  };
}

/** Records with named fields, of which `value` reads one. */
export function gridOfRecords(
  names: readonly string[],
  records: number,
  value: (record: number, column: number) => unknown,
): Grid {
  requireWithin('fileColumns', names.length);
  requireWithin('fileLines', records);
  requireWithin('fileCells', names.length * records);
  return {
    rows: records + 1,
    width: () => names.length,
    cell: (row, column) => (column >= names.length ? '' : toCell(row === 0 ? names[column] : value(row - 1, column))),
    line: (row) => row,
    lineWord: 'record',
    named: 1,
    impliesPoint: true,
  };
}

/** The rows from `top` on, as columns. */
export function transposed(grid: Grid, top: number): Grid {
  const width = grid.rows - top;
  requireWithin('fileColumns', width);
  requireWithin('fileCells', width * grid.width(top));
  return {
    rows: grid.width(top),
    width: () => width,
    cell: (row, column) => (column < width ? grid.cell(top + column, row) : ''),
    line: (row) => row + 1,
    lineWord: 'column',
    impliesPoint: grid.impliesPoint,
    from1904: grid.from1904,
  };
}
