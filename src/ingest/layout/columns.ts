// Gives every column a role: dates, the assets' names, values, or none for a reason that the notes give.
import { option, say } from '../../core/advice.js';
import { listNames } from '../../core/errors.js';
import { range } from '../../numerics/vector.js';
import { isFraction, kindOf } from '../cells/kinds.js';
import { numberedDates, readNumbered, stepsRegularly } from '../cells/numbered-dates.js';
import { listOption } from '../cells/values.js';
import { DAY, midnight, ORDERS } from '../cells/written-dates.js';
import type { Cell } from '../grid.js';
import type { ReadOptions } from '../options.js';
import { ambiguous, quote, unreadable, type Report } from '../report.js';
import { assetColumnByPattern, namedAssetColumn } from './asset-column.js';
import { chooseDateSources, findDateSources, readDateSources, type DatedBlock } from './date-columns.js';
import { cleanName } from './header.js';
import {
  countsOn,
  findColumns,
  isMonotone,
  isWhole,
  namesOf,
  sampleOf,
  titleOf,
  titlesOf,
  type Sheet,
} from './sheet.js';
import { namesAssetsSurely, namesDates, namesDatesSurely, namesRowNumbers } from './words.js';

export interface Roles {
  /** More than one for side-by-side blocks. */
  dates: DatedBlock[];
  asset?: number;
  values: number[];
  /** The columns that show how numbers are written: the values, and those that were asked to be left out. */
  numeric: number[];
  texts: number[];
  empties: number[];
}

/** Evidence: the cells. Text that mostly starts like a number, as 1.2M does, must be refused and not passed over. */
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

/** Evidence: whole numbers that go by ones and skip the weekends, from whatever day they count. */
function countsDays(cells: readonly Cell[]): boolean {
  const steps = cells.slice(1).map((cell, k) => Math.abs(Number(cell) - Number(cells[k])));
  const share = (size: number): number => steps.filter((step) => step === size).length / steps.length;
  return cells.length >= 10 && cells.every(isWhole) && isMonotone(cells, [1, -1]) && share(1) > 0.7 && share(3) > 0.1;
}

/** Evidence: no name or one for an index, over numbers that count. An asset may be called T or Index too. */
function countsRows(sheet: Sheet, column: number): boolean {
  const names = namesOf(sheet, column);
  const indexName = names.some((name) => namesRowNumbers(name) || namesDates(name) || name === '#');
  if (sheet.width === 1 || (column > 0 && !indexName)) return false;
  const cells = sampleOf(sheet, column);
  const nameless = names.length === 0 && sheet.header.length > 0;
  const rises = cells.length >= 5 && isMonotone(cells, [1]);
  if (cells.length === 0) return false;
  if (!cells.every(isWhole))
    return (
      column === 0 && (nameless || indexName) && rises && Number(cells[0]) <= 2 && stepsRegularly(cells.map(Number))
    );
  const counts = Number(cells[0]) <= 1 && countsOn(cells);
  if (nameless) return true;
  return indexName
    ? counts || ((column === 0 || names[0].length > 1) && rises)
    : rises && (counts || countsDays(cells));
}

/** Evidence: a name such as Year or Time, over whole numbers, fractions of a day, or regular steps. */
function isCalendarPart(sheet: Sheet, column: number): boolean {
  if (sheet.width === 1 || !namesOf(sheet, column).some(namesDatesSurely))
    return column === 0 && sheet.width > 1 && countsDays(sampleOf(sheet, column));
  const cells = sampleOf(sheet, column);
  const numbers = cells.map((cell) => Number(String(cell).replace(',', '.')));
  return (
    !cells.some(isFraction) ||
    numbers.every(Number.isInteger) ||
    numbers.every((n) => n >= 0 && n < 1) ||
    stepsRegularly(numbers)
  );
}

/** Evidence: read as dates, its numbers fall in the same month as those of the rows, and move with them. */
function repeatsDates(sheet: Sheet, column: number, { dates }: DatedBlock): boolean {
  const way = numberedDates(sampleOf(sheet, column, 3)) && numberedDates(sampleOf(sheet, column));
  if (!way) return false;
  const read = sheet.rows.slice(0, 300).map((row) => readNumbered(way, sheet.grid.cell(row, column)));
  const near = ORDERS.some((order) =>
    read.every((date, t) => date && Math.abs(midnight(date, order) - Date.parse(dates[t])) < 32 * DAY),
  );
  return (
    near &&
    (way.needs === 'nothing' || stepsRegularly(sampleOf(sheet, column).map(Number)) || way.words.startsWith('Unix'))
  );
}

