// A table with its header, and the ways in which the later steps look at its columns.
import { option, say } from '../../core/advice.js';
import { listNames } from '../../core/errors.js';
import { range } from '../../numerics/vector.js';
import { isMissingWord } from '../cells/numbers.js';
import type { Cell, Grid } from '../grid.js';
import { badOption } from '../report.js';
import { fold } from './words.js';

export interface HeaderRow {
  row: number;
  /** One for each column of the table; '' where there is none. */
  names: string[];
}

export interface Sheet {
  grid: Grid;
  /** The rows of the grid that hold data. */
  rows: number[];
  header: HeaderRow[];
  width: number;
}

/** A column's names, from the lowest row of the header up. */
export function namesOf({ header }: Sheet, column: number): string[] {
  return header
    .map(({ names }) => names[column])
    .filter(Boolean)
    .reverse();
}

export function titleOf(sheet: Sheet, column: number): string {
  return namesOf(sheet, column)[0] ?? `column ${column + 1}`;
}

export function titlesOf(sheet: Sheet, columns: readonly number[], most?: number): string {
  return listNames(
    columns.map((column) => titleOf(sheet, column)),
    most,
  );
}

/** The columns of this exact name, else of a looser match, else of this number. */
export function matchColumns(sheet: Sheet, wanted: string): number[] | undefined {
  const all = range(sheet.width);
  return [
    all.filter((column) => namesOf(sheet, column).includes(wanted)),
    all.filter((column) => fold(wanted) !== '' && namesOf(sheet, column).some((name) => fold(name) === fold(wanted))),
    all.filter((column) => String(column + 1) === wanted),
  ].find((columns) => columns.length > 0);
}

/** The columns that an option names. */
export function findColumns(sheet: Sheet, key: string, wanted: string): number[] {
  return (
    matchColumns(sheet, wanted) ??
    badOption(say`${option(key, wanted)} names no column. The file has ${titlesOf(sheet, range(sheet.width), 20)}.`)
  );
}

/** How advice names a column: by its number, unless that is another column's name. */
export function optionFor(sheet: Sheet, column: number): string {
  return (
    [String(column + 1), titleOf(sheet, column)].find((text) => matchColumns(sheet, text)?.join() === String(column)) ??
    String(column + 1)
  );
}

/** What a column holds in the first rows. */
export function sampleOf({ grid, rows }: Sheet, column: number, size: number = 300): Cell[] {
  return rows
    .slice(0, size)
    .map((row) => grid.cell(row, column))
    .filter((cell) => cell !== '' && !isMissingWord(String(cell)));
}

export const isWhole = (cell: Cell): boolean => /^\d+$/.test(String(cell));

export function isMonotone(cells: readonly Cell[], directions: readonly number[]): boolean {
  return directions.some((sign) =>
    cells.every((cell, k) => k === 0 || sign * (Number(cell) - Number(cells[k - 1])) > 0),
  );
}

export function countsOn(cells: readonly Cell[]): boolean {
  return cells.every((cell, k) => Number(cell) === Number(cells[0]) + k);
}
