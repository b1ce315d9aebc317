// Minimises ½β′Gβ − c′β + Σ p(λwⱼ, |βⱼ|) by coordinate descent. Descent finds the support quickly but crawls along
// correlated predictors, so between sweeps the support's own equations are solved with a maintained Cholesky factor.
import { appendPacked, packedRow, removePacked, solvePacked } from './lib/packed-factor';
import { LASSO, penaltySlope, threshold } from './lib/penalty';
import { addRows, getIndex, putIndex } from './lib/rows';
import { at, axpy, get, put } from './lib/vector';

export { LASSO, MCP, SCAD } from './lib/penalty';

const MOST_SWEEPS = 2000;
const MOST_TANGENTS = 50;

// The problem at hand, for the length of one call.
let gram: usize = 0, stride = 0, size = 0;
let kind = 0, shape = 0.0, lambda = 0.0, tolerance = 0.0;
let beta: usize = 0, gradient: usize = 0, weights: usize = 0;
/** The variables in the factor, in its order, and a flag for each variable that says whether it is one. */
let members: usize = 0, isMember: usize = 0, count = 0, factor: usize = 0;
/** One entry for each member. */
let excess: usize = 0, step: usize = 0, unapplied: usize = 0, rotations: usize = 0;

/** One pass of coordinate descent. True if anything moved. */
function sweep(withMembers: bool): bool {
  let moved = false;
  for (let j = 0; j < size; j++) {
    const old = get(beta, j), slope = get(gradient, j), level = lambda * get(weights, j);
    if (old == 0 ? abs(slope) <= level : !withMembers && getIndex(isMember, j) != 0) continue;
    const row = at(gram, j * stride);
    const curvature = get(row, j);
    const next = threshold(kind, shape, level, slope + curvature * old, curvature);
    if (!(abs(next - old) * curvature > tolerance)) continue;
    put(beta, j, next);
    axpy(old - next, row, gradient, size);
    moved = true;
  }
  return moved;
}

function dismiss(position: i32): void {
  removePacked(factor, count, position, rotations);
  putIndex(isMember, getIndex(members, position), 0);
  count--;
  for (let k = position; k < count; k++) {
    putIndex(members, k, getIndex(members, k + 1));
    put(excess, k, get(excess, k + 1));
    put(unapplied, k, get(unapplied, k + 1));
  }
}

@inline
function pull(j: i32, value: f64): f64 {
  return copysign(penaltySlope(kind, shape, lambda * get(weights, j), abs(value)), value);
}

/**
 * Variable j is a combination of the members, so weight can pass between it and them without changing the fit. Passes
 * it the way that lowers the penalty, until a coefficient is zero. True if that was a member's, which then leaves.
 */
function exchange(j: i32): bool {
  const row = at(gram, j * stride);
  for (let k = 0; k < count; k++) put(step, k, get(row, getIndex(members, k)));
  solvePacked(factor, count, step);
  let slope = pull(j, get(beta, j));
  for (let k = 0; k < count; k++) slope -= get(step, k) * pull(getIndex(members, k), get(beta, getIndex(members, k)));
  if (!(abs(slope) > tolerance)) return false;
  // βⱼ falls by `shift`, which has the sign of the slope, and the members rise by shift × step.
  let shift = get(beta, j) * slope > 0 ? get(beta, j) : Infinity, blocked = -1;
  for (let k = 0; k < count; k++) {
    const toZero = -get(beta, getIndex(members, k)) / get(step, k);
    if (!(toZero * slope > 0 && abs(toZero) < abs(shift))) continue;
    shift = toZero;
    blocked = k;
  }
  if (shift == Infinity) return false;
  for (let k = 0; k < count; k++) {
    const member = getIndex(members, k);
    put(unapplied, k, -shift * get(step, k));
    put(beta, member, k == blocked ? 0 : get(beta, member) + shift * get(step, k));
  }
  put(beta, j, get(beta, j) - shift);
  addRows(gram, stride, members, unapplied, count, gradient, size);
  axpy(shift, row, gradient, size);
  if (blocked >= 0) dismiss(blocked);
  return blocked >= 0;
}

/** Makes the members the support, less any variable that stays a combination of them. */
function matchSupport(): void {
  for (let k = count - 1; k >= 0; k--) if (get(beta, getIndex(members, k)) == 0) dismiss(k);
  for (let j = 0; j < size; j++) {
    while (get(beta, j) != 0 && getIndex(isMember, j) == 0) {
      const row = at(gram, j * stride);
      const last = packedRow(factor, count);
      for (let k = 0; k < count; k++) put(last, k, get(row, getIndex(members, k)));
      if (appendPacked(factor, count, get(row, j))) {
        putIndex(members, count++, j);
        putIndex(isMember, j, 1);
      } else if (!exchange(j)) break;
    }
  }
}

