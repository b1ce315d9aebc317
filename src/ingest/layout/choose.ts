// Chooses one column for each asset, and accounts for the rest. Evidence: the names, held against the values.
import { joinTexts, option, say } from '../../core/advice.js';
import { listNames } from '../../core/errors.js';
import { listOption } from '../cells/values.js';
import type { ReadOptions } from '../options.js';
import { ambiguous, badOption, quote, unreadable, type Report } from '../report.js';
import { adjusts, closeAmong } from './bars.js';
import {
  areWhole,
  couldBeAsset,
  countSteps,
  differByNoise,
  FEW_STEPS,
  isAnotherPrice,
  isVolumeLike,
  moveAlike,
  relativeMoveOf,
  sampleSteps,
  type Sample,
} from './behaviour.js';
import type { Roles } from './columns.js';
import { areProvenQuotes, AROUND_CLOSE, findUnnamedBars, holdNamesAgainstValues, type FoundBars } from './fields.js';
import { fieldsByAsset, whole, type NamedColumn } from './names.js';
import { findColumns, matchColumns, optionFor, titlesOf, type Sheet } from './sheet.js';
import { fieldOf, fold, isValueField, PRICE_FIELDS, type Field } from './words.js';

interface Context {
  sheet: Sheet;
  long: boolean;
  sample: Sample;
  options: ReadOptions;
  report: Report;
}

const columnsOf = (series: readonly NamedColumn[]): number[] => series.map(({ column }) => column);
const titlesIn = (series: readonly NamedColumn[]): string =>
  listNames(
    series.map(({ title }) => title),
    12,
  );
const listFor = (sheet: Sheet, columns: readonly number[]): string =>
  columns.map((column) => optionFor(sheet, column)).join();

/** One field of every asset, or the columns of a list. */
function chooseAsAsked({ sheet, long }: Context, series: NamedColumn[], wanted: string): NamedColumn[] {
  const ofField = series.filter(({ field }) => field !== undefined && fold(field) === fold(wanted));
  const listed = (): number[] => listOption(wanted).flatMap((name) => findColumns(sheet, 'valueColumn', name));
  const columns = new Set(
    wanted === 'all'
      ? columnsOf(series)
      : ofField.length > 0
        ? columnsOf(ofField)
        : (matchColumns(sheet, wanted) ?? listed()),
  );
  const chosen = series.filter(({ column }) => columns.has(column));
  if (chosen.length === 0) unreadable(say`${option('valueColumn', wanted)} names a column without numbers.`);
  if (long && chosen.length > 1) badOption('In a long file, valueColumn must name one column.');
  if (wanted !== 'all' && new Set(chosen.map(({ asset }) => asset)).size === chosen.length) return chosen;
  return chosen.map(({ column, asset, field = '' }) => whole(column, `${asset} ${field}`.trim()));
}

/** Evidence: bars.ts. If the values show a bar but not its close, the reader asks. */
function acceptBars({ sheet, options, report }: Context, { series, undecided }: FoundBars): NamedColumn[] {
  const several = fieldsByAsset(series).length > 1;
  const choices = undecided?.map(({ column, field }) =>
    option('valueColumn', several && field ? field : optionFor(sheet, column)),
  );
  if (choices && options.kind === 'prices')
    ambiguous(
      'layout',
      say`The columns look like an open, high, low and close. Name the close, with ${joinTexts(choices, ' or ')}. Only if each column is an asset, use ${option('valueColumn', 'all')}.`,
    );
  report.note(
    'By their values, the columns are an open, high, low and close. With “all” as the value column, each is an asset.',
  );
  return series;
}

/** Evidence: the word in its name, and values that are whole or could be no asset's. */
function dropNamedVolumes({ sample, options, report }: Context, series: NamedColumn[]): NamedColumn[] {
  const volumes = series.filter(({ title, field, column }) => {
    if (field !== undefined || !/(?:^|[^a-z])volumen?(?:$|[^a-z])/i.test(title)) return false;
    const steps = sample.of(column);
    return !couldBeAsset(steps, options) || (options.kind === 'prices' && areWhole(steps));
  });
  if (volumes.length === series.length)
    unreadable(`The only numbers are under ${quote(volumes[0].title)}, which is not an asset.`);
  if (volumes.length > 0)
    report.note(
      `Left out as trading volume: ${titlesIn(volumes)}. With “all” as the value column, every column is kept.`,
    );
  const dropped = new Set(volumes);
  return series.filter((one) => !dropped.has(one));
}

