// The passes over n assets by which src/estimators/ensemble/ follows their variances. Each lane holds one asset.
import { atLeast, atMost, both, gather, minus, over, plus, scatter, times, where, within } from './lib/two';
import { at, get } from './lib/vector';

/** Takes values that stand for so many periods into moving means, which lie `stride` apart like their masses. */
export function absorbMeans(means: usize, masses: usize, stride: i32, n: i32, decay: f64, values: usize, periods: usize): void {
  for (let i = 0; i < n; i += 2) {
    const j = min(i + 1, n - 1), p = i * stride, q = j * stride;
    const span = gather(periods, i, j), before = gather(masses, p, q), mean = gather(means, p, q);
    const present = f64x2.ne(span, both(0));
    // While the mean is young its weights grow with time, as a listing's first days are mostly its wildest.
    const young = atLeast(minus(before, both(0.5)), times(before, both(0.5)));
    const mass = plus(atMost(times(both(decay), before), young), span);
    scatter(masses, p, q, where(present, mass, before));
    scatter(means, p, q, where(present, plus(mean, times(over(span, mass), minus(gather(values, i, j), mean))), mean));
  }
}

// An asset has a fast, a month's and a year's mean of its squares side by side, and likewise its weights less the `first`.
const FAST = 0, MONTH = 1, YEAR = 2, MEANS = 3;

/** Column k of rows i and j, in a table of three columns. */
@inline
function ofThree(table: usize, k: i32, i: i32, j: i32): v128 {
  return gather(at(table, k), 3 * i, 3 * j);
}

@inline
function putOfThree(table: usize, k: i32, i: i32, j: i32, values: v128): void {
  scatter(at(table, k), 3 * i, 3 * j, values);
}

@inline
function weightOf(first: usize, shifts: usize, k: i32, i: i32, j: i32): v128 {
  return plus(both(get(first, k)), ofThree(shifts, k, i, j));
}

/** The mix, the month's and the year's variance, when only so much is kept of the faster means' distance from the year's. */
export function mixVariances(
  means: usize, first: usize, shifts: usize, n: i32, keptFast: f64, keptMonth: f64,
  mix: usize, month: usize, year: usize,
): void {
  for (let i = 0; i < n; i += 2) {
    const j = min(i + 1, n - 1);
    const slow = ofThree(means, YEAR, i, j);
    const fast = times(both(keptFast), minus(ofThree(means, FAST, i, j), slow));
    const medium = times(both(keptMonth), minus(ofThree(means, MONTH, i, j), slow));
    const withFast = plus(slow, times(weightOf(first, shifts, FAST, i, j), fast));
    scatter(mix, i, j, plus(withFast, times(weightOf(first, shifts, MONTH, i, j), medium)));
    scatter(month, i, j, plus(slow, medium));
    scatter(year, i, j, slow);
  }
}

/** A weight after pooling and a step. `relative` is its mean over the mix. */
@inline
function moved(first: f64, shift: v128, towards: f64, surprise: v128, relative: v128, least: f64, step: f64, pooling: f64): v128 {
  const gain = within(times(times(both(step), surprise), minus(relative, both(1))), -0.3, 0.3);
  const pooled = plus(shift, times(both(pooling), minus(both(towards), shift)));
  return atLeast(times(plus(both(first), pooled), plus(both(1), gain)), both(least));
}

/**
 * One multiplicative step of the weights up the normal log score, for each asset with a square (not NaN) and a mass above
 * ten. `variances` gets what the weights gave before the step, and NaN for the other assets.
 */
export function learnMixes(
  means: usize, masses: usize, first: usize, shifts: usize, towards: usize, n: i32, squares: usize, variances: usize,
  step: f64, pooling: f64,
): void {
  for (let i = 0; i < n; i += 2) {
    const j = min(i + 1, n - 1);
    const square = gather(squares, i, j);
    const learns = v128.and(f64x2.eq(square, square), f64x2.gt(ofThree(masses, YEAR, i, j), both(10)));
    let variance = both(0);
    for (let k = 0; k < MEANS; k++) variance = plus(variance, times(weightOf(first, shifts, k, i, j), ofThree(means, k, i, j)));
    const precision = over(both(1), variance);
    const surprise = minus(atMost(times(square, precision), both(12)), both(1));
    const s0 = ofThree(shifts, FAST, i, j), s1 = ofThree(shifts, MONTH, i, j), s2 = ofThree(shifts, YEAR, i, j);
    const w0 = moved(get(first, FAST), s0, get(towards, FAST), surprise, times(ofThree(means, FAST, i, j), precision), 0.01, step, pooling);
    const w1 = moved(get(first, MONTH), s1, get(towards, MONTH), surprise, times(ofThree(means, MONTH, i, j), precision), 0.01, step, pooling);
    const w2 = moved(get(first, YEAR), s2, get(towards, YEAR), surprise, times(ofThree(means, YEAR, i, j), precision), 0.1, step, pooling);
    const scale = over(both(1), plus(plus(w0, w1), w2));
    putOfThree(shifts, FAST, i, j, where(learns, minus(times(w0, scale), both(get(first, FAST))), s0));
    putOfThree(shifts, MONTH, i, j, where(learns, minus(times(w1, scale), both(get(first, MONTH))), s1));
    putOfThree(shifts, YEAR, i, j, where(learns, minus(times(w2, scale), both(get(first, YEAR))), s2));
    scatter(variances, i, j, where(learns, variance, both(NaN)));
  }
}

// For the leverage effect a series has its tilt, and a regression's sums of products and of squares, side by side.
const TILT = 0, PRODUCTS = 1, SQUARES = 2;

/** 1 + slope × kept × tilt, within bounds. */
export function leverageFactors(sums: usize, n: i32, kept: f64, prior: f64, out: usize): void {
  for (let i = 0; i < n; i += 2) {
    const j = min(i + 1, n - 1);
    const slope = over(ofThree(sums, PRODUCTS, i, j), plus(ofThree(sums, SQUARES, i, j), both(prior)));
    scatter(out, i, j, within(plus(both(1), times(times(slope, both(kept)), ofThree(sums, TILT, i, j))), 0.6, 2));
  }
}

/** Takes in standardised returns, of which NaN is none. */
export function absorbLeverage(sums: usize, n: i32, tiltDecay: f64, learningDecay: f64, standardised: usize): void {
  const decay = both(learningDecay);
  for (let i = 0; i < n; i += 2) {
    const j = min(i + 1, n - 1);
    const value = within(gather(standardised, i, j), -3.5, 3.5), present = f64x2.eq(value, value);
    const tilt = ofThree(sums, TILT, i, j), products = ofThree(sums, PRODUCTS, i, j), squares = ofThree(sums, SQUARES, i, j);
    const product = times(tilt, minus(times(value, value), both(1)));
    putOfThree(sums, PRODUCTS, i, j, where(present, plus(times(decay, products), product), products));
    putOfThree(sums, SQUARES, i, j, where(present, plus(times(decay, squares), times(tilt, tilt)), squares));
    putOfThree(sums, TILT, i, j, where(present, plus(times(both(tiltDecay), tilt), times(both(1 - tiltDecay), value)), tilt));
  }
}
