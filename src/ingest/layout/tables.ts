// Cuts a file's rows into titles, tables and footers. No line that may hold data is passed over in silence.
// Evidence: which rows the survey takes for data, empty lines, repeated headers, and totals with their numbers.
import { option, say } from '../../core/advice.js';
import { isFraction, isNumber, kindOf } from '../cells/kinds.js';
import { cellsOf, filledCells, isBlank, place, type Grid } from '../grid.js';
import type { ReadOptions } from '../options.js';
import { badOption, counted, quote, unreadable, type Report } from '../report.js';
import type { Survey } from './survey.js';
import { namesDates, namesSummary } from './words.js';

const MOST_STRAY_LINES = 10_000;

export interface TableBounds {
  /** The lines between the table before and this one's data, without the empty ones. */
  above: number[];
  rows: number[];
}

/** Runs of data rows with the other lines above each; the last has only the footer. */
function findRuns(grid: Grid, { isData }: Survey, from: number): TableBounds[] {
  const runs: TableBounds[] = [{ above: [], rows: [] }];
  for (let row = from, strays = 0; row < grid.rows; row++) {
    if (isData(row)) runs[runs.length - 1].rows.push(row);
    else if (!isBlank(grid, row)) {
      if (runs[runs.length - 1].rows.length > 0) runs.push({ above: [], rows: [] });
      runs[runs.length - 1].above.push(row);
      if (++strays > MOST_STRAY_LINES)
        unreadable(
          `By ${place(grid, row)}, more than ${MOST_STRAY_LINES} lines are not data. Check the separator and the dates.`,
        );
    }
  }
  if (runs[runs.length - 1].rows.length > 0) runs.push({ above: [], rows: [] });
  return runs;
}

/** Refuses a line that seems meant as data, by the cell that keeps it from being so. */
export function refuseStray(grid: Grid, { key }: Survey, row: number): never {
  if (key !== undefined) {
    const cell = grid.cell(row, key);
    unreadable(
      `${cell === '' ? 'The date is missing' : `${quote(cell)} is not a date`} in ${place(grid, row)}. Correct or remove the line.`,
    );
  }
  const cell = cellsOf(grid, row).find((candidate) => ['text', 'date'].includes(kindOf(candidate))) ?? '';
  return unreadable(
    say`${quote(cell)} in ${place(grid, row)} is not a number. Correct it, or list it under ${option('missing')}.`,
  );
}

/** Whether a line beside a table is a row of data with a fault, and not a title, header or footer. */
export function isFaultyData(grid: Grid, { key }: Survey, row: number): boolean {
  const cells = filledCells(grid, row);
  if (namesSummary(cells[0]) || cells.some(namesDates)) return false;
  if (key === undefined) return cells.some(isFraction) && 2 * cells.filter(isNumber).length >= cells.length;
  const date = String(grid.cell(row, key));
  // Portfolios may be numbered, under no name for the dates.
  if (
    row + 1 < grid.rows &&
    grid.width(row) === grid.width(row + 1) - 1 &&
    cells.every((cell) => /^\d{1,3}$/.test(String(cell)))
  )
    return false;
  return cells.length > 1 && /^\S{0,9} ?\d/.test(date) && cells.some((cell) => cell !== date && isNumber(cell));
}

/** "Average" starts titles as well as totals. A total has its numbers beside it, or else stands right under the data. */
function isTotal(grid: Grid, { isData }: Survey, row: number): boolean {
  const [first, ...rest] = filledCells(grid, row);
  if (!namesSummary(first)) return false;
  return rest.length > 0
    ? 2 * rest.filter(isNumber).length >= rest.length
    : row > 0 && isData(row - 1) && !/ /.test(String(first));
}

/** Whether a run, after an empty line and a title, goes back to the table's first date or turns from months to years. */
function startsAnew(grid: Grid, { key }: Survey, table: TableBounds, { above, rows }: TableBounds): boolean {
  if (key === undefined || !above.some((row) => isBlank(grid, row - 1) && filledCells(grid, row).length === 1))
    return false;
  const [first, next] = [table.rows[0], rows[0]].map((row) => cellsOf(grid, row));
  // In a long file, the next asset starts there too.
  const unlabelled = key === 0 && first.slice(1, 2).every(isFraction) && first.every((cell) => kindOf(cell) !== 'text');
  return (unlabelled && first[key] === next[key]) || (String(first[key]).length > 4 && String(next[key]).length === 4);
}

