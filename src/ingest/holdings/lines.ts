// The rows of a table as lines, each with its names and its signed size.
import { isDate, isNumber } from '../cells/kinds.js';
import { filledCells } from '../grid.js';
import { counted, type Report } from '../report.js';
import { labelsOf, type Columns, type FileLine, type Reading } from './line.js';
import type { Column, Table } from './table.js';
import { nameRank } from './titles.js';
import { isPlainTotal, mentionsTotal, namesCash } from './words.js';

function sizeAt(table: Table, row: number, { size, shorts }: Columns): number {
  if (!shorts) return table.number(row, size);
  const texts = [size, shorts].map((column) => table.text(row, column));
  const [long, short] = [size, shorts].map((column, k) => (texts[k] === '' ? 0 : table.number(row, column)));
  return texts.every((text) => text === '') ? NaN : long - Math.abs(short);
}

/** In place of a name, a lot has its date or its number. */
export const namesLot = (name: string): boolean => isDate(name) || /^(?:tax )?lot\b[\s#\d]*$/i.test(name);

/** A footnote without quotes is split at its commas. */
const isProse = (cells: string[]): boolean =>
  cells.every((cell) => /\p{Ll}/u.test(cell)) && cells.join(' ').split(' ').length > Math.max(6, 2 * cells.length);

/** Headings, footnotes and totals without an amount are left out. */
export function readLines(table: Table, columns: Columns, { names }: Reading, report: Report): FileLine[] {
  const [codeColumns, descriptionColumns] = [table.withRole('code'), table.withRole('description')];
  const tickerColumns = codeColumns.filter(({ title }) => nameRank(title) === 0);
  const textColumns = table.columns.filter(
    ({ content, role }) => content === 'texts' || content === 'dates' || role === 'account',
  );
  const [lines, wordy]: FileLine[][] = [[], []];
  let heading: string | undefined;
  for (const row of table.rows) {
    const textsIn = (some: Column[]): string[] => some.map((column) => table.text(row, column)).filter(Boolean);
    const [codes, descriptions] = [textsIn(codeColumns), textsIn(descriptionColumns)];
    const name = table.text(row, table.asset);
    const cells = filledCells(table.grid, row).map(String);
    const words = cells.filter((cell) => !isNumber(cell));
    // What the caller has said of any of its names comes first, and the fullest name tells two companies apart.
    const asset =
      [...descriptions, ...codes, name].map((text) => names.mapped(text)).find(Boolean) ??
      [name, ...codes, ...(name ? descriptions.filter((text) => text.length > 5) : descriptions)]
        .map((text) => names.find(text, false))
        .find(Boolean) ??
      (textsIn(tickerColumns).length === 0 ? names.find(name) : undefined);
    const line: FileLine = {
      table,
      columns,
      row,
      name,
      label:
        name ||
        (words.find(isPlainTotal) ??
          descriptions[0] ??
          words.find(mentionsTotal) ??
          codes[0] ??
          words.find(namesCash) ??
          words[0] ??
          ''),
      codes,
      descriptions,
      asset,
      size: sizeAt(table, row, columns),
      rounding: table.rounding(row, columns.size),
      type: 'spot',
      heading,
      labels: new Map(textColumns.map((column) => [column.index, table.text(row, column)])),
    };
    const bare = Number.isNaN(line.size) && !asset;
    const numberless =
      words.length === cells.length && (!name || isProse(cells) || table.grid.cell(row, columns.size.index) === '');
    if (bare && (cells.length === 1 || numberless || isPlainTotal(line.label))) wordy.push(line);
    else lines.push(line);
    if (bare && cells.length === 1 && !/^total\b.*\p{Sc}/iu.test(cells[0])) heading = cells[0];
  }
  if (wordy.length > 0) report.note(`Left out ${counted(wordy.length, 'line')} without an amount: ${labelsOf(wordy)}.`);
  return lines;
}
