// From the bytes of a positions file to holdings. A column that could change what a line means is used, or asked about.
import { validate } from '../../core/validate.js';
import { openFile } from '../formats/open.js';
import type { Sheet } from '../layout/sheet.js';
import { Report, unreadable } from '../report.js';
import { bookOf, type HoldingsFile } from './book.js';
import { chooseColumns } from './columns.js';
import { chooseDate, splitByDate } from './dates.js';
import { classifyInPlace } from './instruments.js';
import { chooseTags, fillBlocksInPlace, type Tagging } from './labels.js';
import type { FileLine, Reading } from './line.js';
import { readLines } from './lines.js';
import { dropLots, dropUnderlyings } from './lots.js';
import { Names } from './names.js';
import { holdingsOptionsSchema, type HoldingsOptions } from './options.js';
import { signLinesInPlace } from './sides.js';
import { baseOfRates, statedBase } from './stated.js';
import { optionsFor, Table } from './table.js';
import { chooseTables, findTables, refuseSpiltFields } from './tables.js';
import { scaleOf } from './titles.js';
import { dropTotals } from './totals.js';

export type { HoldingsFile };

/** With a base currency, the lines may be in others. */
export type BookOptions = HoldingsOptions & { baseCurrency?: string };

export async function openTables(
  bytes: Uint8Array,
  assets: readonly string[],
  { baseCurrency, ...given }: BookOptions,
  report: Report,
): Promise<Reading> {
  const options = validate(holdingsOptionsSchema, given);
  const { encoding, separator, sheet } = options;
  const content = await openFile(bytes, { encoding, separator, sheet }, report);
  if ('inline' in content)
    return unreadable('A positions file in JSON is a list of records, such as [{"asset": "A", "value": 100}].');
  const names = new Names(assets, options.names);
  const stated = statedBase(content.grid);
  const tables = findTables(stated.rest, names, options, report);
  const sheets = chooseTables(tables, names, options, report);
  sheets.forEach(refuseSpiltFields);
  return { names, options, baseCurrency, statedBase: stated.code, tables, sheets };
}

/** The positions and cash of one table, without its headings, lots and totals. */
function readTable(sheet: Sheet, reading: Reading, taggings: Map<Table, Tagging>, report: Report): FileLine[] {
  const table = new Table(sheet, reading.names, reading.options);
  const columns = chooseColumns(table, reading, report);
  const all = readLines(table, columns, reading, report);
  classifyInPlace(table, all, reading);
  const side = signLinesInPlace(table, all, reading.options, report);
  const tagging = chooseTags(table, side, reading.options);
  taggings.set(table, tagging);
  const once = dropLots(table, dropUnderlyings(all, report), report);
  const lines = dropTotals(table, once, report).filter(({ type, size }) => type !== 'cash' || !Number.isNaN(size));
  for (const column of table.columns)
    if (
      column !== side &&
      (column.index < table.asset.index
        ? column.role !== 'code' && column.role !== 'description'
        : column === tagging.group)
    )
      fillBlocksInPlace(lines, column, report);

  const counts = columns.size === columns.quantity;
  const uses = {
    names: table.asset,
    [columns.shorts ? 'longs' : counts ? 'quantities' : 'amounts']: columns.size,
    shorts: columns.shorts,
    prices: counts ? columns.price : undefined,
    sides: side,
    groups: tagging.group,
  };
  report.note(
    `Read ${Object.entries(uses)
      .flatMap(([use, column]) => (column ? `${use} from ${column.shown}` : []))
      .join(', ')}.`,
  );
  if (counts && !columns.price) report.note('The quantities are valued at the model’s last prices.');
  if (!counts && scaleOf(columns.size.title) > 1)
    report.note(
      `The amounts were multiplied by ${scaleOf(columns.size.title).toLocaleString('en')}, as their title says.`,
    );
  return lines;
}

async function readAll(
  bytes: Uint8Array,
  assets: readonly string[],
  given: BookOptions,
  report: Report,
): Promise<{ lines: FileLine[]; reading: Reading; taggings: Map<Table, Tagging> }> {
  const reading = await openTables(bytes, assets, given, report);
  const { sheets } = reading;
  const taggings = new Map<Table, Tagging>();
  const lines = sheets.flatMap((sheet) =>
    readTable(sheet, { ...reading, options: optionsFor(sheet, sheets, reading.options) }, taggings, report),
  );
  if (lines.length === 0) unreadable('The file holds no position that carries risk.');
  reading.statedBase ??= baseOfRates(lines);
  return { lines, reading, taggings };
}

/** The model's `assets` show which column holds the names. A name that is not among them is kept, for the model to refuse. */
export async function readHoldings(
  bytes: Uint8Array,
  assets: readonly string[],
  given: BookOptions = {},
): Promise<HoldingsFile> {
  const report = new Report();
  const { lines, reading, taggings } = await readAll(bytes, assets, given, report);
  return bookOf(chooseDate(lines, reading.options, report), reading, taggings, report);
}

/** A long file with a book for each date, from the oldest. */
export async function readDatedHoldings(
  bytes: Uint8Array,
  assets: readonly string[],
  given: BookOptions = {},
): Promise<(HoldingsFile & { date: string })[]> {
  const common = new Report();
  const { lines, reading, taggings } = await readAll(bytes, assets, given, common);
  const days = splitByDate(lines, reading.options, common);
  if (days.size === 0)
    unreadable('The file has no dates. It needs a column of dates, one of names, and one of amounts.');
  return Array.from(days, ([date, own]) => {
    const report = new Report();
    report.notes.push(...common.notes);
    report.warnings.push(...common.warnings);
    return { date, ...bookOf(own, reading, taggings, report, { flat: true }) };
  });
}
