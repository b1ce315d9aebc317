// From the bytes of a positions file to holdings. A column that could change what a line means is used, or asked about.
import { option, say } from '../../core/advice.js';
import { listNames, type Warning } from '../../core/errors.js';
import type { Holding } from '../../core/holding.js';
import { validate } from '../../core/validate.js';
import { sum } from '../../numerics/vector.js';
import { openFile } from '../formats/open.js';
import type { Sheet } from '../layout/sheet.js';
import { ambiguous, counted, quote, Report, unreadable } from '../report.js';
import { chooseColumns } from './columns.js';
import { requireBase, setCurrenciesInPlace } from './currencies.js';
import { holdingOf, refuseBareOptions, worthOf } from './holding.js';
import { refuseSharedNames } from './identity.js';
import { classifyInPlace } from './instruments.js';
import { chooseTags, fillBlocksInPlace, SECTION, tagger, tagName, type Tagging } from './labels.js';
import { groupBy, labelsOf, type Line, type Reading } from './line.js';
import { readLines } from './lines.js';
import { dropLots } from './lots.js';
import { kindOf, weightDivisor } from './meaning.js';
import { Names } from './names.js';
import { holdingsOptionsSchema, type Holdings, type HoldingsOptions } from './options.js';
import { chooseAccounts, chooseDate, excludedLines, reportLeftOut, splitByDate } from './select.js';
import { signLinesInPlace } from './sides.js';
import { optionsFor, Table } from './table.js';
import { chooseTables, findTables, refuseSpiltFields } from './tables.js';
import { scaleOf } from './titles.js';
import { dropTotals } from './totals.js';
import { sideOf } from './words.js';

export interface HoldingsFile {
  /** Its `amounts` and `cash` are what the file alone gives: NaN for an asset whose exposure needs the model's prices. */
  book: Holdings & { holdings: Holding[] };
  /** The tag that holds the file's groups. */
  groupTag?: string;
  warnings: Warning[];
}

/** With a base currency, the lines may be in others. */
export type BookOptions = HoldingsOptions & { baseCurrency?: string };

export async function openTables(
  bytes: Uint8Array,
  assets: readonly string[],
  { baseCurrency, ...given }: BookOptions,
  report: Report,
): Promise<Reading & { sheets: Sheet[] }> {
  const options = validate(holdingsOptionsSchema, given);
  const { encoding, separator, sheet } = options;
  const content = await openFile(bytes, { encoding, separator, sheet }, report);
  if ('inline' in content)
    return unreadable('A positions file in JSON is a list of records, such as [{"asset": "A", "value": 100}].');
  const names = new Names(assets, options.names);
  const sheets = chooseTables(findTables(content.grid, names, options, report), names, options, report);
  sheets.forEach(refuseSpiltFields);
  return { names, options, baseCurrency, sheets };
}