/**
 * Newton steps on the members with their signs held; one that reaches zero leaves. A concave penalty is replaced by
 * its tangent, which lies above it, so every step lowers the objective.
 */
function settleMembers(): void {
  let largest = 0.0;
  for (let k = 0; k < count; k++) {
    const j = getIndex(members, k);
    put(excess, k, get(gradient, j) - pull(j, get(beta, j)));
    put(unapplied, k, 0);
    largest = max(largest, abs(get(excess, k)));
  }
  if (largest <= 0.25 * tolerance) return;
  for (let tangents = 0; largest > 0.25 * tolerance && tangents < MOST_TANGENTS; ) {
    for (let k = 0; k < count; k++) put(step, k, get(excess, k));
    solvePacked(factor, count, step);
    let length = 1.0, blocked = -1;
    for (let k = 0; k < count; k++) {
      const value = get(beta, getIndex(members, k));
      if (value * (value + length * get(step, k)) > 0) continue;
      length = value == 0 ? 0 : -value / get(step, k);
      blocked = k;
    }
    largest = 0;
    for (let k = 0; k < count; k++) {
      const j = getIndex(members, k);
      const old = get(beta, j), next = k == blocked ? 0 : old + length * get(step, k);
      const left = (1 - length) * get(excess, k) + (kind == LASSO ? 0 : pull(j, old) - pull(j, next));
      put(beta, j, next);
      put(excess, k, left);
      put(unapplied, k, get(unapplied, k) + (old - next));
      if (abs(left) > largest) largest = abs(left);
    }
    if (blocked < 0) tangents++;
    else {
      axpy(get(unapplied, blocked), at(gram, getIndex(members, blocked) * stride), gradient, size);
      dismiss(blocked);
    }
  }
  addRows(gram, stride, members, unapplied, count, gradient, size);
}

/** The integers of `descendPenalized`'s `indices`: the count, the members and their flags. */
export function lassoIndices(width: i32): i32 {
  return 1 + 2 * width;
}

/** The values of its `packed` factor. */
export function lassoFactor(width: i32): i32 {
  return <i32>(packedRow(0, width) / sizeof<f64>());
}

/** The values of its scratch: three vectors, and a cosine and a sine for each member. `sparseSquaredError` uses two vectors. */
export function lassoScratch(width: i32): i32 {
  return 5 * width;
}

/**
 * Moves β from a warm start to the solution at λ, and keeps `slopes` = c − Gβ. G is the leading n × n block of a
 * matrix with `width` columns. `indices` (zero at a cold start) and `packed` carry the factor from call to call.
 * False if the sweeps ran out.
 */
export function descendPenalized(
  moments: usize, width: i32, n: i32,
  penalty: i32, concavity: f64, level: f64, levelWeights: usize, accuracy: f64,
  coefficients: usize, slopes: usize, indices: usize, packed: usize, scratch: usize,
): bool {
  gram = moments; stride = width; size = n;
  kind = penalty; shape = concavity; lambda = level; weights = levelWeights; tolerance = accuracy;
  beta = coefficients; gradient = slopes; factor = packed;
  count = getIndex(indices, 0); members = indices + 4; isMember = members + ((<usize>width) << 2);
  excess = scratch; step = at(excess, width); unapplied = at(step, width); rotations = at(unapplied, width);
  let sweeps = 0;
  for (; sweeps < MOST_SWEEPS; sweeps++) {
    settleMembers();
    if (!sweep(false) && !sweep(true)) break;
    matchSupport();
  }
  putIndex(indices, 0, count);
  return sweeps < MOST_SWEEPS;
}

/** (−β, 1)′G(−β, 1) for the first n columns and column `response`. */
export function sparseSquaredError(moments: usize, width: i32, n: i32, response: i32, coefficients: usize, scratch: usize): f64 {
  const support = scratch, values = at(scratch, width);
  const cross = at(moments, response * width);
  let total = get(cross, response);
  for (let j = 0, found = 0; j < n; j++) {
    const value = get(coefficients, j);
    if (value == 0) continue;
    const row = at(moments, j * width);
    let even = 0.5 * value * get(row, j), odd = -get(cross, j), k = 0;
    for (; k + 2 <= found; k += 2) {
      even += get(values, k) * get(row, getIndex(support, k));
      odd += get(values, k + 1) * get(row, getIndex(support, k + 1));
    }
    if (k < found) even += get(values, k) * get(row, getIndex(support, k));
    total += 2 * value * (even + odd);
    putIndex(support, found, j);
    put(values, found++, value);
  }
  return total;
}
