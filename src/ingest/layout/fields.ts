// Which columns are fields of one asset, and which are assets. The names suggest it, and the values must agree.
import type { ReadOptions } from '../options.js';
import { findBar, type Bar } from './bars.js';
import {
  areTied,
  areWhole,
  couldBeAsset,
  countSteps,
  FEW_STEPS,
  isLevel,
  moveAlike,
  type Sample,
  type ValuePairs,
} from './behaviour.js';
import { crossings, fieldsByAsset, whole, withField, type NamedColumn } from './names.js';
import { isValueField, PRICE_FIELDS, type Field } from './words.js';

/** A field is judged on this many assets, and a bar is looked for among this many columns. */
const MOST_ASSETS = 9;
const MOST_COLUMNS = 30;

export const AROUND_CLOSE: readonly (Field | undefined)[] = ['open', 'high', 'low', 'quote'];
const rankOf = ({ role }: NamedColumn): number => PRICE_FIELDS.indexOf(role as Field);

/** Whether a column stays with another of its asset's prices. On a few rows the names are believed. */
function hasCompanion(sample: Sample, one: NamedColumn, group: readonly NamedColumn[]): boolean {
  const own = sample.of(one.column);
  const side = one.role === 'high' ? 1 : one.role === 'low' ? -1 : 0;
  const keepsSide = ({ after }: ValuePairs): boolean =>
    5 * after.filter((value, k) => side * (own.after[k] - value) < 0).length < after.length;
  const staysWith = (other: ValuePairs): boolean => keepsSide(other) && (areTied(other, own) || moveAlike(other, own));
  return group.some(
    (other) =>
      other !== one &&
      (rankOf(other) >= 0 || AROUND_CLOSE.includes(other.role)) &&
      (countSteps(own) < FEW_STEPS || staysWith(sample.of(other.column))),
  );
}

/** Whether the values prove a group to be one asset's quotes: it has a range around its close, or prices among returns. */
export function areProvenQuotes(sample: Sample, group: readonly NamedColumn[], options: ReadOptions): boolean {
  const levels = group.filter(({ column }) => isLevel(sample.of(column), options));
  if (options.kind === 'returns') return levels.some((one) => rankOf(one) >= 0);
  return levels.filter((one) => AROUND_CLOSE.includes(one.role) && hasCompanion(sample, one, group)).length >= 2;
}

/** Whether a column behaves as an asset of its own, and not as the field that its name suggests. */
function beliesName(sample: Sample, one: NamedColumn, group: readonly NamedColumn[], options: ReadOptions): boolean {
  const { role, column } = one;
  const steps = sample.of(column);
  if (role === undefined || !couldBeAsset(steps, options)) return false;
  if (options.kind === 'returns') return role !== 'return';
  if (role === 'size' || (role === 'volume' && areWhole(steps))) return false;
  if (role === 'return' || role === 'volume' || role === 'other') return true;
  const best =
    rankOf(one) >= 0 && !group.some((other) => other !== one && rankOf(other) >= 0 && rankOf(other) <= rankOf(one));
  return !best && !hasCompanion(sample, one, group);
}

/** Gives back their whole names to the columns that are no fields after all, such as "High" among portfolios. */
export function holdNamesAgainstValues(sample: Sample, series: NamedColumn[], options: ReadOptions): NamedColumn[] {
  const groups = fieldsByAsset(series);
  const votes = new Map<string | undefined, number>();
  for (const group of groups.filter(({ length }) => length > 1).slice(0, MOST_ASSETS)) {
    const proven = areProvenQuotes(sample, group, options);
    for (const one of group)
      votes.set(one.field, (votes.get(one.field) ?? 0) + (!proven && beliesName(sample, one, group, options) ? 1 : -1));
  }
  const belied = (one: NamedColumn): boolean => (votes.get(one.field) ?? 0) > 0;
  // The returns of an open and a close are no two assets either, and the choice of a field will ask.
  const roles = series.filter(belied).map(({ role }) => role);
  if (roles.length === 0 || (roles.includes('open') && roles.includes('close'))) return series;
  const fields = new Set(
    groups.flatMap((group) => {
      // Where one name misleads, the rest are believed only of columns that could be no asset.
      const doubted = (one: NamedColumn): boolean =>
        group.some(belied) && !isValueField(one.role) && couldBeAsset(sample.of(one.column), options);
      const rest = group.filter((one) => !belied(one) && !doubted(one));
      return rest.length > 1 ? rest : [];
    }),
  );
  return series.map((one) => (fields.has(one) ? one : whole(one.column, one.title)));
}

/** o, h, l and c are tickers too, so all four must be there, and their values in order. */
function letteredBar(sample: Sample, group: readonly NamedColumn[]): Bar | undefined {
  const columns = [...'ohlc'].flatMap(
    (letter) => group.find(({ field }) => field?.toLowerCase() === letter)?.column ?? [],
  );
  if (columns.length < 4) return undefined;
  const [open, high, low, close] = columns.map((column) => sample.of(column).after);
  const tidy = close.filter((value, k) => low[k] <= Math.min(open[k], value) && high[k] >= Math.max(open[k], value));
  const lowerCase = group.some(({ field }) => field === 'c');
  const sure =
    tidy.length >= 0.8 * close.length && (lowerCase || areTied(sample.of(columns[1]), sample.of(columns[2])));
  return sure ? { inner: [columns[0], columns[3]], outer: [columns[1], columns[2]], close: columns[3] } : undefined;
}

export interface FoundBars {
  /** With the bars' columns as fields. */
  series: NamedColumn[];
  /** The columns of one asset of which one is its close, if the values do not tell which. */
  undecided?: NamedColumn[];
}

const namesPrices = (series: readonly NamedColumn[]): boolean => series.some(({ role }) => isValueField(role));

function barsIn(sample: Sample, cut: NamedColumn[]): FoundBars | undefined {
  let undecided: NamedColumn[] | undefined;
  for (const group of fieldsByAsset(cut).slice(0, 3)) {
    const bar =
      letteredBar(sample, group) ??
      findBar(
        sample,
        group.slice(0, MOST_COLUMNS).map(({ column }) => column),
      );
    if (!bar) continue;
    if (namesPrices(cut)) return { series: cut };
    const close = group.find(({ column }) => column === bar.close);
    const edges = group.filter(({ column }) => bar.outer.includes(column)).map(({ field }) => field);
    const roleOf = ({ field, role }: NamedColumn): Field | undefined =>
      field === close?.field ? 'close' : edges.includes(field) ? 'quote' : role;
    if (close) return { series: cut.map((one) => ({ ...one, role: roleOf(one) })) };
    undecided ??= group.filter(({ column }) => bar.inner.includes(column));
  }
  return undecided && { series: cut, undecided };
}

/** Looks for bars where the names have not shown them: under each asset of a crossed header, or else in the whole table. */
export function findUnnamedBars(sample: Sample, series: NamedColumn[], options: ReadOptions): FoundBars | undefined {
  const groups = fieldsByAsset(series);
  const named = series.every(({ field }) => field !== undefined);
  const even = named && groups.every(({ length }) => length === groups[0].length);
  if (series.length < 3 || (even && namesPrices(series) && areProvenQuotes(sample, groups[0], options)))
    return undefined;
  const table = namesPrices(series) ? [] : [named ? series : series.map((one) => withField(one, '', one.title))];
  for (const cut of [...crossings(series, 3), ...table]) {
    const found = barsIn(sample, cut);
    if (found) return found;
  }
  return undefined;
}
