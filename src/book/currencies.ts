// Exchange rates among a model's series: found by their names, and inverted or crossed as needed.
import type { Rate } from '../analysis/position.js';
import { field, say } from '../core/advice.js';
import { codedError, listNames } from '../core/errors.js';
import { locateAssets, type ByName } from '../ingest/by-name.js';
import type { Quotes } from './line.js';

/** Prices in these are hundredths of their currency. */
const HUNDREDTHS = new Map(
  Object.entries({
    GBp: 'GBP',
    GBX: 'GBP',
    GBx: 'GBP',
    gbx: 'GBP',
    ZAc: 'ZAR',
    ZAC: 'ZAR',
    ILa: 'ILS',
    ILA: 'ILS',
    USc: 'USD',
    USX: 'USD',
  }),
);
const PAIR = /^(?:[A-Z]+:)?([A-Z]{3})[ /_.-]?([A-Z]{3})(?:=X?|\.FX|\.FOREX|(?: [A-Z]{3,4})? CURNCY)?$/;

export function readCurrency(given: string): { code: string; unit: number } {
  const major = HUNDREDTHS.get(given);
  return major ? { code: major, unit: 0.01 } : { code: given.toUpperCase(), unit: 1 };
}

/** A series that is the price of `of` in `quotedIn`. */
interface Pair {
  of: string;
  quotedIn: string;
  column: number;
}

function pairOf(name: string): Omit<Pair, 'column'> | undefined {
  const text = name.trim().toUpperCase();
  // Yahoo leaves out the dollar.
  const [, of, quotedIn] = PAIR.exec(/^[A-Z]{3}=X$/.test(text) ? `USD${text}` : text) ?? [];
  return of ? { of, quotedIn } : undefined;
}

export const looksLikeRate = (name: string): boolean => /USD|EUR/.test(Object.values(pairOf(name) ?? {}).join(' '));

/** What a unit of a currency is worth in the base, and the series by which that moves. */
export interface Conversion {
  rate: number;
  rates: Rate[];
}

/** `named` gives a series by its pair, or by a currency whose price in the base it is. Those come before the rest. */
function pairsOf({ assets, types }: Quotes, base: string, named: ByName<string>): Pair[] {
  const own = named.map(([key, name]): Pair => {
    const [column] = locateAssets([name], assets);
    const [code, written] = [readCurrency(key).code, pairOf(name)];
    const says = written && [written.of, written.quotedIn].includes(code);
    return { column, ...(pairOf(key) ?? (says ? written : { of: code, quotedIn: base })) };
  });
  const found = assets.flatMap((name, column) => {
    const pair = pairOf(name);
    return pair ? [{ ...pair, column }] : [];
  });
  return [...own, ...found].filter(({ column }) => types[column] !== 'difference');
}

/** The shortest chains of pairs, from every currency that has one to the base. */
function chainsTo(base: string, pairs: Pair[]): Map<string, Rate[]> {
  const chains = new Map<string, Rate[]>([[base, []]]);
  for (const [reached, chain] of chains)
    for (const { of, quotedIn, column } of pairs) {
      if (quotedIn === reached && !chains.has(of)) chains.set(of, [{ column, power: 1 }, ...chain]);
      if (of === reached && !chains.has(quotedIn)) chains.set(quotedIn, [{ column, power: -1 }, ...chain]);
    }
  return chains;
}

export function findConversions(
  codes: readonly string[],
  base: string,
  quotes: Quotes,
  named: ByName<string> = [],
): Map<string, Conversion> {
  const foreign = codes.filter((code) => code !== base);
  const chains = chainsTo(base, foreign.length + named.length > 0 ? pairsOf(quotes, base, named) : []);
  const lacking = foreign.filter((code) => !chains.has(code));
  if (lacking.length > 0) {
    const text = say`The model has no exchange rate from ${listNames(lacking)} to ${listNames([base])}. Fit it with a series of prices named such as ${listNames([lacking[0] + base])}, or name the series in ${field('rates')}.`;
    throw codedError('missing-rate', text);
  }
  const priceOf = ({ column, power }: Rate): number => {
    const price = quotes.prices?.[column] ?? NaN;
    if (price > 0) return price ** power;
    const assets = [quotes.assets[column]];
    const why = quotes.prices ? 'Send it a price.' : 'Fit it from prices, not from returns.';
    throw codedError('missing-rate', `The model has no last price of the rate ${listNames(assets)}. ${why}`, {
      assets,
    });
  };
  return new Map(
    [base, ...foreign].map((code) => {
      const rates = chains.get(code) as Rate[];
      return [code, { rates, rate: rates.reduce((product, rate) => product * priceOf(rate), 1) }];
    }),
  );
}
