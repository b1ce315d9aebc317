// Whether the sizes in a table are money, weights or quantities, and in what unit.
import { option, say } from '../../core/advice.js';
import { sum } from '../../numerics/vector.js';
import { hasPercentSign } from '../cells/numbers.js';
import { fold } from '../layout/words.js';
import { ambiguous, badOption, type Report } from '../report.js';
import { isNear } from './columns.js';
import { currencyOfCell } from './currencies.js';
import { refuseLine, type FileLine } from './line.js';
import type { Holdings, HoldingsOptions } from './options.js';
import { saysPaid, saysPercent, saysWeight } from './titles.js';

/** Amounts that are all below this are as often numbers of shares as money. */
const FEW = 100_000;

const cellOf = ({ table, row, columns, size }: FileLine): string =>
  Number.isNaN(size) ? '' : table.text(row, columns.size);
const netOf = (lines: readonly FileLine[]): number => sum(lines.map(({ size }) => size || 0));

/** Of the lines of one table. */
export function kindOf(lines: readonly FileLine[], options: HoldingsOptions, report: Report): Holdings['kind'] {
  const { size, quantity, price } = lines[0].columns;
  const cells = lines.map(cellOf);
  if (size === quantity && options.kind === 'weights' && !options.priceColumn)
    badOption(
      say`${size.shown} holds quantities. If they are weights, use ${option('valueColumn', size.key)} with ${option('kind', 'weights')}.`,
    );
  if (size === quantity && !cells.some(hasPercentSign)) return 'positions';
  if (cells.some(hasPercentSign) || options.unit)
    return options.kind === 'positions'
      ? badOption(say`${size.shown} is read as weights with a unit, which ${option('kind', 'positions')} contradicts.`)
      : 'weights';
  if (options.kind) return options.kind;
  if (size.role === 'weight' || saysWeight(size.title)) return 'weights';
  if (size.role !== 'other' && size.role !== 'price' && cells.some(currencyOfCell)) return 'positions';
  if (
    size.role !== 'other' &&
    isNear(netOf(lines), 1) &&
    lines.length > 1 &&
    lines.every((line) => Math.abs(line.size) < 1)
  )
    return 'weights';
  const priced = price ?? lines[0].table.withRole('other').find(({ title }) => saysPaid(title));
  const mayCount = !quantity && fold(size.title) === 'amount';
  if (mayCount && !priced && lines.every((line) => line.type !== 'spot' || Math.abs(line.size) < FEW))
    report.warn(
      'guessed-reading',
      say`${size.shown} was taken for money. If it holds numbers of shares, use ${option('quantityColumn', size.key)}, and otherwise ${option('kind', 'positions')}.`,
    );
  if ((size.role === 'money' || size.role === 'notional') && !(mayCount && priced)) return 'positions';
  if (size.role === 'other' || size.role === 'price')
    return ambiguous(
      'numbers',
      say`The file has no values, weights or quantities, but only ${size.shown}. Add a column of them. Only if that is what is held today, use ${option('kind', 'positions')}.`,
    );
  return ambiguous(
    'numbers',
    say`Nothing says what ${size.shown} holds. Use ${option('quantityColumn', size.key)} for numbers of shares, ${option('kind', 'positions')} for money, or ${option('kind', 'weights')}.`,
  );
}

/** What the weights of one book are divided by. */
export function weightDivisor(lines: readonly FileLine[], { unit }: HoldingsOptions, report: Report): number {
  const { size: column, shorts } = lines[0].columns;
  const percent = (): number => (report.note('The weights are in percent, and were divided by 100.'), 100);
  if (lines.map(cellOf).some(hasPercentSign)) {
    const bare = lines.find((line) => line.size && !hasPercentSign(cellOf(line)));
    if (bare && unit !== 'percent' && !shorts)
      refuseLine(
        bare,
        say`lacks the percent sign of the others. Write all weights alike, or use ${option('unit', 'percent')}`,
      );
    return percent();
  }
  if (unit) return unit === 'percent' ? percent() : 1;
  if (/\bbps?\b|basis points/i.test(column.title.replaceAll('_', ' ')))
    return (report.note('The weights are in basis points.'), 10_000);
  const sizes = lines.map(({ size }) => Math.abs(size) || 0);
  const [net, gross] = [netOf(lines), sum(sizes)];
  if (isNear(net, 100) || (saysPercent(column.title) && gross > 10) || (net === gross && net > 20 && net < 100))
    return percent();
  // A workbook's cell that shows 5% holds 0.05, whatever its title says.
  if (gross <= 10 && (isNear(net, 1) || (!saysPercent(column.title) && gross <= 4 && sizes.every((size) => size <= 1))))
    return 1;
  return ambiguous(
    'numbers',
    say`The weights in ${column.shown} sum to ${Number(net.toPrecision(4))}. Use ${option('unit', 'percent')} if 1 stands for 1%, or ${option('unit', 'decimal')} if it is the whole.`,
  );
}
