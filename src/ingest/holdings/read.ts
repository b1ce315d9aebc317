// From the bytes of a positions file to money or weights by asset.
import { option, say } from '../../core/advice.js';
import { listNames, type Warning } from '../../core/errors.js';
import { validate } from '../../core/validate.js';
import { openFile } from '../formats/open.js';
import { ambiguous, quote, Report, unreadable } from '../report.js';
import { chooseColumns } from './columns.js';
import { readLines, type Line } from './lines.js';
import { checkCurrencies, checkDates, kindOf, weightDivisor } from './meaning.js';
import { holdingsOptionsSchema, type Holdings, type HoldingsOptions } from './options.js';
import { sortLines } from './sort.js';
import { findHoldings } from './table.js';

export interface HoldingsFile {
  book: Holdings;
  warnings: Warning[];
}

function sumByName(lines: readonly Line[], divisor: number, report: Report): Holdings['amounts'] {
  const sums = new Map<string, Holdings['amounts'][number]>();
  const repeated = new Set<string>();
  for (const { name, amount, group } of lines) {
    const entry = sums.get(name) ?? { asset: name, amount: 0 };
    if (sums.has(name)) repeated.add(name);
    if (group && entry.group && group !== entry.group)
      ambiguous(
        'layout',
        say`${quote(name)} is in the groups ${listNames([entry.group, group])}, and an asset can have one. Choose another column with ${option('groupColumn')}, or use ${option('groupColumn', 'none')}.`,
      );
    sums.set(name, { ...entry, amount: entry.amount + amount, ...(group && { group }) });
  }
  if (repeated.size > 0) report.note(`The lines of each of ${listNames([...repeated])} were summed.`);
  return Array.from(sums.values(), (entry) => ({ ...entry, amount: entry.amount / divisor }));
}

/** The model's `assets` show which column holds the names. A name that is not among them is kept, for the model to refuse. */
export async function readHoldings(
  bytes: Uint8Array,
  assets: readonly string[],
  given: HoldingsOptions = {},
): Promise<HoldingsFile> {
  const options = validate(holdingsOptionsSchema, given);
  const { encoding, separator, sheet: tab } = options;
  const report = new Report();
  const content = await openFile(bytes, { encoding, separator, sheet: tab }, report);
  if ('inline' in content)
    return unreadable('A positions file in JSON is a list of records, such as [{"asset": "A", "value": 100}].');
  const known = new Set(assets);
  const sheet = findHoldings(content.grid, known, options, report);
  const columns = chooseColumns(sheet, known, options, report);
  const { positions, cash } = sortLines(
    sheet,
    columns,
    readLines(sheet, columns, options, report),
    known,
    options,
    report,
  );
  if (positions.length === 0) unreadable('The file holds no position that carries risk.');

  const reading = { sheet, columns, lines: [...positions, ...cash] };
  checkDates(reading);
  const kind = kindOf(reading, options);
  if (kind === 'positions') checkCurrencies(reading);
  const divisor = kind === 'weights' ? weightDivisor(reading, options, report) : 1;
  const amounts = sumByName(positions, divisor, report);
  const closed = new Set(amounts.filter(({ asset, amount }) => amount === 0 && !known.has(asset)));
  if (closed.size > 0)
    report.note(`Left out ${listNames([...closed].map(({ asset }) => asset))}: not held, and not in the model.`);
  const book = {
    kind,
    amounts: amounts.filter((entry) => !closed.has(entry)),
    cash: cash.reduce((sum, { amount }) => sum + amount, 0) / divisor,
    notes: report.notes,
  };
  return { book, warnings: report.warnings };
}
