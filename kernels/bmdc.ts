// The particles of BMDC (Wu, Hernández-Lobato and Ghahramani 2013, "Dynamic covariance models for multivariate financial
// time series"), four at a time, one in each SIMD lane.
import { expPair, logPair } from './lib/elementary';
import { cell, factorLanes, logDeterminantOfLane, solveLanes } from './lib/lanes';
import { advance as nextCounter, join, scramble } from './lib/split-mix';
import { at, get, highs, laneSum, lows, mulAdd, put } from './lib/vector';

// A particle is a row of these slots, then a, b, and the packed lower triangles of C and of the latest row's covariance H.
// Stored models hold this layout. The first four are moved as two pairs.
export const BMDC_DRIFT_OF_A: i32 = 0;
export const BMDC_DRIFT_OF_B: i32 = 1;
export const BMDC_DRIFT_OF_C: i32 = 2;
export const BMDC_DRIFT_SIZES: i32 = 3;
/** log(ν − 2) */
export const BMDC_LOG_TAIL: i32 = 3;
/** The slots so far, which the kernel of Liu and West (2001) moves. */
export const BMDC_LEARNED: i32 = 4;
/** 0 means normal. */
export const BMDC_NU: i32 = 4;
/** Of the density. */
export const BMDC_LOG_CONSTANT: i32 = 5;
export const BMDC_START_OF_A: i32 = 6;

// The learned slots' moments are their means, then their covariance matrix by rows. Liu and West's kernel takes the same
// places: its offsets, then its factor by columns.
export const BMDC_MOMENTS_MATRIX: i32 = BMDC_LEARNED;
export const BMDC_MOMENTS_LENGTH: i32 = BMDC_MOMENTS_MATRIX + BMDC_LEARNED * BMDC_LEARNED;

@inline
function momentAt(moments: usize, i: i32, j: i32): usize {
  return at(moments, BMDC_MOMENTS_MATRIX + BMDC_LEARNED * i + j);
}

export function bmdcStartOfB(n: i32): i32 {
  return BMDC_START_OF_A + n;
}

export function bmdcStartOfC(n: i32): i32 {
  return bmdcStartOfB(n) + n;
}

export function bmdcStartOfH(n: i32): i32 {
  return bmdcStartOfC(n) + ((n * (n + 1)) >> 1);
}

export function bmdcWidth(n: i32): i32 {
  return bmdcStartOfH(n) + ((n * (n + 1)) >> 1);
}

/** log Γ((ν + n)/2) − log Γ(ν/2) − (n/2) log π(ν − 2), by Γ(z + 1) = zΓ(z) and the series of Γ(z + ½)/Γ(z). */
export function bmdcLogConstant(n: i32, nu: f64): f64 {
  const spread = Math.PI * (nu - 2);
  let z = nu / 2, product = 1.0, total = 0.0;
  for (let k = 0; k < n >> 1; k++, z++) {
    product *= z / spread;
    if (product > 1e200 || product < 1e-200) {
      total += Math.log(product);
      product = 1;
    }
  }
  if ((n & 1) == 0) return total + Math.log(product);
  let above = 1.0, below = 1.0;
  for (let k = 0; k < 8; k++, z++) {
    above *= z;
    below *= z + 0.5;
  }
  const r = 1 / z, s = r * r;
  const series = r * (-1.0 / 8 + s * (1.0 / 192 + s * (-1.0 / 640 + s * (17.0 / 14336 - (s * 31) / 18432))));
  return total + Math.log(((product * above) / below) * Math.sqrt(z / spread)) + series;
}

/** Makes the particle a Student-t with this log(ν − 2). */
export function bmdcWriteTail(particle: usize, n: i32, logTail: f64): void {
  const nu = 2 + Math.exp(logTail);
  put(particle, BMDC_LOG_TAIL, logTail);
  put(particle, BMDC_NU, nu);
  put(particle, BMDC_LOG_CONSTANT, bmdcLogConstant(n, nu));
}

