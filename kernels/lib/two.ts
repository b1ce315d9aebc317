// Arithmetic on two values at once, under names short enough for a formula to be read.
import { at } from './vector';

@inline
export function both(value: f64): v128 {
  return f64x2.splat(value);
}

@inline
export function plus(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

@inline
export function minus(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

@inline
export function times(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

@inline
export function over(a: v128, b: v128): v128 {
  return f64x2.div(a, b);
}

/** Here and in the next two, NaN in `a` stays NaN. */
@inline
export function atMost(a: v128, upper: v128): v128 {
  return f64x2.pmin(a, upper);
}

@inline
export function atLeast(a: v128, lower: v128): v128 {
  return f64x2.pmax(a, lower);
}

@inline
export function within(a: v128, lower: f64, upper: f64): v128 {
  return atMost(atLeast(a, both(lower)), both(upper));
}

@inline
export function where(mask: v128, a: v128, otherwise: v128): v128 {
  return v128.bitselect(a, otherwise, mask);
}

/** Entries i and i + 1. */
@inline
export function getTwo(p: usize, i: i32): v128 {
  return v128.load(at(p, i));
}

@inline
export function putTwo(p: usize, i: i32, values: v128): void {
  v128.store(at(p, i), values);
}

/** Entries i and j. A loop over an odd count ends with the same one in both lanes. */
@inline
export function gather(p: usize, i: i32, j: i32): v128 {
  return v128.load64_lane(at(p, j), v128.load64_zero(at(p, i)), 1);
}

@inline
export function scatter(p: usize, i: i32, j: i32, values: v128): void {
  v128.store64_lane(at(p, i), values, 0);
  v128.store64_lane(at(p, j), values, 1);
}
