// DCC recursions, written as Qₜ = Q̄ + aSₜ with Sₜ₊₁ = zₜzₜ′ − Q̄ + bSₜ and Dₜ₊₁ = Sₜ + bDₜ, so ∂Q/∂a = S and ∂Q/∂b = aD.
// `terms` gets six values a day: log|R| and z′R⁻¹z, then both differentiated by a, then both by b.
import { cell, factorLanes, invertLanes, solveLanes, solveTransposedLanes } from './lib/lanes';
import { at, clear, get, highs, lows, mulAdd, put } from './lib/vector';

const lanes = memory.data(4 * 32, 16);

/** Runs S and D through four days, storing each day's Q, S and D in its lane. */
function advanceFourDays(z: usize, n: i32, target: usize, a: f64, b: f64, carry: usize, q: usize, history: usize): void {
  const news = f64x2.splat(a), decay = f64x2.splat(b);
  for (let i = 0; i < n; i++) {
    const early = v128.load(cell(z, i)), late = v128.load(cell(z, i), 16);
    for (let j = 0; j <= i; j++, carry += 16, history += 64) {
      const level = v128.load64_splat(at(target, i * n + j));
      const first = f64x2.sub(f64x2.mul(early, v128.load(cell(z, j))), level);
      const second = f64x2.sub(f64x2.mul(late, v128.load(cell(z, j), 16)), level);
      // Each day's (S, D).
      const day0 = v128.load(carry);
      const day1 = mulAdd(lows(first, day0), decay, day0);
      const day2 = mulAdd(f64x2.shuffle(first, day1, 1, 2), decay, day1);
      const day3 = mulAdd(lows(second, day2), decay, day2);
      v128.store(carry, mulAdd(f64x2.shuffle(second, day3, 1, 2), decay, day3));
      const sEarly = lows(day0, day1), sLate = lows(day2, day3);
      v128.store(history, sEarly);
      v128.store(history, sLate, 16);
      v128.store(history, highs(day0, day1), 32);
      v128.store(history, highs(day2, day3), 48);
      v128.store(cell(q, i * n + j), mulAdd(level, news, sEarly));
      v128.store(cell(q, i * n + j), mulAdd(level, news, sLate), 16);
    }
  }
}

/** With v = Q⁻¹u: d log|R| = tr(Q⁻¹dQ) − Σ dQᵢᵢ/Qᵢᵢ and d(z′R⁻¹z) = Σ vᵢuᵢ dQᵢᵢ/Qᵢᵢ − v′dQ v, for two lanes. */
function differentiate(inverse: usize, n: i32, history: usize, diagonal: usize, u: usize, v: usize, out: usize): void {
  const zero = f64x2.splat(0);
  const two = f64x2.splat(2);
  let logS = zero, formS = zero, logD = zero, formD = zero;
  for (let i = 0; i < n; i++) {
    let traceS = zero, traceD = zero, rowS = zero, rowD = zero;
    for (let j = 0; j < i; j++, history += 64) {
      const s = v128.load(history);
      const d = v128.load(history, 32);
      const entry = v128.load(cell(inverse, i * n + j));
      const vj = v128.load(cell(v, j));
      traceS = mulAdd(traceS, entry, s);
      traceD = mulAdd(traceD, entry, d);
      rowS = mulAdd(rowS, vj, s);
      rowD = mulAdd(rowD, vj, d);
    }
    const s = v128.load(history);
    const d = v128.load(history, 32);
    history += 64;
    const vi = v128.load(cell(v, i));
    const reciprocal = f64x2.div(f64x2.splat(1), v128.load(cell(diagonal, i)));
    const logWeight = f64x2.sub(v128.load(cell(inverse, i * n + i)), reciprocal);
    const formWeight = f64x2.mul(vi, f64x2.sub(f64x2.mul(v128.load(cell(u, i)), reciprocal), vi));
    const offWeight = f64x2.mul(f64x2.neg(two), vi);
    logS = mulAdd(mulAdd(logS, two, traceS), logWeight, s);
    logD = mulAdd(mulAdd(logD, two, traceD), logWeight, d);
    formS = mulAdd(mulAdd(formS, offWeight, rowS), formWeight, s);
    formD = mulAdd(mulAdd(formD, offWeight, rowD), formWeight, d);
  }
  v128.store(out, logS);
  v128.store(out, formS, 32);
  v128.store(out, logD, 64);
  v128.store(out, formD, 96);
}

