// Finds the header and the lines of a positions file. The model's names show where the table is.
import { option, say, type Text } from '../../core/advice.js';
import { codedError } from '../../core/errors.js';
import { range } from '../../numerics/vector.js';
import { isNumber, kindOf } from '../cells/kinds.js';
import { cellsOf, filledCells, isBlank, place, transposed, type Grid } from '../grid.js';
import type { Sheet } from '../layout/sheet.js';
import { badOption, counted, quote, unreadable, type Report } from '../report.js';
import type { HoldingsOptions } from './options.js';
import { isTitle } from './words.js';

const MOST_LINES = 200_000;
const MOST_COLUMNS = 200;

/** Whether the row has a name that passes the test, and a number beside it. */
function holds(grid: Grid, row: number, isName: (cell: string) => boolean): boolean {
  const cells = filledCells(grid, row);
  const name = cells.findIndex((cell) => isName(String(cell)));
  return name >= 0 && cells.some((cell, k) => k !== name && isNumber(cell));
}

/** Of the lines of words above the first position, the one with most known titles, and then the fullest. */
function findHeader(grid: Grid, assets: ReadonlySet<string>): number | undefined {
  const rows = range(grid.rows);
  const first = rows.find((row) => holds(grid, row, (cell) => assets.has(cell))) ?? Math.min(grid.rows, 50);
  const scores = rows.slice(0, first).map((row) => {
    const cells = filledCells(grid, row);
    const titles = cells.filter(isTitle).length;
    const wordy = cells.every(
      (cell) => ['text', 'date'].includes(kindOf(cell)) && (titles > 1 || !assets.has(String(cell))),
    );
    return wordy && (cells.length > 1 || (titles > 0 && grid.cell(row, 0) === ''))
      ? MOST_COLUMNS * titles + cells.length
      : 0;
  });
  const best = scores.reduce((most, score) => Math.max(most, score), 0);
  return best > 0 ? scores.indexOf(best) : undefined;
}

function givenHeader(grid: Grid, line: number): number | undefined {
  if (line === 0) return undefined;
  return (
    range(grid.rows).find((row) => grid.line(row) >= line) ??
    badOption(say`${option('header', String(line))} lies beyond the end of the file.`)
  );
}

/** The file with one line for each asset, if it has one column for each. */
function upright(grid: Grid, assets: ReadonlySet<string>, report: Report): Grid {
  if (grid.rows > 5) return grid;
  const known = (row: number): number => new Set(cellsOf(grid, row).filter((cell) => assets.has(String(cell)))).size;
  const top = range(grid.rows).find((row) => known(row) > 0);
  if (top === undefined || known(top) < 2 || holds(grid, top, (cell) => assets.has(cell))) return grid;
  report.note('The names run across the file.');
  return transposed(grid, top);
}

export function findHoldings(
  given: Grid,
  assets: ReadonlySet<string>,
  options: HoldingsOptions,
  report: Report,
): Sheet {
  const grid = upright(given, assets, report);
  const width = grid.rows > MOST_LINES ? 0 : range(grid.rows).reduce((most, row) => Math.max(most, grid.width(row)), 0);
  if (grid.rows > MOST_LINES || width > MOST_COLUMNS)
    unreadable(
      `A positions file may have ${MOST_LINES.toLocaleString('en')} lines and ${MOST_COLUMNS} columns, with a line for each position.`,
    );
  const top = grid.named
    ? 0
    : options.header === undefined
      ? findHeader(grid, assets)
      : givenHeader(grid, options.header);
  const filled = range(grid.rows).filter((row) => !isBlank(grid, row));
  if (top === undefined) return { grid, rows: filled, header: [], width };

  const names = range(width).map((column) => String(grid.cell(top, column)));
  const above = filled.filter((row) => row < top).length;
  if (above > 0) report.note(`The table starts in ${place(grid, top)}, below ${counted(above, 'other line')}.`);
  const rows = filled.filter((row) => row > top && names.some((name, column) => name !== grid.cell(row, column)));
  const spilt = rows.find((row) => cellsOf(grid, row).slice(grid.width(top)).some(isNumber));
  if (spilt !== undefined)
    unreadable(
      `There are more fields in ${place(grid, spilt)} than in the header. A number such as 1,000 needs quotes where commas separate the fields.`,
    );
  return { grid, rows, header: [{ row: top, names }], width };
}

export function refuseLine({ grid }: Sheet, { row, name }: { row: number; name: string }, fault: Text): never {
  const subject = name ? `${quote(name)} in ${place(grid, row)}` : `The entry in ${place(grid, row)}`;
  throw codedError('unreadable-file', say`${subject} ${fault}.`, name ? { assets: [name] } : {});
}
