// Which columns date the rows. Evidence: cells that are written as dates, then names, then numbers that step as a calendar does.
import { option, say } from '../../core/advice.js';
import { quantile } from '../../numerics/vector.js';
import { readDates } from '../cells/date-column.js';
import { areEvidentDates, clockTime, numberedDates, stepsRegularly } from '../cells/numbered-dates.js';
import { isMissingWord } from '../cells/numbers.js';
import { isTimeOfDay, parseWrittenDate } from '../cells/written-dates.js';
import { place, type Cell } from '../grid.js';
import type { ReadOptions } from '../options.js';
import { ambiguous, quote, requireWithin, type Report } from '../report.js';
import {
  countsOn,
  findColumns,
  isMonotone,
  isWhole,
  namesOf,
  optionFor,
  sampleOf,
  titleOf,
  titlesOf,
  type Sheet,
} from './sheet.js';
import { fold, namesDates, namesDatesSurely, namesRowNumbers, namesTimes } from './words.js';

export interface DateSource {
  column: number;
  /** Other columns that it draws on, as for the time of day. */
  parts: number[];
  cell(row: number): Cell;
}

export interface DatedBlock extends DateSource {
  /** The stored date of each of the sheet's rows, or '' where it has none. */
  dates: string[];
  /** The lead on UTC, in minutes, with which a row's time was written. */
  offset(t: number): number | undefined;
}

/** Evidence: a name for dates over numbers that can be dates. A name that may be a ticker needs regular steps too. */
function namedNumbers(sheet: Sheet, column: number): boolean {
  const names = namesOf(sheet, column);
  if (!names.some((name) => namesDates(name) || name === 't')) return false;
  const cells = sampleOf(sheet, column);
  const way = numberedDates(cells);
  if (!way || !names.some(namesDates)) return way !== undefined && way.words.startsWith('Unix');
  return (
    way.needs === 'nothing' ||
    names.some(namesDatesSurely) ||
    stepsRegularly(cells.map(Number)) ||
    isMonotone(cells, [1, -1])
  );
}

/** The column of labels, if there is one: the first that has no name, or else the first that does not count from 1. */
function leadingColumn(sheet: Sheet, free: readonly number[]): number | undefined {
  const nameless = (column: number): boolean =>
    sheet.header.length > 0 &&
    namesOf(sheet, column).length === 0 &&
    numberedDates(sampleOf(sheet, column)) !== undefined;
  const labels = (cells: Cell[]): boolean => cells.length > 0 && !(Number(cells[0]) <= 1 && countsOn(cells));
  return free.find(nameless) ?? free.find((column) => labels(sampleOf(sheet, column)));
}

/** Evidence: its place in front, no name of its own, and one direction. With a name of its own, the reader asks. */
function leadingNumbers(sheet: Sheet, free: readonly number[]): number[] {
  const first = leadingColumn(sheet, free);
  const cells = first === undefined ? [] : sampleOf(sheet, first);
  const way = numberedDates(cells);
  if (first === undefined || !way) return [];
  const label = sheet.header.at(-1)?.names[first];
  const unnamed = label !== undefined && (label === '' || namesRowNumbers(label));
  const steady = isMonotone(cells, [1, -1]);
  // Consecutive whole numbers may be row numbers just as well as days.
  const sure =
    way.needs === 'nothing'
      ? cells.length >= 5 || unnamed || (steady && label === undefined)
      : steady &&
        (unnamed
          ? way.words === 'years' || !countsOn(cells)
          : way.words.startsWith('Unix') && cells.every((cell) => Number(cell) % 60 === 0));
  if (sure) return [first];
  if ((steady && way.needs === 'nothing') || (cells.length >= 8 && (steady || stepsRegularly(cells.map(Number)))))
    ambiguous(
      'layout',
      say`${quote(titleOf(sheet, first))} may hold dates, as ${way.words}. Use ${option('dateColumn', optionFor(sheet, first))} if so, or else ${option('dateColumn', 'none')}.`,
    );
  return [];
}

/** Whether one column of numbers stays within a step of another, as a bar's closing time does of its opening time. */
function staysWithinStep({ grid, rows }: Sheet, first: number, other: number): boolean {
  const at = (t: number, column: number): number => Number(grid.cell(rows[t], column));
  const steps = rows.slice(1, 300).map((_, t) => Math.abs(at(t + 1, first) - at(t, first)));
  const step = quantile(steps.filter(Boolean), 0.5);
  return rows.every((_, t) => Math.abs(at(t, other) - at(t, first)) < step);
}

function numberedColumns(sheet: Sheet, free: readonly number[]): number[] {
  const named = free.filter((column) => namedNumbers(sheet, column));
  const timeAfterDate = (column: number): boolean =>
    named.includes(column - 1) && namesOf(sheet, column).some(namesTimes);
  if (named.length > 0 || free.length === 1) return named.filter((column) => !timeAfterDate(column));
  const [first, ...others] = free.filter((column) =>
    [30, 300].every((size) => areEvidentDates(sampleOf(sheet, column, size))),
  );
  if (first === undefined) return leadingNumbers(sheet, free);
  return [first, ...others.filter((other) => !staysWithinStep(sheet, first, other))];
}

