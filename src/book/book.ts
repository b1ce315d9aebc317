// Weights, positions, holdings and files all become lines here. Nothing further on knows where a book came from.
import { bearsRisk, columnsOf, followsSeries, positionIn } from '../analysis/position.js';
import { field, say } from '../core/advice.js';
import { codedError, listNames } from '../core/errors.js';
import type { Holding } from '../core/holding.js';
import type { ByName } from '../ingest/by-name.js';
import { returnTypes, type ReturnType } from '../ingest/dataset.js';
import type { LiveModel } from '../live/model.js';
import type { Totals } from './answer.js';
import { findConversions, readCurrency, type Conversion } from './currencies.js';
import { lineOf, type Line, type Quotes, type Unit } from './line.js';
import { locateHeld } from './names.js';
import type { RiskInput } from './request.js';

export interface Book {
  lines: Line[];
  /** The columns that it depends on, exchange rates too. */
  held: number[];
  /** Whether its amounts are money, to be revalued in full, or weights, whose profit is w′r. */
  money: boolean;
  quotes: Quotes;
  /** How each series is valued: for weights, as differences are. */
  types: readonly (ReturnType | null)[];
  baseCurrency?: string;
  conversions: Map<string, Conversion>;
}

export type SentBook = Pick<RiskInput, 'weights' | 'positions' | 'holdings' | 'baseCurrency' | 'rates' | 'file'>;

export function quotesOf(live: LiveModel): Quotes {
  const { assets } = live.snapshot;
  return {
    assets,
    types: returnTypes(live, assets),
    prices: live.lastPrices,
    former: live,
  };
}

/** Without `baseCurrency`, the book's only currency. */
function baseOf(codes: string[], given?: string): { code?: string; unit: number } {
  if (given !== undefined) return readCurrency(given);
  if (codes.length < 2) return { code: codes[0], unit: 1 };
  throw codedError(
    'invalid-request',
    say`The book is in ${listNames(codes)}. Say with ${field('baseCurrency')} in which to measure it.`,
  );
}

function fromHoldings(
  holdings: Holding[],
  { baseCurrency, rates, file }: SentBook,
  quotes: Quotes,
): Pick<Book, 'lines' | 'baseCurrency' | 'conversions'> {
  const names = [...new Set(holdings.flatMap(({ asset }) => asset ?? []))];
  const columns = new Map(locateHeld(names, quotes, file !== undefined).map((column, k) => [names[k], column]));
  const written = [...new Set(holdings.flatMap(({ currency }) => currency ?? []))];
  const codes = [...new Set(written.map((currency) => readCurrency(currency).code))];
  const base = baseOf(codes, baseCurrency);
  const conversions = base.code ? findConversions(codes, base.code, quotes, rates) : new Map<string, Conversion>();
  const units = new Map<string | undefined, Unit>([[undefined, { currency: base.code, worth: 1, rates: [] }]]);
  for (const currency of written) {
    const { code, unit } = readCurrency(currency);
    const { rate, rates: chain } = conversions.get(code) as Conversion;
    units.set(currency, { currency: code, worth: (unit * rate) / base.unit, rates: chain });
  }
  return {
    lines: holdings.map((holding, k) =>
      lineOf(holding, k, columns.get(holding.asset as string) ?? -1, units.get(holding.currency) as Unit, quotes),
    ),
    baseCurrency: base.unit === 1 ? base.code : baseCurrency,
    conversions,
  };
}

function fromAmounts(amounts: ByName, quotes: Quotes): Line[] {
  return locateHeld(
    amounts.map(([asset]) => asset),
    quotes,
  ).map((column, k) => {
    const [asset, amount] = amounts[k];
    const { rates } = positionIn(column, amount);
    return {
      holding: { asset, amount },
      column,
      exposure: amount,
      curvature: 0,
      value: quotes.types[column] === 'difference' ? 0 : amount,
      rates,
    };
  });
}

/** It may bear no risk. */
export function readBook(sent: SentBook, quotes: Quotes): Book {
  const { weights, positions, holdings, file } = sent;
  const money = weights === undefined && file?.book.kind !== 'weights';
  const read = holdings
    ? fromHoldings(holdings, sent, quotes)
    : {
        lines: fromAmounts(positions ?? weights ?? [], quotes),
        baseCurrency: sent.baseCurrency,
        conversions: new Map(),
      };
  return {
    ...read,
    held: columnsOf(read.lines),
    money,
    quotes,
    types: money ? quotes.types : quotes.types.map(() => 'difference'),
  };
}

export function requireRisk({ lines, money }: Book): void {
  const size = (line: Line): number => Math.abs(line.exposure) + Math.abs(line.curvature) + Math.abs(line.value);
  if (lines.some((line) => bearsRisk(line) && size(line) >= 1e-50)) return;
  throw codedError('no-positions', `The ${money ? 'positions' : 'weights'} are all zero. Hold at least one asset.`);
}

/** Sensitivities are not money, and count only in a book that has nothing else. */
export function totalsOf(lines: readonly Line[], { lines: all, quotes: { types } }: Book): Totals {
  const isSensitivity = (line: Line): boolean => types[line.column] === 'difference';
  const onlySensitivities =
    lines.some(isSensitivity) && all.every((line) => isSensitivity(line) || !followsSeries(line));
  const totals = { long: 0, short: 0, cash: 0, net: 0, grossExposure: 0, netExposure: 0 };
  for (const line of lines) {
    const value = onlySensitivities && isSensitivity(line) ? line.exposure : line.value;
    const exposure = onlySensitivities || !isSensitivity(line) ? line.exposure : 0;
    totals[line.column < 0 ? 'cash' : value < 0 ? 'short' : 'long'] += value;
    totals.net += value;
    totals.grossExposure += Math.abs(exposure);
    totals.netExposure += exposure;
  }
  return totals;
}
