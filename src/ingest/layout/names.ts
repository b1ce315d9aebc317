// What each column of values is called. Evidence: the header alone. fields.ts then holds the names against the values.
import { option, say } from '../../core/advice.js';
import { isFraction, kindOf } from '../cells/kinds.js';
import { place } from '../grid.js';
import type { ReadOptions } from '../options.js';
import { unreadable, type Report } from '../report.js';
import type { Roles } from './columns.js';
import { cleanName } from './header.js';
import type { HeaderRow, Sheet } from './sheet.js';
import { assetWordRank, fieldOf, fold, isValueField, namesDates, splitCompound, type Field } from './words.js';

export interface NamedColumn {
  column: number;
  /** '' if the file does not name the asset. */
  asset: string;
  /** The name that it has if it is an asset of its own. */
  title: string;
  /** Its names in the header's two lowest rows. */
  parts?: string[];
  /** If it is one of several columns of its asset: their name for it, and what it holds if that is known. */
  field?: string;
  role?: Field;
}

export const whole = (column: number, title: string): NamedColumn => ({ column, asset: title, title });

export function withField(series: NamedColumn, asset: string, field: string): NamedColumn {
  return { ...series, asset, field, role: fieldOf(field) };
}

/** The series that are fields, in a group for each asset. */
export function fieldsByAsset(series: readonly NamedColumn[]): NamedColumn[][] {
  const groups = new Map<string, NamedColumn[]>();
  for (const one of series)
    if (one.field !== undefined && !groups.get(one.asset)?.push(one)) groups.set(one.asset, [one]);
  return [...groups.values()];
}

/** The ways to cut every title in two, so that each asset has the same fields, `least` or more. */
export function crossings(series: readonly NamedColumn[], least: number): NamedColumn[][] {
  const cutAt =
    (mark: string, find: 'indexOf' | 'lastIndexOf') =>
    ({ title }: NamedColumn): string[] | undefined => {
      const at = title[find](mark);
      return at > 0 && at + mark.length < title.length && !/^column \d+$/.test(title)
        ? [title.slice(0, at), title.slice(at + mark.length)]
        : undefined;
    };
  const cutters = [
    ({ parts }: NamedColumn) => (parts?.length === 2 ? parts : undefined),
    ...[' - ', ...'_.|:/- '].flatMap((mark) => [cutAt(mark, 'lastIndexOf'), cutAt(mark, 'indexOf')]),
  ];
  return cutters
    .filter((cutter) => series.every(cutter))
    .map((cutter) => series.map(cutter) as string[][])
    .flatMap((pairs) =>
      [0, 1].map((side) => series.map((one, k) => withField(one, pairs[k][side], pairs[k][1 - side]))),
    )
    .filter((cut) => {
      const { size } = new Set(cut.map(({ field }) => field));
      return size >= least && fieldsByAsset(cut).every(({ length }) => length === size);
    });
}

/** Words for fields that are, or could well be, tickers too. */
const TICKER_LIKE = /^(?:PX|NAV|PRC|RET|LAST|LOW|OPEN|BAS|BID|ASK|CHG|VOL)$/;

/** Whether names are those of a quote file. In a long file they cannot be assets, so one word is enough. */
function areFields(names: readonly string[], long: boolean = false): boolean {
  const fields = names.filter(fieldOf);
  const kinds = new Set(fields.map(fieldOf));
  const valued = [...kinds].some(isValueField);
  if (long && valued) return true;
  const sure = fields.filter((name) => !TICKER_LIKE.test(name)).map(fieldOf);
  if (sure.length === 0) return false;
  if (!valued) return kinds.has('high') && kinds.has('low') && kinds.has('open') && names.length < 20;
  return 2 * fields.length > names.length || (sure.some(isValueField) && (kinds.size >= 3 || sure.includes('volume')));
}

/** A merged cell leaves its text in the first of its columns only. The name over the dates is no such text. */
function spread(names: readonly string[], from: number, values: readonly number[]): string[] {
  let last = '';
  return names.map((name, column) =>
    column < from ? '' : (last = column < values[0] && namesDates(name) && last === '' ? '' : name || last),
  );
}