function groupRuns(
  grid: Grid,
  survey: Survey,
  runs: TableBounds[],
  given: readonly number[],
  report: Report,
): TableBounds[] {
  const dated = survey.key !== undefined;
  const textOf = (row: number): string => filledCells(grid, row).join('\t');
  const tables: TableBounds[] = [];
  const skipped: number[] = [];
  let heading = new Set<string>();
  for (const run of runs) {
    const last = tables.at(-1);
    const isRemark = (row: number): boolean => {
      const cells = filledCells(grid, row);
      return (
        heading.has(textOf(row)) ||
        isTotal(grid, survey, row) ||
        /^#/.test(String(cells[0])) ||
        (dated && cells.length === 1)
      );
    };
    const stray = run.above.find((row) => !isRemark(row));
    // A repeated header goes on with the table, unless it comes under a title of its own.
    const retitled =
      run.above.some((row) => heading.has(textOf(row)) && filledCells(grid, row).length > 1) &&
      run.above.some((row) => !heading.has(textOf(row)) && !isTotal(grid, survey, row));
    if (last && stray === undefined && !retitled && !startsAnew(grid, survey, last, run)) {
      for (const row of run.rows) last.rows.push(row);
      skipped.push(...run.above);
      continue;
    }
    if (last && stray !== undefined) {
      const apart = retitled || run.above.some((row) => isBlank(grid, row - 1) || cellsOf(grid, row).some(namesDates));
      const faulty = run.above.find(
        (row) =>
          isFaultyData(grid, survey, row) ||
          (!isRemark(row) && row === run.above.at(-1) && filledCells(grid, row).some(isFraction)),
      );
      if (!apart || faulty !== undefined) refuseStray(grid, survey, faulty ?? stray);
    }
    tables.push(run);
    heading = new Set([...(last ? [] : given), ...run.above].map(textOf));
  }
  if (skipped.length > 0)
    report.note(
      `${counted(skipped.length, 'line')} of remarks, totals or repeated headers among the data, the first in ${place(grid, skipped[0])}, left out.`,
    );
  return tables;
}

/** A date or a count in a title looks like a short table. It joins the lines above the next. */
function mergeTitles(grid: Grid, runs: TableBounds[]): void {
  while (runs.length > 1 && runs[0].rows.length <= 3) {
    const [{ above, rows }, next] = runs;
    const numberless = rows.every((row) => !filledCells(grid, row).some(isNumber));
    const narrow = rows.every((row) => filledCells(grid, row).length < filledCells(grid, next.rows[0]).length);
    const headed = next.above.some(
      (row) => filledCells(grid, row).length > 1 && !filledCells(grid, row).some(isFraction),
    );
    if (!headed || !(numberless || (narrow && !rows.some((row) => filledCells(grid, row).some(isFraction))))) return;
    runs.splice(0, 2, { above: [...above, ...rows, ...next.above], rows: next.rows });
  }
}

/** The table to read, from row `from` on. `given` is its header, if that is known. */
export function findTable(
  grid: Grid,
  survey: Survey,
  from: number,
  given: readonly number[],
  options: ReadOptions,
  report: Report,
): TableBounds {
  const runs = findRuns(grid, survey, from);
  const { above: footer } = runs.pop() as TableBounds;
  if (runs.length === 0) {
    const example =
      footer.length > 0 ? ` The last line starts with ${quote(filledCells(grid, footer[footer.length - 1])[0])}.` : '';
    unreadable(`The file has no rows of numbers.${example}`);
  }
  mergeTitles(grid, runs);
  const tables = groupRuns(grid, survey, runs, given, report);
  const number = options.table ?? 1;
  const table = tables[number - 1] ?? badOption(`There is no table ${number}: the file has ${tables.length}.`);
  if (tables.length > 1) {
    const span = `${place(grid, table.rows[0])} to ${grid.line(table.rows[table.rows.length - 1])}`;
    const text = `The file has ${tables.length} tables, and table ${number} (${span}) was read.`;
    report.note(text);
    if (options.table === undefined) report.warn('other-tables', say`${text} Choose another with ${option('table')}.`);
  }
  if (number === tables.length && footer.length > 0) {
    const faulty = footer.find((row) => isFaultyData(grid, survey, row));
    if (faulty !== undefined) refuseStray(grid, survey, faulty);
    const text = `${counted(footer.length, 'line')} below the table left out, from ${place(grid, footer[0])}: ${quote(filledCells(grid, footer[0]).join(' '))}.`;
    report.note(text);
    const unexplained = (row: number): boolean =>
      !namesSummary(filledCells(grid, row)[0]) && filledCells(grid, row).some(isFraction);
    if (footer.some(unexplained)) report.warn('lines-left-out', `${text} They hold numbers.`);
  }
  return table;
}
