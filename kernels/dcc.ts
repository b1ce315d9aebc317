// DCC recursions, written as Qₜ = Q̄ + aSₜ with Sₜ₊₁ = zₜzₜ′ − Q̄ + bSₜ and Dₜ₊₁ = Sₜ + bDₜ, so ∂Q/∂a = S and ∂Q/∂b = aD.
// The asymmetric model adds gS⁻, the same recursion on min(z, 0) around N̄. `negativeTarget` points to N̄, or is 0.
import { cell, factorLanes, invertLanes, solveLanes, solveTransposedLanes } from './lib/lanes';
import { at, clear, get, highs, lows, mulAdd, put } from './lib/vector';

/** A day of `terms` is four pairs: (log|R|, z′R⁻¹z), and from these places its derivatives by a, by b and by g. */
export const DCC_BY_A: i32 = 2;
export const DCC_BY_B: i32 = 4;
export const DCC_BY_G: i32 = 6;
export const DCC_TERMS: i32 = 8;
const lanes = memory.data(4 * 32, 16);

/** One recursion's cells: four days of S and D for each entry of the triangle, its shocks, and the (S, D) carried on. */
@inline
function recursionCells(n: i32): i32 {
  return n * (n + 1) + n + (n * (n + 1) + 3) / 4;
}

/** The values of `dccFullTerms`' scratch: in cells, Q, three vectors, and then each recursion's. */
export function dccFullScratch(n: i32, asymmetric: bool): i32 {
  return 4 * (n * n + 3 * n + (asymmetric ? 2 : 1) * recursionCells(n));
}

/** Of an asset in `dccPairTerms`: (S, D), (S⁻, D⁻), 1/√Q and a gap, then those two pairs over 2Q. */
const ASSET_VALUES = 10;
/** Of a pair: (S, D) and (S⁻, D⁻). */
const PAIR_VALUES = 4;

export function dccPairScratch(n: i32, pairCount: i32): i32 {
  return ASSET_VALUES * n + PAIR_VALUES * pairCount;
}

/** Runs S and D through four days, storing each day's S and D in its lane. Q becomes Q̄ + aS or, if `adding`, gains aS. */
function advanceFourDays(z: usize, n: i32, target: usize, a: f64, b: f64, carry: usize, q: usize, history: usize, adding: bool): void {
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
      const entry = cell(q, i * n + j);
      v128.store(entry, mulAdd(adding ? v128.load(entry) : level, news, sEarly));
      v128.store(entry, mulAdd(adding ? v128.load(entry, 16) : level, news, sLate), 16);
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

/** The full likelihood's terms, four days at a time. */
export function dccFullTerms(
  z: usize, days: i32, n: i32, target: usize, negativeTarget: usize, a: f64, b: f64, g: f64, scratch: usize, terms: usize,
): void {
  const asymmetric = negativeTarget != 0;
  const q = scratch;
  const diagonal = cell(q, n * n);
  const u = cell(diagonal, n);
  const v = cell(u, n);
  const history = cell(v, n);
  const shocks = cell(history, n * (n + 1));
  const carry = cell(shocks, n);
  // The bytes from each of these three to its counterpart for min(z, 0).
  const negative = cell(0, recursionCells(n));
  clear(scratch, dccFullScratch(n, asymmetric));
  for (let first = 0; first < days; first += 4) {
    const count = min(4, days - first);
    for (let i = 0; i < n; i++)
      for (let day = 0; day < 4; day++) put(shocks, 4 * i + day, day < count ? get(z, (first + day) * n + i) : 0);
    advanceFourDays(shocks, n, target, a, b, carry, q, history, false);
    if (asymmetric) {
      for (let k = 0; k < 4 * n; k++) put(shocks + negative, k, min(get(shocks, k), 0.0));
      advanceFourDays(shocks + negative, n, negativeTarget, g, b, carry + negative, q, history + negative, true);
    }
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
      put(terms, DCC_TERMS * (first + day), logDeterminant);
      put(terms, DCC_TERMS * (first + day) + 1, form);
    }
    solveTransposedLanes(q, n, v);
    invertLanes(q, n);
    for (let half: usize = 0; half < 32; half += 16)
      differentiate(q + half, n, history + half, diagonal + half, u + half, v + half, lanes + half);
    for (let day = 0; day < count; day++)
      for (let k = 0; k < 2; k++) {
        put(terms, DCC_TERMS * (first + day) + DCC_BY_A + k, get(lanes, 4 * k + day));
        put(terms, DCC_TERMS * (first + day) + DCC_BY_B + k, get(lanes, 4 * (2 + k) + day) * a);
      }
    if (!asymmetric) continue;
    for (let half: usize = 0; half < 32; half += 16)
      differentiate(q + half, n, history + negative + half, diagonal + half, u + half, v + half, lanes + half);
    for (let day = 0; day < count; day++) {
      const out = at(terms, DCC_TERMS * (first + day));
      for (let k = 0; k < 2; k++) {
        put(out, DCC_BY_B + k, get(out, DCC_BY_B + k) + g * get(lanes, 4 * (2 + k) + day));
        put(out, DCC_BY_G + k, get(lanes, 4 * k + day));
      }
    }
  }
}

