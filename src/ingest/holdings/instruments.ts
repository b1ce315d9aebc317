// Tells options, futures and cash from shares, by what their rows say of them.
import { option, say } from '../../core/advice.js';
import { listOption } from '../cells/values.js';
import { fold } from '../layout/words.js';
import { ambiguous, quote } from '../report.js';
import { placeOf, type FileLine, type Reading } from './line.js';
import type { Column, Table } from './table.js';
import { CURRENCY, has, hasOnly, mentionsCash, namesCash, namesMoneyFund, oneOf } from './words.js';

const EXPIRY =
  /\d[/-]\d\d?[/-]\d\d|(?:\b|\d)(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}[ '-]{0,2}\d|\b\d{6}(?:\d\d)?\b/i;
/** As the Options Clearing Corporation writes it, or nearly: AAPL 250620C00150000, or -AAPL250620C150. */
const CLEARING_SYMBOL = /^[-.+]?([A-Z][A-Z./]{0,5})\d? *\d{6}([CP])\d[\d.]*$/i;
const RIGHT = /\b(call|put)s?\b|\d ?([CP])E?\b|(?<!&)\b([CP]) ?\d/i;

const rightOf = (word: string): number => (/^p/i.test(word) ? -1 : 1);

/** An option's symbol or description, which has its right, its strike and its expiry. */
export function parseOption(text: string): { root: string; right: number; standard: boolean } | undefined {
  const [, root, letter] = CLEARING_SYMBOL.exec(text) ?? [];
  if (root) return { root, right: rightOf(letter), standard: true };
  const right = text.length < 120 && EXPIRY.test(text) && !/%|\b(?:etf|fund|notes?)\b/i.test(text) && RIGHT.exec(text);
  if (!right) return undefined;
  const [first = ''] = text.replace(/^(?:call|put)s?\b/i, '').match(/[A-Z][\w./]*/i) ?? [];
  return { root: first, right: rightOf(right[1] ?? right[2] ?? right[3]), standard: false };
}

const OPTION = oneOf('options? optionen opt fop calls? puts?');
const FUTURE = oneOf('futures? fut cfds? swaps? forwards?');
const BESIDE = oneOf(
  'equity equities stock index and on currency fx commodity bond interest rate listed otc long short positions? contracts? total return written purchased',
);
const says = (text: string, kind: RegExp): boolean => has(text, kind) && hasOnly(text, kind, BESIDE);

/** Some brokers' "Type" is that of the account, and says Cash beside shares. */
function classColumns(table: Table, lines: readonly FileLine[]): Column[] {
  const known = lines.filter(({ asset }) => asset);
  const { columns, asset } = table;
  return columns.filter((column) => {
    if (column === asset || column.content !== 'texts' || !['class', 'group', 'side', undefined].includes(column.role))
      return false;
    const cash = known.filter(({ row }) => namesCash(table.text(row, column))).length;
    const margined = lines.some(({ row }) => /^margin$/i.test(table.text(row, column)));
    return !margined && (cash === 0 || 2 * cash < known.length);
  });
}

const MONEY_FUND = oneOf(
  'gov govt government treas treasury trsy instl? institutional liq liquid liquidity prime deposit dollars? fund',
);

function isCash(line: FileLine, classes: string[], { options, names }: Reading): boolean {
  const { table, row, columns, name, label, descriptions, asset } = line;
  if (options.cash === 'none') return false;
  const texts = [label, ...descriptions];
  if (
    listOption(options.cash).some((own) =>
      [...texts, ...line.codes, placeOf(line)].some((text) => fold(text) === fold(own) && text),
    )
  )
    return true;
  const labelled = classes.some((text) => namesCash(text) || namesMoneyFund(text)) || descriptions.some(namesCash);
  if (asset && names.has(asset)) {
    if (!namesCash(label)) return labelled && CURRENCY.test(fold(label));
    if (labelled || options.cash || descriptions.length > 0) return labelled;
    return ambiguous(
      'layout',
      say`${quote(label)} may be cash, or the model’s asset of that name. Use ${option('cash', label)} for cash, or ${option('cash', 'none')} for the asset.`,
    );
  }
  const flagged = table.columns.some(
    (column) => namesMoneyFund(column.title) && /^(?:y|yes|true)$/i.test(table.text(row, column)),
  );
  if (labelled || flagged || texts.some(namesMoneyFund)) return true;
  const price = table.number(row, columns.price);
  // CASH and NOK are tickers too, of shares with a price and a name of their own.
  const plain =
    !(price > 2 && price !== 100) &&
    descriptions.every(
      (text) => has(text, oneOf('dollars? euro pound sterling yen francs?')) || fold(text) === fold(label),
    );
  if (namesCash(label)) return plain || fold(label) !== 'cash' || !(price > 2);
  if (/^(?:usd|eur|gbp|jpy|chf|cad|aud)$/.test(fold(label)) && plain) return true;
  const spotRate =
    classes.some((text) => /^(?:fx|forex|currency)$/i.test(text)) &&
    !(Math.abs(table.number(row, columns.notional)) > 2 * Math.abs(line.size));
  if (CURRENCY.test(fold(label)) && spotRate) return true;
  // The tickers of American money funds end in XX.
  if (/^[A-Z]{3}XX$/.test(name) && !(price > 1)) return true;
  const atPar =
    price === 1 ||
    (columns.size !== columns.quantity && line.size !== 0 && table.number(row, columns.quantity) === line.size);
  return (
    (/^[A-Z\d]+\*\*$/.test(name) && !(price > 1)) ||
    (atPar && mentionsCash(name)) ||
    (!name &&
      texts.some((text) => (mentionsCash(text) ? atPar || Number.isNaN(price) : atPar && has(text, MONEY_FUND))))
  );
}

/** Sets each line's type, and an option's underlying. */
export function classifyInPlace(table: Table, lines: readonly FileLine[], reading: Reading): void {
  const classed = classColumns(table, lines);
  const rights = table.withRole('putCall');
  const [[strike], [underlying], [delta], [multiplier]] = (
    ['strike', 'underlying', 'delta', 'multiplier'] as const
  ).map((role) => table.withRole(role));
  const perUnit = lines.every(({ row }) => !(Math.abs(table.number(row, delta)) > 1));
  for (const line of lines) {
    const { row, name, descriptions, columns, heading = '' } = line;
    const classes = [...classed.map((column) => table.text(row, column)), heading].filter(Boolean);
    const kinds = [...classes, ...descriptions];
    const parsed = [name, ...line.codes, ...descriptions].map(parseOption).find(Boolean);
    const stated =
      rights.map((column) => table.text(row, column)).find((text) => /^(?:c|p|calls?|puts?)$/i.test(text)) ??
      classes
        .filter((text) => says(text, OPTION))
        .map((text) => /\b(?:call|put)/i.exec(text)?.[0])
        .find(Boolean) ??
      /\b(?:call|put)s?(?=\)?$)/i.exec(descriptions.find((text) => !/covered|write/i.test(text)) ?? '')?.[0];
    const partial = Math.abs(table.number(row, delta)) < 1 && table.number(row, delta) !== 0;
    if (
      parsed ||
      stated ||
      table.number(row, strike) > 0 ||
      kinds.some((text) => says(text, OPTION)) ||
      descriptions.some((text) => /\boptions$/i.test(text)) ||
      (partial && table.number(row, multiplier) > 1)
    ) {
      const root =
        table.text(row, underlying) || (line.asset && !parseOption(name) ? line.asset : (parsed?.root ?? name));
      const asset = reading.names.mapped(name) ?? reading.names.find(root) ?? root;
      Object.assign(line, { type: 'option', asset, right: stated ? rightOf(stated) : parsed?.right });
      continue;
    }
    const unvalued =
      line.size === 0 && (Math.abs(table.number(row, columns.notional)) > 0 || table.number(row, multiplier) > 1);
    if (kinds.some((text) => says(text, FUTURE)) || unvalued || /^\/[A-Z\d]{2,6}\b/.test(name)) {
      line.type = 'future';
      line.asset ??= reading.names.find(table.text(row, underlying));
    } else if (isCash(line, classes, reading)) line.type = 'cash';
    else if (partial && line.asset && perUnit)
      ambiguous(
        'layout',
        say`${quote(line.label)} in ${placeOf(line)} has a ${delta.shown} as an option does. If it is one, say Put or Call in a column Type. If not, use ${option('ignore', delta.key)}.`,
      );
  }
}