function namesBesideBlocks({ grid, rows }: Sheet, { dates, values, texts }: Roles): NamedColumn[] | undefined {
  const names = dates.map(({ column }) =>
    texts.includes(column - 1) ? cleanName(grid.cell(rows[0], column - 1)) : '',
  );
  if (dates.length === 0 || names.includes('') || values.length !== dates.length) return undefined;
  return values.map((column, k) => whole(column, names[k]));
}

function unnamedSeries(sheet: Sheet, roles: Roles, report: Report): NamedColumn[] {
  const { values, asset } = roles;
  const beside = asset === undefined && namesBesideBlocks(sheet, roles);
  if (beside) return (report.note('The file has no header. Each asset is named beside its first date.'), beside);
  report.note('The file has no header, so its first line is data.');
  return values.map((column) => whole(column, values.length === 1 ? '' : `column ${column + 1}`));
}

/** The most likely row of names first: one labelled Ticker, then the one that names the dates, then the lowest. */
function rankRows(rows: readonly HeaderRow[], { dates, values }: Roles): HeaderRow[] {
  const rank = ({ names }: HeaderRow): number => {
    const label = values[0] > 0 ? names[0] : '';
    if (assetWordRank(label) < Infinity) return assetWordRank(label);
    if (dates.some(({ column }) => namesDates(names[column]))) return 100;
    return values.some((column) => isFraction(names[column])) || /^(units?|currency)$/.test(fold(label)) ? 102 : 101;
  };
  return rows.toReversed().sort((a, b) => rank(a) - rank(b));
}

function refuseNameless({ grid, rows }: Sheet, values: readonly number[], { row, names }: HeaderRow): never {
  const column = values.find((candidate) => names[candidate] === '') as number;
  const first = rows.find((candidate) => grid.cell(candidate, column) !== '') as number;
  // Under a header that is too short, the names may all stand over the wrong columns.
  const advice =
    grid.width(row) > column
      ? say`Name it, or use ${option('ignore', String(column + 1))}`
      : 'Give every column a name, and quote what holds the separator';
  return unreadable(
    say`Column ${column + 1} has a value in ${place(grid, first)}, but no name in ${place(grid, row)}. ${advice}.`,
  );
}

function namedSeries(sheet: Sheet, roles: Roles, candidates: HeaderRow[], report: Report): NamedColumn[] {
  const { values, dates } = roles;
  const at = (names: readonly string[]): string[] => values.map((column) => names[column]);
  const distinct = (keys: string[]): boolean => new Set(keys).size === keys.length;
  const used = (what: string, ...rows: HeaderRow[]): void => {
    if (!sheet.grid.named && (sheet.header.length > 1 || rows[0].row > 0))
      report.note(`${what} are in ${rows.map(({ row }) => place(sheet.grid, row)).join(' and ')}.`);
  };
  const ranked = rankRows(candidates, roles);
  const start = dates.length > 1 ? 0 : values[0];
  const complete = ranked.filter(({ names }) => !at(names).includes(''));
  // Long titles are wrapped upwards, so that a word such as "Price" may stand in a row that names only some columns.
  const wrapped =
    candidates.length > 2 && !complete.includes(candidates[0]) && complete.includes(candidates[candidates.length - 1]);
  const fieldRow = (wrapped ? complete : ranked).find(({ names }) =>
    areFields(at(names).filter(Boolean), roles.asset !== undefined),
  );
  if (fieldRow) {
    const fields = at(spread(fieldRow.names, values[0], values));
    const nameRow = rankRows(
      sheet.header.filter((row) => row !== fieldRow),
      roles,
    ).find(({ names }) => {
      const assets = at(spread(names, start, values));
      // Above a single asset's quotes, a line such as "Source, Exchange" or a row of units is not its name.
      const titled =
        !distinct(fields) ||
        assetWordRank(names[0]) < Infinity ||
        (names[0] === '' && sheet.header.at(-1) === fieldRow);
      return titled && !assets.includes('') && distinct(assets.map((asset, k) => `${asset}\n${fields[k]}`));
    });
    if (nameRow) used('The assets’ names', nameRow);
    else if (at(fieldRow.names).includes('')) refuseNameless(sheet, values, fieldRow);
    used('The fields’ names', fieldRow);
    const assets = nameRow
      ? at(spread(nameRow.names, start, values))
      : namesBesideBlocks(sheet, roles)?.map(({ asset }) => asset);
    return values.map((column, k) => {
      const asset = (roles.asset === undefined && assets?.[k]) || '';
      return withField({ column, asset, title: `${asset} ${fields[k]}`.trim() }, asset, fields[k]);
    });
  }

  const nameRow = complete.find(({ names }) => distinct(at(names)));
  const above =
    dates.length > 1 &&
    ranked.find(({ names }) => distinct(at(spread(names, 0, values))) && !at(spread(names, 0, values)).includes(''));
  let names: string[];
  if (nameRow) names = (used('The names', nameRow), at(nameRow.names));
  else if (above) names = (used('The names', above), at(spread(above.names, 0, values)));
  else if (complete.length > 0) {
    used('The names', ...candidates);
    const joined = (levels: string[][]): string[] =>
      values.map((column) => cleanName(levels.map((level) => level[column]).join(' ')).trim());
    names = joined(candidates.map((row) => row.names));
    if (!wrapped || !distinct(names)) names = joined(candidates.map((row) => spread(row.names, start, values)));
  } else refuseNameless(sheet, values, ranked[0]);
  return values.map((column, k) => whole(column, names[k]));
}

