// A position and its lots are the same thing twice, so one of the two goes.
import { option, say } from '../../core/advice.js';
import { sum } from '../../numerics/vector.js';
import { counted, quote, type Report } from '../report.js';
import { addsUp, groupBy, keyOf, labelsOf, placeOf, type FileLine } from './line.js';
import { namesLot } from './lines.js';
import type { Table } from './table.js';
import { hasOnly, isPlainTotal, mentionsTotal, oneOf } from './words.js';

const SUMMARY = oneOf('summary consolidated combined aggregated? all accounts');

const together = (lines: readonly FileLine[]): Pick<FileLine, 'size' | 'rounding'> => ({
  size: sum(lines.map(({ size }) => size)),
  rounding: sum(lines.map(({ rounding }) => rounding)),
});

/** Whether the head repeats its one member's amount or, without one, some other number such as its gain. */
function sumsUp({ table, row, size, columns }: FileLine, members: readonly FileLine[]): boolean {
  const shared = Number.isNaN(size) ? table.withRole('other') : [columns.size];
  return (
    members.length === 1 && shared.some((column) => table.number(row, column) === table.number(members[0].row, column))
  );
}

/** Lots without a name of their own, below their position. Under a name without an amount, they take that name. */
function namelessLots(lines: readonly FileLine[]): FileLine[] {
  return lines.flatMap((parent, k) => {
    if (!parent.name || namesLot(parent.name)) return [];
    const isLot = ({ name, label, type, descriptions }: FileLine): boolean =>
      (!name || namesLot(name)) &&
      type !== 'cash' &&
      !mentionsTotal(label) &&
      descriptions.every((text) => namesLot(text) || parent.descriptions.includes(text) || !parent.asset);
    let end = k + 1;
    while (end < lines.length && isLot(lines[end])) end++;
    const lots = lines.slice(k + 1, end);
    if (lots.length === 0) return [];
    if (!Number.isNaN(parent.size)) return [lots, lots.slice(0, -1)].find((some) => addsUp(parent, some)) ?? [];
    if (!parent.asset || !lots.every(({ labels, name }) => [name, ...labels.values()].some(namesLot))) return [];
    const { name, label, asset, type, right } = parent;
    for (const lot of lots) Object.assign(lot, { name, label, asset, type, right });
    return [parent];
  });
}

/** Lines of one name, of which some sum up the others. Evidence: a word, or a blank where each lot has a date or an account. */
function namedLots(table: Table, lines: readonly FileLine[], report: Report): FileLine[] {
  const named = lines.filter(
    ({ name, size, asset }) => name && size !== 0 && !Number.isNaN(size) && (asset || !isPlainTotal(name)),
  );
  const repeated = [...groupBy(named, ({ name, type, right }) => `${name}\n${type}${right}`).values()].filter(
    ({ length }) => length > 1,
  );
  if (repeated.length === 0) return [];
  for (const column of table.columns.filter((other) => other !== table.asset)) {
    const { role, content, title } = column;
    const cellOf = ({ row }: FileLine): string => table.text(row, column);
    const worded = (line: FileLine): boolean =>
      cellOf(line) !== '' && (isPlainTotal(cellOf(line)) || hasOnly(cellOf(line), SUMMARY));
    const byWord = content === 'texts' && named.some(worded);
    if (!byWord && content !== 'dates' && role !== 'account' && !/\blot/i.test(title)) continue;
    const isSummary = byWord ? worded : (line: FileLine): boolean => cellOf(line) === '';
    const pairs = repeated
      .map((own) => [own.filter(isSummary), own.filter((line) => !isSummary(line))])
      .filter((pair) => pair.every(({ length }) => length > 0));
    const faulty = pairs.filter(([summaries, lots]) => !addsUp(together(summaries), lots));
    const lots = pairs.flatMap((pair) => pair[1]);
    if (
      pairs.length === 0 ||
      (!byWord &&
        (faulty.length > 0 || (lots.length === 1 && named.filter(isSummary).length === 1 && named.length > 2)))
    )
      continue;
    if (faulty.length > 0)
      report.warn(
        'total-mismatch',
        `The lots of ${labelsOf(faulty.flat(2))} do not add up to the summary, which was read. Check that the file is whole.`,
      );
    return role === 'account' && faulty.length === 0 ? pairs.flatMap((pair) => pair[0]) : lots;
  }
  // With nothing to mark it, a line may be the sum of two others by chance. With a date of its own, it is a lot.
  const areDated = (own: FileLine[]): boolean =>
    table.columns.some(
      (column) =>
        column.content === 'dates' &&
        new Set(own.map(({ row }) => table.text(row, column)).filter(Boolean)).size === own.length,
    );
  const wholes = repeated.flatMap(
    (own) =>
      (own.length > 2 &&
        !areDated(own) &&
        [own[0], own[own.length - 1]].find((whole) =>
          addsUp(
            whole,
            own.filter((line) => line !== whole),
          ),
        )) ||
      [],
  );
  if (wholes.length > 1 && wholes.length === repeated.length) return wholes;
  if (wholes.length > 0)
    report.warn(
      'possible-total',
      say`${quote(wholes[0].label)} in ${placeOf(wholes[0])} was added to the other lines of that name, but it is their sum. If it is a summary of them, use ${option('exclude', wholes.slice(0, 20).map(keyOf).join())}.`,
    );
  return [];
}

/**
 * A platform may set a symbol without a quantity above what is held of it: shares under the company's name, and options
 * that do not name their underlying. The symbol's line sums them up, and they take its asset.
 */
export function dropUnderlyings(lines: readonly FileLine[], report: Report): FileLine[] {
  const hasQuantity = ({ table, row, columns }: FileLine): boolean =>
    !Number.isNaN(table.number(row, columns.quantity));
  const isMember = (line: FileLine): boolean =>
    hasQuantity(line) &&
    line.codes.length === 0 &&
    (line.type === 'option'
      ? /^\d+ /.test(line.name)
      : line.type === 'spot' &&
        !line.asset &&
        line.name.includes(' ') &&
        !namesLot(line.name) &&
        !mentionsTotal(line.name));
  const heads = new Set(
    lines.filter((head, k) => {
      if (head.type === 'cash' || !/^\S+$/.test(head.name) || hasQuantity(head)) return false;
      let end = k + 1;
      while (end < lines.length && isMember(lines[end]) && (end === k + 1 || lines[end].type === 'option')) end++;
      const members = lines.slice(k + 1, end);
      if (!members.some(({ type }) => type === 'option') && !(head.asset && sumsUp(head, members))) return false;
      if (!Number.isNaN(head.size) && !addsUp(head, members))
        report.warn(
          'total-mismatch',
          `${quote(head.name)} in ${placeOf(head)} was left out as a total, but the lines below it do not add up to it. Check that the file is whole.`,
        );
      for (const member of members) {
        member.asset = head.asset ?? head.name;
        if (member.type === 'spot') member.type = head.type;
      }
      return true;
    }),
  );
  if (heads.size > 0) report.note(`${labelsOf([...heads])} name and sum up the lines below them.`);
  return lines.filter((line) => !heads.has(line));
}

export function dropLots(table: Table, lines: readonly FileLine[], report: Report): FileLine[] {
  const twice = new Set(namelessLots(lines));
  for (const line of namedLots(
    table,
    lines.filter((one) => !twice.has(one)),
    report,
  ))
    twice.add(line);
  if (twice.size > 0)
    report.note(
      `A position and its lots count once: left out ${counted(twice.size, 'line')}, from ${placeOf([...twice][0])}.`,
    );
  return lines.filter((line) => !twice.has(line));
}