/** The terms summed over pairs of assets, given as adjacent indices. */
export function dccPairTerms(
  z: usize, days: i32, n: i32, target: usize, negativeTarget: usize, a: f64, b: f64, g: f64,
  pairs: usize, pairCount: i32, scratch: usize, terms: usize,
): void {
  const asymmetric = negativeTarget != 0;
  const crossCarry = at(scratch, ASSET_VALUES * n);
  const decay = f64x2.splat(b), zero = f64x2.splat(0);
  clear(scratch, dccPairScratch(n, pairCount));
  for (let t = 0; t < days; t++) {
    const row = at(z, t * n);
    for (let i = 0; i < n; i++) {
      const own = at(scratch, ASSET_VALUES * i);
      const x = get(row, i), fall = min(x, 0.0), level = get(target, i * n + i);
      const past = v128.load(own), pastFalls = v128.load(own, 16);
      const s = get(own, 0), sFalls = get(own, 2);
      const reciprocal = 1 / (level + a * s + g * sFalls);
      v128.store(own, mulAdd(f64x2(x * x - level, s), decay, past));
      if (asymmetric) v128.store(own, mulAdd(f64x2(fall * fall - get(negativeTarget, i * n + i), sFalls), decay, pastFalls), 16);
      put(own, 4, Math.sqrt(reciprocal));
      v128.store(own, f64x2.mul(past, f64x2.splat(0.5 * reciprocal)), 48);
      v128.store(own, f64x2.mul(pastFalls, f64x2.splat(0.5 * reciprocal)), 64);
    }
    let logDeterminant = 0.0, product = 1.0, form = 0.0;
    let logSlopes = zero, formSlopes = zero, logFallSlopes = zero, formFallSlopes = zero;
    for (let p = 0; p < pairCount; p++) {
      const i = load<i32>(at(pairs, p)), j = load<i32>(at(pairs, p), 4);
      const ownI = at(scratch, ASSET_VALUES * i), ownJ = at(scratch, ASSET_VALUES * j), carry = at(crossCarry, PAIR_VALUES * p);
      const x = get(row, i), y = get(row, j), level = get(target, i * n + j);
      const past = v128.load(carry);
      const s = f64x2.extract_lane(past, 0), sFalls = get(carry, 2);
      const scale = get(ownI, 4) * get(ownJ, 4);
      const rho = (level + a * s + g * sFalls) * scale;
      const own = f64x2.add(v128.load(ownI, 48), v128.load(ownJ, 48));
      const rhoSlopes = mulAdd(f64x2.mul(past, f64x2.splat(scale)), own, f64x2.splat(-rho));
      v128.store(carry, mulAdd(f64x2(x * y - level, s), decay, past));
      const determinant = 1 - rho * rho;
      const inverse = 1 / determinant;
      const pairForm = (x * x + y * y - 2 * rho * x * y) * inverse;
      const logByRho = f64x2.splat(-2 * rho * inverse), formByRho = f64x2.splat(2 * (rho * pairForm - x * y) * inverse);
      form += pairForm;
      logSlopes = mulAdd(logSlopes, rhoSlopes, logByRho);
      formSlopes = mulAdd(formSlopes, rhoSlopes, formByRho);
      if (asymmetric) {
        const pastFalls = v128.load(carry, 16);
        const ownFalls = f64x2.add(v128.load(ownI, 64), v128.load(ownJ, 64));
        const fallSlopes = mulAdd(f64x2.mul(pastFalls, f64x2.splat(scale)), ownFalls, f64x2.splat(-rho));
        const news = min(x, 0.0) * min(y, 0.0) - get(negativeTarget, i * n + j);
        v128.store(carry, mulAdd(f64x2(news, sFalls), decay, pastFalls), 16);
        logFallSlopes = mulAdd(logFallSlopes, fallSlopes, logByRho);
        formFallSlopes = mulAdd(formFallSlopes, fallSlopes, formByRho);
      }
      product *= determinant;
      if (product < 1e-200 || p == pairCount - 1) {
        logDeterminant += Math.log(product);
        product = 1;
      }
    }
    const out = at(terms, DCC_TERMS * t);
    put(out, 0, logDeterminant);
    put(out, 1, form);
    v128.store(at(out, DCC_BY_A), lows(logSlopes, formSlopes));
    v128.store(at(out, DCC_BY_B), mulAdd(f64x2.mul(f64x2.splat(a), highs(logSlopes, formSlopes)), f64x2.splat(g), highs(logFallSlopes, formFallSlopes)));
    v128.store(at(out, DCC_BY_G), lows(logFallSlopes, formFallSlopes));
  }
}