/**
 * Splits names such as "AAPL.Close". Evidence: one asset comes with several fields, or most names end in words for a
 * price. "High Yield" beside "Gold Price" has neither.
 */
function splitCompounds(series: NamedColumn[]): NamedColumn[] {
  if (series.some(({ field }) => field !== undefined)) return series;
  // Where every asset has the same fields, that pattern says where to cut, even in "Open Text_Close".
  const crossed = crossings(series, 2).find(
    (cut) =>
      cut.every(({ role }) => role) &&
      cut.some(({ role }) => isValueField(role)) &&
      cut.some(({ role }) => role !== cut[0].role),
  );
  if (crossed) return crossed;
  const split = series.map((one) => {
    const compound = splitCompound(one.title);
    return compound ? withField(one, compound.asset, compound.field) : one;
  });
  const quoted = fieldsByAsset(split).filter((group) => {
    const roles = new Set(group.map(({ role }) => role));
    return roles.size > 1 && ([...roles].some(isValueField) || areFields(group.map(({ field = '' }) => field)));
  });
  const roles = new Set(quoted.flat().map(({ role }) => role));
  const priced = split.filter(
    ({ role, title, field = '' }) =>
      title.endsWith(field) && (/volume/i.test(field) || (isValueField(role) && role !== 'return')),
  );
  if (quoted.length === 0 && 2 * priced.length > series.length && new Set(priced.map(({ role }) => role)).size > 1)
    for (const { role } of priced) roles.add(role);
  return series.map((one, k) => (roles.has(split[k].role) ? split[k] : one));
}

export function nameSeries(sheet: Sheet, roles: Roles, report: Report): NamedColumn[] {
  // A row of dates says when a series starts, unless it stands where the header is: futures are named by their month.
  const candidates = sheet.header.filter(({ names }) => {
    const heads = sheet.header.length === 1 && roles.dates.some(({ column }) => namesDates(names[column]));
    return roles.values.some((column) => /[^:-]/.test(names[column]) && (heads || kindOf(names[column]) !== 'date'));
  });
  if (candidates.length === 0) return unnamedSeries(sheet, roles, report);
  const levels = candidates.slice(-2).map(({ names }) => spread(names, roles.values[0], roles.values));
  return splitCompounds(namedSeries(sheet, roles, candidates, report)).map((one) => ({
    ...one,
    parts: levels.map((level) => level[one.column]).filter(Boolean),
  }));
}

export function warnOfMissingHeader(
  sheet: Sheet,
  roles: Roles,
  chosen: NamedColumn[],
  options: ReadOptions,
  report: Report,
): void {
  const unnamed = ({ column, title }: NamedColumn): boolean =>
    title === '' || (title === `column ${column + 1}` && !sheet.header.some(({ names }) => names[column] === title));
  if (roles.asset !== undefined || options.header === 0 || options.name || !chosen.every(unnamed)) return;
  report.warn(
    'no-header',
    say`The file has no header, so its first line is data, and the assets are named after their columns. If a line holds the names, set ${option('header')}.`,
  );
}
