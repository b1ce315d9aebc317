// The chosen columns as numbers. One decimal mark holds for the whole file.
import { option, say, type Text } from '../../core/advice.js';
import { codedError, listNames, type ErrorCode } from '../../core/errors.js';
import { zeros, type Matrix } from '../../numerics/matrix.js';
import { place, type Cell, type Grid } from '../grid.js';
import type { ReadOptions } from '../options.js';
import { ambiguous, counted, quote, type Report } from '../report.js';
import { isReturnCode, namesCrspReturn, RETURN_CODES } from './crsp.js';
import {
  hasPercentSign,
  isMissingWord,
  MISSING_NUMBERS,
  parseNumber,
  plainNumber,
  type DecimalMark,
} from './numbers.js';

export interface ValueCells {
  grid: Grid;
  rows: readonly number[];
  columns: readonly number[];
  /** What the columns are called. */
  fields: readonly string[];
  /** The columns of numbers that are not read. */
  others: readonly number[];
  /** The asset that the cell in the t-th row and j-th column belongs to. */
  asset(t: number, j: number): string;
}

type NumberCells = Pick<ValueCells, 'grid' | 'rows' | 'columns' | 'others'>;

export function listOption(text: string | undefined): string[] {
  return text?.split(',').map((word) => word.trim()) ?? [];
}

/** The one mark under which a cell is a number, if there is just one. A short suffix is passed over, as in 6,70M. */
function soleMark(cell: Cell): DecimalMark | undefined {
  if (typeof cell === 'number' || !/[.,]/.test(cell)) return undefined;
  const text = cell.replace(/(?<=\d) ?\p{L}{1,4}\.?$/u, '');
  const [point, comma] = [parseNumber(text, 'point'), parseNumber(text, 'comma')].map(Number.isNaN);
  return point === comma ? undefined : comma ? 'point' : 'comma';
}

/** The mark that a sample of these columns shows, unless they show none or both. */
export function markShownBy(grid: Grid, rows: readonly number[], columns: readonly number[]): DecimalMark | undefined {
  const marks = new Set(
    rows
      .slice(0, 300)
      .flatMap((row) => columns.slice(0, 30).flatMap((column) => soleMark(grid.cell(row, column)) ?? [])),
  );
  return marks.size === 1 ? [...marks][0] : undefined;
}

/** Whether 1.005 stands next to a whole number such as 998, so that as a decimal it would be a thousandfold jump. */
function crossesThousand({ grid, rows, columns }: NumberCells): boolean {
  const shapeOf = (t: number, column: number): string =>
    String(grid.cell(rows[t], column))
      .replace(/^1\.[0-2]\d\d$/, 'a')
      .replace(/^[89]\d\d$/, 'b');
  return columns.some((column) =>
    rows.some((_, t) => t > 0 && /^(ab|ba)$/.test(shapeOf(t - 1, column) + shapeOf(t, column))),
  );
}

/** The mark, and what shows it. Evidence: the first cell with only one reading, and else the file's other columns. */
export function findMark(cells: NumberCells, report: Report): { mark: DecimalMark; shownBy?: string } {
  const { grid, rows, columns, others } = cells;
  const doubts: Partial<Record<DecimalMark, string>> = {};
  for (const row of rows)
    for (const column of columns) {
      const cell = grid.cell(row, column);
      if (typeof cell === 'number' || !/[.,]/.test(cell)) continue;
      const [point, comma] = [parseNumber(cell, 'point'), parseNumber(cell, 'comma')];
      if (Object.is(point, comma)) continue;
      const shownBy = `${quote(cell)} in ${place(grid, row)}`;
      if (Number.isNaN(point) || Number.isNaN(comma)) return { mark: Number.isNaN(comma) ? 'point' : 'comma', shownBy };
      doubts[cell.includes('.') ? 'point' : 'comma'] ??= shownBy;
    }
  const doubt = doubts.comma ?? doubts.point;
  const elsewhere = doubt && markShownBy(grid, rows, others);
  if (elsewhere) return { mark: elsewhere, shownBy: 'the other columns' };
  if (doubt && (doubts.comma || !grid.impliesPoint || crossesThousand(cells)))
    ambiguous(
      'numbers',
      say`The mark in ${doubt} may set off decimals or thousands, and no other number settles it. Use ${option('decimal', 'point')} or ${option('decimal', 'comma')}.`,
    );
  if (doubt)
    report.note(
      `The point in numbers like ${doubt} was taken for a decimal point. With a comma as the decimal mark, it would set off thousands.`,
    );
  return { mark: 'point' };
}

