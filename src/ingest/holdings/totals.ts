// Tells the totals in a table from its positions. A line is left out only with a word of it.
import { counted, quote, type Report } from '../report.js';
import { addsUp, labelsOf, placeOf, type FileLine } from './line.js';
import type { Table } from './table.js';
import { isPlainTotal, mentionsTotal, totalOf } from './words.js';

const MOST_TOTALS = 2000;

/** What a total in this row may sum: the lines up to the break above or below, or all above, or its section, or all. */
function stretches({ row, heading }: FileLine, entries: readonly FileLine[], breaks: readonly number[]): FileLine[][] {
  const above = entries.filter((line) => line.row < row);
  const top = breaks.findLast((other) => other < (above.at(-1)?.row ?? 0)) ?? -1;
  const bottom = breaks.find((other) => other > row) ?? Infinity;
  const below = entries.filter((line) => line.row > row && line.row < bottom);
  const section = above.filter((line) => line.heading === heading);
  return [above.filter((line) => line.row > top), below, above, section, entries.filter((line) => line.row !== row)];
}

/** A pivot table may set each group's sum above its members, in the column of names. They then stand under that heading. */
function leadingTotals(lines: readonly FileLine[]): FileLine[] {
  const blocks: FileLine[][] = [];
  for (const line of lines.filter(({ label }) => !isPlainTotal(label)))
    if (!line.asset && line.type === 'spot') blocks.push([line]);
    else if (!blocks.at(-1)?.push(line) && line.type !== 'cash') return [];
  const sums = ([head, ...members]: FileLine[]): boolean =>
    addsUp(head, members) ||
    addsUp(
      head,
      members.filter(({ type }) => type !== 'cash'),
    );
  if (blocks.length < 2 || !blocks.every(sums) || blocks.every(({ length }) => length < 3)) return [];
  for (const [head, ...members] of blocks) for (const member of members) member.heading = head.label;
  return blocks.map(([head]) => head);
}

export function dropTotals(table: Table, lines: readonly FileLine[], report: Report): FileLine[] {
  const leading = new Set(leadingTotals(lines));
  const valued = lines.filter((line) => !Number.isNaN(line.size) && !leading.has(line));
  const unnamed = ({ name, codes, descriptions }: FileLine): boolean =>
    !name && codes.length + descriptions.length === 0;
  const doubtful = valued
    .filter((line) =>
      mentionsTotal(line.label) ? !line.asset || line.type === 'option' : unnamed(line) && line.type !== 'cash',
    )
    .slice(0, MOST_TOTALS);
  const aside = new Set(doubtful);
  const entries = valued.filter((line) => !aside.has(line));
  const starts = entries
    .filter(({ heading }, k) => k > 0 && heading !== entries[k - 1].heading)
    .map(({ row }) => row - 0.5);
  const breaks = [...starts, ...doubtful.map(({ row }) => row)].sort((a, b) => a - b);
  const sums = (line: FileLine, least: number): boolean =>
    stretches(line, entries, breaks).some((parts) =>
      [parts, parts.filter(({ type }) => type !== 'cash')].some((some) => some.length >= least && addsUp(line, some)),
    );
  const groupsOf = new Map(
    doubtful.length > 0
      ? entries.map((line) => [line, [line.heading ?? '', line.name, ...line.labels.values()].map(totalOf)])
      : [],
  );
  // A total in another currency, or of quantities, adds up to nothing that can be checked.
  const currencies = table
    .withRole('currency')
    .some((column) => new Set(valued.map(({ row }) => table.text(row, column)).filter(Boolean)).size > 1);

  const totals = doubtful.filter((line) => {
    const { label, name, size, type, columns } = line;
    const [plain, subject] = [isPlainTotal(label), totalOf(label)];
    const members = subject ? entries.filter((entry) => groupsOf.get(entry)?.includes(subject)) : [];
    if (type === 'cash' && !plain)
      return addsUp(
        line,
        entries.filter((entry) => entry.type === 'cash'),
      );
    // One line above "Total SA" may hold the same amount by chance.
    const least = plain || (mentionsTotal(label) && (unnamed(line) || members.length > 0)) ? 1 : 2;
    if (sums(line, least) || addsUp(line, members)) return true;
    if (!plain && !(subject && subject === totalOf(line.heading ?? ''))) return !name && size === 0;
    if (!currencies && columns.size !== columns.quantity)
      report.warn(
        'total-mismatch',
        `${quote(label)} in ${placeOf(line)} was left out as a total, but the other lines do not add up to it. Check that the file is whole, and that shorts are negative.`,
      );
    return true;
  });
  const left = new Set([...leading, ...totals]);
  if (left.size > 0)
    report.note(
      `Left out ${counted(left.size, 'total')}: ${labelsOf([...left].map((line) => ({ ...line, label: line.label || placeOf(line) })))}.`,
    );

  const last = entries.at(-1);
  if (last && isPlainTotal(last.name) && sums(last, 2))
    report.warn(
      'possible-total',
      `${quote(last.name)} in ${placeOf(last)} was taken for the model’s asset of that name, but it is the sum of the lines above. If it is a total, take the line out.`,
    );
  return lines.filter((line) => !left.has(line));
}