/** Moves rows [first, first + 4), from an even slot on, into lanes, repeating the last row where they run out. */
function gather(particles: usize, first: i32, count: i32, from: i32, width: i32, block: usize): void {
  for (let lane = 0; lane < 4; lane += 2) {
    const p = at(particles, min(first + lane, count - 1) * width);
    const q = at(particles, min(first + lane + 1, count - 1) * width);
    for (let k = from; k < width; k += 2) {
      const u = v128.load(at(p, k)), v = v128.load(at(q, k));
      v128.store(at(cell(block, k), lane), lows(u, v));
      v128.store(at(cell(block, k), lane), highs(u, v), 32);
    }
  }
}

/** Replaces the block's H by CC′ + (a∘x)(a∘x)′ + bb′∘H, copied to the lower triangle of `square`. x = 0 keeps H. */
function advance(block: usize, n: i32, x: usize, square: usize, u: usize): void {
  const a = cell(block, BMDC_START_OF_A), b = cell(block, bmdcStartOfB(n)), c = cell(block, bmdcStartOfC(n));
  let h = cell(block, bmdcStartOfH(n));
  if (x == 0) {
    for (let i = 0; i < n; i++)
      for (let to = cell(square, i * n), end = cell(to, i + 1); to < end; to += 16, h += 16) v128.store(to, v128.load(h));
    return;
  }
  for (let i = 0, rowI = c; i < n; rowI = cell(rowI, ++i)) {
    const xi = v128.load64_splat(at(x, i));
    const u0 = f64x2.mul(xi, v128.load(cell(a, i))), u1 = f64x2.mul(xi, v128.load(cell(a, i), 16));
    const b0 = v128.load(cell(b, i)), b1 = v128.load(cell(b, i), 16);
    v128.store(cell(u, i), u0);
    v128.store(cell(u, i), u1, 16);
    let q = c;
    for (let j = 0; j <= i; j++, h += 32) {
      let s0 = mulAdd(f64x2.mul(u0, v128.load(cell(u, j))), f64x2.mul(b0, v128.load(cell(b, j))), v128.load(h));
      let s1 = mulAdd(f64x2.mul(u1, v128.load(cell(u, j), 16)), f64x2.mul(b1, v128.load(cell(b, j), 16)), v128.load(h, 16));
      for (let p = rowI, end = cell(rowI, j); p <= end; p += 32, q += 32) {
        s0 = mulAdd(s0, v128.load(p), v128.load(q));
        s1 = mulAdd(s1, v128.load(p, 16), v128.load(q, 16));
      }
      v128.store(h, s0);
      v128.store(h, s1, 16);
      v128.store(cell(square, i * n + j), s0);
      v128.store(cell(square, i * n + j), s1, 16);
    }
  }
}

/** Copies two lanes of the block, from an even slot on, back to their particles. */
function scatter(block: usize, from: i32, width: i32, p: usize, q: usize): void {
  for (let k = from; k < width; k += 2) {
    const u = v128.load(cell(block, k)), v = v128.load(cell(block, k), 32);
    v128.store(at(p, k), lows(u, v));
    v128.store(at(q, k), highs(u, v));
  }
}

@inline
function slotOfTwo(p: usize, q: usize, slot: i32): v128 {
  return lows(v128.load64_splat(at(p, slot)), v128.load64_splat(at(q, slot)));
}

