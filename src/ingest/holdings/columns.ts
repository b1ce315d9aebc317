// Which columns of a positions file hold the names, the amounts, the sides and the groups.
import { joinTexts, option, say } from '../../core/advice.js';
import { range } from '../../numerics/vector.js';
import { isNumber } from '../cells/kinds.js';
import { listOption } from '../cells/values.js';
import type { Cell } from '../grid.js';
import { findColumns, namesOf, sampleOf, titleOf, titlesOf, type Sheet } from '../layout/sheet.js';
import { assetWordRank } from '../layout/words.js';
import { ambiguous, badOption, quote, unreadable, type Report } from '../report.js';
import type { HoldingsOptions } from './options.js';
import { amountRole, groupRank, namesSides, sideOf, wordsOf, type AmountRole } from './words.js';

export interface Columns {
  asset: number;
  amount: number;
  /** Where longs and shorts stand in two columns, `amount` holds the longs. */
  shorts?: number;
  price?: number;
  side?: number;
  group?: number;
  /** Those that are neither used nor ignored. */
  rest: number[];
}

export const roleOf = (sheet: Sheet, column: number): AmountRole | undefined =>
  amountRole(namesOf(sheet, column)[0] ?? '');
export const cellsIn = (sheet: Sheet, column: number): Cell[] => sampleOf(sheet, column, sheet.rows.length);

/** How advice names a column. */
export function nameFor(sheet: Sheet, column: number): string {
  const [title = ''] = namesOf(sheet, column);
  const alone = sheet.header[0]?.names.filter((name) => name === title).length === 1;
  return alone && /^[A-Za-z]\w*$/.test(title) ? title : String(column + 1);
}

function oneColumn(sheet: Sheet, key: string, wanted: string): number {
  const [column, ...more] = findColumns(sheet, key, wanted);
  return more.length === 0 ? column : badOption(say`${option(key, wanted)} names several columns. Give its number.`);
}

function holdsNumbers(sheet: Sheet, column: number): boolean {
  const cells = cellsIn(sheet, column);
  const numbers = cells.filter(isNumber).length;
  return numbers > 0 && 2 * numbers >= cells.length;
}

/** The column with most of the model's names; then the one whose title says so; then the first with text. */
function assetColumn(sheet: Sheet, free: number[], assets: ReadonlySet<string>): number {
  const ranked = free
    .filter((column) => cellsIn(sheet, column).length > 0)
    .map((column) => ({
      column,
      known: cellsIn(sheet, column).filter((cell) => assets.has(String(cell))).length,
      rank: Math.min(assetWordRank(titleOf(sheet, column)), holdsNumbers(sheet, column) ? 200 : 100),
    }))
    .sort((a, b) => b.known - a.known || a.rank - b.rank);
  return (
    ranked[0]?.column ??
    unreadable('The file holds no positions. It needs a column of names and one of money or weights.')
  );
}

function amountColumns(sheet: Sheet, free: number[], options: HoldingsOptions): { amount: number; shorts?: number } {
  const numeric = free.filter((column) => holdsNumbers(sheet, column));
  if (numeric.length === 0) unreadable('The file has no column of money or weights beside its names.');
  const liked: AmountRole[] = options.priceColumn
    ? ['quantity', 'unsure']
    : options.kind === 'weights'
      ? ['weight']
      : options.kind
        ? ['money']
        : ['money', 'weight'];
  const candidates =
    [...liked, 'quantity', 'unsure', undefined]
      .map((role) => numeric.filter((column) => roleOf(sheet, column) === role))
      .find((columns) => columns.length > 0) ?? numeric;
  if (candidates.length === 1) return { amount: candidates[0] };
  const [amount, shorts] = [/^longs?$/, /^shorts?$/].map((side) =>
    candidates.find((column) => wordsOf(titleOf(sheet, column)).some((word) => side.test(word))),
  );
  if (candidates.length === 2 && amount !== undefined && shorts !== undefined && amount !== shorts)
    return { amount, shorts };
  const choices = candidates.slice(0, 4).map((column) => option('valueColumn', nameFor(sheet, column)));
  return ambiguous(
    'layout',
    say`The amounts may be in any of ${titlesOf(sheet, candidates)}. Choose with ${joinTexts(choices, ' or ')}.`,
  );
}

function sideColumn(sheet: Sheet, free: number[]): number | undefined {
  const spelt = (column: number): boolean =>
    cellsIn(sheet, column).some((cell) => String(cell).length > 2 && sideOf(cell) === -1);
  const lettered = (column: number): boolean => {
    const cells = cellsIn(sheet, column);
    return cells.some((cell) => /^s$/i.test(String(cell))) && cells.every((cell) => /^[lsb]$/i.test(String(cell)));
  };
  const sided = (column: number): boolean =>
    2 * cellsIn(sheet, column).filter(sideOf).length > cellsIn(sheet, column).length;
  const titled = free.find((column) => namesSides(titleOf(sheet, column)) && cellsIn(sheet, column).length > 0);
  if (titled !== undefined) return titled;
  const worded = free.find((column) => spelt(column) && sided(column));
  const doubtful = free.find((column) => lettered(column) || spelt(column));
  if (worded !== undefined || doubtful === undefined) return worded;
  return ambiguous(
    'layout',
    say`${quote(titleOf(sheet, doubtful))} may say which positions are short. Use ${option('sideColumn', nameFor(sheet, doubtful))} or ${option('sideColumn', 'none')}.`,
  );
}

function groupColumn(sheet: Sheet, free: number[]): number | undefined {
  const texts = free.filter((column) => cellsIn(sheet, column).length > 0 && !holdsNumbers(sheet, column));
  if (sheet.header.length === 0) return texts.length === 1 ? texts[0] : undefined;
  const rank = (column: number): number => groupRank(titleOf(sheet, column));
  return texts.filter((column) => rank(column) < Infinity).sort((a, b) => rank(a) - rank(b))[0];
}

export function chooseColumns(
  sheet: Sheet,
  assets: ReadonlySet<string>,
  options: HoldingsOptions,
  report: Report,
): Columns {
  const given = (key: `${'asset' | 'value' | 'price' | 'side' | 'group'}Column`): number | undefined => {
    const wanted = options[key];
    return wanted === undefined || wanted === 'none' ? undefined : oneColumn(sheet, key, wanted);
  };
  const [named, valued, price] = [given('assetColumn'), given('valueColumn'), given('priceColumn')];
  const taken = new Set([
    named,
    valued,
    price,
    ...listOption(options.ignore).flatMap((name) => findColumns(sheet, 'ignore', name)),
  ]);
  const free = (): number[] => range(sheet.width).filter((column) => !taken.has(column));

  const asset = named ?? assetColumn(sheet, free(), assets);
  taken.add(asset);
  const { amount, shorts } = valued === undefined ? amountColumns(sheet, free(), options) : { amount: valued };
  taken.add(amount).add(shorts);
  const side = options.sideColumn ? given('sideColumn') : sideColumn(sheet, free());
  taken.add(side);
  const group = options.groupColumn ? given('groupColumn') : groupColumn(sheet, free());
  taken.add(group);

  const uses = {
    names: asset,
    [shorts === undefined ? 'amounts' : 'longs']: amount,
    shorts,
    prices: price,
    sides: side,
    groups: group,
  };
  const said = Object.entries(uses).flatMap(([use, column]) =>
    column === undefined ? [] : `${use} from ${quote(titleOf(sheet, column))}`,
  );
  report.note(`Read ${said.join(', ')}.`);
  return { asset, amount, shorts, price, side, group, rest: free() };
}
