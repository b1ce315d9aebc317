// A file may hold the books of several days.
import { option, say } from '../../core/advice.js';
import { listNames } from '../../core/errors.js';
import { readDates } from '../cells/date-column.js';
import { isDate } from '../cells/kinds.js';
import { ambiguous, badOption, quote, type Report } from '../report.js';
import { groupBy, labelIn, placeOf, type FileLine } from './line.js';
import type { HoldingsOptions } from './options.js';
import type { Column } from './table.js';
import { datesBooks, datesLots } from './titles.js';

const dateIn = (heading: string = ''): string =>
  isDate(heading)
    ? heading
    : (/\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{2,4}|\d{4}\/\d\d\/\d\d|\p{L}{3,9} \d\d?, \d{4}|\d\d? \p{L}{3,9} \d{4}/u.exec(
        heading,
      )?.[0] ?? '');

interface Dating {
  cellOf(line: FileLine): string;
  /** The column, if it may as well hold the dates of lots. */
  doubtful?: Column;
}

/** What tells the books of several days apart. Evidence: the title; or that assets come back, or no date has a lone line. */
function findDating(lines: readonly FileLine[], asked: boolean): Dating | undefined {
  // Without a cost beside it, a trade date may be a trading day.
  const costed = lines[0].table.columns.some(({ title }) => /cost|purchase|paid/i.test(title));
  const columns = lines[0].table.columns.filter(
    ({ content, title }) =>
      content === 'dates' && (datesBooks(title) || !datesLots(title) || (/trade/i.test(title) && !costed)),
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
    const names = days.flatMap((day) => [...new Set(day.flatMap(({ asset, label }) => (asset ? label : [])))]);
    return new Set(names).size < names.length || days.every(({ length }) => length > 1);
  });
  return several ?? (asked ? datings.find(({ cellOf }) => lines.some(cellOf)) : undefined);
}

/** The lines of each date, from the oldest. None if the file does not date its lines. */
export function splitByDate(
  lines: readonly FileLine[],
  { dateOrder }: HoldingsOptions,
  report: Report,
): Map<string, FileLine[]> {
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
    { cells, place: (k) => placeOf((days.get(cells[k]) as FileLine[])[0]) },
    { dateOrder },
    report,
  );
  const dateOf = new Map(cells.map((cell, k) => [cell, dates[k]]));
  return new Map(
    [...groupBy(lines, (line) => dateOf.get(dating.cellOf(line)) as string)].sort(([a], [b]) => (a < b ? -1 : 1)),
  );
}

/** The books of several days must not be summed, though lots bought on several days must. */
export function chooseDate(lines: FileLine[], options: HoldingsOptions, report: Report): FileLine[] {
  const dating = findDating(lines, options.date !== undefined);
  if (options.date === undefined) {
    if (!dating) return lines;
    const cells = [...new Set(lines.map(dating.cellOf).filter(Boolean))];
    const example = cells.every((cell) => /^\d{4}/.test(cell)) ? cells.toSorted()[cells.length - 1] : cells[0];
    const lots = dating.doubtful
      ? say` Or, if all the lines are held today and ${dating.doubtful.shown} dates their purchases or prices, use ${option('ignore', dating.doubtful.key)}.`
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
