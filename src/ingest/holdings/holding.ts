// A line's numbers as a holding. What would need a guess at its exposure is refused, with the way out.
import { option, say, type Text } from '../../core/advice.js';
import type { Holding } from '../../core/holding.js';
import { ambiguous, quote, type Report } from '../report.js';
import { askForAmounts, isNear } from './columns.js';
import { parseOption } from './instruments.js';
import { keyOf, labelsOf, placeOf, refuseLine, type FileLine } from './line.js';
import type { HoldingsOptions } from './options.js';
import { numberRole, saysFace, scaleOf, type NumberRole } from './titles.js';

/** Of two deltas, the smaller is for one unit and the larger for the position. */
const numberIn = ({ table, row }: FileLine, role: NumberRole): number =>
  table
    .withRole(role)
    .map((column) => table.number(row, column))
    .sort((a, b) => Math.abs(a) - Math.abs(b))[0] ?? NaN;
const signed = ({ side }: FileLine, value: number): number => (side === -1 ? -Math.abs(value) : value);
const counts = ({ columns }: FileLine): boolean => columns.size === columns.quantity;
const quantityOf = (line: FileLine): number =>
  counts(line) ? line.size : signed(line, line.table.number(line.row, line.columns.quantity));
const priceOf = ({ table, row, columns }: FileLine): number => table.number(row, columns.price);
const amountOf = (line: FileLine): number => (counts(line) ? NaN : line.size * scaleOf(line.columns.size.title));

function notionalOf(line: FileLine): number {
  const { table, row, columns } = line;
  const notional = signed(line, table.number(row, columns.notional)) * scaleOf(columns.notional?.title ?? '');
  return quantityOf(line) < 0 ? -Math.abs(notional) : notional;
}

/** An option's exposure, if the file gives it as such. */
const deltaExposure = (line: FileLine): number =>
  /delta/i.test(line.columns.notional?.title ?? '')
    ? line.table.number(line.row, line.columns.notional) * scaleOf(line.columns.notional?.title ?? '')
    : NaN;

export const lacksDelta = (line: FileLine): boolean =>
  line.type === 'option' && quantityOf(line) !== 0 && Number.isNaN(numberIn(line, 'delta')) && !deltaExposure(line);

/** What the file says that a line is worth, or for a future its notional. NaN if it does not. */
export function worthOf(line: FileLine): number {
  const product = quantityOf(line) * priceOf(line) * (numberIn(line, 'multiplier') || 1);
  if (line.type === 'future')
    return notionalOf(line) || (numberIn(line, 'multiplier') ? product : amountOf(line) || NaN);
  return counts(line) ? product : amountOf(line);
}

/** A line that is left out: its worth, or else a quantity that the model may value. */
export function omittedAs(line: FileLine): Holding {
  const { asset = line.label, currency } = line;
  const [amount, quantity, type] = [worthOf(line), quantityOf(line), line.type === 'cash' ? undefined : line.type];
  if (!Number.isNaN(amount)) return { type, amount, currency };
  if (type === 'option' || Number.isNaN(quantity)) return { type };
  return { type, asset, quantity, multiplier: numberIn(line, 'multiplier') || 1, currency };
}

/** A future has a size of 0 too, but then its quantity and price come to more than rounding could hide. */
const hidesValue = (line: FileLine): boolean =>
  line.columns.size.role === 'money' &&
  Math.abs(quantityOf(line) * (Number.isNaN(priceOf(line)) && line.asset ? Infinity : priceOf(line))) >
    1000 * line.rounding;

/** A journal keeps what has been sold, with a status or a date that says so. */
export const isSold = (line: FileLine): boolean =>
  line.table.columns.some((column) =>
    column.content === 'dates'
      ? /^(?:date.?)?(?:sell|sold|sale|exit|closed)/i.test(column.title) && line.table.text(line.row, column) !== ''
      : /^(?:status|state)$/i.test(column.title) && /^(?:closed|sold|exited)$/i.test(line.table.text(line.row, column)),
  );

export const isClosed = (line: FileLine): boolean =>
  line.type === 'spot' && !line.asset && line.size === 0 && !hidesValue(line);

const orExclude = (line: FileLine, fault: string): Text =>
  say`${fault}, or leave it out with ${option('exclude', keyOf(line))}`;