/** Missing values are NaN. Under `unit=percent` the values stay in percent, and otherwise a percent sign divides by 100. */
export function readValues(cells: ValueCells, options: ReadOptions, report: Report): Matrix {
  const { grid, rows, columns } = cells;
  const { mark, shownBy } = options.decimal ? { mark: options.decimal, shownBy: undefined } : findMark(cells, report);
  if (mark === 'comma') report.note('Numbers have a decimal comma.');
  const ownWords = listOption(options.missing);
  const codes =
    options.kind === 'returns' && options.unit !== 'percent' && cells.fields.every(namesCrspReturn) ? RETURN_CODES : [];
  const missingNumbers = [...MISSING_NUMBERS, ...codes, ...ownWords.map((word) => parseNumber(word, 'point'))];
  const missingWords = new Set<string>();
  const percents = new Int32Array(columns.length);
  let decorated: string | undefined;

  const refuse = (t: number, j: number, fault: Text, code: ErrorCode = 'unreadable-file'): never => {
    const asset = cells.asset(t, j);
    const cell = quote(grid.cell(rows[t], columns[j]));
    throw codedError(code, say`${cell} in ${place(grid, rows[t])}, under ${quote(asset)}, ${fault}.`, {
      assets: [asset],
    });
  };

  const readUnusual = (cell: string, t: number, j: number): number => {
    if (missingWords.has(cell)) return NaN;
    const value = ownWords.includes(cell) ? NaN : parseNumber(cell, mark);
    if (Number.isNaN(value)) {
      if (ownWords.includes(cell) || isMissingWord(cell) || (options.kind === 'returns' && isReturnCode(cell)))
        return (missingWords.add(cell), NaN);
      if (Number.isNaN(parseNumber(cell, mark === 'point' ? 'comma' : 'point')))
        refuse(
          t,
          j,
          say`is not a number. Correct it, list it under ${option('missing')}, or leave the column out with ${option('ignore')}`,
        );
      refuse(
        t,
        j,
        say`does not have the decimal ${mark} of ${shownBy ?? option('decimal', mark)}. Write all numbers alike`,
      );
    }
    if (!hasPercentSign(cell)) return ((decorated ??= /^[-+\d.e]+$/i.test(cell) ? undefined : cell), value);
    if (options.kind === 'prices' && options.returns !== 'difference')
      refuse(
        t,
        j,
        say`is a percentage, not a price. Use ${option('kind', 'returns')} for returns, or ${option('returns', 'difference')} for yields`,
      );
    percents[j]++;
    return options.unit === 'percent' || missingNumbers.includes(value) ? value : value / 100;
  };

  const values = zeros(rows.length, columns.length);
  for (let t = 0, k = 0; t < rows.length; t++)
    for (let j = 0; j < columns.length; j++) {
      const cell = grid.cell(rows[t], columns[j]);
      let value = typeof cell === 'number' ? cell : plainNumber(cell, mark);
      if (Number.isNaN(value) && cell !== '') value = readUnusual(cell as string, t, j);
      if ((value < -40 || ownWords.length > 0) && !Number.isNaN(value) && missingNumbers.includes(value)) {
        missingWords.add(String(value));
        value = NaN;
      }
      if (Math.abs(value) === Infinity) refuse(t, j, 'is not a finite number');
      values.data[k++] = value;
    }

  if (percents.some((count) => count > 0) && options.unit !== 'percent') {
    for (const [j, count] of percents.entries()) {
      if (count === 0 || count === rows.length || options.unit) continue;
      const bare = rows.findIndex(
        (row, t) => values.data[t * columns.length + j] && !hasPercentSign(String(grid.cell(row, columns[j]))),
      );
      if (bare >= 0)
        refuse(
          bare,
          j,
          say`lacks the percent sign of the others. Use ${option('unit', 'percent')} or ${option('unit', 'decimal')} to say what it is`,
          'ambiguous-numbers',
        );
    }
    report.note(
      `Numbers with a percent sign, in ${counted(percents.filter(Boolean).length, 'column')}, were divided by 100.`,
    );
  }
  if (decorated)
    report.note(`Numbers like ${quote(decorated)} were read without their thousands marks and currency signs.`);
  if (missingWords.size > 0) report.note(`Cells with ${listNames([...missingWords])} are missing values.`);
  return values;
}
