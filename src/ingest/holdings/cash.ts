// Cash that a statement gives apart from its positions: in a summary above or below them, or in a section of its own.
import type { Holding } from '../../core/holding.js';
import { range, sum } from '../../numerics/vector.js';
import { isNumber } from '../cells/kinds.js';
import { hasPercentSign } from '../cells/numbers.js';
import { cellsOf, place } from '../grid.js';
import type { Sheet } from '../layout/sheet.js';
import { quote, type Report } from '../report.js';
import { isNear, preferring } from './columns.js';
import { currencyOfCell, currencyOfTitle } from './currencies.js';
import { groupBy, type FileLine, type Reading } from './line.js';
import type { Table } from './table.js';
import { listsTrades } from './tables.js';
import { numberRole, saysCurrent, saysPercent, scaleOf } from './titles.js';
import { CURRENCY, has, mentionsTotal, namesCash, namesCashBalance, oneOf } from './words.js';

interface Balance {
  label: string;
  row: number;
  /** NaN for a heading, or where several columns may hold it. */
  amount: number;
  currency?: string;
  /** It is in the base currency, and stands for all. */
  base: boolean;
  sheet?: Sheet;
}

/** These are parts of a balance. */
const PART = oneOf('settled unsettled available free');
const isLabel = (text: string): boolean =>
  (namesCashBalance(text) || namesCash(text)) && !has(text, PART) && !saysPercent(text);

/** The amount stands beside its label, or else below it. `table` has the file's decimal mark. */
function balancesAt(table: Table, row: number, sheet: Sheet | undefined): Balance[] {
  const { grid } = table;
  const cells = cellsOf(grid, row).map(String);
  const balance = (label: string, at: number, column?: number, title: string = label): Balance => {
    const own = cellsOf(grid, at).map(String);
    const number = column === undefined ? NaN : table.number(at, table.all[column]);
    const sign = currencyOfCell(own[column ?? 0]) ?? currencyOfTitle(label) ?? currencyOfTitle(title);
    return {
      label,
      row: at,
      amount: number * scaleOf(title),
      currency: own.find((cell) => CURRENCY.test(cell.toLowerCase()))?.toUpperCase() ?? (sign || undefined),
      base: own.some((cell) => has(cell, /^base$/)),
      sheet,
    };
  };
  const numbers = range(cells.length).filter((k) => isNumber(cells[k]));
  if (numbers.length === 0)
    return cells.flatMap((label, k) => {
      if (/^(?:forex|currency) balances$/i.test(label)) return [balance(label, row)];
      if (!isLabel(label)) return [];
      if (cells.filter(Boolean).length === 1) return [balance(label, row)];
      const below: Balance[] = [];
      for (let at = row + 1; at < grid.rows && isNumber(grid.cell(at, k)); at++) below.push(balance(label, at, k));
      return below;
    });
  const label = cells.slice(0, numbers[0]).find((cell, k) => cell && (cells[1] !== 'Data' || k > 1));
  if (!label || !isLabel(label)) return [];
  const titleOf = (k: number): string => sheet?.header[0]?.names[k] ?? '';
  const amounts = numbers.filter(
    (k) =>
      !hasPercentSign(cells[k]) && !['other', 'weight', 'quantity', 'price'].includes(numberRole(titleOf(k)) ?? ''),
  );
  const [column, second] = [saysCurrent, mentionsTotal].reduce(
    (some, test) => preferring(some, (k) => test(titleOf(k))),
    amounts,
  );
  if (column === undefined) return [];
  return [balance(label, row, second === undefined ? column : undefined, titleOf(column))];
}

function findBalances(table: Table, { tables, sheets }: Reading): Balance[] {
  const sheetOf = new Map(tables.flatMap((sheet) => sheet.rows.map((row) => [row, sheet] as const)));
  const read = new Set(sheets.flatMap(({ rows, header }) => [...rows, ...header.map(({ row }) => row)]));
  const ledgers = new Set(tables.filter(listsTrades));
  return range(table.grid.rows).flatMap((row) => {
    const sheet = sheetOf.get(row);
    const trade = sheet && ledgers.has(sheet) && row > sheet.header[0].row;
    return read.has(row) || trade ? [] : balancesAt(table, row, sheet);
  });
}

/**
 * A statement gives its cash several times, so a balance counts only if all that speak of it agree, and if no line among
 * the positions holds cash already. Balances by currency come before their sum. What is not counted is warned of.
 * `whole` says that the lines are all of the statement's, in money.
 */
export function cashBeside(lines: readonly FileLine[], reading: Reading, whole: boolean, report: Report): Holding[] {
  if (lines.length === 0 || reading.options.cash === 'none') return [];
  const [{ table, columns }] = lines;
  const found = findBalances(table, reading);
  const stated = found.filter(({ amount }) => !Number.isNaN(amount));
  const balances = preferring(
    stated.filter(({ label }) => namesCashBalance(label)),
    ({ currency, base }) => !!currency && !base,
  );
  const own = [...new Set(lines.map(({ currency }) => (currency === 'GBp' ? 'GBP' : currency)))];
  const held = lines.filter(({ type }) => type === 'cash').map(({ size }) => size);
  const where = (some: Balance[]): string =>
    some
      .slice(0, 4)
      .map(({ label, row }) => `${quote(label)} in ${place(table.grid, row)}`)
      .join(', ');

  const left = found.filter(({ amount, label }) =>
    Number.isNaN(amount) ? balances.length + held.length === 0 : amount !== 0 && !namesCashBalance(label),
  );
  const cash = [...groupBy(balances, ({ currency = '' }) => currency).values()].flatMap((same): Holding[] => {
    const [{ amount, label, base, currency: written }] = same;
    const agreed = same.every((other) => isNear(other.amount, amount, 1e-4));
    if (agreed && [0, sum(held), ...held].some((known) => isNear(known, amount, 1e-4))) return [];
    // One label twice in a table is that of two accounts.
    const once = new Set(same.map((one) => `${one.sheet?.rows[0]} ${one.label}`)).size === same.length;
    const dollar = written === '$' && own.length === 1 && (own[0] ?? 'USD') === 'USD';
    const currency = dollar ? own[0] : (written ?? reading.statedBase ?? own[0]);
    const named = written ?? reading.statedBase;
    // Cash in a further currency would need a rate that the positions do not.
    const fits = named
      ? own.includes(currency) || currency === reading.baseCurrency
      : own.length === 1 && !(base && own[0]);
    const alike = fits || (own.join() === '' && currency === reading.statedBase);
    if (!(whole && agreed && once && alike && held.length === 0 && scaleOf(columns.size.title) === 1)) {
      left.push(...same);
      return [];
    }
    report.note(`Counted the cash that stands apart from the positions: ${where(same.slice(0, 1))}.`);
    return [{ amount, ...(fits && currency && { currency }), id: label.slice(0, 200) }];
  });
  if (left.length > 0)
    report.warn('other-tables', `Cash was not counted: ${where(left)}. To count it, add a line among the positions.`);
  return cash;
}
