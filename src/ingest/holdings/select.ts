// Which lines make up the book: those of one day and of the accounts asked for, less what is excluded.
import { option, say } from '../../core/advice.js';
import { listNames } from '../../core/errors.js';
import { sum } from '../../numerics/vector.js';
import { readDates } from '../cells/date-column.js';
import { isDate } from '../cells/kinds.js';
import { listOption } from '../cells/values.js';
import { fold } from '../layout/words.js';
import { ambiguous, badOption, counted, quote, type Report } from '../report.js';
import { isNear } from './columns.js';
import { lacksDelta } from './holding.js';
import { groupBy, labelsOf, placeOf, type Line, type Reading } from './line.js';
import type { Holdings, HoldingsOptions } from './options.js';
import type { Column } from './table.js';
import { datesBooks, datesLots } from './titles.js';

const labelIn = ({ labels, table, row }: Line, column: Column): string =>
  labels.get(column.index) ?? table.text(row, column);

const dateIn = (heading: string = ''): string =>
  isDate(heading)
    ? heading
    : (/\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{2,4}|\d{4}\/\d\d\/\d\d|\p{L}{3,9} \d\d?, \d{4}|\d\d? \p{L}{3,9} \d{4}/u.exec(
        heading,
      )?.[0] ?? '');

interface Dating {
  cellOf(line: Line): string;
  /** The column, if it may as well hold the dates of lots. */
  doubtful?: Column;
}

/** What tells the books of several days apart. Evidence: the title; or that assets come back, or no date has a lone line. */
function findDating(lines: readonly Line[], asked: boolean): Dating | undefined {
  const columns = lines[0].table.columns.filter(
    ({ content, title }) => content === 'dates' && (datesBooks(title) || !datesLots(title) || /trade/i.test(title)),
  );
  const datings: Dating[] = columns
    .toSorted((a, b) => Number(datesBooks(b.title)) - Number(datesBooks(a.title)))
    .map((column) => ({
      cellOf: (line) => (line.table === lines[0].table ? labelIn(line, column) : ''),
      doubtful: datesBooks(column.title) ? undefined : column,
    }));
  datings.push({ cellOf: ({ heading }) => dateIn(heading) });
  const several = datings.find(({ cellOf, doubtful }) => {
    const days = [...groupBy(lines.filter(cellOf), cellOf).values()];
    if (days.length < 2 || !doubtful) return days.length > 1;
    const names = days.flatMap((day) => [...new Set(day.map(({ label }) => label))]);
    return new Set(names).size < names.length || days.every(({ length }) => length > 1);
  });
  return several ?? (asked ? datings.find(({ cellOf }) => lines.some(cellOf)) : undefined);
}

/** The lines of each date, from the oldest. None if the file does not date its lines. */
export function splitByDate(
  lines: readonly Line[],
  { dateOrder }: HoldingsOptions,
  report: Report,
): Map<string, Line[]> {
  const dating = findDating(lines, true);
  if (!dating) return new Map();
  const days = groupBy(lines, dating.cellOf);
  const [undated] = days.get('') ?? [];
  if (undated)
    ambiguous(
      'layout',
      `${quote(undated.label)} in ${placeOf(undated)} has no date, and the other lines have. Give it one.`,
    );
  const cells = [...days.keys()];
  const { dates } = readDates(
    { cells, place: (k) => placeOf((days.get(cells[k]) as Line[])[0]) },
    { dateOrder },
    report,
  );
  const dateOf = new Map(cells.map((cell, k) => [cell, dates[k]]));
  return new Map(
    [...groupBy(lines, (line) => dateOf.get(dating.cellOf(line)) as string)].sort(([a], [b]) => (a < b ? -1 : 1)),
  );
}

