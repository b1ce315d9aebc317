// Which columns hold the sizes of the positions: money, weights or quantities.
import { joinTexts, option, say } from '../../core/advice.js';
import { ambiguous, badOption, unreadable, type Report } from '../report.js';
import type { Column, Table } from './table.js';
import type { Columns, Reading } from './line.js';
import { datesLots, numberRole, saysCurrent, saysWeight } from './titles.js';
import { currencyOfTitle } from './currencies.js';
import { has, oneOf } from './words.js';

export const isNear = (value: number, target: number, within: number = 0.02): boolean =>
  Math.abs(value - target) <= within * Math.abs(target);

/** Whether two ways to work out a line's number agree on most of the lines that have both. */
function mostlyAgree({ rows }: Table, a: (row: number) => number, b: (row: number) => number): boolean {
  const pairs = rows.map((row) => [Math.abs(a(row)), Math.abs(b(row))]).filter(([x, y]) => x > 0 && y > 0);
  return 2 * pairs.filter(([x, y]) => isNear(x, y, 0.002)).length > pairs.length;
}

export const preferring = <Item>(items: Item[], test: (item: Item) => boolean): Item[] =>
  items.some(test) ? items.filter(test) : items;

function distinct(table: Table, columns: Column[]): Column[] {
  const same = (a: Column, b: Column): boolean =>
    table.rows.every((row) => Object.is(table.number(row, a), table.number(row, b)));
  return columns.filter((column, k) => !columns.slice(0, k).some((earlier) => same(earlier, column)));
}

/** A "Trade price", or a plain "Price" beside a purchase or its date, is what was paid. */
function priceColumn(table: Table, numeric: Column[]): Column | undefined {
  const bought = table.all.some(
    (column) =>
      (column.content === 'dates' &&
        (datesLots(column.title) || !table.columns.includes(column)) &&
        !/matur|exp/i.test(column.title)) ||
      (column !== table.asset && /^buy$/i.test(table.text(table.rows[0], column))),
  );
  const prices = numeric.filter(
    ({ role, title }) =>
      role === 'price' &&
      (!(bought || has(title, /^trade$/)) || numberRole(title.replace(/price/i, '')) || saysCurrent(title)),
  );
  return preferring(prices, ({ title }) => saysCurrent(title))[0];
}

const isLocal = ({ title }: Column): boolean => has(title, oneOf('local lokale? locale native'));

/** Its amounts are written with their currencies, as USD 120. */
const hasCodes = (table: Table, column: Column): boolean =>
  table.rows.some((row) => /[A-Z]{3}/.test(table.text(row, column)));

/** The columns that may hold the present value. */
function valueColumns(
  table: Table,
  numeric: Column[],
  { quantity, price }: Partial<Columns>,
  converts: boolean,
): Column[] {
  const product = (factor: Column | undefined, value: Column): boolean =>
    mostlyAgree(
      table,
      (row) => table.number(row, value),
      (row) => table.number(row, quantity) * table.number(row, factor),
    );
  const isCost = (value: Column): boolean =>
    !saysCurrent(value.title) &&
    !product(price, value) &&
    numeric.some((other) => other.role === 'other' && product(other, value));
  const values = numeric.filter((column) => column.role === 'money' && !isCost(column));
  const isConverted = ({ title }: Column): boolean => currencyOfTitle(title) !== undefined;
  const listsCurrencies = table.withRole('currency').length > 0 || values.some((column) => hasCodes(table, column));
  const tests: ((column: Column) => boolean)[] = [
    // Only local values can bear their currency's risk, but they need a base currency.
    (column) => isLocal(column) === converts,
    (column) => values.length === 2 && listsCurrencies && isConverted(column) !== converts,
    ({ title }) => saysCurrent(title),
    (column) => product(price, column),
  ];
  return tests.reduce(preferring, distinct(table, values));
}

/** Its title, moved one column on, is the next one's if that has none: a currency then stands before each amount. */
function shareTitles({ columns }: Table): void {
  for (const [k, column] of columns.entries()) {
    const next = columns.at(k + 1);
    if (column.content !== 'texts' || !numberRole(column.title) || next?.title !== '' || next.content !== 'numbers')
      continue;
    Object.assign(next, { title: column.title, shown: column.shown, role: numberRole(column.title) });
    Object.assign(column, { title: 'Currency', role: 'currency' });
  }
}

