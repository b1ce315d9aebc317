// Whether a file's amounts are money or weights, and whether they can be added up.
import { option, say } from '../../core/advice.js';
import { listNames } from '../../core/errors.js';
import { isDate } from '../cells/kinds.js';
import { hasPercentSign } from '../cells/numbers.js';
import { titleOf, type Sheet } from '../layout/sheet.js';
import { fold } from '../layout/words.js';
import { ambiguous, badOption, quote, unreadable, type Report } from '../report.js';
import { nameFor, roleOf, type Columns } from './columns.js';
import type { Line } from './lines.js';
import type { Holdings, HoldingsOptions } from './options.js';
import { refuseLine } from './table.js';
import { namesBaseCurrency, namesCurrencies, saysPercent } from './words.js';

export interface Meaning {
  sheet: Sheet;
  columns: Columns;
  /** The positions and the cash. */
  lines: Line[];
}

const textsOf = ({ sheet, lines }: Meaning, column: number): string[] =>
  lines.map(({ row }) => String(sheet.grid.cell(row, column)));
const currencyOf = (cell: string): string => /[A-Z]{0,2}\p{Sc}|\p{L}{2,3}/u.exec(cell)?.[0] ?? '';
const netOf = ({ lines }: Meaning): number => lines.reduce((sum, { amount }) => sum + amount, 0);
const isNear = (value: number, target: number): boolean => Math.abs(value / target - 1) < 0.02;

export function kindOf(reading: Meaning, options: HoldingsOptions): Holdings['kind'] {
  const { sheet, columns } = reading;
  const cells = textsOf(reading, columns.amount);
  const title = quote(titleOf(sheet, columns.amount));
  if (columns.price !== undefined) return 'positions';
  if (cells.some(hasPercentSign) || options.unit)
    return options.kind === 'positions'
      ? badOption(say`${title} is read as weights with a unit, which ${option('kind', 'positions')} contradicts.`)
      : 'weights';
  const role = roleOf(sheet, columns.amount);
  const price = columns.rest.find((column) => roleOf(sheet, column) === 'price');
  if (options.kind && (role !== 'quantity' || options.valueColumn)) return options.kind;
  const multiply =
    price === undefined
      ? 'Add a column of market values'
      : say`Use ${option('priceColumn', nameFor(sheet, price))} to multiply by the prices, if one unit is worth one price`;
  if (role === 'quantity')
    ambiguous(
      'numbers',
      say`${title} holds quantities, and risk needs money or weights. ${multiply}. If it does hold money, use ${option('valueColumn', nameFor(sheet, columns.amount))} with ${option('kind', 'positions')}.`,
    );
  if (role === 'weight') return 'weights';
  const mayCount =
    price !== undefined &&
    fold(title) === 'amount' &&
    !columns.rest.some((column) => roleOf(sheet, column) === 'quantity');
  if (role !== 'other' && role !== 'price' && cells.some(currencyOf)) return 'positions';
  if (
    role !== 'other' &&
    isNear(netOf(reading), 1) &&
    cells.length > 1 &&
    reading.lines.every(({ amount }) => Math.abs(amount) < 1)
  )
    return 'weights';
  if (role === 'money' && !mayCount) return 'positions';
  return ambiguous(
    'numbers',
    say`Nothing says what ${title} holds. Use ${option('kind', 'positions')} for money, or ${option('kind', 'weights')}. Numbers of shares are neither. ${multiply}.`,
  );
}

/** What weights are divided by. */
export function weightDivisor(reading: Meaning, { unit }: HoldingsOptions, report: Report): number {
  const { sheet, columns, lines } = reading;
  const signed = textsOf(reading, columns.amount).map(hasPercentSign);
  const title = titleOf(sheet, columns.amount);
  const percent = (): number => (report.note('The weights are in percent, and were divided by 100.'), 100);
  if (signed.includes(true)) {
    const bare = lines.find(({ amount }, k) => amount !== 0 && !signed[k]);
    if (bare && unit !== 'percent' && columns.shorts === undefined)
      refuseLine(
        sheet,
        bare,
        say`lacks the percent sign of the others. Write all weights alike, or use ${option('unit', 'percent')}`,
      );
    return percent();
  }
  if (unit) return unit === 'percent' ? percent() : 1;
  const net = netOf(reading);
  const gross = lines.reduce((sum, { amount }) => sum + Math.abs(amount), 0);
  if (isNear(net, 100) || (saysPercent(title) && gross > 10)) return percent();
  // A workbook's cell that shows 5% holds 0.05, whatever its title says.
  if (
    gross <= 10 &&
    (isNear(net, 1) || (!saysPercent(title) && gross <= 4 && lines.every(({ amount }) => Math.abs(amount) <= 1)))
  )
    return 1;
  return ambiguous(
    'numbers',
    say`The weights in ${quote(title)} sum to ${Number(net.toPrecision(4))}, so they may be in percent or not. Use ${option('unit', 'percent')} or ${option('unit', 'decimal')}.`,
  );
}

export function checkCurrencies(reading: Meaning): void {
  const { sheet, columns } = reading;
  const valued = columns.price ?? columns.amount;
  const signs = [...new Set(textsOf(reading, valued).map(currencyOf))].filter(Boolean);
  if (signs.length > 1) unreadable(`The amounts are in ${listNames(signs)}. Convert them to one currency.`);
  const column = columns.rest.find((other) => namesCurrencies(titleOf(sheet, other)));
  if (column === undefined || signs.length > 0 || namesBaseCurrency(titleOf(sheet, valued))) return;
  const currencies = [...new Set(textsOf(reading, column))].filter(Boolean);
  if (currencies.length > 1)
    ambiguous(
      'numbers',
      say`The file lists the currencies ${listNames(currencies)}, and the amounts must be in one. If they are, use ${option('ignore', nameFor(sheet, column))}.`,
    );
}

/** The books of several days must not be summed, though lots bought on several days must. */
export function checkDates(reading: Meaning): void {
  const { sheet, columns, lines } = reading;
  for (const column of columns.rest) {
    const dates = textsOf(reading, column);
    const first = new Map<string, string>();
    const again = lines.find(({ name }, k) => {
      if (!isDate(dates[k]) && !/^(?:19|20)\d{6}$/.test(dates[k])) return false;
      if (!first.has(name)) first.set(name, dates[k]);
      return first.get(name) !== dates[k];
    });
    if (again)
      ambiguous(
        'layout',
        say`${quote(again.name)} has several dates under ${quote(titleOf(sheet, column))}. Send one day’s book, or use ${option('ignore', nameFor(sheet, column))} to add the lines up.`,
      );
  }
}
