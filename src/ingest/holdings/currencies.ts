// The currency of each line's amount. A file that lists currencies may have converted its amounts already.
import { option, say } from '../../core/advice.js';
import { listNames } from '../../core/errors.js';
import { quantile } from '../../numerics/vector.js';
import { isNumber } from '../cells/kinds.js';
import { ambiguous, type Report } from '../report.js';
import { groupBy, labelIn, type FileLine, type Reading } from './line.js';
import type { Column, Table } from './table.js';
import { CURRENCY, has, oneOf, wordsOf } from './words.js';

const SIGNS = new Map(
  '€EUR £GBP ¥JPY 円JPY 元CNY ₹INR RsINR ₩KRW ₽RUB ₪ILS US$USD C$CAD CA$CAD A$AUD AU$AUD HK$HKD NZ$NZD S$SGD R$BRL NT$TWD złPLN KčCZK FtHUF FrCHF'
    .split(' ')
    .map((entry) => [entry.slice(0, -3), entry.slice(-3)]),
);
const DOLLARS = /^(?:USD|CAD|AUD|NZD|HKD|SGD|TWD|MXN)$/;

const codeOf = (text: string): string =>
  SIGNS.get(text) ?? (/^(?:GBp|GBX|gbx)$/.test(text) ? 'GBp' : text.toUpperCase().slice(0, 8));

/** The code of the currency that is written beside a number, or $ or kr, which several have. */
export function currencyOfCell(cell: string): string | undefined {
  const sign = isNumber(cell) && /[A-Z]{0,2}\p{Sc}|\p{L}{2,3}|[円元]/u.exec(cell)?.[0];
  return sign ? codeOf(sign) : undefined;
}

/** Of a title such as "Value (EUR)". '' if it only says that the amounts are in the base currency. */
export function currencyOfTitle(title: string): string | undefined {
  if (/\(p\)|pence|GBp/.test(title)) return 'GBp';
  const named = wordsOf(title).find((word) => CURRENCY.test(word)) ?? /[A-Z]{0,2}\p{Sc}/u.exec(title)?.[0];
  return named ? codeOf(named) : has(title, oneOf('base reporting')) ? '' : undefined;
}

/** For each currency, the median of some ratio over its lines. */
function ratios(groups: Map<string, FileLine[]>, ratio: (line: FileLine) => number): Map<string, number> {
  const all = [...groups].map(
    ([code, lines]) =>
      [
        code,
        lines
          .map(ratio)
          .map(Math.abs)
          .filter((value) => value > 0 && value < Infinity),
      ] as const,
  );
  return new Map(all.filter(([, values]) => values.length > 0).map(([code, values]) => [code, quantile(values, 0.5)]));
}

/** The value over the quantity times the price, which is 1 if both are in one currency. */
function impliedRate({ table, row, size, columns, type }: FileLine): number {
  return type === 'spot' ? size / table.number(row, columns.quantity) / table.number(row, columns.price) : NaN;
}

/** Evidence: the title; weights in proportion to the amounts; or amounts that are, or are not, quantity times price. */
export function areConverted(
  table: Table,
  groups: Map<string, FileLine[]>,
  { columns }: FileLine,
): boolean | undefined {
  if (columns.size === columns.quantity) return false;
  const titled = currencyOfTitle(columns.size.title);
  if (titled !== undefined && (titled !== '$' || [...groups.keys()].filter((code) => DOLLARS.test(code)).length < 2))
    return true;
  const [weight] = table.withRole('weight');
  const wholes = [
    ...ratios(groups, ({ row, size }) =>
      table.rounding(row, weight ?? columns.size) < 0.01 * Math.abs(table.number(row, weight))
        ? size / table.number(row, weight)
        : NaN,
    ).values(),
  ];
  if (wholes.length > 1) return Math.max(...wholes) < 1.02 * Math.min(...wholes);
  const implied = [...ratios(groups, impliedRate)];
  // Prices may be in pence, or in percent of face values. A value may hold accrued interest, or a later price.
  const percent = implied.every(([, rate]) => rate < 0.05);
  const gaps = implied.map(([code, rate]) =>
    Math.abs((percent || (/^GB/.test(code) && rate < 0.05) ? 100 : 1) * rate - 1),
  );
  if (gaps.some((gap) => gap > 0.005)) return gaps.some((gap) => gap > 0.04) || undefined;
  return gaps.length > 1 || /local/i.test(columns.size.title) ? false : undefined;
}

/** Of several, one that is the same throughout is that of the amounts, unless it says that it is another's. */
function currencyColumn(table: Table, lines: readonly FileLine[]): { column?: Column; varied?: Column } {
  const isCode = (text: string): boolean => CURRENCY.test(text.toLowerCase());
  const unnamed = table
    .withRole(undefined)
    .filter((column) => column.content === 'texts' && lines.every(({ row }) => isCode(table.text(row, column))));
  const all = [...table.withRole('currency'), ...unnamed].filter(({ content }) => content === 'texts');
  const varies = (column: Column): boolean =>
    new Set(lines.map(({ row }) => table.text(row, column)).filter(Boolean)).size > 1;
  const { size, quantity, price } = lines[0].columns;
  const valued = (size === quantity && price ? price : size).index;
  const own = all.filter(({ title }) => !has(title, oneOf('base account reporting cost book')));
  const beside = own.length > 1 ? own.find(({ index }) => index === valued + 1) : undefined;
  return { column: beside ?? own.find(({ title }) => wordsOf(title).length === 1) ?? own[0], varied: own.find(varies) };
}

