// A first look at the top of a file: where its dates stand, and which rows therefore hold data.
import { range } from '../../numerics/vector.js';
import { isDate, isNumber, kindOf, type CellKind } from '../cells/kinds.js';
import { isBlank, type Cell, type Grid } from '../grid.js';
import { namesSummary } from './words.js';

const SAMPLE_ROWS = 200;
const SAMPLE_CELLS = 200_000;

export interface Survey {
  /** Columns of dates that are written as such, not as bare numbers. */
  dateColumns: number[];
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
    const across = sample.findIndex(
      (kinds, k) => count(kinds, 'date') >= Math.max(2, count(kinds, 'text') + 1) && !numeric[k] && numeric[k + 1],
    );
    return { dateColumns, dateRow: rows[across], isData: undatedTest(grid, sample, missing) };
  }
  // A long file repeats each date many times.
  const known = new Set<Cell>();
  const isKnownDate = (cell: Cell): boolean =>
    known.has(cell) || (isDate(cell) && (known.size > 20_000 || Boolean(known.add(cell))));
  return { dateColumns, isData: (row) => dateColumns.some((column) => isKnownDate(grid.cell(row, column))) };
}