/** The log densities of the particles p and q in two lanes, from H's factor and L⁻¹x. Where H has none it is −∞. */
function logDensities(square: usize, solved: usize, n: i32, lane: i32, p: usize, q: usize): v128 {
  const one = f64x2.splat(1);
  let form = f64x2.splat(0), product = one;
  for (let i = 0; i < n; i++) {
    const entry = v128.load(at(cell(solved, i), lane));
    form = mulAdd(form, entry, entry);
    product = f64x2.mul(product, v128.load(at(cell(square, i * n + i), lane)));
  }
  const inRange = i64x2.all_true(v128.and(f64x2.gt(product, f64x2.splat(1e-100)), f64x2.lt(product, f64x2.splat(1e100))));
  const logDeterminant = inRange
    ? f64x2.mul(f64x2.splat(-2), logPair(product))
    : f64x2(logDeterminantOfLane(square, n, lane), logDeterminantOfLane(square, n, lane + 1));
  const nu = slotOfTwo(p, q, BMDC_NU), normal = f64x2.eq(nu, f64x2.splat(0));
  let tail = form;
  if (!i64x2.all_true(normal)) {
    const logRatio = logPair(f64x2.add(one, f64x2.div(form, f64x2.sub(nu, f64x2.splat(2)))));
    tail = v128.bitselect(form, f64x2.mul(f64x2.add(nu, f64x2.splat(n)), logRatio), normal);
  }
  const density = mulAdd(slotOfTwo(p, q, BMDC_LOG_CONSTANT), f64x2.splat(-0.5), f64x2.add(logDeterminant, tail));
  const finite = f64x2.lt(f64x2.abs(f64x2.add(form, logDeterminant)), f64x2.splat(Infinity));
  return v128.bitselect(density, f64x2.splat(-Infinity), finite);
}

/** In each lane: a particle, a square matrix and a vector. */
export function bmdcEvaluateScratch(n: i32): i32 {
  return 4 * (bmdcWidth(n) + n * n + n);
}

/**
 * Gives each particle's covariance after the row `last`. Unless `row` is 0, writes that row's log density under it to
 * `out`. With `keep`, it becomes the particle's H.
 */
export function bmdcEvaluate(particles: usize, count: i32, n: i32, last: usize, row: usize, keep: bool, scratch: usize, out: usize): void {
  const width = bmdcWidth(n), h = bmdcStartOfH(n);
  const square = cell(scratch, width), v = cell(square, n * n);
  for (let first = 0; first < count; first += 4) {
    gather(particles, first, count, last == 0 ? h & ~1 : BMDC_START_OF_A, width, scratch);
    advance(scratch, n, last, square, v);
    for (let k = first; keep && k < min(first + 4, count); k += 2)
      scatter(at(scratch, k - first), h & ~1, width, at(particles, k * width), at(particles, min(k + 1, count - 1) * width));
    if (row == 0) continue;
    for (let i = 0; i < n; i++) {
      v128.store(cell(v, i), v128.load64_splat(at(row, i)));
      v128.store(cell(v, i), v128.load64_splat(at(row, i)), 16);
    }
    factorLanes(square, n);
    solveLanes(square, n, v);
    for (let k = first; k < min(first + 4, count); k += 2) {
      const next = min(k + 1, count - 1);
      const densities = logDensities(square, v, n, k - first, at(particles, k * width), at(particles, next * width));
      put(out, k, f64x2.extract_lane(densities, 0));
      put(out, next, f64x2.extract_lane(densities, 1));
    }
  }
}

/** Draws from a table of 2¹⁰ values, six from each output of SplitMix64. It may write five beyond `count`. */
function drawShocks(state: u64, table: usize, count: i32, out: usize): u64 {
  for (const end = at(out, count); out < end; out += 48) {
    state = nextCounter(state);
    const bits = scramble(state);
    const low = <i32>bits, high = <i32>(bits >> 32);
    store<f64>(out, get(table, low & 1023));
    store<f64>(out, get(table, (low >> 10) & 1023), 8);
    store<f64>(out, get(table, (low >> 20) & 1023), 16);
    store<f64>(out, get(table, high & 1023), 24);
    store<f64>(out, get(table, (high >> 10) & 1023), 32);
    store<f64>(out, get(table, (high >> 20) & 1023), 40);
  }
  return state;
}

/** A longer row is scaled as one of this length: a crisis multiplies C, and steps of a fixed size could not follow. */
const LONGEST_ROW = 0.25, LARGEST_SCALING = 0.25;

