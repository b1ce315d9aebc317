// Finds the rows that name a table's columns. Evidence: how near and how wide they are, and where their words stand.
import { option, say } from '../../core/advice.js';
import { range } from '../../numerics/vector.js';
import { isFraction, isNumber, kindOf } from '../cells/kinds.js';
import { isTimeOfDay } from '../cells/written-dates.js';
import { cellsOf, filledCells, isBlank, place, type Cell, type Grid } from '../grid.js';
import { ambiguous, counted, quote, type Report } from '../report.js';
import { namesByPosition, phrasesOf } from './positions.js';
import { isMonotone, type HeaderRow } from './sheet.js';
import type { Survey } from './survey.js';
import { isFaultyData, refuseStray, type TableBounds } from './tables.js';
import { namesDates } from './words.js';

const MOST_HEADER_ROWS = 12;

/** A spreadsheet-safe CSV puts an apostrophe before a name that would start a formula. */
export function cleanName(cell: Cell): string {
  return String(cell)
    .normalize()
    .replace(/\s+/g, ' ')
    .replace(/^'(?=[=+\-@])/, '');
}

/** Without dates, names such as 7203 pass for a first row of data. Takes that row out if it is a header. */
function takeNumberedHeader(grid: Grid, table: TableBounds): number | undefined {
  const [first, ...rest] = table.rows.slice(0, 21);
  const cells = cellsOf(grid, first);
  if (rest.length === 0 || cells.some((cell) => isFraction(cell) || kindOf(cell) === 'missing')) return undefined;
  const labelled = cells[0] === '' && rest.every((row) => grid.cell(row, 0) !== '');
  if (labelled || cells.some((cell) => !isNumber(cell) && namesDates(cell))) return table.rows.shift();
  const distinct = new Set(cells).size === cells.length;
  if (distinct && rest.some((row) => cellsOf(grid, row).some(isFraction)))
    ambiguous(
      'layout',
      say`The whole numbers in ${place(grid, first)} (${quote(cells.join(' '))}) may be names or data. Use ${option('header', String(grid.line(first)))} for names, or ${option('header', '0')} for data.`,
    );
  return undefined;
}

/** With one column, a header looks like a title, a unit or a faulty number. */
function soleName(grid: Grid, survey: Survey, rows: number[]): number[] {
  const text = (row: number): string => String(grid.cell(row, 0));
  if (rows.length > 1 && /\d[.,]\d/.test(text(rows[rows.length - 1]))) refuseStray(grid, survey, rows[rows.length - 1]);
  return [rows.findLast((row) => /[\p{L}\d]/u.test(text(row))) ?? rows[0]];
}

function detectRows(grid: Grid, survey: Survey, table: TableBounds, width: number): number[] {
  const { above } = table;
  // An empty line ends the header, unless the line above it is as full as a header and has what the one below lacks.
  const belongs = (k: number): boolean => {
    if (above[k] === above[k + 1] - 1) return true;
    const [upper, lower] = [above[k], above[k + 1]].map((row) => filledCells(grid, row));
    const lacking =
      new Set(lower).size < width - 1 || (namesDates(upper[0]) && !namesDates(lower[0]) && upper.length === width);
    return upper.length > Math.max(2, width / 2) && upper.length <= width && lacking;
  };
  let top = above.length - 1;
  while (top > 0 && belongs(top - 1) && above.length - top < MOST_HEADER_ROWS) top--;
  const rows = above.slice(Math.max(top, 0));
  const faulty = rows.at(-1);
  if (faulty !== undefined && isFaultyData(grid, survey, faulty)) refuseStray(grid, survey, faulty);
  if (width === 1 && rows.length > 0) return soleName(grid, survey, rows);
  // A line with one cell, in the corner, is a title.
  const first = rows.findIndex((row) => filledCells(grid, row).length > 1 || grid.cell(row, 0) === '');
  if (first >= 0) return rows.slice(survey.dateColumns.length > 1 ? 0 : first);
  const numbered = survey.key === undefined ? takeNumberedHeader(grid, table) : undefined;
  return numbered === undefined ? rows : [numbered];
}

/**
 * R and pandas write no name over their row labels, so that the header is short. Between spaces, a date with a time
 * is two fields under one name or none.
 */
function padShortNames(grid: Grid, survey: Survey, { rows }: TableBounds, names: string[], width: number): string[] {
  const sample = rows.slice(0, 50);
  const labels = sample.map((row) => grid.cell(row, 0));
  const labelled = survey.key === 0 || (labels.every((cell) => /^\d+$/.test(String(cell))) && isMonotone(labels, [1]));
  const full =
    sample.every((row) => grid.width(row) === width) && sample.some((row) => grid.cell(row, width - 1) !== '');
  const timed = sample.every((row) => isTimeOfDay(String(grid.cell(row, 1))));
  const lacking = width - names.length;
  if (!labelled || !full || names[0] === '' || names.at(-1) === '' || lacking < 1 || lacking > (timed ? 2 : 1))
    return names;
  if (timed && lacking === 1) return [names[0], '', ...names.slice(1)];
  return namesDates(names[0]) ? names : [...range(lacking).map(() => ''), ...names];
}

function refuseUnplacedNames(grid: Grid, row: number): never {
  const line = quote(filledCells(grid, row).join(' '));
  return ambiguous(
    'layout',
    say`The words in ${place(grid, row)} (${line}) do not stand one over each column. If they are a title, use ${option('header', '0')}. If they are names, put those with spaces in quotes, right above the data.`,
  );
}

/** The names in a row, and what put each over its column: its place on the line, padding in front, or its count. */
interface Placed {
  names: string[];
  by: 'position' | 'padding' | 'count';
}

/** Between spaces a name may have several words. Words that fit the columns in no way are prose. */
function placeNames(grid: Grid, survey: Survey, table: TableBounds, row: number, width: number): Placed | undefined {
  const positioned = grid.spacedLine && namesByPosition(grid, survey, table.rows, row, width);
  if (positioned) return { names: positioned.map(cleanName), by: 'position' };
  const wordy = grid.spacedLine && grid.width(row) > width;
  const names = (wordy ? phrasesOf(grid.spacedLine?.(row) ?? '') : cellsOf(grid, row)).map(cleanName);
  if (wordy && (names.length > width || names.length < width - 1)) return undefined;
  const padded = width > 2 || row === table.rows[0] - 1 ? padShortNames(grid, survey, table, names, width) : names;
  return { names: padded, by: padded === names ? 'count' : 'padding' };
}

/** From the lowest row up, as long as each is placed as the one below it. A title may have as many words as a header. */
function placeRows(
  grid: Grid,
  survey: Survey,
  table: TableBounds,
  rows: number[],
  width: number,
  given: boolean,
): (HeaderRow & Placed)[] {
  const header: (HeaderRow & Placed)[] = [];
  for (const row of rows.toReversed()) {
    const placed = placeNames(grid, survey, table, row, width);
    // The name of the index may have a line to itself, under the others.
    const below = header.find(({ names }) => names.slice(1).some(Boolean));
    const apart = grid.spacedLine && !given && placed?.by === 'padding' && isBlank(grid, row + 1);
    if (!below && (!placed || apart)) refuseUnplacedNames(grid, row);
    if (!placed || (below && below.by !== 'count' && placed.by !== below.by)) break;
    header.unshift({
      row,
      ...(below?.by === 'count' && placed.by === 'padding'
        ? { names: cellsOf(grid, row).map(cleanName), by: 'count' }
        : placed),
    });
  }
  return header;
}

/** The header's rows from top to bottom. `given` holds them if they are known. */
export function readHeader(
  grid: Grid,
  survey: Survey,
  table: TableBounds,
  given: number[] | undefined,
  report: Report,
): { header: HeaderRow[]; width: number } {
  const width = table.rows.reduce((most, row) => Math.max(most, grid.width(row)), 0);
  const faulty = given && table.above.find((row) => isFaultyData(grid, survey, row));
  if (faulty !== undefined) refuseStray(grid, survey, faulty);
  const placed = placeRows(
    grid,
    survey,
    table,
    given ?? detectRows(grid, survey, table, width),
    width,
    given !== undefined,
  );
  if (placed.some(({ by }) => by === 'padding'))
    report.note('The header is short, so its names belong to the columns after the dates or labels.');
  const header = placed.map(({ row, names }) => ({
    row,
    names: range(Math.max(width, names.length)).map((column) => names[column] ?? ''),
  }));
  const titles = table.above.filter((row) => !header.some((own) => own.row === row));
  if (titles.length > 0)
    report.note(
      `${counted(titles.length, 'line')} above the table left out, from ${place(grid, titles[0])}: ${quote(filledCells(grid, titles[0]).join(' '))}.`,
    );
  return { header, width };
}
