// The latest price of each asset, carried from row to row. Files and live rows both become returns here.
import { listNames, type Warning } from '../core/errors.js';
import { presentIn } from '../numerics/vector.js';
import { ENDED_AFTER } from './complete.js';
import { priceAfter, priceReturn, type ReturnTypes } from './dataset.js';

/** A row with less than this share of the usual number of values is no trading day. */
export const TRADING_SHARE = 0.1;
/** A price that comes back from a gap at this many times its last is another security's, or on another share count. */
const RELISTED_ABOVE = 100;
export const LONGEST_SPAN = 0xffff;

export interface Moves {
  returns: Float64Array;
  /** The periods that each return covers, if any covers several. */
  spans?: Uint16Array;
  /** The columns whose price starts a new series, and gives no return. */
  relisted: number[];
}

export function relistedWarnings(assets: string[]): Warning[] {
  const message = `${listNames(assets)} came back from a gap at over ${RELISTED_ABOVE} times the last price. That was taken for a reused name or a new share count, and not for a return.`;
  return assets.length > 0 ? [{ code: 'relisted', message, assets }] : [];
}

/** It changes its lists in place. */
export class LastPrices {
  /** `ages` counts the rows since each price. Without it, for a model that needs complete rows, a missing price is forgotten. */
  constructor(
    readonly prices: Float64Array,
    readonly ages: Uint16Array | undefined,
    private readonly types: ReturnTypes,
  ) {}

  movesTo(quotes: Float64Array): Moves {
    const { prices, ages, types } = this;
    const moves: Moves = { returns: new Float64Array(prices.length), relisted: [] };
    for (let j = 0; j < prices.length; j++) {
      const age = ages ? ages[j] : 0;
      const relisted = age > 0 && types[j] !== 'difference' && quotes[j] > RELISTED_ABOVE * prices[j];
      if (relisted) moves.relisted.push(j);
      const change = (moves.returns[j] = relisted ? NaN : priceReturn(prices[j], quotes[j], types[j]));
      if (age > 0 && !Number.isNaN(change)) (moves.spans ??= new Uint16Array(prices.length).fill(1))[j] = age + 1;
    }
    return moves;
  }

  /** Whether hardly any of the assets that still trade has a price, so that this is no trading day. */
  isThin(quotes: Float64Array): boolean {
    const listed = this.ages?.filter((age) => age <= ENDED_AFTER).length ?? 0;
    return presentIn(quotes).length < TRADING_SHARE * listed;
  }

  /** After periods in which no price was taken. */
  wait(periods: number): void {
    const { ages } = this;
    for (let j = 0; ages && j < ages.length; j++) ages[j] = Math.min(ages[j] + periods, LONGEST_SPAN - 1);
  }

  /** After a row with these returns, and these prices if it came as prices. */
  advance(returns: Float64Array, quotes?: Float64Array): void {
    const { prices, ages } = this;
    for (let j = 0; j < prices.length; j++)
      if (quotes && !Number.isNaN(quotes[j])) {
        prices[j] = quotes[j];
        if (ages) ages[j] = 0;
      } else if (ages && Number.isNaN(returns[j])) ages[j] = Math.min(ages[j] + 1, LONGEST_SPAN - 1);
      // A return that was sent after a missing one does not say where the price now stands.
      else prices[j] = !quotes && ages?.[j] ? NaN : priceAfter(prices[j], returns[j], this.types[j]);
  }

  /** After a row that was not applied. With gaps no move is lost: the next prices give returns that span it. */
  skip(returns: Float64Array, quotes?: Float64Array): void {
    if (this.ages && quotes) this.wait(1);
    else this.advance(returns, quotes);
  }
}