/** Times as HHMMSS or HHMM. Evidence: the name or six digits, and that they tell apart the rows of one day. */
function numberedTimes(sheet: Sheet, column: number, cells: Cell[]): ((cell: Cell) => string) | undefined {
  const names = namesOf(sheet, column);
  const sixDigits = cells.every((cell) => String(cell).length === 6);
  if (!cells.every(isWhole) || !(names.some(namesTimes) || (sixDigits && names.length === 0))) return undefined;
  const days = sampleOf(sheet, column - 1);
  if (new Set(cells).size < 2 || new Set(days).size === days.length) return undefined;
  if (names.length === 0 && !stepsRegularly(cells.map(Number))) return undefined;
  const short = sheet.rows.every((row) => String(sheet.grid.cell(row, column)).length <= 4);
  const timeOf = (cell: Cell): number => clockTime(Number(cell) * (short ? 100 : 1));
  if (cells.some((cell) => Number.isNaN(timeOf(cell)))) return undefined;
  return (cell) => (cell === '' ? '' : (new Date(timeOf(cell)).toJSON()?.slice(11, 19) ?? String(cell)));
}

/** A column of dates, with the column of times that may follow it. */
function withTimes(sheet: Sheet, column: number): DateSource {
  const { grid } = sheet;
  const times = sampleOf(sheet, column + 1);
  const clock =
    times.length > 0 &&
    (times.every((cell) => isTimeOfDay(String(cell))) ? String : numberedTimes(sheet, column + 1, times));
  if (!clock) return { column, parts: [], cell: (row) => grid.cell(row, column) };
  const cell = (row: number): string =>
    `${String(grid.cell(row, column)).replace(/T00:00:00\.000Z?$/, '')} ${clock(grid.cell(row, column + 1))}`.trim();
  return { column, parts: [column + 1], cell };
}

function yearMonthDay(sheet: Sheet, free: readonly number[]): DateSource | undefined {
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

/** Every column of dates among the `free` ones. The survey has found those that are `written` as such. */
export function findDateSources(
  sheet: Sheet,
  written: readonly number[],
  free: readonly number[],
  { dateColumn }: ReadOptions,
): DateSource[] {
  if (dateColumn === 'none') return [];
  if (dateColumn) return findColumns(sheet, 'dateColumn', dateColumn).map((column) => withTimes(sheet, column));
  const columns = written.filter((column) => free.includes(column));
  const split = columns.length === 0 && yearMonthDay(sheet, free);
  if (split) return [split];
  return (columns.length > 0 ? columns : numberedColumns(sheet, free)).map((column) => withTimes(sheet, column));
}

/**
 * Several columns of dates head blocks if each has values after it. Otherwise one dates the rows: the one that varies,
 * that is named for dates, that is called "date", or that gives days where the others give months.
 */
export function chooseDateSources(
  sheet: Sheet,
  sources: DateSource[],
  values: readonly number[],
  long: boolean,
): DateSource[] {
  const heads = ({ column }: DateSource, k: number): boolean =>
    values.some((value) => value > column && value < (sources[k + 1]?.column ?? Infinity));
  if (sources.length < 2 || (!long && sources.every(heads) && values[0] > sources[0].column)) return sources;
  const tests: ((source: DateSource) => boolean)[] = [
    ({ cell }) => sheet.rows.some((row) => cell(row) !== cell(sheet.rows[0])),
    ({ column }) => namesOf(sheet, column).some(namesDates),
    ({ column }) => namesOf(sheet, column).some((name) => fold(name) === 'date'),
    ({ cell }) => parseWrittenDate(String(cell(sheet.rows[0])))?.form !== 'month',
  ];
  const left = tests.reduce((kept, test) => (kept.some(test) ? kept.filter(test) : kept), sources);
  if (left.length === 1) return left;
  const columns = sources.map(({ column }) => column);
  return ambiguous('layout', say`${titlesOf(sheet, columns)} all hold dates. Choose one with ${option('dateColumn')}.`);
}

/** Sources are read together, so that one settles the order of day and month in another, unless they are numbered in different ways. */
export function readDateSources(
  sheet: Sheet,
  sources: DateSource[],
  options: ReadOptions,
  report: Report,
): DatedBlock[] {
  const { grid, rows } = sheet;
  const ways = new Set(sources.flatMap(({ column }) => numberedDates(sampleOf(sheet, column))?.words ?? []));
  if (ways.size > 1) return sources.flatMap((source) => readDateSources(sheet, [source], options, report));
  const positions = new Map<Cell, number>();
  const firstRows: number[] = [];
  const positionOf = (text: Cell, row: number): number => {
    if (text === '' || isMissingWord(String(text))) return -1;
    requireWithin('rows', firstRows.push(row));
    return positions.set(text, positions.size).size - 1;
  };
  const indices = sources.map(({ cell }) =>
    rows.map((row) => {
      const text = cell(row);
      return positions.get(text) ?? positionOf(text, row);
    }),
  );
  const shifted = grid.from1904 && ways.has('spreadsheet day numbers');
  if (shifted)
    report.warn(
      'guessed-dates',
      'The day numbers were counted from 1904, as the workbook counts its dates. If they were pasted from another, they are four years late.',
    );
  const cells = [...positions.keys()].map((cell) => (shifted && typeof cell === 'number' ? cell + 1462 : cell));
  const { dates, offsets } = readDates({ cells, place: (k) => place(grid, firstRows[k]) }, options, report);
  return sources.map((source, k) => ({
    ...source,
    dates: indices[k].map((index) => (index < 0 ? '' : dates[index])),
    offset: (t) => offsets[positions.get(source.cell(rows[t])) ?? -1] || undefined,
  }));
}