/** Rows whose labels were not understood may run from the newest to the oldest, or belong to several assets. */
function refuseUndatedLabels(sheet: Sheet, { texts, values }: Roles, options: ReadOptions): void {
  const tickers = texts.find((column) => {
    const cells = sampleOf(sheet, column, 10_000);
    const { size } = new Set(cells);
    return namesOf(sheet, column).some(namesAssetsSurely) && size > 1 && size < cells.length;
  });
  if (tickers !== undefined && !options.assetColumn)
    ambiguous(
      'layout',
      say`${titlesOf(sheet, [tickers])} names several assets, and their rows need dates. Name the column of dates with ${option('dateColumn')}.`,
    );
  const labels = texts.filter(
    (column) =>
      namesOf(sheet, column).some(namesDates) || sampleOf(sheet, column).every((cell) => /\d\d/.test(String(cell))),
  );
  const label = labels[0] ?? texts.find((column) => column < (values[0] ?? 0));
  if (label !== undefined && !options.dateColumn)
    ambiguous(
      'layout',
      say`${titlesOf(sheet, [label])} holds labels such as ${quote(sampleOf(sheet, label)[0] ?? '')}, which are not dates. Write them as 2024-01-31. Or, if the rows run from the oldest to the newest, use ${option('dateColumn', 'none')}.`,
    );
}

export function assignRoles(sheet: Sheet, written: readonly number[], options: ReadOptions, report: Report): Roles {
  let free = range(sheet.width);
  const take = (columns: readonly (number | undefined)[], reason?: string): void => {
    const taken = new Set(columns);
    if (reason && taken.size > 0) report.note(`Left out ${reason}: ${titlesOf(sheet, columns as number[])}.`);
    free = free.filter((column) => !taken.has(column));
  };

  const ignored = listOption(options.ignore).flatMap((name) => findColumns(sheet, 'ignore', name));
  take(ignored, 'as asked');
  const sources = findDateSources(sheet, written, free, options);
  take(sources.flatMap(({ column, parts }) => [column, ...parts]));
  const counters = new Set(free.filter((column) => countsRows(sheet, column)));
  const named = namedAssetColumn(
    sheet,
    sources,
    free.filter((column) => !counters.has(column)),
    options,
  );
  take([named]);
  take(
    free.filter((column) => counters.has(column)),
    'for numbering the rows',
  );

  const roles: Roles = { dates: [], asset: named, values: [], numeric: [], texts: [], empties: [] };
  const isLabel = (column: number): boolean =>
    column < (sheet.grid.labels ?? 0) || (!written.includes(column) && isCalendarPart(sheet, column));
  for (const column of free) roles[isLabel(column) ? 'texts' : contentOf(sheet, column)].push(column);
  const chosen = chooseDateSources(sheet, sources, roles.values, named !== undefined);
  roles.dates = readDateSources(sheet, chosen, options, report);
  const echoes = [
    ...sources.filter((source) => !chosen.includes(source)).map(({ column }) => column),
    ...(chosen.length === 1 ? roles.values.filter((column) => repeatsDates(sheet, column, roles.dates[0])) : []),
  ];
  take(echoes, 'for holding further dates');
  roles.values = roles.values.filter((column) => !echoes.includes(column));

  if (chosen.length === 0) refuseUndatedLabels(sheet, roles, options);
  if (chosen.length === 1 && named === undefined && !options.assetColumn) {
    roles.asset = assetColumnByPattern(sheet, roles.dates[0], roles.texts, roles.values);
    for (const role of ['texts', 'values'] as const)
      roles[role] = roles[role].filter((column) => column !== roles.asset);
  }
  if (roles.values.length === 0)
    unreadable(
      say`No column holds numbers. Check ${option('separator')}, ${option('header')} and ${option('dateColumn')}.`,
    );
  return { ...roles, numeric: [...roles.values, ...ignored] };
}

/** `assets` are the names that were found, which may have stood in a column of text. */
export function noteRoles(
  sheet: Sheet,
  { dates, asset, texts, empties }: Roles,
  assets: readonly string[],
  report: Report,
): void {
  if (dates.length === 0) report.note('The rows are undated, and were taken to run from the oldest to the newest.');
  else if (dates.length > 1) report.note(`${dates.length} blocks with their own dates were joined by date.`);
  else if (dates[0].column > 0 || dates[0].parts.length > 0)
    report.note(`The dates are under ${titlesOf(sheet, [dates[0].column, ...dates[0].parts])}.`);
  if (asset !== undefined) report.note(`Each row holds one asset, named under ${titlesOf(sheet, [asset])}.`);
  const names = new Set(assets);
  const unused = texts.filter((column) => !names.has(cleanName(sheet.grid.cell(sheet.rows[0], column))));
  if (unused.length > 0)
    report.note(
      `Left out for holding no ${sheet.header.length > 0 ? 'prices or returns' : 'numbers'}: ${titlesOf(sheet, unused)}.`,
    );
  const beyond = (sheet.header.at(-1)?.names ?? []).slice(sheet.width).filter(Boolean);
  const dead = empties.filter((column) => namesOf(sheet, column).length > 0).map((column) => titleOf(sheet, column));
  if (dead.length + beyond.length > 0) report.note(`Left out for having no value: ${listNames([...dead, ...beyond])}.`);
}
