// A table with a line for each asset: its columns by their titles and content, and its cells as numbers.
import { option, say } from '../../core/advice.js';
import { range } from '../../numerics/vector.js';
import { isDate, isNumber } from '../cells/kinds.js';
import { isMissingWord, parseNumber, type DecimalMark } from '../cells/numbers.js';
import { findMark, listOption, markShownBy } from '../cells/values.js';
import type { Cell, Grid } from '../grid.js';
import { findColumns, matchColumns, namesOf, titleOf, type Sheet } from '../layout/sheet.js';
import { fold } from '../layout/words.js';
import { badOption, quote, unreadable, type Report } from '../report.js';
import type { Names } from './names.js';
import type { HoldingsOptions } from './options.js';
import { datesBooks, nameRank, numberRole, textRole, type NumberRole, type TextRole } from './titles.js';

export interface Column {
  index: number;
  /** '' if it has none. */
  title: string;
  /** How a message shows it, and how advice names it. */
  shown: string;
  key: string;
  content: 'numbers' | 'dates' | 'texts' | 'nothing';
  role?: NumberRole | TextRole;
}

type ColumnOption = `${'asset' | 'value' | 'quantity' | 'price' | 'side' | 'group'}Column`;

function describeColumn(sheet: Sheet, index: number): Column {
  const [title = ''] = namesOf(sheet, index);
  const cells = sheet.rows
    .map((row) => sheet.grid.cell(row, index))
    .filter((cell) => cell !== '' && !isMissingWord(String(cell)));
  const sample = cells.slice(0, 2000);
  const most = (test: (cell: Cell) => boolean): boolean => 2 * sample.filter(test).length >= sample.length;
  const named = textRole(title);
  const numbered = /date|datum|day|time/i.test(title) || datesBooks(title) || title === '';
  // A spreadsheet's day number looks like an amount, so the title must be a date's and nothing else.
  const serial = /^(?:date|day|asof)$|(?<!to|up|candi)date$|datum$/.test(fold(title));
  const dated = (cell: Cell): boolean =>
    isDate(cell) ||
    (serial && /^[2-6]\d{4}(?:\.\d+)?$/.test(String(cell))) ||
    (numbered &&
      (datesBooks(title) ? /^(?:19|20)\d\d(?:\d\d){0,2}$/ : /^(?:19|20)\d\d[01]\d[0-3]\d$/).test(String(cell)));
  const coded = named === 'code' || (named === 'account' && !numbered);
  const content =
    cells.length === 0 ? 'nothing' : most(dated) && !coded ? 'dates' : most(isNumber) ? 'numbers' : 'texts';
  const key = title.replace(/[^\p{L}\p{N}_]/gu, '');
  const alone = /^\p{L}/u.test(key) && key !== 'none' && matchColumns(sheet, key)?.join() === String(index);
  return {
    index,
    title,
    shown: quote(titleOf(sheet, index)),
    key: alone ? key : String(index + 1),
    content,
    role: content === 'texts' ? named : content === 'dates' ? undefined : (numberRole(title) ?? named),
  };
}

/** Among several tables, an option that names a column is for those that have it. */
export function optionsFor(sheet: Sheet, sheets: readonly Sheet[], options: HoldingsOptions): HoldingsOptions {
  const applies = (name: string): boolean =>
    !!matchColumns(sheet, name) || !sheets.some((other) => matchColumns(other, name));
  const own = Object.entries(options).filter(
    ([key, value]) => !key.endsWith('Column') || !value || applies(String(value)),
  );
  return { ...Object.fromEntries(own), ignore: listOption(options.ignore).filter(applies).join() || undefined };
}

export class Table {
  readonly grid: Grid;
  readonly rows: number[];
  /** Less those that are to be ignored. */
  readonly columns: Column[];
  /** The column with most of the model's names; then the one whose title says so; then the first with text. */
  readonly asset: Column;
  readonly all: Column[];
  private mark: DecimalMark = 'point';

  constructor(
    private readonly sheet: Sheet,
    names: Names,
    private readonly options: HoldingsOptions,
  ) {
    ({ grid: this.grid, rows: this.rows } = sheet);
    this.all = range(sheet.width).map((index) => describeColumn(sheet, index));
    const ignored = listOption(options.ignore).flatMap((name) => findColumns(sheet, 'ignore', name));
    this.columns = this.all.filter(({ index }) => !ignored.includes(index));
    this.asset = this.given('assetColumn') ?? this.findNames(names);
  }