export function askForAmounts(candidates: Column[]): never {
  const choices = candidates
    .slice(0, 4)
    .map(({ key, role }) => option(role === 'quantity' ? 'quantityColumn' : 'valueColumn', key));
  const titles = candidates.slice(0, 8).map(({ shown }) => shown);
  return ambiguous(
    'layout',
    say`The amounts may be in any of ${titles.join(', ')}. Choose what is held today, with ${joinTexts(choices, ' or ')}.`,
  );
}

function soleSize(candidates: Column[]): Pick<Columns, 'size' | 'shorts'> {
  if (candidates.length === 1) return { size: candidates[0] };
  const [size, shorts] = [/^longs?$/, /^shorts?$/].map((side) => candidates.find(({ title }) => has(title, side)));
  return candidates.length === 2 && size && shorts && size !== shorts ? { size, shorts } : askForAmounts(candidates);
}

export function chooseColumns(table: Table, { options, baseCurrency }: Reading, report: Report): Columns {
  shareTitles(table);
  const [valued, counted, priced] = (['value', 'quantity', 'price'] as const).map((role) =>
    table.given(`${role}Column`),
  );
  if (valued && counted) badOption(say`Use ${option('valueColumn')} or ${option('quantityColumn')}, and not both.`);
  const unread: Column['role'][] = ['account', 'code', 'strike', 'multiplier', 'delta', 'gamma'];
  const numeric = table.columns.filter(
    (column) =>
      column.content === 'numbers' && column !== table.asset && column !== priced && !unread.includes(column.role),
  );
  const having = (...roles: Column['role'][]): Column[] => numeric.filter(({ role }) => roles.includes(role));
  const first = (...lists: Column[][]): Column[] => lists.find(({ length }) => length > 0) ?? [];
  const given = valued ?? counted;
  // Local and converted values may differ in their decimal marks.
  const values = preferring(having('money', 'notional'), (column) => hasCodes(table, column) === !!baseCurrency);
  table.settleMark(
    [
      ...(given ? [given] : first(values, having('weight'), having('quantity', 'price'), numeric)),
      ...table.withRole('multiplier', 'delta', 'gamma', 'underlyingPrice'),
    ],
    report,
  );

  const isUsed = (column: Column): boolean => table.rows.some((row) => table.number(row, column));
  const quantities = distinct(
    table,
    preferring(preferring(having('quantity'), isUsed), ({ title }) => /quantity|qty|shares/i.test(title)),
  );
  const price = options.priceColumn ? priced : priceColumn(table, numeric);
  const [notional] = having('notional');
  // With a price, the column of values is one of quantities.
  if (counted ?? options.priceColumn) {
    const candidates = given ? [given] : first(quantities, having('unsure'), having(undefined), numeric);
    if (candidates.length === 0) unreadable('The file has no column of quantities beside its names and prices.');
    const sizes = soleSize(candidates);
    return { ...sizes, quantity: sizes.size, price, notional };
  }
  const quantity = quantities.find((column) => column !== valued);
  if (valued) {
    const counts = valued.role === 'quantity' && !options.kind && !options.unit;
    return { size: valued, quantity: counts ? valued : quantity, price, notional };
  }
  const money = first(
    valueColumns(table, numeric, { quantity, price }, baseCurrency !== undefined),
    distinct(table, having('notional')),
  );
  const weights = preferring(distinct(table, having('weight')), ({ title }) => saysWeight(title));
  const liked = options.kind === 'weights' || options.unit ? [weights] : options.kind ? [money] : [money, weights];
  const targets = numeric.filter(({ title }) => saysWeight(title));
  const candidates = first(...liked, quantities, having('unsure'), targets, having(undefined, 'description'), numeric);
  if (candidates.length === 0) unreadable('The file has no column of money, weights or quantities beside its names.');
  const sizes = soleSize(candidates);
  return { ...sizes, quantity: candidates === quantities ? sizes.size : quantity, price, notional };
}
