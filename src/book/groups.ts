// A book's lines in groups: by the request's groups of assets, or nested by tags.
import type { Figures } from '../analysis/measurement.js';
import { bearsRisk } from '../analysis/position.js';
import { field, say } from '../core/advice.js';
import { codedError, listNames } from '../core/errors.js';
import { locateAssets } from '../ingest/by-name.js';
import type { Branch, Group } from './answer.js';
import { totalsOf, type Book } from './book.js';
import { asContributions, sumFigures } from './contributions.js';
import type { Line } from './line.js';
import type { Measured } from './methods.js';
import type { RiskInput } from './request.js';

const MOST_GROUPS = 10_000;

type Name = string | null;

export interface Grouping {
  tag: string;
  /** Its name, after those of the groups that hold it. */
  path: Name[];
  /** Places among the book's lines. */
  members: number[];
  children?: Grouping[];
}

export type Labeller = (line: Line, tag: string) => string | undefined;

/** A line's own tag comes before what else is known of it. */
export function labellerOf({ groups, file }: RiskInput): Labeller {
  const groupOf = new Map(groups);
  const label: Labeller = (line, tag) => {
    const { tags, asset, id, type } = line.holding;
    if (tag === 'group' && groups) return groupOf.get(asset as string);
    if (tags && Object.hasOwn(tags, tag)) return tags[tag];
    if (tag === 'group')
      return file?.groupTag === undefined || file.groupTag === tag ? undefined : label(line, file.groupTag);
    if (tag === 'type') return asset === undefined ? 'cash' : (type ?? 'spot');
    return tag === 'asset' ? asset : tag === 'id' ? id : tag === 'currency' ? line.currency : undefined;
  };
  return label;
}

/** The request's groups of assets, or else those of a file's column. */
export const hasGroups = ({ groups, file }: RiskInput): boolean => (groups ?? file?.groupTag) !== undefined;

function gather(members: number[], nameOf: (place: number) => Name, first: Name[] = []): [Name, number[]][] {
  const groups = new Map<Name, number[]>(first.map((name) => [name, []]));
  for (const place of members) {
    const name = nameOf(place);
    if (!groups.get(name)?.push(place)) groups.set(name, [place]);
  }
  return [...groups].sort(([a], [b]) => Number(a === null) - Number(b === null));
}

export function groupByTags({ lines }: Pick<Book, 'lines'>, tags: readonly string[], label: Labeller): Grouping[] {
  const nest = (members: number[], path: Name[]): Grouping[] => {
    const tag = tags[path.length];
    return gather(members, (place) => label(lines[place], tag) ?? null).map(([name, own]) => ({
      tag,
      path: [...path, name],
      members: own,
      children: path.length + 1 < tags.length ? nest(own, [...path, name]) : undefined,
    }));
  };
  return nest([...lines.keys()], []);
}

/** Each group, followed by those within it. */
export const flattened = (groups: readonly Grouping[]): Grouping[] =>
  groups.flatMap((group) => [group, ...flattened(group.children ?? [])]);

/** Those of `groups`, and those of `by`. */
export function readGroupings(book: Book, input: RiskInput): { flat?: Grouping[]; nested?: Grouping[] } {
  const { lines, quotes } = book;
  const { groups, by } = input;
  const label = labellerOf(input);
  locateAssets(groups?.map(([asset]) => asset) ?? [], quotes.assets);
  const unknown = by?.filter((tag) => lines.every((line) => label(line, tag) === undefined)) ?? [];
  if (unknown.length > 0) {
    const known = [...new Set(lines.flatMap(({ holding }) => Object.keys(holding.tags ?? {})))];
    const help = known.length > 0 ? `The lines have ${listNames(known)}.` : 'The lines have no tags.';
    throw codedError(
      'invalid-request',
      say`No line has the tag ${listNames(unknown)}, which ${field('by')} names. ${help}`,
    );
  }
  const nested = by && groupByTags(book, by, label);
  if (nested && flattened(nested).length > MOST_GROUPS)
    throw codedError('too-costly', say`${field('by')} makes over ${MOST_GROUPS} groups. Use fewer tags.`);
  const risky = [...lines.keys()].filter(
    (place) => bearsRisk(lines[place]) || (input.file && lines[place].column >= 0),
  );
  const flat = hasGroups(input)
    ? gather(
        risky,
        (place) => label(lines[place], 'group') ?? null,
        groups?.map(([, name]) => name),
      )
    : undefined;
  return { nested, flat: flat?.map(([name, members]) => ({ tag: 'group', path: [name], members })) };
}

export function describeGroup(
  { path, members }: Grouping,
  book: Book,
  byLine: readonly Figures[],
  whole: Figures,
): Group {
  return {
    name: path[path.length - 1],
    totals: totalsOf(
      members.map((place) => book.lines[place]),
      book,
    ),
    ...asContributions(sumFigures(members.map((place) => byLine[place])), whole),
  };
}

export function breakDown(
  groups: readonly Grouping[],
  book: Book,
  byLine: readonly Figures[],
  { risk, alone }: Measured,
): Branch[] {
  const count = flattened(groups).length;
  const branch = (group: Grouping, within: Figures, size: number): Branch => {
    const { tag, members, children } = group;
    const own =
      members.length === size
        ? within
        : alone(
            members.map((place) => book.lines[place]),
            count,
          );
    const { volatility, valueAtRisk, expectedShortfall } = own;
    return {
      tag,
      ...describeGroup(group, book, byLine, risk),
      ...{ volatility, valueAtRisk, expectedShortfall },
      children: children?.map((child) => branch(child, own, members.length)),
    };
  };
  return groups.map((group) => branch(group, risk, book.lines.length));
}
