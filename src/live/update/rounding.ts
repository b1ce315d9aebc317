// How far prices may lie from the true ones because they were rounded, as their digits show it.

const MOST_DECIMALS = 8;
/** Vendors pass prices through single precision, and their last digits then change from one download to the next. */
export const NOISE = 1e-6;

/** The decimals that a value needs, from `fewest` on. */
export function decimalsOf(value: number, fewest: number): number {
  let decimals = fewest;
  for (let scaled = value * 10 ** decimals; decimals < MOST_DECIMALS; scaled *= 10, decimals++)
    if (Math.abs(scaled - Math.round(scaled)) <= 1e-11 * Math.abs(scaled)) break;
  return decimals;
}

/** Gives half the step to which one of these prices was rounded: to so many decimals, or so many significant digits. */
export function roundingOf(prices: readonly number[]): (price: number) => number {
  const wholeDigits = (price: number): number => Math.floor(Math.log10(Math.abs(price))) + 1;
  // A few round prices say little, so they count as cents.
  let [decimals, digits] = [prices.length < 3 ? 2 : 0, prices.length < 20 ? Infinity : 1];
  for (const price of prices) {
    const own = decimalsOf(price, 0);
    decimals = Math.max(decimals, own);
    digits = Math.max(digits, wholeDigits(price) + own);
  }
  return (price) => 0.5 * 10 ** Math.max(-decimals, wholeDigits(price) - digits);
}
