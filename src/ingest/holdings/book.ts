// From the lines of one day to a book.
import { option, say } from '../../core/advice.js';
import type { Warning } from '../../core/errors.js';
import type { Holding } from '../../core/holding.js';
import { ambiguous, counted, quote, unreadable, type Report } from '../report.js';
import { cashBeside } from './cash.js';
import { setCurrenciesInPlace, settleBaseInPlace } from './currencies.js';
import { holdingOf, isClosed, isSold, omittedAs, refuseBareOptions, worthOf } from './holding.js';
import { refuseSharedNames } from './identity.js';
import { SECTION, tagger, tagName, type Tagging } from './labels.js';
import { groupBy, labelsOf, type FileLine, type Reading } from './line.js';
import { checkMarkets } from './markets.js';
import { kindOf, weightDivisor } from './meaning.js';
import type { Holdings } from './options.js';
import { chooseAccounts, describeLeftOut, excludedLines } from './select.js';
import { exposureOf, leftOutWarning, sumByAsset } from './summary.js';
import type { Table } from './table.js';
import { sideOf } from './words.js';

export interface HoldingsFile {
  /** Its `amounts` and `cash` are what the file alone gives: NaN for an asset whose exposure needs the model's prices. */
  book: Holdings & { holdings: Holding[] };
  /** The one asked for, or else the one that a file in several currencies names. */
  baseCurrency?: string;
  /** What was left out, as far as it can be valued. */
  omitted: Holding[];
  /** The tag that holds the file's groups. */
  groupTag?: string;
  warnings: Warning[];
}

function noteLines(lines: readonly FileLine[], report: Report): void {
  const note = (some: FileLine[], text: (list: string) => string): void => {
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
  note(
    spot.filter(
      ({ table, row, columns: { size, quantity, price } }) =>
        size === quantity && price && Number.isNaN(table.number(row, price)),
    ),
    (list) => `Valued at the model’s last prices, for want of one in the file: ${list}.`,
  );
  note(cash, (list) => `Taken for cash: ${list}.`);
  note(futures, (list) => `Taken for futures, at their notional: ${list}.`);
  note(options, (list) => `Taken for options, by their delta: ${list}.`);
  note(
    [...groupBy(spot, ({ asset, label }) => asset ?? label).values()].flatMap((own) => own.slice(1, 2)),
    (list) => `The lines of each of ${list} were summed.`,
  );
}

/** One date of a history may be `flat`, with nothing but cash. */
export function bookOf(
  all: FileLine[],
  reading: Reading,
  taggings: Map<Table, Tagging>,
  report: Report,
  { flat = false } = {},
): HoldingsFile {
  const { options, names } = reading;
  const sold = all.filter(isSold);
  if (sold.length > 0) report.warn('guessed-reading', `Left out ${labelsOf(sold)}, which the file marks as sold.`);
  const chosen = chooseAccounts(
    all.filter((line) => !isSold(line)),
    options,
    report,
  );
  if (chosen.length === 0) unreadable('The file holds no position that carries risk.');
  const byTable = [...taggings.keys()]
    .map((table) => chosen.filter((line) => line.table === table))
    .filter(({ length }) => length > 0);
  const [kind, otherKind] = new Set(byTable.map((own) => kindOf(own, options, report)));
  if (otherKind) ambiguous('layout', say`One table has money and another weights. Choose one with ${option('table')}.`);
  const divisor = kind === 'weights' ? weightDivisor(chosen, options, report) : undefined;
  const excluded = excludedLines(chosen, reading, report);
  const closed = chosen.filter((line) => isClosed(line) && !excluded.has(line));
  if (closed.length > 0) report.note(`Left out ${labelsOf(closed)}: not held, and not in the model.`);
  const lines = chosen.filter((line) => !excluded.has(line) && !isClosed(line));
  if (lines.every(({ type }) => type === 'cash') && !reading.baseCurrency && !flat)
    unreadable('The file holds no position that carries risk.');

  refuseBareOptions(lines);
  refuseSharedNames(lines, names);
  if (!divisor) for (const own of byTable) setCurrenciesInPlace(own[0].table, own, reading, report);
  if (!divisor) checkMarkets(lines, reading);
  const baseCurrency = divisor ? reading.baseCurrency : settleBaseInPlace(lines, reading, report);
  const leftOut = describeLeftOut(chosen, excluded, (line) => (divisor ? line.size / divisor : worthOf(line)));
  const omitted = [...excluded].map(omittedAs);
  if (leftOut) report.warnings.push(leftOutWarning(leftOut, omitted));
  const headings = new Set(lines.flatMap(({ heading }) => heading ?? []));
  const tagsOf = tagger();
  const holdings = lines.map((line): Holding => {
    const tags = tagsOf(line, taggings.get(line.table)?.columns ?? [], headings.size > 1);
    return { ...holdingOf(line, divisor, options, report), ...(tags.length > 0 && { tags: Object.fromEntries(tags) }) };
  });
  noteLines(lines, report);
  const whole =
    !divisor &&
    !flat &&
    !(options.account ?? options.date ?? options.table) &&
    [...excluded].every(({ type }) => type !== 'cash');
  holdings.push(...cashBeside(lines, { ...reading, baseCurrency }, whole, report));

  const group = [...taggings.values()].find((tagging) => tagging.group)?.group;
  const sectioned = !options.groupColumn && headings.size > 1 && ![...headings].some(sideOf);
  const groupTag = group ? tagName(group) : sectioned ? SECTION : undefined;
  const summary = sumByAsset(holdings, holdings.map(exposureOf), groupTag);
  // A line without a group is in the one of its asset's other lines.
  const groups = new Map<string | undefined, string | undefined>(
    summary.amounts.map(({ asset, group }) => [asset, group]),
  );
  for (const holding of holdings) {
    const own = groups.get(holding.asset);
    if (groupTag && own) holding.tags = { ...holding.tags, [groupTag]: own };
  }
  return {
    book: { kind, ...summary, holdings, ...(leftOut && { leftOut }), notes: report.notes },
    baseCurrency,
    omitted,
    groupTag,
    warnings: report.warnings,
  };
}
