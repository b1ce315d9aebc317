// How far prices may lie from the true ones because they were rounded, as their digits show it.

const MOST_DECIMALS = 8;
/** Vendors pass prices through single precision, and their last digits then change from one download to the next. */
export const NOISE = 1e-6;

/** The decimals that a value needs, from `fewest` on. */
function decimalsOf(value: number, fewest: number): number {
  let decimals = fewest;
  for (let scaled = value * 10 ** decimals; decimals < MOST_DECIMALS; scaled *= 10, decimals++)
    if (Math.abs(scaled - Math.round(scaled)) <= 1e-11 * Math.abs(scaled)) break;
  return decimals;
}

const wholeDigits = (price: number): number => Math.floor(Math.log10(Math.abs(price))) + 1;

/** Half the step of neighbouring prices as they are written, from cents on. Lower ones may have more decimals. */
export function writtenRounding(prices: readonly number[]): number[] {
  return prices.map((price) => {
    const notLower = prices.filter((other) => wholeDigits(other) >= wholeDigits(price));
    return 0.5 * 10 ** -notLower.reduce((fewest, other) => decimalsOf(other, fewest), 2);
  });
}

/** Half the step to which a price was rounded, and the least that this is for any. */
export interface Rounding {
  half(price: number): number;
  least: number;
}

/** Of prices that have so many decimals, or so many significant digits. */
export function roundingOf(prices: readonly number[]): Rounding {
  // A few round prices say little, so they count as cents.
  let [decimals, digits] = [prices.length < 3 ? 2 : 0, prices.length < 20 ? Infinity : 1];
  for (const price of prices) {
    const own = decimalsOf(price, 0);
    decimals = Math.max(decimals, own);
    digits = Math.max(digits, wholeDigits(price) + own);
  }
  return {
    half: (price) => 0.5 * 10 ** Math.max(-decimals, wholeDigits(price) - digits),
    least: 0.5 * 10 ** -decimals,
  };
}
