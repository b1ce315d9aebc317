// Finds the tables of a file, and which of them hold positions. Evidence: their titles, and the model's names.
import { joinTexts, option, say } from '../../core/advice.js';
import { range, sum } from '../../numerics/vector.js';
import { isNumber } from '../cells/kinds.js';
import { parseNumber } from '../cells/numbers.js';
import { cellsOf, filledCells, isBlank, place, transposed, type Grid } from '../grid.js';
import type { Sheet } from '../layout/sheet.js';
import { fold } from '../layout/words.js';
import { ambiguous, badOption, counted, quote, unreadable, type Report } from '../report.js';
import type { Names } from './names.js';
import type { HoldingsOptions } from './options.js';
import { isTitle, nameRank, numberRole, saysCurrent } from './titles.js';
import { has, namesCash, oneOf } from './words.js';

const MOST_LINES = 200_000;
const MOST_COLUMNS = 200;
const MOST_TABLES = 200;

const textsIn = (grid: Grid, row: number): string[] => filledCells(grid, row).map(String);

/** Whether the row has one of the model's names, and a number beside it. */
function holds(grid: Grid, row: number, names: Names): boolean {
  const cells = textsIn(grid, row);
  const name = cells.findIndex((cell) => names.find(cell));
  return name >= 0 && cells.some((cell, k) => k !== name && isNumber(cell));
}

/** In a statement whose every line starts with its section's name, the second cell tells a header from data. */
const headsSection = (grid: Grid, row: number): boolean => grid.cell(row, 1) === 'Header';

function isHeader(grid: Grid, row: number): boolean {
  if (headsSection(grid, row)) return true;
  const cells = textsIn(grid, row);
  if (cells.length < 2 || cells.some(isNumber)) return false;
  const titles = cells.filter(isTitle);
  return titles.length >= Math.max(2, cells.length / 3) && titles.some(numberRole) && !cells.some(namesCash);
}

/** For titles in unknown words: of the lines of words above the first position, the fullest. */
function guessHeader(grid: Grid, rows: number[], first: number, names: Names): number | undefined {
  const above = rows.filter((row) => row < first);
  const scores = above.map((row) => {
    const cells = textsIn(grid, row);
    const wordy = cells.every((cell) => !isNumber(cell) && !names.has(cell));
    return wordy && (cells.length > 1 || grid.cell(row, 0) === '') ? cells.length + cells.filter(isTitle).length : 0;
  });
  const best = scores.reduce((most, score) => Math.max(most, score), 0);
  return best > 0 ? above[scores.lastIndexOf(best)] : undefined;
}

function headerRows(grid: Grid, rows: number[], names: Names, line: number | undefined): number[] {
  if (grid.named) return [0];
  if (line === 0) return [];
  const found = rows.filter((row) => isHeader(grid, row));
  if (line !== undefined) {
    const top =
      rows.find((row) => grid.line(row) >= line) ??
      badOption(say`${option('header', String(line))} lies beyond the end of the file.`);
    return [top, ...found.filter((row) => row > top)];
  }
  const first = rows.find((row) => holds(grid, row, names) && !found.includes(row)) ?? 50;
  if (found[0] < first) return found;
  const guessed = guessHeader(grid, rows, first, names);
  return guessed === undefined ? found : [guessed, ...found];
}

/** A title may be wrapped, with "Market" over "Value". */
function titlesAt(grid: Grid, row: number, width: number): string[] {
  const upper = row > 0 && !headsSection(grid, row) ? textsIn(grid, row - 1) : [];
  const wrapped =
    upper.length > 1 && !upper.some(isNumber) && (grid.cell(row - 1, 0) === '' || isHeader(grid, row - 1));
  return range(width).map((column) =>
    `${wrapped && upper.some(isTitle) ? grid.cell(row - 1, column) : ''} ${grid.cell(row, column)}`
      .replace(/\s+/g, ' ')
      .trim(),
  );
}

/** The file with one line for each asset, if it has one column for each. */
function upright(grid: Grid, names: Names, report: Report): Grid {
  if (
    grid.rows > 5 &&
    !(
      grid.rows <= MOST_COLUMNS &&
      textsIn(grid, 0)
        .slice(1)
        .every((cell) => names.has(cell))
    )
  )
    return grid;
  const known = (row: number): number => new Set(textsIn(grid, row).flatMap((cell) => names.find(cell) ?? [])).size;
  const top = range(grid.rows).find((row) => known(row) > 0);
  if (top === undefined || known(top) < 2 || holds(grid, top, names)) return grid;
  report.note('The names run across the file.');
  return transposed(grid, top);
}