  private findNames(names: Names): Column {
    const valued = this.given('valueColumn');
    const ranked = this.columns
      .filter((column) => column.content !== 'nothing' && column !== valued)
      .map((column) => {
        const rank = Math.min(nameRank(column.title), column.content === 'texts' ? 100 : 200);
        // A fund's own ticker beside each of its holdings, or a quantity of 7203, is no column of names.
        const possible = column.content !== 'numbers' || !numberRole(column.title);
        const found = possible
          ? [...new Set(this.rows.map((row) => this.text(row, column)))].flatMap((text) => names.find(text) ?? [])
          : [];
        return { column, known: new Set(found).size, rank: column.role === 'underlying' ? 50 : rank };
      })
      // Options are known by their underlying alone, but are told from shares by their own symbols.
      .map((one, _, all) => (one.rank === 50 && all.some(({ rank }) => rank === 0) ? { ...one, known: 0 } : one))
      .sort((a, b) => b.known - a.known || a.rank - b.rank);
    return (
      ranked[0]?.column ??
      unreadable('The file holds no positions. It needs a column of names and one of money, weights or quantities.')
    );
  }

  given(key: ColumnOption): Column | undefined {
    const wanted = this.options[key];
    if (wanted === undefined || wanted === 'none') return undefined;
    const [index, ...more] = findColumns(this.sheet, key, wanted);
    return more.length === 0
      ? this.all[index]
      : badOption(say`${option(key, wanted)} names several columns. Give its number.`);
  }

  /** Beside the column of names, those that hold something in one of these roles. */
  withRole(...roles: Column['role'][]): Column[] {
    return this.columns.filter(
      (column) => column !== this.asset && column.content !== 'nothing' && roles.includes(column.role),
    );
  }

  /** '' for a dash or another word for nothing, though NA may be a ticker. */
  text(row: number, column: Column | undefined): string {
    const text = column ? String(this.grid.cell(row, column.index)) : '';
    return isMissingWord(text) && !/^[A-Z]+$/.test(text) ? '' : text;
  }

  /** As written, so 5% is 5. NaN if there is none. */
  number(row: number, column: Column | undefined): number {
    const cell = column ? this.grid.cell(row, column.index) : '';
    const value = typeof cell === 'number' ? cell : cell === '' ? NaN : parseNumber(cell, this.mark);
    return Number.isFinite(value) ? value : NaN;
  }

  /** Half a unit of the last digit. */
  rounding(row: number, column: Column): number {
    const cell = this.text(row, column);
    const decimals = (this.mark === 'point' || !cell.includes(',') ? /\.(\d+)/ : /,(\d+)/).exec(cell)?.[1].length ?? 0;
    return 0.5 * 10 ** -decimals;
  }

  /** Settles the decimal mark, by the columns that are to be read and else by the others. */
  settleMark(read: readonly Column[], report: Report): void {
    const { grid, rows } = this;
    const columns = read.map(({ index }) => index);
    // Under an unknown title, 4,11 may be a list.
    const others = this.all
      .filter(({ content, title }) => content === 'numbers' && (title === '' || numberRole(title)))
      .map(({ index }) => index);
    const marked = read
      .flatMap((column) => rows.map((row) => this.text(row, column)))
      .filter((cell) => /[.,]/.test(cell));
    // Nobody writes dollars or pounds with three decimals after a comma, and no one who separates fields by commas does with money or shares.
    const sizes =
      grid.impliesPoint &&
      read.every(({ role }) => role && role !== 'weight') &&
      markShownBy(grid, rows, others) !== 'comma';
    const grouped =
      marked.length > 0 &&
      marked.every((cell) => /^\D*[1-9]\d{0,2}(?:,\d{3})+\)?$/.test(cell) && (sizes || /[$£]/.test(cell)));
    this.mark = this.options.decimal ?? (grouped ? 'point' : findMark({ grid, rows, columns, others }, report).mark);
    if (this.mark === 'comma') report.note('Numbers have a decimal comma.');
  }
}