/** Sets the currency of each line of one table, where the file states it. */
export function setCurrenciesInPlace(table: Table, lines: FileLine[], reading: Reading, report: Report): void {
  if (lines.length === 0) return;
  const baseCurrency = reading.baseCurrency ?? reading.statedBase;
  const { size, quantity, price } = lines[0].columns;
  const valued = size === quantity ? price : size;
  const { column, varied } = currencyColumn(table, lines);
  const listed = (line: FileLine): string => codeOf(column ? labelIn(line, column) : '');
  const groups = groupBy(lines.filter(listed), listed);
  const titled = valued && currencyOfTitle(valued.title);
  const signs = lines.map(({ row }) => currencyOfCell(table.text(row, valued)));
  const soleSign = new Set(signs.filter(Boolean)).size === 1 && signs.find(Boolean);
  const signed = soleSign && (soleSign !== '$' || [...groups.keys()].some((code) => !DOLLARS.test(code)));
  // A fund of one foreign market lists that market's currency beside values in its own.
  const quoted = column && has(column.title, oneOf('market trading listing local price'));
  const converted =
    groups.size > 1 || (quoted && !titled)
      ? (groups.size > 1 && signed) || areConverted(table, groups, lines[0])
      : Boolean(titled && titled !== '$');
  // A broker that gives its costs in the account's currency may do so with its values, and list the currencies of trading.
  const foreign = table.withRole('other').find(({ title }) => {
    const code = currencyOfTitle(title);
    return code && code !== '$' && [...groups.keys()].some((own) => own.toUpperCase() !== code.toUpperCase());
  });
  if (foreign && column && !price && !titled && !soleSign && areConverted(table, groups, lines[0]) === undefined)
    ambiguous(
      'numbers',
      say`${size.shown} may be in the currency of ${foreign.shown}, or in that under ${column.shown}. Use ${option('ignore', column.key)} for the first, or ${option('ignore', foreign.key)} for the second.`,
    );
  // A file that names its base currency may well have converted its amounts to it.
  if (groups.size > 1 && !converted && !(converted === false ? baseCurrency : reading.baseCurrency) && column) {
    const [commonest] = [...groups].sort((a, b) => b[1].length - a[1].length)[0];
    const choice = say`Name the currency of the report, as with ${option('baseCurrency', baseCurrency ?? commonest.replace('GBp', 'GBP'))}`;
    const codes = listNames([...groups.keys()]);
    if (new Set([...groups.keys()].map((code) => code.toUpperCase())).size > 1)
      ambiguous(
        'numbers',
        converted === false
          ? say`The amounts are in ${codes}. ${choice}. The model needs their exchange rates.`
          : say`The file lists the currencies ${codes}. ${choice}, if each amount is in its line’s currency. Only if all are converted to one already, use ${option('ignore', column.key)}.`,
      );
  }
  if (converted && quoted && groups.size === 1 && !titled)
    report.warn(
      'currency-risk-left-out',
      `The amounts seem to be converted from the currency under ${column.shown}. The risk of its rate is left out, unless the model’s prices are converted too.`,
    );
  const pence = ratios(groups, impliedRate).get('GBp') ?? 1;
  const dollar = [reading.statedBase, baseCurrency].find((code) => code && DOLLARS.test(code)) ?? 'USD';
  for (const [k, line] of lines.entries()) {
    const own = converted ? '' : listed(line);
    const code =
      (signs[k] !== '$' && signs[k] !== 'KR' && signs[k]) || (titled === 'GBp' && titled) || own || signs[k] || titled;
    // A price in pence often stands beside a value in pounds.
    if (code === 'GBp' && pence < 0.05 && size !== quantity) line.currency = 'GBP';
    else if (code === '$') line.currency = baseCurrency || !soleSign !== !signs[k] ? dollar : undefined;
    else if (code && code !== 'KR') line.currency = code;
  }
  if (varied && (converted || groups.size === 1))
    report.warn(
      'currency-risk-left-out',
      `The amounts are in one currency, but ${varied.shown} lists several. The risk of the exchange rates is left out, unless the model’s prices are converted too.`,
    );
}

/** The currency of the report: the one asked for, else for a book in several the file's own, which is also that of lines without one. */
export function settleBaseInPlace(
  lines: FileLine[],
  { baseCurrency, statedBase }: Reading,
  report: Report,
): string | undefined {
  const codes = [...new Set(lines.flatMap(({ currency = statedBase }) => currency?.toUpperCase() ?? []))];
  if (codes.length < 2 && !baseCurrency) return lines.every(({ currency }) => currency === 'GBp') ? 'GBp' : undefined;
  for (const line of lines) line.currency ??= statedBase;
  if (baseCurrency) return baseCurrency;
  if (!statedBase)
    ambiguous(
      'numbers',
      say`The amounts are in ${listNames(codes)}. Name the currency of the report, as with ${option('baseCurrency', codes[0])}. The model needs their exchange rates.`,
    );
  report.note(`The figures are in ${statedBase}, which the file names as its base currency.`);
  return statedBase;
}