/** C's common step scales it: by the share that moves the root mean square length of its rows by `step`. */
function scalingOf(particle: usize, n: i32, step: f64): f64 {
  if (step == 0) return 0;
  let square = 0.0;
  for (let i = bmdcStartOfC(n), end = bmdcStartOfH(n); i < end; i++) square += get(particle, i) * get(particle, i);
  return min(LARGEST_SCALING, step / min(LONGEST_ROW, Math.sqrt(square / n)));
}

/** A shock for each slot before H, and the spare ones. */
export function bmdcMoveScratch(n: i32): i32 {
  return bmdcStartOfH(n) + 6;
}

/**
 * Copies each ancestor, with its learned slots moved by Liu and West's kernel and its a, b and C by their drift. A step
 * that would pass the cap on a² + b² is refused. If each is its own ancestor and ν stays, `out` may be `particles`.
 * The share `shared` of a step's variance is common to all assets. It takes the kernel's shocks, so needs a kernel of 0.
 */
export function bmdcMove(
  particles: usize, ancestors: usize, count: i32, n: i32, kernel: usize, shrinkage: f64, shared: f64,
  cap: f64, lowestTail: f64, highestTail: f64, seedHigh: u32, seedLow: u32, table: usize, shocks: usize, out: usize,
): void {
  const width = bmdcWidth(n), c = bmdcStartOfC(n), h = bmdcStartOfH(n);
  const kept = f64x2.splat(shrinkage), own = Math.sqrt(1 - shared), common = Math.sqrt(shared);
  let state = join(seedHigh, seedLow);
  for (let k = 0; k < count; k++, out = at(out, width)) {
    const source = at(particles, load<i32>(ancestors + 4 * <usize>k) * width);
    state = drawShocks(state, table, h, shocks);
    let drifts = mulAdd(v128.load(kernel), kept, v128.load(source));
    let rest = mulAdd(v128.load(at(kernel, BMDC_DRIFT_OF_C)), kept, v128.load(at(source, BMDC_DRIFT_OF_C)));
    for (let j = 0; j < BMDC_LEARNED; j++) {
      const shock = v128.load64_splat(at(shocks, j));
      drifts = mulAdd(drifts, shock, v128.load(momentAt(kernel, j, 0)));
      rest = mulAdd(rest, shock, v128.load(momentAt(kernel, j, BMDC_DRIFT_OF_C)));
    }
    v128.store(out, f64x2.abs(drifts));
    v128.store(at(out, BMDC_DRIFT_OF_C), rest);
    put(out, BMDC_DRIFT_OF_C, abs(get(out, BMDC_DRIFT_OF_C)));
    if (get(source, BMDC_NU) == 0 || get(out, BMDC_LOG_TAIL) == get(source, BMDC_LOG_TAIL)) {
      put(out, BMDC_NU, get(source, BMDC_NU));
      put(out, BMDC_LOG_CONSTANT, get(source, BMDC_LOG_CONSTANT));
    } else bmdcWriteTail(out, n, min(highestTail, max(lowestTail, get(out, BMDC_LOG_TAIL))));
    for (let i = BMDC_START_OF_A; i < bmdcStartOfB(n); i++) {
      const a = abs(get(source, i) + get(out, BMDC_DRIFT_OF_A) * (own * get(shocks, i) + common * get(shocks, BMDC_DRIFT_OF_A)));
      const b = abs(get(source, i + n) + get(out, BMDC_DRIFT_OF_B) * (own * get(shocks, i + n) + common * get(shocks, BMDC_DRIFT_OF_B)));
      const allowed = a * a + b * b < cap;
      put(out, i, allowed ? a : get(source, i));
      put(out, i + n, allowed ? b : get(source, i + n));
    }
    // With an odd number of entries, the last pair reaches into H, which is put back.
    const firstOfH = get(source, h);
    const size = get(out, BMDC_DRIFT_OF_C), drift = f64x2.splat(own * size);
    const level = f64x2.splat(1 + scalingOf(source, n, common * size) * get(shocks, BMDC_DRIFT_OF_C));
    for (let i = c; i < h; i += 2) v128.store(at(out, i), mulAdd(f64x2.mul(level, v128.load(at(source, i))), drift, v128.load(at(shocks, i))));
    if (out != source) for (let i = width - 2; i >= h; i -= 2) v128.store(at(out, i), v128.load(at(source, i)));
    put(out, h, firstOfH);
  }
}

