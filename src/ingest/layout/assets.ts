// Which columns are assets, and under what names. Of an asset's open, high, low, close and volume, one is chosen.
import { listNames } from '../../core/errors.js';
import { quantile } from '../../numerics/vector.js';
import { isFraction, kindOf } from '../cells/kinds.js';
import { parseNumber } from '../cells/numbers.js';
import { place } from '../grid.js';
import type { ReadOptions } from '../options.js';
import { ambiguous, quote, unreadable, type Report } from '../report.js';
import { findColumns, titleOf, type Roles, type Sheet } from './columns.js';
import { cleanName, type HeaderRow } from './header.js';
import {
  assetWordRank,
  fieldOf,
  fold,
  isValueField,
  namesDates,
  PRICE_FIELDS,
  splitCompound,
  type Field,
} from './words.js';

export interface Series {
  column: number;
  /** '' if the file does not name the asset. */
  asset: string;
  field?: string;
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

/** A merged cell leaves its text in the first of its columns only. */
function spread(names: readonly string[], from: number): string[] {
  let last = '';
  return names.map((name, column) =>
    column < from ? '' : (last = namesDates(name) && last === '' ? '' : name || last),
  );
}

function namesBesideBlocks({ grid, rows }: Sheet, { dates, values, texts }: Roles): Series[] | undefined {
  const names = dates.map(({ column }) =>
    texts.includes(column - 1) ? cleanName(grid.cell(rows[0], column - 1)) : '',
  );
  if (dates.length === 0 || names.includes('') || values.length !== dates.length) return undefined;
  return values.map((column, k) => ({ column, asset: names[k] }));
}

/** Refuses columns that are ordered as open, high, low and close are, and stay within a few days' moves of each other. */
function refuseUnnamedQuotes({ grid, rows }: Sheet, { values }: Roles): void {
  if (values.length < 4 || values.length > 12 || rows.length < 3) return;
  const sample = rows.slice(0, 100).map((row) =>
    values.slice(0, 4).map((column) => {
      const cell = String(grid.cell(row, column));
      return parseNumber(cell, /,\d*$/.test(cell) ? 'comma' : 'point');
    }),
  );
  const move = quantile(
    sample.slice(1).map((row, t) => Math.abs(row[0] - sample[t][0])),
    0.5,
  );
  for (const [high, low] of [
    [1, 2],
    [2, 3],
  ]) {
    const ordered = sample.every(
      (row) => row[high] === Math.max(...row) && row[low] === Math.min(...row) && row[low] > row[high] / 2,
    );
    const distinct = sample.some((row) => row[high] > row[low]);
    if (
      ordered &&
      distinct &&
      quantile(
        sample.map((row) => row[high] - row[low]),
        0.5,
      ) <
        4 * move
    )
      ambiguous(
        'layout',
        `The first four columns of numbers look like one asset’s open, high, low and close. Name the close, as with valueColumn=${values[high === 1 ? 3 : 0] + 1}, or use valueColumn=all.`,
      );
  }
}

function unnamedSeries(sheet: Sheet, roles: Roles, options: ReadOptions, report: Report): Series[] {
  const { values, asset } = roles;
  const beside = asset === undefined && namesBesideBlocks(sheet, roles);
  if (beside) return (report.note('The file has no header. Each asset is named beside its first date.'), beside);
  const text = 'The file has no header, so its first line is data';
  report.note(`${text}.`);
  if (asset === undefined && options.header !== 0 && !options.name)
    report.warn(
      'no-header',
      `${text}, and the assets are named after their columns. If a line holds the names, set header=.`,
    );
  return values.map((column) => ({ column, asset: values.length === 1 ? '' : `column ${column + 1}` }));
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
  return unreadable(
    `Column ${column + 1} has a value in ${place(grid, first)}, but no name in ${place(grid, row)}. Quote numbers that hold the separator, name the column, or use ignore=${column + 1} or header=.`,
  );
}

function namedSeries(sheet: Sheet, roles: Roles, candidates: HeaderRow[], report: Report): Series[] {
  const { values, dates } = roles;
  const at = (names: readonly string[]): string[] => values.map((column) => names[column]);
  const distinct = (keys: string[]): boolean => new Set(keys).size === keys.length;
  const used = (what: string, ...rows: HeaderRow[]): void => {
    if (!sheet.grid.named)
      report.note(`${what} are in ${rows.map(({ row }) => place(sheet.grid, row)).join(' and ')}.`);
  };
  const ranked = rankRows(candidates, roles);
  const start = dates.length > 1 ? 0 : values[0];
  const fieldRow = ranked.find(({ names }) => areFields(at(names).filter(Boolean), roles.asset !== undefined));
  if (fieldRow) {
    const fields = at(spread(fieldRow.names, values[0]));
    const nameRow = rankRows(
      sheet.header.filter((row) => row !== fieldRow),
      roles,
    ).find(({ names }) => {
      const assets = at(spread(names, start));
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
      ? at(spread(nameRow.names, start))
      : namesBesideBlocks(sheet, roles)?.map(({ asset }) => asset);
    return values.map((column, k) => ({
      column,
      asset: (roles.asset === undefined && assets?.[k]) || '',
      field: fields[k],
    }));
  }

  const complete = ranked.filter(({ names }) => !at(names).includes(''));
  const nameRow = complete.find(({ names }) => distinct(at(names)));
  const above =
    dates.length > 1 &&
    ranked.find(({ names }) => distinct(at(spread(names, 0))) && !at(spread(names, 0)).includes(''));
  let names: string[];
  if (nameRow) names = (used('The names', nameRow), at(nameRow.names));
  else if (above) names = (used('The names', above), at(spread(above.names, 0)));
  else if (complete.length > 0) {
    used('The names', ...candidates);
    names = values.map((column) =>
      candidates
        .map((row) => spread(row.names, start)[column])
        .join(' ')
        .trim(),
    );
  } else refuseNameless(sheet, values, ranked[0]);
  const compounds = names.map(splitCompound);
  const fields = compounds.flatMap((compound) => compound?.field ?? []);
  if (2 * fields.length > names.length && new Set(fields.map(fieldOf)).size > 1 && areFields(fields))
    return values.map((column, k) => ({ column, asset: names[k], ...compounds[k] }));
  return values.map((column, k) => ({ column, asset: names[k] }));
}

function chooseField(series: Series[], { kind }: ReadOptions, report: Report): Series[] {
  const names = [...new Set(series.flatMap(({ field }) => field ?? []))];
  if (names.length <= 1) return series;
  const wanted: readonly Field[] = kind === 'prices' ? PRICE_FIELDS : ['return'];
  const best = wanted.map((field) => names.filter((name) => fieldOf(name) === field)).find((found) => found.length > 0);
  if (!best || new Set(best.map(fold)).size > 1) {
    const hint = kind === 'returns' && !best ? ', or use kind=prices' : '';
    ambiguous(
      'layout',
      `It is unclear which of ${listNames(best ?? names, 12)} holds the ${kind}. Choose with valueColumn=${hint}.`,
    );
  }
  // An index has no adjusted close, so each asset gets the best field that it has.
  const rank = ({ field }: Series): number =>
    field === undefined ? wanted.length : wanted.indexOf(fieldOf(field) as Field);
  const ranks = new Map<string, number>();
  for (const one of series)
    if (rank(one) >= 0) ranks.set(one.asset, Math.min(rank(one), ranks.get(one.asset) ?? Infinity));
  const chosen = series.filter((one) => rank(one) === ranks.get(one.asset));
  const taken = [...new Set(chosen.flatMap(({ field }) => field ?? []))];
  const lacking = [...new Set(series.map(({ asset }) => asset))].filter((asset) => !ranks.has(asset));
  if (lacking.length > 0) report.note(`Left out for want of ${kind}: ${listNames(lacking)}.`);
  report.note(
    `The ${kind} are those under ${listNames(taken)}, not ${listNames(
      names.filter((name) => !taken.includes(name)),
      12,
    )}; valueColumn= chooses another.`,
  );
  return chosen;
}

export function chooseSeries(sheet: Sheet, roles: Roles, options: ReadOptions, report: Report): Series[] {
  const { valueColumn } = options;
  if (roles.values.length === 0) unreadable('No column holds numbers. Check separator=, header= and dateColumn=.');
  const isName = (name: string): boolean => name !== '' && !/^:?-+:?$/.test(name);
  const candidates = sheet.header.filter(({ names }) =>
    roles.values.some((column) => isName(names[column]) && kindOf(names[column]) !== 'date'),
  );
  const series =
    candidates.length > 0
      ? namedSeries(sheet, roles, candidates, report)
      : unnamedSeries(sheet, roles, options, report);
  if (valueColumn === 'all')
    return series.map(({ column, asset, field = '' }) => ({ column, asset: `${asset} ${field}`.trim() }));
  if (valueColumn) {
    const byField = series.filter(({ field }) => field !== undefined && fold(field) === fold(valueColumn));
    const columns =
      byField.length > 0 ? byField.map(({ column }) => column) : findColumns(sheet, 'valueColumn', valueColumn);
    const chosen = series.filter(({ column }) => columns.includes(column));
    return chosen.length > 0 ? chosen : unreadable(`valueColumn=${valueColumn} names a column without numbers.`);
  }
  if (options.kind === 'prices' && roles.dates.length < 2 && series.every(({ field }) => !field))
    refuseUnnamedQuotes(sheet, roles);
  const volumes = series.filter(
    ({ asset, field }) => field === undefined && /(?:^|[^a-z])volumen?(?:$|[^a-z])/i.test(asset),
  );
  if (volumes.length > 0)
    report.note(
      `Left out as trading volume: ${listNames(volumes.map(({ asset }) => asset))}; valueColumn=all keeps every column.`,
    );
  const traded = new Set(volumes);
  const chosen = chooseField(
    series.filter((one) => !traded.has(one)),
    options,
    report,
  );
  if (chosen.length === 0) unreadable(`The only numbers are under ${quote(volumes[0].asset)}, which is not an asset.`);
  if (roles.asset !== undefined && chosen.length > 1)
    ambiguous(
      'layout',
      `${listNames(
        chosen.map(({ column }) => titleOf(sheet, column)),
        12,
      )} could each hold the ${options.kind}. Choose with valueColumn=.`,
    );
  return chosen;
}