/** The full likelihood's terms, four days at a time. `scratch` holds 9n² + 21n values. */
export function dccFullTerms(z: usize, days: i32, n: i32, target: usize, a: f64, b: f64, scratch: usize, terms: usize): void {
  const entries = (n * (n + 1)) / 2;
  const q = scratch;
  const history = cell(q, n * n);
  const shocks = cell(history, 2 * entries);
  const diagonal = cell(shocks, n);
  const u = cell(diagonal, n);
  const v = cell(u, n);
  const carry = cell(v, n);
  clear(carry, 2 * entries);
  for (let first = 0; first < days; first += 4) {
    const count = min(4, days - first);
    for (let i = 0; i < n; i++)
      for (let day = 0; day < 4; day++) put(shocks, 4 * i + day, day < count ? get(z, (first + day) * n + i) : 0);
    advanceFourDays(shocks, n, target, a, b, carry, q, history);
    for (let i = 0; i < n; i++) {
      for (let half: usize = 0; half < 32; half += 16) {
        const variance = v128.load(cell(q, i * n + i) + half);
        const scaled = f64x2.mul(v128.load(cell(shocks, i) + half), f64x2.sqrt(variance));
        v128.store(cell(diagonal, i) + half, variance);
        v128.store(cell(u, i) + half, scaled);
        v128.store(cell(v, i) + half, scaled);
      }
    }
    factorLanes(q, n);
    solveLanes(q, n, v);
    for (let day = 0; day < count; day++) {
      let logDeterminant = 0.0, product = 1.0, form = 0.0;
      for (let i = 0; i < n; i++) {
        const inversePivot = get(cell(q, i * n + i), day);
        product *= inversePivot * inversePivot * get(diagonal, 4 * i + day);
        form += get(v, 4 * i + day) * get(v, 4 * i + day);
        if (product > 1e200 || i == n - 1) {
          logDeterminant -= Math.log(product);
          product = 1;
        }
      }
      put(terms, 6 * (first + day), logDeterminant);
      put(terms, 6 * (first + day) + 1, form);
    }
    solveTransposedLanes(q, n, v);
    invertLanes(q, n);
    for (let half: usize = 0; half < 32; half += 16)
      differentiate(q + half, n, history + half, diagonal + half, u + half, v + half, lanes + half);
    for (let day = 0; day < count; day++)
      for (let k = 0; k < 4; k++) put(terms, 6 * (first + day) + 2 + k, get(lanes, 4 * k + day) * (k < 2 ? 1 : a));
  }
}

/** The terms summed over pairs of assets, given as adjacent indices. `scratch` holds 6n + 2·pairCount values. */
export function dccPairTerms(
  z: usize, days: i32, n: i32, target: usize, a: f64, b: f64,
  pairs: usize, pairCount: i32, scratch: usize, terms: usize,
): void {
  const crossCarry = at(scratch, 6 * n);
  clear(scratch, 6 * n + 2 * pairCount);
  for (let t = 0; t < days; t++) {
    const row = at(z, t * n);
    // Per asset: S, D, then 1/√Q and the derivatives of ½ log Q by a and by b (over a).
    for (let i = 0; i < n; i++) {
      const own = at(scratch, 6 * i);
      const s = get(own, 0), d = get(own, 1);
      const reciprocal = 1 / (get(target, i * n + i) + a * s);
      put(own, 0, get(row, i) * get(row, i) - get(target, i * n + i) + b * s);
      put(own, 1, s + b * d);
      put(own, 2, Math.sqrt(reciprocal));
      put(own, 4, 0.5 * s * reciprocal);
      put(own, 5, 0.5 * d * reciprocal);
    }
    let logDeterminant = 0.0, product = 1.0, form = 0.0;
    let logSlopes = f64x2.splat(0), formSlopes = f64x2.splat(0);
    for (let p = 0; p < pairCount; p++) {
      const i = load<i32>(at(pairs, p)), j = load<i32>(at(pairs, p), 4);
      const ownI = at(scratch, 6 * i), ownJ = at(scratch, 6 * j), carry = at(crossCarry, 2 * p);
      const x = get(row, i), y = get(row, j), level = get(target, i * n + j);
      const past = v128.load(carry);
      const s = f64x2.extract_lane(past, 0);
      const scale = get(ownI, 2) * get(ownJ, 2);
      const rho = (level + a * s) * scale;
      const own = f64x2.add(v128.load(ownI, 32), v128.load(ownJ, 32));
      const rhoSlopes = mulAdd(f64x2.mul(past, f64x2.splat(scale)), own, f64x2.splat(-rho));
      v128.store(carry, mulAdd(f64x2(x * y - level, s), f64x2.splat(b), past));
      const determinant = 1 - rho * rho;
      const inverse = 1 / determinant;
      const pairForm = (x * x + y * y - 2 * rho * x * y) * inverse;
      form += pairForm;
      logSlopes = mulAdd(logSlopes, rhoSlopes, f64x2.splat(-2 * rho * inverse));
      formSlopes = mulAdd(formSlopes, rhoSlopes, f64x2.splat(2 * (rho * pairForm - x * y) * inverse));
      product *= determinant;
      if (product < 1e-200 || p == pairCount - 1) {
        logDeterminant += Math.log(product);
        product = 1;
      }
    }
    const out = at(terms, 6 * t);
    put(out, 0, logDeterminant);
    put(out, 1, form);
    put(out, 2, f64x2.extract_lane(logSlopes, 0));
    put(out, 3, f64x2.extract_lane(formSlopes, 0));
    put(out, 4, a * f64x2.extract_lane(logSlopes, 1));
    put(out, 5, a * f64x2.extract_lane(formSlopes, 1));
  }
}