export function refuseBareOptions(lines: readonly FileLine[]): void {
  const bare = lines.filter(lacksDelta);
  if (bare.length === 0) return;
  ambiguous(
    'numbers',
    say`Options are not shares, and these have no delta: ${labelsOf(bare)}, from ${placeOf(bare[0])}. Add a column Delta, or leave them out with ${option('exclude', 'options')}.`,
  );
}

/** As stated; else what the premium shows; else that of a listed American option. */
function contractSize(line: FileLine): number {
  const shown = Math.abs(amountOf(line) / quantityOf(line) / priceOf(line));
  const round = [1, 5, 10, 20, 25, 50, 100, 250, 500, 1000].find((size) => isNear(shown, size));
  return numberIn(line, 'multiplier') || (round ?? (parseOption(line.name)?.standard ? 100 : NaN));
}

function optionOf(line: FileLine, report: Report): Holding {
  const [quantity, multiplier, delta] = [quantityOf(line), contractSize(line), numberIn(line, 'delta')];
  if (quantity === 0 && Number.isNaN(delta)) return { amount: 0 };
  if (deltaExposure(line) && Number.isNaN(quantity * multiplier * delta)) {
    report.warn(
      'no-volatility-risk',
      `Options count by their ${line.columns.notional?.shown} alone, as futures do. Their gamma, their time decay and the risk of a change in implied volatility are not in these figures.`,
    );
    return { type: 'future', amount: deltaExposure(line) };
  }
  if (Math.abs(delta) > 1)
    refuseLine(line, orExclude(line, `has the delta ${delta}. Give it for one unit of the underlying, from −1 to 1`));
  if (!(multiplier > 0) || Number.isNaN(quantity))
    refuseLine(line, orExclude(line, 'is an option. Give its Quantity and Multiplier'));
  const premium = counts(line)
    ? quantity * multiplier * priceOf(line)
    : line.columns.size.role === 'notional'
      ? NaN
      : amountOf(line);
  const gamma = Math.abs(numberIn(line, 'gamma'));
  // Some files give a short option's greeks the sign of the position.
  return {
    type: 'option',
    quantity,
    multiplier,
    delta: line.right ? line.right * Math.abs(delta) : delta,
    gamma,
    price: numberIn(line, 'underlyingPrice'),
    amount: premium,
  };
}

function futureOf(line: FileLine, report: Report): Holding {
  const [quantity, price, multiplier, amount] = [
    quantityOf(line),
    priceOf(line),
    numberIn(line, 'multiplier'),
    amountOf(line),
  ];
  // Some funds give a forward's profit as its notional too.
  const isProfit = notionalOf(line) === amount && Math.abs(amount) < 0.2 * Math.abs(quantity * price);
  if (notionalOf(line) && !isProfit) return { type: 'future', amount: notionalOf(line) };
  if (quantity === 0 || (multiplier > 0 && quantity)) return { type: 'future', quantity, multiplier, price };
  // A future's market value is as often its profit as its notional.
  if (!amount || Math.abs(amount) < 0.98 * Math.abs(quantity * price))
    refuseLine(
      line,
      orExclude(
        line,
        'is a future, whose value is not its exposure. Give its Notional, or its Quantity and Multiplier',
      ),
    );
  report.warn(
    'guessed-reading',
    `The ${line.columns.size.shown} of each future was taken for its notional. If it is its profit, add a column Notional.`,
  );
  return { type: 'future', amount };
}