/** Whether the row says what the one above the table's header does, as on a new page. */
function repeatsCaption({ grid, header: [top] }: Sheet, row: number): boolean {
  const caption = range(top.row).findLast((above) => !isBlank(grid, above));
  return caption !== undefined && textsIn(grid, caption).join() === textsIn(grid, row).join();
}

/** A fund of funds lists its holdings, and then under the same words what those hold. Its weights tell that from a new page. */
function isWhole({ grid, rows, header: [top] }: Sheet): boolean {
  const column = top.names.findIndex((title) => numberRole(title) === 'weight');
  const weightIn = (row: number): number => parseNumber(String(grid.cell(row, column)).replace(',', '.'), 'point') || 0;
  return column >= 0 && Math.abs(sum(rows.map(weightIn)) - 100) < 2;
}

/** As "Buying power, $500" below a table whose second column holds quantities. */
function isSummaryLine({ grid, header: [top] }: Sheet, row: number, names: Names): boolean {
  const [label, amount] = [0, 1].map((column) => String(grid.cell(row, column)));
  return (
    /\p{Sc}/u.test(amount) &&
    isNumber(amount) &&
    top?.names.filter(Boolean).length > 3 &&
    numberRole(top.names[1]) === 'quantity' &&
    textsIn(grid, row).length === 2 &&
    label.includes(' ') &&
    !names.find(label)
  );
}

/** Those under the same titles are one table. A heading right above a header belongs to the lines below it. */
export function findTables(given: Grid, names: Names, { header }: HoldingsOptions, report: Report): Sheet[] {
  const grid = upright(given, names, report);
  const width = grid.rows > MOST_LINES ? 0 : range(grid.rows).reduce((most, row) => Math.max(most, grid.width(row)), 0);
  if (grid.rows > MOST_LINES || width > MOST_COLUMNS)
    unreadable(
      `A positions file may have ${MOST_LINES.toLocaleString('en')} lines and ${MOST_COLUMNS} columns, with a line for each position.`,
    );
  const filled = range(grid.rows).filter((row) => !isBlank(grid, row));
  const tops = new Set(headerRows(grid, filled, names, header));
  const tables = new Map<string, Sheet>();
  const titled: Sheet[] = [];
  let table: Sheet = { grid, rows: [], header: [], width };
  const untitled = table;
  const summaries: string[] = [];
  for (const row of filled) {
    if (!tops.has(row)) {
      if (table.header[0]?.names.every((name, column) => name === grid.cell(row, column))) continue;
      if (isSummaryLine(table, row, names)) summaries.push(place(grid, row));
      else table.rows.push(row);
      continue;
    }
    const last = table.rows.at(-1);
    const titles = titlesAt(grid, row, width);
    const paged = last !== undefined && table === tables.get(titles.join()) && repeatsCaption(table, last);
    const again = paged && isWhole(table);
    const heading =
      tops.size > 1 && last !== undefined && (paged || textsIn(grid, last).length === 1) ? table.rows.splice(-1) : [];
    table = (!again && tables.get(titles.join())) || { grid, rows: [], header: [{ row, names: titles }], width };
    if (table.header[0].row === row) titled.push(table);
    tables.set(titles.join(), table);
    if (!paged) table.rows.push(...heading);
    if (titled.length > MOST_TABLES) unreadable(`A positions file may have ${MOST_TABLES} tables.`);
  }
  if (summaries.length > 0)
    report.note(`Took ${counted(summaries.length, 'line')} for the account’s summary, from ${summaries[0]}.`);
  const headless =
    tops.size === 0 || (header === undefined && untitled.rows.filter((row) => holds(grid, row, names)).length > 1);
  if (!headless && untitled.rows.length > 0)
    report.note(
      `The table starts in ${place(grid, [...tops][0])}, below ${counted(untitled.rows.length, 'other line')}.`,
    );
  const found = [...(headless ? [untitled] : []), ...titled];
  return found.length > 1 ? found.filter(({ rows }) => rows.length > 0) : found;
}

const titlesOf = ({ header }: Sheet): string[] => header[0]?.names.filter(Boolean) ?? [];
const TRADES = oneOf('transactions? trans proceeds action activity settlement settle commissions? executed');
const HISTORY = oneOf('transactions? trades activity history orders dividends reali[sz]ed closed sold watchlist');

/** Trades have no present value. */
export function listsTrades(table: Sheet): boolean {
  const titles = titlesOf(table);
  const valued = titles.some((title) => saysCurrent(title) && ['money', 'price'].includes(numberRole(title) ?? ''));
  const first = textsIn(table.grid, table.rows[0] ?? 0);
  if (first.length === 1 && table.rows[0] < table.header[0]?.row && has(first[0], HISTORY)) return true;
  const dated = titles.some((title) => has(title, /^(?:date|time|datum)$/));
  const sells = (row: number): boolean => textsIn(table.grid, row).some((cell) => /^(?:sell|sold)$/i.test(cell));
  const counts = countsShares(table) && !titles.some((title) => /status|rating/i.test(title));
  return !valued && dated && (titles.some((title) => has(title, TRADES)) || (counts && table.rows.some(sells)));
}

