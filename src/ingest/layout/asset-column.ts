// Whether a table is long, and which column then names its assets.
import { option, say } from '../../core/advice.js';
import { isFraction, isNumber } from '../cells/kinds.js';
import type { Cell } from '../grid.js';
import type { ReadOptions } from '../options.js';
import { ambiguous, badOption } from '../report.js';
import type { DatedBlock, DateSource } from './date-columns.js';
import { findColumns, namesOf, sampleOf, titlesOf, type Sheet } from './sheet.js';
import { assetWordRank, namesAssetsSurely } from './words.js';

/** How many rows are looked at for a pattern, and how many columns of numbers may be codes. */
const MOST_ROWS = 200_000;
const MOST_COLUMNS = 30;

function repeats({ rows }: Sheet, keyOf: (t: number) => Cell): boolean {
  const seen = new Set<Cell>();
  for (let t = 0; t < rows.length; t++)
    if (t + 1 - seen.add(keyOf(t)).size > Math.min(1000, rows.length / 5)) return true;
  return false;
}

/** Evidence: a name such as "ticker", over dates that repeat or over one label throughout. */
export function namedAssetColumn(
  sheet: Sheet,
  [source]: readonly DateSource[],
  free: readonly number[],
  { assetColumn }: ReadOptions,
): number | undefined {
  if (assetColumn === 'none') return undefined;
  if (assetColumn) {
    const [column] = findColumns(sheet, 'assetColumn', assetColumn);
    return source ? column : badOption(say`A long file needs a column of dates. Name it with ${option('dateColumn')}.`);
  }
  const rank = (column: number): number => Math.min(...namesOf(sheet, column).map(assetWordRank));
  const candidates = free.filter((column) => rank(column) < Infinity).sort((a, b) => rank(a) - rank(b));
  if (!source || candidates.length === 0) return undefined;
  const repeated = repeats(sheet, (t) => source.cell(sheet.rows[t]));
  return candidates.find((column) => {
    const cells = sampleOf(sheet, column);
    if (repeated) return cells.length > 0;
    return new Set(cells).size === 1 && cells.length > 1 && (!isNumber(cells[0]) || rank(column) <= 2);
  });
}

/** The dates of each label in a column; none if a label is missing, or most are used once. */
function datesByLabel({ grid, rows }: Sheet, dates: readonly string[], column: number): string[][] {
  const groups = new Map<Cell, string[]>();
  const count = Math.min(rows.length, MOST_ROWS);
  for (let t = 0; t < count; t++) {
    const label = grid.cell(rows[t], column);
    if (label === '' || 2 * groups.size > count) return [];
    if (!groups.get(label)?.push(dates[t])) groups.set(label, [dates[t]]);
  }
  return 2 * groups.size > count ? [] : [...groups.values()];
}

/** Whether there are several labels, each hardly ever twice under one key, and about as many as share a key. */
function tellsApart(groups: string[][], keyOf: (date: string) => string): boolean {
  const sharing = new Map<string, number>();
  let [rows, most] = [0, 0];
  for (const dates of groups) {
    rows += dates.length;
    for (const key of new Set(dates.map(keyOf))) {
      const count = (sharing.get(key) ?? 0) + 1;
      sharing.set(key, count);
      most = Math.max(most, count);
    }
  }
  const pairs = [...sharing.values()].reduce((sum, count) => sum + count, 0);
  return most > 1 && pairs >= 0.9 * rows && groups.length <= 3 * most;
}

function overlapInTime(groups: string[][]): boolean {
  const spans = groups.map((dates) => dates.toSorted()).sort((a, b) => (a[0] < b[0] ? -1 : 1));
  return spans.some((dates, k) => k > 0 && dates[0] <= (spans[k - 1].at(-1) as string));
}

/**
 * Evidence, whatever the column is called: its labels or whole numbers tell apart the rows of one date, or else of one
 * day, since markets close at different hours. Under a name such as "ticker", labels that take turns are enough.
 */
export function assetColumnByPattern(
  sheet: Sheet,
  { dates }: DatedBlock,
  texts: readonly number[],
  values: readonly number[],
): number | undefined {
  const { grid, rows } = sheet;
  const varying = texts.filter((column) => rows.some((row) => grid.cell(row, column) !== grid.cell(rows[0], column)));
  const codes =
    values.length < 2
      ? []
      : values.slice(0, MOST_COLUMNS).filter((column) => !sampleOf(sheet, column).some(isFraction));
  if (varying.length + codes.length === 0) return undefined;
  const dayOf = (date: string): string => date.slice(0, 10);
  const keyOf = [String, dayOf].find((key) => repeats(sheet, (t) => key(dates[t])));
  const separates = (column: number): boolean =>
    keyOf !== undefined && tellsApart(datesByLabel(sheet, dates, column), keyOf);
  const named = varying.filter((column) => namesOf(sheet, column).some(namesAssetsSurely));
  const takingTurns = named.find((column) => overlapInTime(datesByLabel(sheet, dates, column)));
  if (takingTurns !== undefined) return takingTurns;
  const found =
    [varying.filter(separates), codes.filter(separates), keyOf === String ? varying : []].find(
      ({ length }) => length > 0,
    ) ?? [];
  if (found.length > 1)
    ambiguous(
      'layout',
      say`Dates repeat, and ${titlesOf(sheet, found)} could each name the assets. Choose one with ${option('assetColumn')}.`,
    );
  return found[0];
}