/** The positions and cash of one table, without its headings, lots and totals. */
function readTable(sheet: Sheet, reading: Reading, taggings: Map<Table, Tagging>, report: Report): Line[] {
  const table = new Table(sheet, reading.names, reading.options);
  const columns = chooseColumns(table, reading, report);
  const all = readLines(table, columns, reading, report);
  classifyInPlace(table, all, reading);
  const side = signLinesInPlace(table, all, reading.options, report);
  const tagging = chooseTags(table, side, reading.options);
  taggings.set(table, tagging);
  const once = dropLots(table, all, report);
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

/** A holding's exposure, or its value if it is cash, as far as the file alone gives it. */
function exposureOf({
  type,
  amount,
  quantity = NaN,
  multiplier = 1,
  price = NaN,
  delta = 1,
  currency,
}: Holding): number {
  return (
    (type !== 'option' && amount !== undefined ? amount : quantity * multiplier * price * delta) *
    (currency === 'GBp' ? 0.01 : 1)
  );
}

/** The released summary of a book, from each line's exposure. */
export function sumByAsset(
  holdings: readonly Holding[],
  exposures: ArrayLike<number>,
  groupTag?: string,
): Pick<Holdings, 'amounts' | 'cash'> {
  const lines = holdings.map(({ asset, tags }, k) => ({
    asset,
    amount: exposures[k],
    group: groupTag && tags?.[groupTag],
  }));
  const amounts = [
    ...groupBy(
      lines.filter(({ asset }) => asset !== undefined),
      ({ asset = '' }) => asset,
    ),
  ].map(([asset, own]) => {
    const groups = [...new Set(own.flatMap(({ group }) => group ?? []))];
    return { asset, amount: sum(own.map(({ amount }) => amount)), ...(groups.length === 1 && { group: groups[0] }) };
  });
  return { amounts, cash: sum(lines.filter(({ asset }) => asset === undefined).map(({ amount }) => amount)) };
}

function noteLines(lines: readonly Line[], report: Report): void {
  const note = (some: Line[], text: (list: string) => string): void => {
    if (some.length > 0) report.note(text(labelsOf(some)));
  };
  const [spot, cash, futures, options] = ['spot', 'cash', 'future', 'option'].map((kind) =>
    lines.filter(({ type }) => type === kind),
  );
  const respelt = [
    ...new Set(
      spot
        .filter(({ asset, label }) => asset && asset !== label)
        .map(({ asset = '', label }) => `${quote(label)} as ${quote(asset)}`),
    ),
  ];
  if (respelt.length > 0)
    report.note(
      `Matched ${counted(respelt.length, 'name')}: ${respelt.slice(0, 20).join(', ')}${respelt.length > 20 ? ' and more' : ''}.`,
    );
  note(cash, (list) => `Taken for cash: ${list}.`);
  note(futures, (list) => `Taken for futures, at their notional: ${list}.`);
  note(options, (list) => `Taken for options, by their delta: ${list}.`);
  note(
    [...groupBy(spot, ({ asset, label }) => asset ?? label).values()].flatMap((own) => own.slice(1, 2)),
    (list) => `The lines of each of ${list} were summed.`,
  );
}

function bookOf(all: Line[], reading: Reading, taggings: Map<Table, Tagging>, report: Report): HoldingsFile {
  const { options, names } = reading;
  const chosen = chooseAccounts(all, options, report);
  const byTable = [...taggings.keys()]
    .map((table) => chosen.filter((line) => line.table === table))
    .filter(({ length }) => length > 0);
  const [kind, otherKind] = new Set(byTable.map((own) => kindOf(own, options)));
  if (otherKind) ambiguous('layout', say`One table has money and another weights. Choose one with ${option('table')}.`);
  const divisor = kind === 'weights' ? weightDivisor(chosen, options, report) : undefined;
  const excluded = excludedLines(chosen, reading, report);
  const isClosed = (line: Line): boolean =>
    line.type === 'spot' &&
    !line.asset &&
    line.size === 0 &&
    !(
      Math.abs(line.table.number(line.row, line.columns.quantity) * line.table.number(line.row, line.columns.price)) >
        500 && !divisor
    );
  const closed = chosen.filter((line) => isClosed(line) && !excluded.has(line));
  if (closed.length > 0) report.note(`Left out ${labelsOf(closed)}: not held, and not in the model.`);
  const lines = chosen.filter((line) => !excluded.has(line) && !isClosed(line));
  if (lines.every(({ type }) => type === 'cash') && !reading.baseCurrency)
    unreadable('The file holds no position that carries risk.');

  refuseBareOptions(lines);
  refuseSharedNames(lines, names);
  if (!divisor) for (const own of byTable) setCurrenciesInPlace(own[0].table, own, reading, report);
  requireBase(lines, reading);
  const leftOut = reportLeftOut(chosen, excluded, (line) => (divisor ? line.size / divisor : worthOf(line)), report);
  const headings = new Set(lines.flatMap(({ heading }) => heading ?? []));
  const tagsOf = tagger();
  const holdings = lines.map((line) => {
    const tags = tagsOf(line, taggings.get(line.table)?.columns ?? [], headings.size > 1);
    return { ...holdingOf(line, divisor, options, report), ...(tags.length > 0 && { tags: Object.fromEntries(tags) }) };
  });
  noteLines(lines, report);

  const group = [...taggings.values()].find((tagging) => tagging.group)?.group;
  const sectioned = !options.groupColumn && headings.size > 1 && ![...headings].some(sideOf);
  const groupTag = group ? tagName(group) : sectioned ? SECTION : undefined;
  const summary = sumByAsset(holdings, holdings.map(exposureOf), groupTag);
  return {
    book: { kind, ...summary, holdings, ...(leftOut && { leftOut }), notes: report.notes },
    groupTag,
    warnings: report.warnings,
  };
}

async function readAll(
  bytes: Uint8Array,
  assets: readonly string[],
  given: BookOptions,
  report: Report,
): Promise<{ lines: Line[]; reading: Reading; taggings: Map<Table, Tagging> }> {
  const { sheets, ...reading } = await openTables(bytes, assets, given, report);
  const taggings = new Map<Table, Tagging>();
  const lines = sheets.flatMap((sheet) =>
    readTable(sheet, { ...reading, options: optionsFor(sheet, sheets, reading.options) }, taggings, report),
  );
  if (lines.length === 0) unreadable('The file holds no position that carries risk.');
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
    unreadable(
      `The file has no dates for ${listNames(lines.slice(0, 3).map(({ label }) => label))}. It needs a column of dates, one of names, and one of amounts.`,
    );
  return Array.from(days, ([date, own]) => {
    const report = new Report();
    report.notes.push(...common.notes);
    report.warnings.push(...common.warnings);
    return { date, ...bookOf(own, reading, taggings, report) };
  });
}