/** A field of unknown name may be the adjusted close. Evidence: `adjusts`. */
function recogniseAdjusted({ sample, options }: Context, series: NamedColumn[]): NamedColumn[] {
  if (options.kind !== 'prices' || series.some(({ role }) => role === 'adjusted')) return series;
  for (const group of fieldsByAsset(series).slice(0, 9)) {
    const [close] = PRICE_FIELDS.flatMap((field) => group.filter(({ role }) => role === field));
    const unknown = close ? group.filter(({ role }) => role === undefined).slice(0, 30) : [];
    const verdicts = unknown.map(({ column }) => adjusts(sample, column, close.column));
    const found = unknown.filter((_, k) => verdicts[k] !== 'no');
    if (found.length === 0) continue;
    const sure = unknown.filter((_, k) => verdicts[k] === 'yes');
    if (sure.length === 1)
      return series.map((one) => (one.field === sure[0].field ? { ...one, role: 'adjusted' } : one));
    const names = listNames([close, ...found].map(({ field = '' }) => field));
    ambiguous(
      'layout',
      say`${names} move alike but drift apart. Choose the one that is adjusted for splits and dividends with ${option('valueColumn')}.`,
    );
  }
  return series;
}

/** Each asset gets the best field that it has, since an index has no adjusted close. */
function chooseFields({ sample, options, report }: Context, series: NamedColumn[]): NamedColumn[] {
  const { kind = 'prices' } = options;
  const fieldsIn = (some: NamedColumn[]): string[] => [...new Set(some.flatMap(({ field }) => field ?? []))];
  const names = fieldsIn(series);
  if (names.length <= 1) return series;
  const wanted: readonly Field[] = kind === 'prices' ? PRICE_FIELDS : ['return'];
  const best = wanted
    .map((field) => fieldsIn(series.filter(({ role }) => role === field)))
    .find(({ length }) => length > 0);
  if (!best && kind === 'returns' && !series.some(({ column }) => couldBeAsset(sample.of(column), options)))
    ambiguous(
      'layout',
      say`${listNames(names, 12)} look like quotes, and none like returns. Use ${option('kind', 'prices')}.`,
    );
  if (!best || new Set(best.map(fold)).size > 1) {
    const hint =
      kind === 'returns' && !best
        ? say`Use ${option('kind', 'prices')} if they are quotes, or choose the returns`
        : 'Choose';
    ambiguous(
      'layout',
      say`It is unclear which of ${listNames(best ?? names, 12)} holds the ${kind}. ${hint} with ${option('valueColumn')}.`,
    );
  }
  const chosen = new Map(series.filter(({ field }) => field === undefined).map((one) => [one.column, one]));
  const lacking: string[] = [];
  for (const group of fieldsByAsset(series)) {
    const role = wanted.find((field) => group.some((one) => one.role === field));
    const own = group.filter((one) => (role ? one.role === role : couldBeAsset(sample.of(one.column), options)));
    if (!role && own.length > 1)
      ambiguous(
        'layout',
        say`It is unclear which of ${titlesIn(own)} holds the ${kind}. Leave out the others with ${option('ignore')}.`,
      );
    if (own.length === 0) lacking.push(group[0].asset);
    // What looked like the only field of an asset is part of its name, unless it has a header row to itself.
    for (const one of own)
      chosen.set(
        one.column,
        role || (one.title === `${one.asset} ${one.field}` && group.length > 1) ? one : whole(one.column, one.title),
      );
  }
  const kept = series.flatMap(({ column }) => chosen.get(column) ?? []);
  const taken = fieldsIn(kept);
  if (lacking.length > 0) report.warn('columns-left-out', `Left out for want of ${kind}: ${listNames(lacking)}.`);
  report.note(
    `The ${kind} are those under ${listNames(taken)}, not ${listNames(
      names.filter((name) => !taken.includes(name)),
      12,
    )}. Another can be chosen as the value column.`,
  );
  return kept;
}

/** A column of unknown name beside one asset's quotes may be another asset. Beside proven quotes it gets a warning. */
function accountForStrangers(
  { sheet, sample, options, report }: Context,
  series: NamedColumn[],
  [chosen]: NamedColumn[],
  byValues: boolean,
): void {
  const groups = fieldsByAsset(series);
  if (groups.length !== 1 || chosen.field === undefined) return;
  const close = sample.of(chosen.column);
  const quotes = groups[0].filter((one) => one === chosen || isValueField(one.role) || AROUND_CLOSE.includes(one.role));
  const proven = areProvenQuotes(sample, groups[0], options);
  const strangers = groups[0].filter(({ role, column }) => {
    if (role !== undefined) return false;
    const steps = sample.of(column);
    if (options.kind === 'returns') return couldBeAsset(steps, options) && !moveAlike(close, steps);
    const count = proven && areWhole(steps) && !areWhole(close);
    return !count && quotes.every((one) => isAnotherPrice(steps, sample.of(one.column), options));
  });
  if (strangers.length === 0) return;
  const choice = say`Use ${option('valueColumn', optionFor(sheet, chosen.column))} for that alone, or ${option('valueColumn', listFor(sheet, columnsOf([chosen, ...strangers].slice(0, 20))))} for each as an asset.`;
  const doubt = `${titlesIn(strangers)} may be other assets, or more about the one whose ${options.kind} are under ${quote(chosen.title)}`;
  if (byValues && findUnnamedBars(sample, strangers, options))
    ambiguous(
      'layout',
      say`The columns look like the open, high, low and close of several assets. List the closes, as in ${option('valueColumn', optionFor(sheet, chosen.column))},….`,
    );
  if (byValues || !proven) ambiguous('layout', say`${doubt}. ${choice}`);
  report.warn('columns-left-out', say`${doubt}, and were left out. ${choice}`);
}