function spotOf(line: FileLine, options: HoldingsOptions, report: Report): Holding {
  const { table, columns, labels } = line;
  const [quantity, price, multiplier, amount] = [
    quantityOf(line),
    priceOf(line),
    numberIn(line, 'multiplier'),
    amountOf(line),
  ];
  if (price === 0 && quantity && !amount)
    report.warn(
      'guessed-reading',
      say`Lines with a ${columns.price?.shown ?? ''} of 0 were taken to be worthless. To value all quantities at the model’s last prices, use ${option('priceColumn', 'none')}.`,
    );
  if (counts(line)) {
    const bond =
      saysFace(columns.size.title) ||
      table
        .withRole('class')
        .some(({ index }) =>
          /^(?:(?:corporate|government|treasury) )?(?:bonds?|prn|fixed income)$/i.test(labels.get(index) ?? ''),
        );
    if (
      bond &&
      price > 20 &&
      !multiplier &&
      !options.priceColumn &&
      (saysFace(columns.size.title) || quantity % 1000 === 0)
    )
      ambiguous(
        'numbers',
        say`The price of ${quote(line.label)} may be in percent of its face value. If so, add a column Multiplier with 0.01. If it is for one unit, use ${option('priceColumn', columns.price?.key ?? 'none')}.`,
      );
    if (price <= 0)
      return price === 0 ? { amount: 0 } : refuseLine(line, orExclude(line, 'has a negative price. Correct it'));
    return { quantity, multiplier: multiplier || NaN, price };
  }
  if (
    columns.notional &&
    columns.notional !== columns.size &&
    !options.valueColumn &&
    notionalOf(line) &&
    !isNear(Math.abs(notionalOf(line)), Math.abs(amount))
  )
    askForAmounts([columns.size, columns.notional]);
  if (multiplier > 1 && amount !== 0 && isNear(Math.abs(amount), Math.abs(quantity * price)) && columns.quantity)
    ambiguous(
      'numbers',
      say`The value of ${quote(line.label)} in ${placeOf(line)} leaves out its multiplier. Use ${option('quantityColumn', columns.quantity.key)} to multiply by it, or ${option('ignore', table.withRole('multiplier')[0].key)} if the values are right.`,
    );
  if (amount === 0 && hidesValue(line))
    refuseLine(
      line,
      orExclude(line, 'has a quantity and no value, as a future does. Give its Notional or its Multiplier'),
    );
  const leverage = table.columns.find(({ title }) => /^leverage$/i.test(title));
  if (leverage && table.number(line.row, leverage) > 1)
    ambiguous(
      'numbers',
      say`${quote(line.label)} in ${placeOf(line)} is leveraged. If its amount is only the margin, add a column Notional in its place. If it is the whole exposure, use ${option('ignore', leverage.key)}.`,
    );
  return { amount };
}

function sizesOf(line: FileLine, options: HoldingsOptions, report: Report): Holding {
  const [multiplier] = line.table.columns.filter(({ title }) => numberRole(title) === 'multiplier');
  const written = line.table.text(line.row, multiplier);
  if (counts(line) && written !== '' && Number.isNaN(numberIn(line, 'multiplier')))
    refuseLine(line, orExclude(line, `has the multiplier ${quote(written)}, which is not a number. Correct it`));
  if (line.type === 'option') return optionOf(line, report);
  if (line.type === 'future') return futureOf(line, report);
  if (line.type === 'spot') return spotOf(line, options, report);
  return { amount: counts(line) ? line.size * (priceOf(line) || 1) : amountOf(line) };
}

/** `divisor` is that of a file of weights. */
export function holdingOf(
  line: FileLine,
  divisor: number | undefined,
  options: HoldingsOptions,
  report: Report,
): Holding {
  const { type, size, label, table, row, columns } = line;
  const derivative = type === 'option' || type === 'future';
  if (Number.isNaN(size) && !(derivative && !divisor)) {
    const cell = table.grid.cell(row, columns.size.index);
    if (cell === '' && line.asset && quantityOf(line))
      refuseLine(
        line,
        say`has a quantity and no amount. Value all quantities at the model’s last prices with ${option('priceColumn', 'none')}, or leave it out with ${option('exclude', keyOf(line))}`,
      );
    refuseLine(
      line,
      orExclude(
        line,
        `${cell === '' ? 'has no amount' : `has the amount ${quote(cell)}, which is not a number like the others`}. Correct it`,
      ),
    );
  }
  if (!line.asset && !line.name && type !== 'cash' && line.codes.length + line.descriptions.length === 0)
    refuseLine(
      line,
      say`has an amount and no name, and is not the sum of other lines. Use ${option('cash', keyOf(line))} if it is cash, or ${option('exclude', keyOf(line))}`,
    );
  if (divisor && derivative && (type === 'option' || size === 0))
    refuseLine(
      line,
      orExclude(
        line,
        `is ${type === 'option' ? 'an option' : 'a future'}, whose weight is not its exposure. Send money or quantities`,
      ),
    );
  const sizes = divisor ? { amount: size / divisor, ...(derivative && { type }) } : sizesOf(line, options, report);
  const holding = { asset: type === 'cash' ? undefined : (line.asset ?? label), ...sizes, currency: line.currency };
  const id = label === holding.asset ? undefined : label.slice(0, 200);
  return Object.fromEntries(
    Object.entries({ ...holding, id }).filter(([, value]) => value !== undefined && !Number.isNaN(value)),
  );
}
