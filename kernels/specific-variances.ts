// The passes over n assets of src/estimators/ensemble/specific.ts. Each lane holds one asset. As in elementwise.ts, a
// vector of odd length is written one entry past its end.
import { atMost, both, gather, getTwo, minus, over, plus, putTwo, scatter, times, where } from './lib/two';
import { at } from './lib/vector';

// An asset has three means of its errors' sizes, and one of their squares, side by side.
const FAST = 0, MEDIUM = 1, SLOW = 2, SQUARES = 3, MEANS = 4;
/** E[e²] / E[|e|]² for a Student-t with four degrees of freedom. */
const SIZE_TO_VARIANCE = 2.0;
/** A remembered error is a byte: zero for none, or else one plus its size in sixteenths of the typical. */
const UNIT = 16.0;

@inline
function ofFour(table: usize, k: i32, i: i32, j: i32): v128 {
  return gather(at(table, k), MEANS * i, MEANS * j);
}

@inline
function varianceOf(size: v128): v128 {
  return times(both(SIZE_TO_VARIANCE), times(size, size));
}

/** A row of variances for each mean, when only so much is kept of the faster ones' distance from the slow one. */
export function meansToVariances(means: usize, n: i32, keptFast: f64, keptMedium: f64, out: usize): void {
  for (let i = 0; i < n; i += 2) {
    const j = min(i + 1, n - 1);
    const slow = varianceOf(ofFour(means, SLOW, i, j));
    const fast = minus(varianceOf(ofFour(means, FAST, i, j)), slow);
    const medium = minus(varianceOf(ofFour(means, MEDIUM, i, j)), slow);
    scatter(at(out, FAST * n), i, j, plus(slow, times(both(keptFast), fast)));
    scatter(at(out, MEDIUM * n), i, j, plus(slow, times(both(keptMedium), medium)));
    scatter(at(out, SLOW * n), i, j, slow);
    scatter(at(out, SQUARES * n), i, j, ofFour(means, SQUARES, i, j));
  }
}

/** Adds a share of each remembered error's square, which is one where there was none. */
export function addSurprises(remembered: usize, n: i32, share: f64, out: usize): void {
  for (let i = 0; i < n; i += 2) {
    const stored = f64x2.convert_low_i32x4_s(i32x4.extend_low_i16x8_u(v128.load8x8_u(remembered + i)));
    const size = times(minus(stored, both(1)), both(1 / UNIT));
    const square = where(f64x2.eq(stored, both(0)), both(1), times(size, size));
    putTwo(out, i, plus(getTwo(out, i), times(both(share), square)));
  }
}

/** Each squared error times its precision, over the short-run multiplier, and bounded. Zero where the precision is. */
export function relativeSquares(errors: usize, precisions: usize, n: i32, shortRun: f64, outlier: f64, out: usize): void {
  for (let i = 0; i < n; i += 2) {
    const error = getTwo(errors, i), precision = getTwo(precisions, i);
    const square = over(times(times(precision, error), error), both(shortRun));
    putTwo(out, i, v128.and(f64x2.gt(precision, both(0)), atMost(square, both(outlier * outlier))));
  }
}

/** The errors' sizes and squares, clipped once an asset has a variance, and the bytes by which they are remembered. */
export function measureErrors(
  errors: usize, variances: usize, periods: usize, means: usize, masses: usize, n: i32, clip: f64, outlier: f64,
  sizes: usize, squares: usize, remembered: usize,
): void {
  for (let i = 0; i < n; i += 2) {
    const j = min(i + 1, n - 1);
    const mass = ofFour(masses, SLOW, i, j), error = f64x2.abs(gather(errors, i, j));
    const deviation = where(f64x2.gt(mass, both(2)), f64x2.sqrt(gather(variances, i, j)), both(Infinity));
    const size = atMost(error, times(both(clip), deviation)), bounded = atMost(error, times(both(outlier), deviation));
    putTwo(sizes, i, size);
    putTwo(squares, i, times(bounded, bounded));
    const typical = times(both(Math.sqrt(SIZE_TO_VARIANCE)), ofFour(means, SLOW, i, j));
    const relative = v128.and(f64x2.gt(size, both(0)), atMost(over(times(both(UNIT), size), typical), both(126)));
    const known = v128.and(f64x2.gt(gather(periods, i, j), both(0)), f64x2.gt(mass, both(10)));
    const stored = i32x4.trunc_sat_f64x2_s_zero(v128.and(known, plus(relative, both(1.5))));
    v128.store8_lane(remembered + i, stored, 0);
    v128.store8_lane(remembered + j, stored, 4);
  }
}
