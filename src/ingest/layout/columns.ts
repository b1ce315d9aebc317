// What each column of a table is for: dates, asset names, values or nothing.
import { listNames } from '../../core/errors.js';
import { range } from '../../numerics/vector.js';
import { numberedDates } from '../cells/date-column.js';
import { isNumber, kindOf } from '../cells/kinds.js';
import { isMissingWord } from '../cells/numbers.js';
import { listOption } from '../cells/values.js';
import { isTimeOfDay } from '../cells/written-dates.js';
import type { Cell, Grid } from '../grid.js';
import type { ReadOptions } from '../options.js';
import { ambiguous, badOption, quote, type Report } from '../report.js';
import type { HeaderRow } from './header.js';
import { assetWordRank, fold, namesDates, namesRowNumbers } from './words.js';

/** A table with its header. */
export interface Sheet {
  grid: Grid;
  rows: number[];
  header: HeaderRow[];
  width: number;
}

export interface DateSource {
  column: number;
  /** Other columns that it draws on, as for the time of day. */
  parts: number[];
  cell(row: number): Cell;
}

export interface Roles {
  /** More than one for side-by-side blocks. */
  dates: DateSource[];
  asset?: number;
  values: number[];
  texts: number[];
  empties: number[];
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

/** The columns that an option names: by their exact name, else by a looser match, else by number. */
export function findColumns(sheet: Sheet, option: string, wanted: string): number[] {
  const all = range(sheet.width);
  const found = [
    all.filter((column) => namesOf(sheet, column).includes(wanted)),
    all.filter((column) => fold(wanted) !== '' && namesOf(sheet, column).some((name) => fold(name) === fold(wanted))),
    all.filter((column) => String(column + 1) === wanted),
  ].find((columns) => columns.length > 0);
  return (
    found ??
    badOption(
      `${option}=${wanted} names no column. The file has ${listNames(
        all.map((column) => titleOf(sheet, column)),
        20,
      )}.`,
    )
  );
}

function sampleOf({ grid, rows }: Sheet, column: number, size: number = 300): Cell[] {
  return rows
    .slice(0, size)
    .map((row) => grid.cell(row, column))
    .filter((cell) => cell !== '' && !isMissingWord(String(cell)));
}

/** Text that mostly starts like a number, as 1.2M does, counts as values: it must be refused, not passed over. */
function contentOf({ grid, rows }: Sheet, column: number): 'values' | 'texts' | 'empties' {
  let [texts, numberLike] = [0, 0];
  const seen = new Set<Cell>();
  for (const row of rows) {
    const cell = grid.cell(row, column);
    if (cell === '' || seen.has(cell)) continue;
    const kind = kindOf(cell);
    if (kind === 'number') return 'values';
    if (seen.size < 10_000) seen.add(cell);
    if (kind !== 'missing') texts++;
    if (kind === 'text' && /^[^\p{L}\d]{0,3}\d[\d.,]* ?\D{0,4}$/u.test(cell as string)) numberLike++;
  }
  return texts === 0 ? 'empties' : 2 * numberLike > texts ? 'values' : 'texts';
}

function isMonotone(cells: readonly Cell[], directions: readonly number[]): boolean {
  return directions.some((sign) =>
    cells.every((cell, k) => k === 0 || sign * (Number(cell) - Number(cells[k - 1])) > 0),
  );
}

/** Whether a column numbers the rows. An asset may be called T or Index too, so the values must agree. */
function countsRows(sheet: Sheet, column: number): boolean {
  const cells = sampleOf(sheet, column);
  const names = namesOf(sheet, column);
  if (cells.length === 0 || sheet.width === 1 || !cells.every((cell) => /^\d+$/.test(String(cell)))) return false;
  const counts = Number(cells[0]) <= 1 && cells.every((cell, k) => Number(cell) === Number(cells[0]) + k);
  if (names.length === 0 && sheet.header.length > 0) return column === 0;
  if (names.some((name) => namesRowNumbers(name) || namesDates(name) || name === '#'))
    return counts || ((column === 0 || names[0].length > 1) && cells.length >= 5 && isMonotone(cells, [1]));
  return column === 0 && counts && cells.length >= 5;
}

/** Columns of dates that are written as bare numbers. */
function numberedDateColumns(sheet: Sheet, free: readonly number[]): number[] {
  const named = free.filter(
    (column) => namesOf(sheet, column).some(namesDates) && numberedDates(sampleOf(sheet, column)),
  );
  const nameless = free.find(
    (column) =>
      sheet.header.length > 0 && namesOf(sheet, column).length === 0 && numberedDates(sampleOf(sheet, column)),
  );
  const first =
    nameless ??
    free.find(
      (column) =>
        sampleOf(sheet, column).length > 0 && !(countsRows(sheet, column) && !numberedDates(sampleOf(sheet, column))),
    );
  if (named.length > 0 || first === undefined || free.length === 1) return named;
  const cells = sampleOf(sheet, first);
  const numbered = numberedDates(cells);
  if (!numbered) return [];
  const label = sheet.header.at(-1)?.names[first];
  const unnamed = label !== undefined && (label === '' || namesRowNumbers(label));
  const steady = isMonotone(cells, [1, -1]);
  const sure = numbered.unmistakable
    ? cells.length >= 5 || unnamed || (steady && label === undefined)
    : unnamed && steady && (numbered.words === 'years' || !countsOn(cells));
  if (sure) return [first];
  if (steady && (cells.length >= 8 || numbered.unmistakable))
    ambiguous(
      'layout',
      `${quote(titleOf(sheet, first))} may hold dates, as ${numbered.words}. Use dateColumn=${first + 1} if so, or else dateColumn=none.`,
    );
  return [];
}

/** Consecutive whole numbers may be row numbers just as well as days. */
function countsOn(cells: readonly Cell[]): boolean {
  return cells.every((cell, k) => Number(cell) === Number(cells[0]) + k);
}

function dateSource(sheet: Sheet, column: number): DateSource {
  const { grid } = sheet;
  const times = sampleOf(sheet, column + 1);
  if (times.length === 0 || !times.every((cell) => isTimeOfDay(String(cell))))
    return { column, parts: [], cell: (row) => grid.cell(row, column) };
  const cell = (row: number): string =>
    `${String(grid.cell(row, column)).replace(/T00:00:00\.000Z?$/, '')} ${grid.cell(row, column + 1)}`.trim();
  return { column, parts: [column + 1], cell };
}

function splitDateSource(sheet: Sheet, free: readonly number[]): DateSource | undefined {
  const [year, month, day] = ['year', 'month', 'day'].map((word) =>
    free.find((column) => namesOf(sheet, column).some((name) => fold(name) === word)),
  );
  if (year === undefined || month === undefined) return undefined;
  const parts = day === undefined ? [month] : [month, day];
  return {
    column: year,
    parts,
    cell: (row) => [year, ...parts].map((column) => sheet.grid.cell(row, column)).join('-'),
  };
}

function findDates(
  sheet: Sheet,
  written: readonly number[],
  free: readonly number[],
  { dateColumn }: ReadOptions,
): DateSource[] {
  if (dateColumn === 'none') return [];
  if (dateColumn) return findColumns(sheet, 'dateColumn', dateColumn).map((column) => dateSource(sheet, column));
  const columns = written.filter((column) => free.includes(column));
  const split = columns.length === 0 && splitDateSource(sheet, free);
  return split
    ? [split]
    : (columns.length > 0 ? columns : numberedDateColumns(sheet, free)).map((column) => dateSource(sheet, column));
}

/** Several date columns head blocks if each has values after it. Otherwise one of them dates the rows. */
function settleBlocks(sheet: Sheet, dates: DateSource[], values: readonly number[], long: boolean): DateSource[] {
  const heads = ({ column }: DateSource, k: number): boolean =>
    values.some((value) => value > column && value < (dates[k + 1]?.column ?? Infinity));
  if (dates.length < 2 || (!long && dates.every(heads) && values[0] > dates[0].column)) return dates;
  const named = dates.filter(({ column }) => namesOf(sheet, column).some(namesDates));
  const [best] = named.length === 1 ? named : [];
  if (best) return [best];
  const plain = named.filter(({ column }) => namesOf(sheet, column).some((name) => fold(name) === 'date'));
  if (plain.length === 1) return plain;
  return ambiguous(
    'layout',
    `${listNames(dates.map(({ column }) => titleOf(sheet, column)))} all hold dates. Choose one with dateColumn=.`,
  );
}

function datesRepeat({ rows }: Sheet, { cell }: DateSource): boolean {
  const seen = new Set<Cell>();
  for (const [t, row] of rows.entries())
    if (t + 1 - seen.add(cell(row)).size > Math.min(1000, rows.length / 5)) return true;
  return false;
}

/** The column that a long file names its assets in, going by the header alone. */
function namedAssetColumn(sheet: Sheet, dates: DateSource[], free: readonly number[]): number | undefined {
  if (dates.length === 0) return undefined;
  const rank = (column: number): number => Math.min(...namesOf(sheet, column).map(assetWordRank));
  const candidates = free.filter((column) => rank(column) < Infinity).sort((a, b) => rank(a) - rank(b));
  const repeats = candidates.length > 0 && datesRepeat(sheet, dates[0]);
  return candidates.find((column) => {
    const cells = sampleOf(sheet, column);
    if (repeats) return cells.length > 0 && !countsRows(sheet, column);
    return new Set(cells).size === 1 && cells.length > 1 && (!isNumber(cells[0]) || rank(column) <= 2);
  });
}

export function assignRoles(sheet: Sheet, written: readonly number[], options: ReadOptions, report: Report): Roles {
  const { assetColumn, dateColumn } = options;
  const ignored = new Set(listOption(options.ignore).flatMap((name) => findColumns(sheet, 'ignore', name)));
  const titles = (columns: Iterable<number>): string => listNames([...columns].map((column) => titleOf(sheet, column)));
  if (ignored.size > 0) report.note(`Left out as asked: ${titles(ignored)}.`);
  let free = range(sheet.width).filter((column) => !ignored.has(column));
  const dates = findDates(sheet, written, free, options);
  const taken = new Set(dates.flatMap(({ column, parts }) => [column, ...parts]));
  free = free.filter((column) => !taken.has(column));

  let asset =
    assetColumn === 'none'
      ? undefined
      : assetColumn
        ? findColumns(sheet, 'assetColumn', assetColumn)[0]
        : namedAssetColumn(sheet, dates, free);
  const roles: Omit<Roles, 'dates'> = { values: [], texts: [], empties: [] };
  for (const column of free.filter((candidate) => candidate !== asset)) {
    const calendar = namesOf(sheet, column).some(
      (name) =>
        namesDates(name) && (name !== name.toUpperCase() || /DATE|YEAR|MONTH/.test(name)) && fold(name) !== 'data',
    );
    if (countsRows(sheet, column)) report.note(`${titles([column])} numbers the rows, and was left out.`);
    else if (calendar && sheet.width > 1 && !written.includes(column)) roles.texts.push(column);
    else roles[contentOf(sheet, column)].push(column);
  }

  if (
    asset === undefined &&
    !assetColumn &&
    dates.length === 1 &&
    roles.texts.length > 0 &&
    datesRepeat(sheet, dates[0])
  ) {
    const varying = roles.texts.filter((column) =>
      sheet.rows.some((row) => sheet.grid.cell(row, column) !== sheet.grid.cell(sheet.rows[0], column)),
    );
    if (varying.length > 1)
      ambiguous(
        'layout',
        `Dates repeat, and ${titles(varying)} could each name the assets. Choose one with assetColumn=.`,
      );
    [asset] = varying;
    roles.texts = roles.texts.filter((column) => column !== asset);
  }
  if (dates.length === 0 && asset !== undefined)
    badOption('A long file needs a column of dates. Name it with dateColumn=.');
  // Rows whose labels were not understood may run from the newest to the oldest.
  const label = roles.texts.find(
    (column) =>
      column < (roles.values[0] ?? 0) ||
      namesOf(sheet, column).some(namesDates) ||
      sampleOf(sheet, column).every((cell) => /\d\d/.test(String(cell))),
  );
  if (dates.length === 0 && !dateColumn && label !== undefined)
    ambiguous(
      'layout',
      `${titles([label])} holds labels such as ${quote(sampleOf(sheet, label)[0] ?? '')}, which are not dates. Correct them, or use dateColumn=none to take the rows as they stand, oldest first.`,
    );
  return { ...roles, asset, dates: settleBlocks(sheet, dates, roles.values, asset !== undefined) };
}
