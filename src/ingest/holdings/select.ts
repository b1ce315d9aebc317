// Which lines make up the book: those of the accounts asked for, less what is excluded.
import { option, say } from '../../core/advice.js';
import { listNames } from '../../core/errors.js';
import { sum } from '../../numerics/vector.js';
import { listOption } from '../cells/values.js';
import { fold } from '../layout/words.js';
import { ambiguous, badOption, counted, quote, type Report } from '../report.js';
import { isNear } from './columns.js';
import { lacksDelta } from './holding.js';
import { groupBy, labelIn, placeOf, type FileLine, type Reading } from './line.js';
import type { Holdings, HoldingsOptions } from './options.js';
import type { Column } from './table.js';
import { saysWeight } from './titles.js';

const saysWeights = ({ role, title }: Column): boolean => role === 'weight' || saysWeight(title);

function accountsOf(line: FileLine): string[] {
  return line.table
    .withRole('account')
    .map((column) => labelIn(line, column))
    .filter(Boolean);
}

export function chooseAccounts(lines: FileLine[], { account }: HoldingsOptions, report: Report): FileLine[] {
  const firstOf = (line: FileLine): string => accountsOf(line)[0] ?? line.heading ?? '';
  const accounts = groupBy(lines, firstOf);
  const names = [...accounts.keys()].filter(Boolean);
  if (account === undefined) {
    const titled = lines.some((line) => accountsOf(line).length > 0);
    const whole = (own: FileLine[]): boolean =>
      [1, 100].some((total) => isNear(sum(own.map(({ size }) => size || 0)), total, 0.1));
    if (
      names.length > 1 &&
      (titled || [...accounts.values()].some(whole)) &&
      saysWeights(lines[0].columns.size) &&
      !whole(lines) &&
      accounts.size < lines.length
    )
      ambiguous(
        'layout',
        say`The file has the weights of several books: ${listNames(names)}. Choose one, as with ${option('account', names[0].replaceAll(',', ''))}.`,
      );
    if (names.length > 1 && titled) report.note(`The accounts ${listNames(names)} were read as one book.`);
    return lines;
  }
  const chosen = new Set(
    listOption(account).flatMap((wanted) => {
      const matching = (test: (name: string) => boolean): FileLine[] =>
        lines.filter((line) => [...accountsOf(line), line.heading ?? ''].map(fold).some((name) => name && test(name)));
      const exact = matching((name) => name === fold(wanted));
      // A heading such as "Roth IRA ...123" may be named by a part, if no other has it.
      const partial = exact.length > 0 ? exact : matching((name) => name.includes(fold(wanted)));
      if (exact.length > 0 || new Set(partial.map(firstOf)).size === 1) return partial;
      return badOption(
        say`${option('account', wanted)} is not one of the file’s accounts: ${listNames(names) || 'it names none'}.`,
      );
    }),
  );
  report.note(`Only ${quote(account)} was read: ${chosen.size} of ${counted(lines.length, 'line')}.`);
  return lines.filter((line) => chosen.has(line));
}

export function excludedLines(lines: readonly FileLine[], { options, names }: Reading, report: Report): Set<FileLine> {
  const keys = options.exclude
    ? lines.map((line) => [line.label, line.asset ?? '', ...line.codes, ...line.descriptions, placeOf(line)].map(fold))
    : [];
  return new Set(
    listOption(options.exclude).flatMap((wanted) => {
      if (wanted === 'options') return lines.filter(lacksDelta);
      if (wanted === 'unknown') return lines.filter(({ type, asset }) => type !== 'cash' && !names.has(asset));
      const found = lines.filter((_, k) => fold(wanted) && keys[k].includes(fold(wanted)));
      if (found.length === 0)
        report.warn('nothing-excluded', say`${option('exclude', wanted)} names no line of the book.`);
      return found;
    }),
  );
}

/** `valueOf` gives what a line is worth, or NaN. */
export function describeLeftOut(
  lines: readonly FileLine[],
  excluded: ReadonlySet<FileLine>,
  valueOf: (line: FileLine) => number,
): Holdings['leftOut'] {
  if (excluded.size === 0) return undefined;
  const gone = lines.filter((line) => excluded.has(line));
  const counts = lines.filter((line) => line.type !== 'cash' || excluded.has(line));
  const gross = (some: FileLine[]): number => sum(some.map((line) => Math.abs(valueOf(line))));
  const share = new Set(counts.flatMap(({ currency }) => currency ?? [])).size > 1 ? NaN : gross(gone) / gross(counts);
  const known = (value: number): number | null => (Number.isNaN(value) ? null : value);
  return {
    lines: gone.map((line) => ({ name: line.label, place: placeOf(line), amount: known(valueOf(line)) })),
    shareOfGross: known(share),
  };
}
