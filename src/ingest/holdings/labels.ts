// The labels of the lines: groups, accounts and other tags.
import { LIMITS } from '../options.js';
import type { Report } from '../report.js';
import { labelIn, type FileLine } from './line.js';
import type { HoldingsOptions } from './options.js';
import type { Column, Table } from './table.js';
import { groupRank } from './titles.js';

/** The tag that holds the heading above a line. */
export const SECTION = 'section';

/**
 * A pivot table or a merged cell names a block in its first line only. Evidence: the first line has a label, and no label
 * stands twice running. Behind the names a blank may well be a label that is missing, so it takes two such blocks.
 */
export function fillBlocksInPlace(
  lines: readonly FileLine[],
  { index, shown, role, content }: Column,
  report: Report,
): void {
  const all = lines.filter(
    ({ type, labels }) => labels.has(index) && (type !== 'cash' || role === 'account' || content === 'dates'),
  );
  const labels = all.map((line) => line.labels.get(index));
  const blocks = labels.filter((label, k) => label && labels[k + 1] === '').length;
  const leads = index < all[0]?.table.asset.index;
  const filled = labels.filter(Boolean);
  const once = leads
    ? labels.every((label, k) => !label || label !== labels[k + 1])
    : new Set(filled).size === filled.length;
  if (!labels[0] || !once || blocks < (leads ? 1 : 2)) return;
  let last = '';
  for (const line of all) line.labels.set(index, (last = line.labels.get(index) || last));
  const text = `A blank under ${shown} was taken to repeat the label above it.`;
  if (leads) report.note(text);
  else report.warn('guessed-reading', `${text} If it does not, give every line a label.`);
}

const UNTAGGED: Column['role'][] = ['code', 'description', 'underlying', 'putCall', 'currency'];

export interface Tagging {
  columns: Column[];
  group?: Column;
}

export function chooseTags(table: Table, side: Column | undefined, { groupColumn }: HoldingsOptions): Tagging {
  const texts = table.columns.filter(
    (column) =>
      column !== table.asset &&
      // A statement in sections starts each line with the section's name and the kind of line.
      !(table.grid.cell(table.rows[0], 1) === 'Data' && column.index < 2) &&
      (column.role === 'account' || (column.content === 'texts' && !UNTAGGED.includes(column.role))),
  );
  const free = texts.filter((column) => column !== side);
  const ranked = free
    .filter(({ title }) => groupRank(title) < Infinity)
    .sort((a, b) => groupRank(a.title) - groupRank(b.title));
  const sole = table.columns.every(({ title }) => title === '') && free.length === 1 ? free[0] : undefined;
  const group = groupColumn ? table.given('groupColumn') : (ranked[0] ?? sole);
  return { columns: !group || texts.includes(group) ? texts : [...texts, group], group };
}

export const tagName = ({ title, index }: Column): string => title || `column ${index + 1}`;

/** Gives each line's tags. Labels that differ only in letter case or spacing take the first spelling. */
export function tagger(): (
  line: FileLine,
  columns: readonly Column[],
  sections: boolean,
) => [tag: string, label: string][] {
  const spellings = new Map<string, string>();
  return (line, columns, sections) =>
    [
      ...columns.map((column) => [tagName(column), labelIn(line, column)]),
      [SECTION, sections ? (line.heading ?? '') : ''],
    ].flatMap(([tag, label]) => {
      if (label === '') return [];
      const key = `${tag}\n${label.replace(/\s+/g, ' ').toLowerCase()}`;
      if (!spellings.has(key)) spellings.set(key, label.slice(0, LIMITS.nameLength));
      return [[tag, spellings.get(key) as string]];
    });
}
