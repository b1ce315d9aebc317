// The logarithm and the exponential of two values at once.
import { mulAdd } from './vector';

/** log x = e·log 2 + 2·atanh((m − 1)/(m + 1)), for x = 2ᵉm with m in [√½, √2). x must be positive and finite. */
@inline
export function logPair(x: v128): v128 {
  const rootHalf = f64x2.splat(Math.SQRT1_2);
  const one = f64x2.splat(1);
  const shifted = i64x2.add(x, i64x2.sub(one, rootHalf));
  const exponent = f64x2.sub(v128.or(i64x2.shr_u(shifted, 52), f64x2.splat(4503599627370496)), f64x2.splat(4503599627371519));
  const mantissa = i64x2.add(v128.and(shifted, i64x2.splat(0x000fffffffffffff)), rootHalf);
  const s = f64x2.div(f64x2.sub(mantissa, one), f64x2.add(mantissa, one));
  const square = f64x2.mul(s, s);
  let series = mulAdd(f64x2.splat(2.0 / 15), square, f64x2.splat(2.0 / 17));
  series = mulAdd(f64x2.splat(2.0 / 13), square, series);
  series = mulAdd(f64x2.splat(2.0 / 11), square, series);
  series = mulAdd(f64x2.splat(2.0 / 9), square, series);
  series = mulAdd(f64x2.splat(2.0 / 7), square, series);
  series = mulAdd(f64x2.splat(2.0 / 5), square, series);
  series = mulAdd(f64x2.splat(2.0 / 3), square, series);
  series = mulAdd(f64x2.splat(2), square, series);
  return mulAdd(f64x2.mul(exponent, f64x2.splat(Math.LN2)), s, series);
}

/** exp x = 2ᵏ·exp(x − k log 2), by Taylor's series, for x up to 700. Below −700 it gives 0. */
@inline
export function expPair(x: v128): v128 {
  // Adding 1.5·2⁵² rounds k into the lowest bits.
  const rounder = f64x2.splat(6755399441055744);
  const shifted = mulAdd(rounder, x, f64x2.splat(Math.LOG2E)), k = f64x2.sub(shifted, rounder);
  const r = mulAdd(x, k, f64x2.splat(-Math.LN2)), square = f64x2.mul(r, r);
  let even = mulAdd(f64x2.splat(1.0 / 3628800), square, f64x2.splat(1.0 / 479001600));
  let odd = mulAdd(f64x2.splat(1.0 / 362880), square, f64x2.splat(1.0 / 39916800));
  even = mulAdd(f64x2.splat(1.0 / 40320), square, even);
  odd = mulAdd(f64x2.splat(1.0 / 5040), square, odd);
  even = mulAdd(f64x2.splat(1.0 / 720), square, even);
  odd = mulAdd(f64x2.splat(1.0 / 120), square, odd);
  even = mulAdd(f64x2.splat(1.0 / 24), square, even);
  odd = mulAdd(f64x2.splat(1.0 / 6), square, odd);
  even = mulAdd(f64x2.splat(0.5), square, even);
  odd = mulAdd(f64x2.splat(1), square, odd);
  const series = mulAdd(mulAdd(f64x2.splat(1), square, even), r, odd);
  return v128.andnot(i64x2.add(series, i64x2.shl(shifted, 52)), f64x2.lt(x, f64x2.splat(-700)));
}
