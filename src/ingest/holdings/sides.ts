// Which lines of a positions file are short: by a column that says so, by their quantity, or by the heading above them.
import { option, say } from '../../core/advice.js';
import { isNumber } from '../cells/kinds.js';
import { ambiguous, quote, type Report } from '../report.js';
import { fillBlocksInPlace } from './labels.js';
import { labelIn, placeOf, refuseLine, type FileLine } from './line.js';
import type { HoldingsOptions } from './options.js';
import type { Column, Table } from './table.js';
import { has, hasOnly, isPlainTotal, mentionsTotal, oneOf, sideOf, wordsOf } from './words.js';

const BOOKS = oneOf('type book position sleeve leg');
/** Over Long and Short, these speak of time. */
const PERIODS = oneOf('term period duration maturity horizon gains? tax lt st');

function sideColumn(table: Table, lines: readonly FileLine[]): Column | undefined {
  const [titled] = table.withRole('side');
  if (titled) return titled;
  return table.columns.find((column) => {
    const { content, role, title, shown, key } = column;
    if (
      content !== 'texts' ||
      column === table.asset ||
      role === 'description' ||
      role === 'code' ||
      has(title, PERIODS)
    )
      return false;
    const stated = lines.filter(({ row }) => table.text(row, column) !== '');
    const cellOf = ({ row }: FileLine): string => table.text(row, column);
    const lettered = stated.every((line) => /^[lsb]$/i.test(cellOf(line)));
    const shorts = stated.filter((line) => (lettered || cellOf(line).length > 2) && sideOf(cellOf(line)) === -1);
    if (shorts.every(({ size }) => !(size > 0))) return false;
    if (
      !lettered &&
      title &&
      hasOnly(title, BOOKS) &&
      2 * stated.filter((line) => sideOf(cellOf(line))).length > stated.length
    )
      return true;
    return ambiguous(
      'layout',
      say`${shown} may say which positions are short. Use ${option('sideColumn', key)} if it does, or ${option('sideColumn', 'none')}.`,
    );
  });
}

/** A fund's name may have the word too, in its middle. */
function sideOfHeading(heading: string = ''): number | undefined {
  const words = wordsOf(heading);
  return heading.length > 3 && [words[0], words.at(-1)].some((word) => /^(?:long|short)s?$/.test(word ?? ''))
    ? sideOf(heading)
    : undefined;
}

/** Lines are short under a heading that says so. After another heading or a total, that is in doubt. */
function applyHeadings(lines: readonly FileLine[], report: Report): void {
  let [shorts, interrupted]: [string | undefined, boolean] = [undefined, false];
  for (const line of lines) {
    const side = sideOfHeading(line.heading);
    if (side && line.heading !== shorts) [shorts, interrupted] = [side < 0 ? line.heading : undefined, false];
    if (shorts === undefined || line.side || !line.name || line.type === 'cash') continue;
    if ((interrupted || !side) && line.size > 0 && !mentionsTotal(line.name))
      ambiguous(
        'layout',
        say`${quote(line.name)} in ${placeOf(line)} may or may not belong under ${quote(shorts)}. Write shorts as negative amounts, and use ${option('sideColumn', 'none')}.`,
      );
    report.note(`The positions under ${quote(shorts)} are short.`);
    line.side = -1;
    interrupted ||= isPlainTotal(line.name);
  }
}

/** Makes the sizes of short lines negative, and gives the column of sides. */
export function signLinesInPlace(
  table: Table,
  lines: FileLine[],
  options: HoldingsOptions,
  report: Report,
): Column | undefined {
  const column = options.sideColumn ? table.given('sideColumn') : sideColumn(table, lines);
  const stated = column ? lines.map(({ row }) => sideOf(table.text(row, column))) : [];
  // With only its shorts marked, a blank is long.
  if (column && stated.includes(1)) fillBlocksInPlace(lines, column, report);
  for (const line of lines) {
    const { row, size, columns } = line;
    const cell = column ? labelIn(line, column) : '';
    if (isNumber(cell)) line.side = Math.sign(table.number(row, column));
    else if (cell !== '' && line.type !== 'cash' && !Number.isNaN(size) && line.name)
      line.side =
        sideOf(cell) ??
        refuseLine(line, say`has the side ${quote(cell)}. Write long or short, or use ${option('sideColumn', 'none')}`);
    if (line.side === 1 && size < 0 && line.type !== 'future' && line.name)
      refuseLine(
        line,
        say`is long, and its amount is negative. Correct it, or use ${option('sideColumn', 'none')} to go by the signs`,
      );
    const quantity = columns.quantity ?? table.withRole('unsure')[0];
    if (!options.sideColumn && !line.side && size > 0 && table.number(row, quantity) < 0) {
      line.side = -1;
      report.note(`A line with a negative ${quantity.shown} is short, though its amount has no sign.`);
    }
  }
  if (!options.sideColumn) applyHeadings(lines, report);
  for (const line of lines) if (line.side === -1) line.size = -Math.abs(line.size);
  return column;
}
