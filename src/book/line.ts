// A line of a book: a holding as a position in the model's series, in the base currency.
import type { Position, Rate } from '../analysis/position.js';
import { field, say, type Text } from '../core/advice.js';
import { codedError, listNames } from '../core/errors.js';
import type { Holding } from '../core/holding.js';
import type { ReturnType } from '../ingest/dataset.js';
import type { LiveModel } from '../live/model.js';

/** What a model knows of its series, as of the version asked. */
export interface Quotes {
  assets: readonly string[];
  types: readonly (ReturnType | null)[];
  /** Null for a model of returns. NaN where a price is not known. */
  prices: Float64Array | null;
  /** Names that it no longer has. */
  former: Pick<LiveModel, 'retired' | 'renamed' | 'leftOut'>;
}

export interface Line extends Position {
  holding: Holding;
  /** The code of its currency, if the book has any. */
  currency?: string;
  /** Of a quantity, in the holding's own currency. */
  price?: number;
}

/** What a unit of the holding's currency is worth in the base. */
export interface Unit {
  currency?: string;
  worth: number;
  rates: readonly Rate[];
}

const OPTION_FIELDS = ['delta', 'gamma'] as const;
const QUANTITY_FIELDS = ['multiplier', 'price'] as const;

function faultOf(holding: Holding, isDifference: boolean): Text | undefined {
  const { asset, type, amount, quantity, delta, price } = holding;
  const has = (keys: readonly (keyof Holding)[]): string | undefined => keys.find((key) => holding[key] !== undefined);
  if (asset === undefined) {
    const extra = has(['quantity', ...QUANTITY_FIELDS, ...OPTION_FIELDS]) ?? ((type ?? 'spot') !== 'spot' && 'type');
    return extra
      ? `has no asset, so it is cash, and cannot have a ${extra}`
      : amount === undefined
        ? 'needs an amount'
        : undefined;
  }
  if (isDifference && price !== undefined) return 'is in a series of differences, where no price applies';
  if (type === 'option') {
    if (delta === undefined)
      return 'is an option without a delta. Covaria prices nothing, so send the delta of your own pricer';
    if (Math.abs(delta) > 1) return `has a delta of ${delta}. Give it for one unit of the underlying, from −1 to 1`;
    return quantity === undefined ? 'is an option, and needs a quantity' : undefined;
  }
  if (has(OPTION_FIELDS)) return `has a ${has(OPTION_FIELDS)}, which needs the type "option"`;
  if ((amount === undefined) === (quantity === undefined)) return 'needs an amount or a quantity, and not both';
  return amount !== undefined && has(QUANTITY_FIELDS)
    ? `has an amount, to which its ${has(QUANTITY_FIELDS)} cannot apply. Give a quantity`
    : undefined;
}

function lastPrice({ assets, prices }: Quotes, column: number): number {
  const price = prices?.[column] ?? NaN;
  if (!Number.isNaN(price)) return price;
  const why = prices ? 'The model has no last price of' : 'The model was fitted from returns, so it has no price of';
  const text = `${why} ${listNames([assets[column]])} at which to value a quantity. Give the line a price or an amount.`;
  throw codedError('price-needed', text, { assets: [assets[column]] });
}

/** `place` is the holding's among those sent, and `column` its asset's. */
export function lineOf(
  holding: Holding,
  place: number,
  column: number,
  { currency, worth, rates }: Unit,
  quotes: Quotes,
): Line {
  const { asset, id, type = 'spot', amount, quantity = 0, multiplier = 1, delta = 1, gamma = 0 } = holding;
  const isDifference = quotes.types[column] === 'difference';
  const fault = faultOf(holding, isDifference);
  if (fault) {
    const name = (id ?? asset) === undefined ? '' : ` (${listNames([id ?? (asset as string)])})`;
    const text = say`Line ${place + 1} of ${field('holdings')}${name} ${fault}.`;
    throw codedError('invalid-holding', text, { assets: asset === undefined ? undefined : [asset] });
  }
  const counted = holding.quantity !== undefined;
  const price = counted && !isDifference ? (holding.price ?? lastPrice(quotes, column)) : undefined;
  // A gain of g moves a price by price·g, and a level by g.
  const [units, step] = [worth * quantity * multiplier, price ?? 1];
  const exposure = counted ? units * delta * step : worth * (amount as number);
  const worthless = type === 'future' || isDifference;
  const value = type === 'option' ? worth * (amount ?? 0) : worthless ? 0 : exposure;
  const curvature = (units * gamma * step * step) / 2 || 0;
  return { holding, column, exposure: column < 0 ? 0 : exposure, curvature, value, rates, currency, price };
}
