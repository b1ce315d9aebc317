// Tells the positions in a file from its cash, its totals and its headings. A line is left out only with a word of it.
import { option, say } from '../../core/advice.js';
import { listNames } from '../../core/errors.js';
import { isNumber } from '../cells/kinds.js';
import { listOption } from '../cells/values.js';
import { filledCells, place } from '../grid.js';
import type { Sheet } from '../layout/sheet.js';
import { fold } from '../layout/words.js';
import { ambiguous, counted, quote, type Report } from '../report.js';
import type { Columns } from './columns.js';
import type { Line } from './lines.js';
import type { HoldingsOptions } from './options.js';
import { refuseLine } from './table.js';
import { isPlainTotal, mentionsTotal, namesCash, totalOf } from './words.js';

export interface Sorted {
  positions: Line[];
  cash: Line[];
}

const MOST_TOTALS = 2000;

/** Whether the line is the net, gross, long or short sum of the parts, but for rounding. */
function addsUp({ amount, rounding }: Line, parts: readonly Line[]): boolean {
  let [long, short, slack] = [0, 0, rounding];
  for (const part of parts) {
    if (part.amount > 0) long += part.amount;
    else short -= part.amount;
    slack += part.rounding;
  }
  const tolerance = Math.min(slack, 0.005 * (long + short)) + 1e-12 * (long + short);
  const sums = [Math.abs(long - short), long + short, long, short];
  return parts.length > 0 && sums.some((sum) => Math.abs(Math.abs(amount) - sum) <= tolerance);
}

/** What a total in this row may sum: the lines up to the break above or below, or all above, or all. */
function stretches(row: number, entries: readonly Line[], breaks: readonly number[]): Line[][] {
  const above = entries.filter((line) => line.row < row);
  const top = breaks.findLast((other) => other < (above.at(-1)?.row ?? 0)) ?? -1;
  const bottom = breaks.find((other) => other > row) ?? Infinity;
  const below = entries.filter((line) => line.row > row && line.row < bottom);
  return [above.filter((line) => line.row > top), below, above, entries.filter((line) => line.row !== row)];
}

/** Its name, or else the words that stand in its row. */
function labelIn({ grid }: Sheet, { row, name }: Line): string {
  if (name) return name;
  const words = filledCells(grid, row).filter((cell) => !isNumber(cell));
  return String(words.find(mentionsTotal) ?? words[0] ?? '');
}

/** A line without an amount may be a heading or a footnote, but no position. */
function leaveOutBlank(
  sheet: Sheet,
  columns: Columns,
  blank: Line[],
  assets: ReadonlySet<string>,
  report: Report,
): void {
  const { grid } = sheet;
  for (const line of blank) {
    const cell = grid.cell(line.row, columns.amount);
    const heading = cell === '' && !filledCells(grid, line.row).some(isNumber);
    const summary = isPlainTotal(labelIn(sheet, line));
    if (assets.has(line.name) || !(heading || summary || filledCells(grid, line.row).length === 1))
      refuseLine(
        sheet,
        line,
        `${cell === '' ? 'has no amount' : columns.price === undefined ? `has the amount ${quote(cell)}, which is not a number like the others` : 'lacks a quantity or a price'}. Correct it, or take the line out`,
      );
  }
  if (blank.length > 0)
    report.note(
      `Left out ${counted(blank.length, 'line')} without an amount: ${listNames(blank.map((line) => labelIn(sheet, line).slice(0, 40)))}.`,
    );
}

export function sortLines(
  sheet: Sheet,
  columns: Columns,
  lines: Line[],
  assets: ReadonlySet<string>,
  options: HoldingsOptions,
  report: Report,
): Sorted {
  const { grid } = sheet;
  const labelOf = (line: Line): string => labelIn(sheet, line);
  const ownCash = new Set(listOption(options.cash));

  function isCash(line: Line): boolean {
    const label = labelOf(line);
    if (options.cash === 'none') return false;
    if (ownCash.has(label)) return true;
    if (!namesCash(label) || !assets.has(label)) return namesCash(label);
    if (options.cash) return false;
    return ambiguous(
      'layout',
      say`${quote(label)} may be cash, or the model’s asset of that name. Use ${option('cash', label)} for cash, or ${option('cash', 'none')} for the asset.`,
    );
  }

  const blank = lines.filter(({ amount }) => !Number.isFinite(amount));
  leaveOutBlank(sheet, columns, blank, assets, report);

  const valued = lines.filter(({ amount }) => Number.isFinite(amount));
  const cash = new Set(valued.filter(isCash));
  const doubtful = valued
    .filter((line) => !cash.has(line) && !assets.has(line.name) && (!line.name || mentionsTotal(line.name)))
    .slice(0, MOST_TOTALS);
  const aside = new Set(doubtful);
  const entries = valued.filter((line) => !aside.has(line));
  const breaks = [...blank, ...doubtful].map(({ row }) => row).sort((a, b) => a - b);
  const sections = new Set([...blank.map(labelOf), ...entries.map(({ group = '' }) => group)].map(fold));
  const sums = (line: Line, least: number): boolean =>
    stretches(line.row, entries, breaks).some((parts) =>
      [parts, parts.filter((part) => !cash.has(part))].some((some) => some.length >= least && addsUp(line, some)),
    );

  const totals = doubtful.filter((line) => {
    const label = labelOf(line);
    const plain = isPlainTotal(label);
    const members = entries.filter(({ group }) => group && fold(group) === totalOf(label));
    // One line above "Total SA" may hold the same amount by chance.
    const least = plain || (mentionsTotal(label) && (!line.name || sections.has(totalOf(label)))) ? 1 : 2;
    if (sums(line, least) || addsUp(line, members)) return true;
    if (!plain)
      return line.name
        ? false
        : line.amount === 0 || refuseLine(sheet, line, 'has an amount and no name, and is not the sum of other lines');
    report.warn(
      'total-mismatch',
      `${quote(label)} in ${place(grid, line.row)} was left out as a total, but the other lines do not add up to it. Check that the file is whole, and that shorts are negative.`,
    );
    return true;
  });
  if (totals.length > 0)
    report.note(
      `Left out ${counted(totals.length, 'total')}: ${listNames(totals.map((line) => labelOf(line) || place(grid, line.row)))}.`,
    );

  const last = entries.at(-1);
  if (last && isPlainTotal(last.name) && sums(last, 2))
    report.warn(
      'possible-total',
      `${quote(last.name)} in ${place(grid, last.row)} was taken for the model’s asset of that name, but it is the sum of the lines above. If it is a total, take the line out.`,
    );
  const left = new Set([...totals, ...cash]);
  if (cash.size > 0) report.note(`Cash carries no risk: ${listNames([...new Set([...cash].map(labelOf))])}.`);
  return { positions: valued.filter((line) => !left.has(line)), cash: [...cash] };
}