/** The books of several days must not be summed, though lots bought on several days must. */
export function chooseDate(lines: Line[], options: HoldingsOptions, report: Report): Line[] {
  const dating = findDating(lines, options.date !== undefined);
  if (options.date === undefined) {
    if (!dating) return lines;
    const cells = [...new Set(lines.map(dating.cellOf).filter(Boolean))];
    const example = cells.every((cell) => /^\d{4}/.test(cell)) ? cells.toSorted()[cells.length - 1] : cells[0];
    const lots = dating.doubtful
      ? say` Only if ${dating.doubtful.shown} says when each lot was bought, use ${option('ignore', dating.doubtful.key)} to add them up.`
      : '';
    return ambiguous(
      'layout',
      say`The file has lines of several dates: ${listNames(cells)}. Choose one day’s book, as with ${option('date', example)}.${lots}`,
    );
  }
  const written = dating ? lines.filter((line) => dating.cellOf(line) === options.date) : [];
  const days =
    written.length > 0 && lines.every((line) => dating?.cellOf(line))
      ? new Map([[options.date, written]])
      : splitByDate(lines, options, report);
  const chosen = days.get(options.date) ?? (written.length > 0 ? written : undefined);
  report.note(`Only the lines of ${quote(options.date)} were read.`);
  return (
    chosen ??
    badOption(
      say`${option('date', options.date)} is none of the file’s dates${days.size > 0 ? `: ${listNames([...days.keys()])}` : ''}.`,
    )
  );
}

function accountsOf(line: Line): string[] {
  return line.table
    .withRole('account')
    .map((column) => labelIn(line, column))
    .filter(Boolean);
}

export function chooseAccounts(lines: Line[], { account }: HoldingsOptions, report: Report): Line[] {
  const firstOf = (line: Line): string => accountsOf(line)[0] ?? line.heading ?? '';
  const accounts = groupBy(lines, firstOf);
  const names = [...accounts.keys()].filter(Boolean);
  if (account === undefined) {
    const whole = (own: Line[]): boolean =>
      [1, 100].some((total) => isNear(sum(own.map(({ size }) => size || 0)), total, 0.1));
    if (
      names.length > 1 &&
      lines[0].columns.size.role === 'weight' &&
      !whole(lines) &&
      [...accounts.values()].some(whole)
    )
      ambiguous(
        'layout',
        say`The file has the weights of several books: ${listNames(names)}. Choose one, as with ${option('account', names[0].replaceAll(',', ''))}.`,
      );
    if (names.length > 1 && lines.some((line) => accountsOf(line).length > 0))
      report.note(`The accounts ${listNames(names)} were read as one book.`);
    return lines;
  }
  const chosen = new Set(
    listOption(account).flatMap((wanted) => {
      const matching = (test: (name: string) => boolean): Line[] =>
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

export function excludedLines(lines: readonly Line[], { options, names }: Reading, report: Report): Set<Line> {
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
export function reportLeftOut(
  lines: readonly Line[],
  excluded: ReadonlySet<Line>,
  valueOf: (line: Line) => number,
  report: Report,
): Holdings['leftOut'] {
  if (excluded.size === 0) return undefined;
  const gone = lines.filter((line) => excluded.has(line));
  const counts = lines.filter((line) => line.type !== 'cash' || excluded.has(line));
  const gross = (some: Line[]): number => sum(some.map((line) => Math.abs(valueOf(line))));
  const share = new Set(counts.flatMap(({ currency }) => currency ?? [])).size > 1 ? NaN : gross(gone) / gross(counts);
  const size = Number.isNaN(share) ? 'an unknown share' : `${Number((100 * share).toPrecision(3))}%`;
  const options = gone.some(({ type }) => type === 'option') ? ' An option may bear far more risk than its value.' : '';
  report.warn(
    'positions-left-out',
    `The figures leave out ${counted(gone.length, 'line')}, with ${size} of the gross: ${labelsOf(gone)}.${options}`,
  );
  const known = (value: number): number | null => (Number.isNaN(value) ? null : value);
  return {
    lines: gone.map((line) => ({ name: line.label, place: placeOf(line), amount: known(valueOf(line)) })),
    shareOfGross: known(share),
  };
}