const countsShares = (table: Sheet): boolean => titlesOf(table).some((title) => numberRole(title) === 'quantity');

/** A table of profits and losses repeats the positions' values. */
const listsGains = (table: Sheet): boolean =>
  !countsShares(table) &&
  2 * titlesOf(table).filter((title) => numberRole(title) === 'other').length > titlesOf(table).length;

function heldIn({ grid, rows }: Sheet, names: Names): Set<string> {
  return new Set(
    rows.flatMap((row) =>
      textsIn(grid, row).flatMap((cell) => (isNumber(cell) && !names.has(cell) ? [] : (names.find(cell) ?? []))),
    ),
  );
}

function listsPositions(table: Sheet, names: Names): boolean {
  const { grid, header } = table;
  const titles = titlesOf(table);
  if (header.length > 0 && headsSection(grid, header[0].row))
    return /^(?:long|short)?(?:open)?positions?$/.test(fold(titles[0]));
  if (listsTrades(table)) return false;
  const sized = titles.some((title) => ['money', 'notional', 'weight', 'quantity'].includes(numberRole(title) ?? ''));
  const ranks = titles.map(nameRank);
  const named = ranks.some((rank) => rank < 2 || (countsShares(table) && rank < Infinity));
  return (sized && named) || heldIn(table, names).size > 0;
}

const describe = (table: Sheet, k: number): string =>
  `table ${k + 1} (${place(table.grid, table.header[0]?.row ?? table.rows[0])}: ${quote(titlesOf(table).slice(0, 4).join(', '))})`;

/** Tables of positions are read together, unless an asset is in two of them: one may then repeat the other. */
export function chooseTables(tables: Sheet[], names: Names, options: HoldingsOptions, report: Report): Sheet[] {
  const told = (some: Sheet[]): string =>
    some
      .slice(0, 8)
      .map((table) => describe(table, tables.indexOf(table)))
      .join(', ') + (some.length > 8 ? ' and more' : '');
  const number = options.table ?? (options.header ? 1 : undefined);
  if (number) {
    const table = tables[number - 1] ?? badOption(`There is no table ${number}: the file has ${tables.length}.`);
    const rest = tables.filter((other) => other !== table && listsPositions(other, names));
    if (rest.length > 0)
      report.warn('other-tables', `Only table ${number} was read, and ${told(rest)} may hold further positions.`);
    return [table];
  }
  if (tables.length === 1 && !listsTrades(tables[0])) return tables;
  const listing = tables.filter((table) => listsPositions(table, names));
  const counting = new Set(listing.filter(countsShares).flatMap((table) => [...heldIn(table, names)]));
  const chosen = listing.filter(
    (table) => !listsGains(table) || ![...heldIn(table, names)].some((asset) => counting.has(asset)),
  );
  if (chosen.length === 0)
    unreadable(
      tables.some(listsTrades)
        ? 'The file lists trades, and not what is held. Send a report of positions.'
        : `No table has names beside money, weights or quantities. The file has ${told(tables) || 'none'}.`,
    );
  // Options rightly repeat their underlyings.
  const held = chosen
    .filter((table) => !titlesOf(table).some((title) => numberRole(title) === 'strike'))
    .flatMap((table) => [...heldIn(table, names)]);
  const sectioned = headsSection(chosen[0].grid, chosen[0].header[0]?.row ?? 0);
  const twins = new Set(chosen.map((table) => titlesOf(table).join())).size < chosen.length;
  if (twins || (new Set(held).size < held.length && !sectioned)) {
    const choices = chosen.slice(0, 8).map((table) => option('table', String(tables.indexOf(table) + 1)));
    ambiguous(
      'layout',
      say`${twins ? 'Several tables each hold a whole book' : 'The same assets are in several tables'}: ${told(chosen)}. Choose with ${joinTexts(choices, ' or ')}.`,
    );
  }
  const others = tables.filter((table) => !chosen.includes(table));
  if (others.length > 0) report.note(`Left out for listing no positions: ${told(others)}.`);
  return chosen;
}

export function refuseSpiltFields({ grid, rows, header: [top] }: Sheet): void {
  const spilt = top && rows.find((row) => cellsOf(grid, row).slice(grid.width(top.row)).some(isNumber));
  if (spilt !== undefined)
    unreadable(
      `There are more fields in ${place(grid, spilt)} than in the header. A number such as 1,000 needs quotes where commas separate the fields.`,
    );
}
