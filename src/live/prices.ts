// The latest prices of a model's assets, carried from row to row.
import { ENDED_AFTER } from '../ingest/complete.js';
import { priceAfter, priceReturn, type ReturnType } from '../ingest/dataset.js';
import { LONGEST_SPAN, TRADING_SHARE } from '../ingest/ragged.js';
import { presentIn } from '../numerics/vector.js';

const older = (age: number): number => Math.min(age + 1, LONGEST_SPAN - 1);

/** Its lists are replaced, never changed. For a model that needs complete rows, a missing price is forgotten. */
export class PriceBook {
  /** For a model that takes gaps: the number of rows since each price. */
  ages?: Uint16Array;

  constructor(
    public prices: Float64Array,
    ages: Uint16Array | undefined,
    private readonly type: ReturnType | null,
    takesGaps: boolean,
  ) {
    this.ages = takesGaps ? (ages ?? new Uint16Array(prices.length)) : undefined;
  }

  returnsTo(quotes: Float64Array): { returns: Float64Array; spans?: Uint16Array } {
    const returns = quotes.map((price, j) => priceReturn(this.prices[j], price, this.type));
    const spans = this.ages?.map((age, j) => (Number.isNaN(returns[j]) ? 1 : age + 1));
    return { returns, spans: spans?.some((span) => span > 1) ? spans : undefined };
  }

  /** Whether hardly any of the assets that still trade has a price, so that this is no trading day. */
  isThin(quotes: Float64Array): boolean {
    const listed = this.ages?.filter((age) => age <= ENDED_AFTER).length ?? 0;
    return presentIn(quotes).length < TRADING_SHARE * listed;
  }

  /** After a row with these returns, and these prices if it came as prices. */
  advance(returns: Float64Array, quotes: Float64Array | null): void {
    const { prices, ages } = this;
    const isQuoted = (j: number): boolean => quotes !== null && !Number.isNaN(quotes[j]);
    this.prices = prices.map((price, j) => {
      if (quotes && isQuoted(j)) return quotes[j];
      if (ages && Number.isNaN(returns[j])) return price;
      // A return that was sent after a missing one does not say where the price now stands.
      return !quotes && ages?.[j] ? NaN : priceAfter(price, returns[j], this.type);
    });
    this.ages = ages?.map((age, j) => (isQuoted(j) ? 0 : Number.isNaN(returns[j]) ? older(age) : age));
  }

  /** After a row that was not applied. With gaps no move is lost: the next prices give returns that span it. */
  skip(returns: Float64Array, quotes: Float64Array | null): void {
    if (this.ages && quotes) this.ages = this.ages.map(older);
    else this.advance(returns, quotes);
  }
}
