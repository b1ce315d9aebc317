// A first look at the top of a file: where its dates stand, and which rows therefore hold data. Evidence: the kinds of cells.
import { range } from '../../numerics/vector.js';
import { isDate, isFraction, isNumber, kindOf, type CellKind } from '../cells/kinds.js';
import { areEvidentDates, numberedDates, readNumbered, type NumberedDates } from '../cells/numbered-dates.js';
import { cellsOf, isBlank, type Cell, type Grid } from '../grid.js';
import { namesDatesSurely, namesSummary } from './words.js';

const SAMPLE_ROWS = 200;
const SAMPLE_CELLS = 200_000;
/** Dates as bare numbers are looked for in this many columns. */
const MOST_KEY_COLUMNS = 20;

export interface Survey {
  /** Columns of dates that are written as such, not as bare numbers. */
  dateColumns: number[];
  /** The first column of dates, however they are written. A row holds data if it has a date. */
  key?: number;
  /** The row that holds the dates, if they run across the file. */
  dateRow?: number;
  isData(row: number): boolean;
}

const count = (kinds: readonly CellKind[], wanted: CellKind): number => kinds.filter((kind) => kind === wanted).length;

function holdsDates(sample: CellKind[][], numeric: boolean[], column: number): boolean {
  const kinds = sample.map((row) => row[column] ?? 'blank');
  const [first, last] = [kinds.indexOf('date'), kinds.lastIndexOf('date')];
  if (first < 0) return false;
  const besideNumbers = kinds.filter((_, k) => k >= first && numeric[k]);
  const dates = count(kinds, 'date');
  const others = count(besideNumbers, 'number') + count(besideNumbers, 'text');
  // A date in a title has no numbers beside it. Nor have those before a series starts, but they are many.
  return count(besideNumbers, 'date') > 0
    ? dates >= others && (dates > 1 || numeric.lastIndexOf(true) <= last + 1)
    : dates > 20 && others === 0;
}

/** Without dates, a row holds data if it starts with numbers, or with the text that most rows have there. */
function undatedTest(grid: Grid, sample: CellKind[][], missing: readonly string[]): Survey['isData'] {
  const numeric = sample.filter((kinds) => kinds.includes('number'));
  const isLabel = range(grid.rows > 0 ? Math.max(0, ...numeric.map((kinds) => kinds.length)) : 0).map(
    (column) =>
      2 * numeric.filter((kinds) => kinds[column] === 'text' || kinds[column] === 'date').length > numeric.length,
  );
  return (row) => {
    let values = 0;
    if (namesSummary(grid.cell(row, 0))) return false;
    for (let column = 0; column < grid.width(row) && values < 8; column++) {
      const cell = grid.cell(row, column);
      if (cell === '' || (isLabel[column] && !isNumber(cell))) continue;
      if (!isNumber(cell) && kindOf(cell) !== 'missing' && !missing.includes(cell as string)) return false;
      values++;
    }
    return values > 0;
  };
}

/** How a column writes its dates as numbers, if it does: judged on its longest run of numbers, which is one table's. */
function numberedKey(grid: Grid, rows: number[], sample: CellKind[][], column: number): NumberedDates | undefined {
  let [start, length] = [0, 0];
  for (let k = 0, run = 0; k < rows.length; k++) {
    run = sample[k][column] === 'number' ? run + 1 : 0;
    // A short header may consist of numbers.
    if (run === 1 && sample[k].length === sample[k + 1]?.length - 1) run = 0;
    if (run > length) [start, length] = [k + 1 - run, run];
  }
  const unkeyed = sample
    .slice(start)
    .filter((kinds) => kinds[column] !== 'number' && 2 * count(kinds, 'number') > kinds.length);
  if (length < 2 || unkeyed.length > length / 5 || sample[start].length < 2) return undefined;
  const cells = rows.slice(start, start + length).map((row) => grid.cell(row, column));
  const way = numberedDates(cells);
  const named = rows[start] > 0 && namesDatesSurely(String(grid.cell(rows[start] - 1, column)));
  return way && (named || (way.needs === 'nothing' && new Set(cells).size > 1) || areEvidentDates(cells))
    ? way
    : undefined;
}

/** A row holds data if it has such a date and no prose, or fractions after any number: a yearly table may follow. */
function numberedTest(grid: Grid, key: number, way: NumberedDates): Survey['isData'] {
  const known = new Set<Cell>();
  return (row) => {
    const cell = grid.cell(row, key);
    if (known.has(cell)) return true;
    if (!isNumber(cell)) return false;
    const dated = readNumbered(way, cell) !== null;
    if (dated && isNumber(grid.cell(row, key + 1))) return known.size > 20_000 || Boolean(known.add(cell));
    const others = cellsOf(grid, row).filter((_, column) => column !== key);
    const kinds = others.map(kindOf);
    if (dated)
      return (
        kinds.includes('number') ||
        kinds.includes('missing') ||
        !kinds.includes('text') ||
        grid.width(row) === grid.width(Math.max(0, row - 1))
      );
    return count(kinds, 'number') > count(kinds, 'text') && (others.some(isFraction) || /^\d{4}$/.test(String(cell)));
  };
}

/** The row of dates over a row for each asset. Dates as numbers need a word or nothing in the corner. */
function rowOfDates(grid: Grid, rows: number[], sample: CellKind[][], numeric: boolean[]): number | undefined {
  return rows.find((row, k) => {
    if (!numeric[k + 1]) return false;
    if (!numeric[k]) return count(sample[k], 'date') >= Math.max(2, count(sample[k], 'text') + 1);
    if (numeric.indexOf(true) < k || sample[k][0] === 'number' || sample[k + 1][0] !== 'text') return false;
    return areEvidentDates(cellsOf(grid, row).slice(1, 300));
  });
}

export function surveyGrid(grid: Grid, from: number, missing: readonly string[]): Survey {
  const rows: number[] = [];
  for (
    let row = from, cells = 0;
    row < grid.rows && rows.length < SAMPLE_ROWS && (cells < SAMPLE_CELLS || rows.length < 30);
    row++
  ) {
    if (isBlank(grid, row)) continue;
    rows.push(row);
    cells += grid.width(row);
  }
  const sample = rows.map((row) => range(grid.width(row)).map((column) => kindOf(grid.cell(row, column))));
  const numeric = sample.map((kinds) => kinds.includes('number'));
  const width = Math.max(0, ...sample.map((kinds) => kinds.length));
  const dateColumns = range(width).filter((column) => holdsDates(sample, numeric, column));
  if (dateColumns.length === 0) {
    const dateRow = rowOfDates(grid, rows, sample, numeric);
    for (const key of range(Math.min(width, MOST_KEY_COLUMNS))) {
      const way = numberedKey(grid, rows, sample, key);
      if (way) return { dateColumns, key, dateRow, isData: numberedTest(grid, key, way) };
    }
    return { dateColumns, dateRow, isData: undatedTest(grid, sample, missing) };
  }
  // A long file repeats each date many times.
  const known = new Set<Cell>();
  const isKnownDate = (cell: Cell): boolean =>
    known.has(cell) || (isDate(cell) && (known.size > 20_000 || Boolean(known.add(cell))));
  return {
    dateColumns,
    key: dateColumns[0],
    isData: (row) => dateColumns.some((column) => isKnownDate(grid.cell(row, column))),
  };
}