/** The weighted mean of the learned slots, and the lower triangle of their covariance. */
export function bmdcMoments(particles: usize, weights: usize, count: i32, n: i32, out: usize): void {
  const width = bmdcWidth(n);
  // Gaps from the first particle keep the one-pass variance accurate.
  const origin0 = v128.load(particles), origin1 = v128.load(at(particles, BMDC_DRIFT_OF_C));
  let m0 = f64x2.splat(0);
  let m1 = m0, s0 = m0, s1 = m0, s2 = m0, s3 = m0, t2 = m0, t3 = m0;
  for (let k = 0, p = particles; k < count; k++, p = at(p, width)) {
    const weight = v128.load64_splat(at(weights, k));
    const gap0 = f64x2.sub(v128.load(p), origin0), gap1 = f64x2.sub(v128.load(at(p, BMDC_DRIFT_OF_C)), origin1);
    const u = f64x2.mul(weight, gap0), v = f64x2.mul(weight, gap1);
    m0 = f64x2.add(m0, u);
    m1 = f64x2.add(m1, v);
    s0 = mulAdd(s0, lows(u, u), gap0);
    s1 = mulAdd(s1, highs(u, u), gap0);
    s2 = mulAdd(s2, lows(v, v), gap0);
    s3 = mulAdd(s3, highs(v, v), gap0);
    t2 = mulAdd(t2, lows(v, v), gap1);
    t3 = mulAdd(t3, highs(v, v), gap1);
  }
  v128.store(out, m0);
  v128.store(at(out, BMDC_DRIFT_OF_C), m1);
  v128.store(momentAt(out, BMDC_DRIFT_OF_A, BMDC_DRIFT_OF_A), s0);
  v128.store(momentAt(out, BMDC_DRIFT_OF_B, BMDC_DRIFT_OF_A), s1);
  v128.store(momentAt(out, BMDC_DRIFT_OF_C, BMDC_DRIFT_OF_A), s2);
  v128.store(momentAt(out, BMDC_DRIFT_OF_C, BMDC_DRIFT_OF_C), t2);
  v128.store(momentAt(out, BMDC_LOG_TAIL, BMDC_DRIFT_OF_A), s3);
  v128.store(momentAt(out, BMDC_LOG_TAIL, BMDC_DRIFT_OF_C), t3);
  for (let i = 0; i < BMDC_LEARNED; i++)
    for (let j = 0; j <= i; j++) store<f64>(momentAt(out, i, j), load<f64>(momentAt(out, i, j)) - get(out, i) * get(out, j));
  for (let i = 0; i < BMDC_LEARNED; i++) put(out, i, get(out, i) + get(particles, i));
}

/** Turns log values into weights that sum to 1, and returns the log of the values' sum. */
export function normalizeLogWeights(logs: usize, count: i32, weights: usize): f64 {
  let largest = -Infinity;
  for (let k = 0; k < count; k++) if (get(logs, k) > largest) largest = get(logs, k);
  let totals = f64x2.splat(0);
  for (let k = 0; k + 1 < count; k += 2) {
    const pair = expPair(f64x2.sub(v128.load(at(logs, k)), f64x2.splat(largest)));
    v128.store(at(weights, k), pair);
    totals = f64x2.add(totals, pair);
  }
  let total = laneSum(totals);
  if (count & 1) {
    put(weights, count - 1, Math.exp(get(logs, count - 1) - largest));
    total += get(weights, count - 1);
  }
  const scale = 1 / total;
  for (let k = 0; k < count; k++) put(weights, k, get(weights, k) * scale);
  return largest + Math.log(total);
}