/** In a long file every column is a field. Evidence: only one could be prices or returns, or another opens from it. */
function chooseInLongFile({ sheet, sample, options, report }: Context, series: NamedColumn[]): NamedColumn[] {
  if (series.length === 1) return series;
  const judged = series.some(({ column }) => countSteps(sample.of(column)) >= FEW_STEPS);
  const possible = columnsOf(series).filter((column) => judged && couldBeAsset(sample.of(column), options));
  const column =
    possible.length === 1
      ? possible[0]
      : possible.length === 2 && options.kind === 'prices'
        ? closeAmong(sample, possible, 3)
        : undefined;
  if (column === undefined)
    ambiguous(
      'layout',
      say`${titlesOf(sheet, columnsOf(series), 12)} could each hold the ${options.kind ?? 'prices'}. Choose with ${option('valueColumn')}.`,
    );
  report.note(
    `By their values, the ${options.kind} are those under ${titlesOf(sheet, [column])}. Another can be chosen as the value column.`,
  );
  return series.filter((one) => one.column === column);
}

/** A last look at would-be assets of whose names nothing is known: is one a volume, or the open of another? */
function refuseLikelyFields({ sheet, sample, options }: Context, series: NamedColumn[]): void {
  if (options.kind !== 'prices' || series.length < 2 || series.some(({ field }) => field !== undefined)) return;
  const columns = columnsOf(series);
  const calm = (column: number): boolean => relativeMoveOf(sample.of(column)) < 0.05;
  if (columns.slice(0, 12).some((column) => isVolumeLike(sample.of(column))) && columns.slice(0, 12).some(calm)) {
    const volumes = columns.filter((column) => isVolumeLike(sample.of(column)));
    ambiguous(
      'layout',
      say`${titlesOf(sheet, volumes)} jumps about like a trading volume. Use ${option('ignore', listFor(sheet, [...ignoredBefore(sheet, options), ...volumes]))} if it is one, or else ${option('valueColumn', 'all')}.`,
    );
  }
  const first = sample.of(columns[0]);
  if (
    series.every(({ title }) => fieldOf(title)) &&
    countSteps(first) >= FEW_STEPS &&
    columns.every((column) => differByNoise(first, sample.of(column)) || moveAlike(first, sample.of(column)))
  )
    ambiguous(
      'layout',
      say`${titlesOf(sheet, columns)} look like quotes of one asset. Choose one with ${option('valueColumn')}, or use ${option('valueColumn', 'all')}.`,
    );
  const close =
    columns.length <= 3 && countSteps(sample.of(columns[0])) >= 2 * FEW_STEPS
      ? closeAmong(sample, columns, 3.5)
      : undefined;
  if (close !== undefined)
    ambiguous(
      'layout',
      say`${titlesOf(sheet, columns)} look like one asset’s open and close. Use ${option('valueColumn', optionFor(sheet, close))} if they are, or else ${option('valueColumn', 'all')}.`,
    );
}

const ignoredBefore = (sheet: Sheet, { ignore }: ReadOptions): number[] =>
  listOption(ignore).flatMap((name) => findColumns(sheet, 'ignore', name));

export function chooseSeries(
  sheet: Sheet,
  roles: Roles,
  named: NamedColumn[],
  options: ReadOptions,
  report: Report,
): NamedColumn[] {
  const sample = sampleSteps(sheet, roles, options);
  const context: Context = { sheet, long: roles.asset !== undefined, sample, options, report };
  const { valueColumn } = options;
  const byName = valueColumn === 'all' || (valueColumn && named.some(({ field }) => field === valueColumn));
  const bars = byName ? undefined : findUnnamedBars(sample, named, options);
  const checked = context.long ? named : holdNamesAgainstValues(sample, named, options);
  // A column that is asked for keeps its own name, unless it is one asset's field among several's.
  if (valueColumn)
    return chooseAsAsked(context, bars && bars.series[0].asset !== '' ? bars.series : checked, valueColumn);
  const series = bars ? acceptBars(context, bars) : checked;
  const chosen = chooseFields(context, recogniseAdjusted(context, dropNamedVolumes(context, series)));
  if (context.long) return chooseInLongFile(context, chosen);
  accountForStrangers(context, series, chosen, bars !== undefined);
  refuseLikelyFields(context, chosen);
  return chosen;
}
