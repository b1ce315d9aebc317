// One Metropolis–Hastings pass over the paths of the modified Cholesky coefficients φ: a day and a row of T at a time.
// With x = φ − level, the prior is xₜ ~ N(μₜ, τ²), μₜ₊₁ = α₁μₜ + α₂xₜ and μ₁ = 0.
// Two days go at once, one in each SIMD lane: a "cell" is 16 bytes holding the same entry of both.
import { at, clear, get, mulAdd, put } from './lib/vector';

@inline
function cell(p: usize, i: i32): usize {
  return p + ((<usize>i) << 4);
}

@inline
function read(p: usize, i: i32): v128 {
  return v128.load(cell(p, i));
}

@inline
function write(p: usize, i: i32, value: v128): void {
  v128.store(cell(p, i), value);
}

/** (p[i], p[i + gap]) */
@inline
function gather(p: usize, i: i32, gap: i32): v128 {
  return f64x2.replace_lane(v128.load64_splat(at(p, i)), 1, get(p, i + gap));
}

@inline
function scatter(p: usize, i: i32, gap: i32, value: v128): void {
  put(p, i, f64x2.extract_lane(value, 0));
  put(p, i + gap, f64x2.extract_lane(value, 1));
}

/** sum − a·b */
@inline
function mulSub(sum: v128, a: v128, b: v128): v128 {
  return f64x2.sub(sum, f64x2.mul(a, b));
}

/**
 * The later innovations pull on xₜ through Σᵢ α₁ⁱ(x − μ)ₜ₊₁₊ᵢ = Fₜ − Gₜμₜ₊₁. Neither F nor G depends on the days up
 * to t, so one backward pass, down to `start`, serves a whole forward sweep. `future` has a row for each day.
 */
function lookAhead(phi: usize, levels: usize, pairs: i32, days: i32, start: i32, a1: f64, a2: f64, future: usize, gains: usize): void {
  clear(at(future, (days - 1) * pairs), pairs);
  put(gains, days - 1, 0);
  for (let t = days - 1; t > start; t--) {
    const gain = get(gains, t), weight = 1 - a1 * a2 * gain, row = at(future, t * pairs), before = at(row, -pairs);
    put(gains, t - 1, 1 + a1 * a1 * gain);
    for (let e = 0; e < pairs; e++) put(before, e, weight * (get(phi, e * days + t) - get(levels, e)) + a1 * get(row, e));
  }
}

/** Each pair's μ on days `start` and `start + gap`, as cells. */
function lookBack(phi: usize, levels: usize, pairs: i32, days: i32, start: i32, gap: i32, a1: f64, a2: f64, mu: usize): void {
  for (let e = 0; e < pairs; e++) {
    const path = at(phi, e * days), level = get(levels, e);
    let value = 0.0;
    for (let lane = 0, t = 0; lane < 2; lane++) {
      for (const end = start + lane * gap; t < end; t++) value = a1 * value + a2 * (get(path, t) - level);
      put(cell(mu, e), lane, value);
    }
  }
}

/** The values of scratch that `sweepCoefficients` needs. */
export function sweepScratchLength(n: i32, days: i32): i32 {
  const pairs = (n * (n - 1)) >> 1;
  return 2 * (2 * pairs + n * n + 13 * n) + (pairs + 1) * days;
}

/**
 * Updates `phi` (pairs × days) given `z` (n × days) on `length` days from `start`, and beside them on those `gap` days
 * later, which must be out of their reach; a `gap` of 0 updates one stretch. Returns the number of rows accepted.
 * Each proposal is independent of the row that it would replace: the row's conditional prior times its own regression,
 * linearised at that prior's mean. With `informed` 0 instead of 1 it is the conditional prior alone.
 * `deviations` and `shocks` (n × days) receive s = √diag(T′T)⁻¹ and ε = T(s∘z). `normals` is days × pairs, and
 * `uniforms` days × (n − 1).
 */
export function sweepCoefficients(
  phi: usize, z: usize, n: i32, days: i32, start: i32, length: i32, gap: i32,
  levels: usize, tau: usize, a1: f64, a2: f64, informed: f64,
  normals: usize, uniforms: usize, deviations: usize, shocks: usize, scratch: usize,
): i32 {
  const pairs = (n * (n - 1)) >> 1;
  const mu = scratch, today = cell(mu, pairs), lower = cell(today, pairs), zt = cell(lower, n * n);
  const variances = cell(zt, n), y = cell(variances, n), eps = cell(y, n);
  const newVariances = cell(eps, n), newY = cell(newVariances, n), newEps = cell(newY, n);
  const centre = cell(newEps, n), u = cell(centre, n), slope = cell(u, n), pull = cell(slope, n);
  const noise = cell(pull, n), old = cell(noise, n), gains = cell(old, n), future = at(gains, days);
  const zero = f64x2.splat(0), one = f64x2.splat(1), trust = f64x2.splat(informed);
  const alpha1 = f64x2.splat(a1), alpha2 = f64x2.splat(a2);
  let accepted = 0;
  lookAhead(phi, levels, pairs, days, start, a1, a2, future, gains);
  lookBack(phi, levels, pairs, days, start, gap, a1, a2, mu);
  for (let t = start; t < start + length; t++) {
    // L = T⁻¹, s² = diag(LL′), y = s∘z and ε = Ty.
    for (let k = 0, e = 0; k < n; k++) {
      const row = cell(lower, k * n), coefficients = cell(today, e);
      let variance = one, fitted = zero;
      for (let j = k - 1; j >= 0; j--) {
        const value = gather(phi, (e + j) * days + t, gap);
        let entry = value;
        for (let i = j + 1; i < k; i++) entry = mulAdd(entry, read(coefficients, i), read(lower, i * n + j));
        write(coefficients, j, value);
        write(row, j, entry);
        variance = mulAdd(variance, entry, entry);
        fitted = mulAdd(fitted, value, read(y, j));
      }
      e += k;
      const value = gather(z, k * days + t, gap), scaled = f64x2.mul(f64x2.sqrt(variance), value);
      write(row, k, one);
      write(zt, k, value);
      write(variances, k, variance);
      write(y, k, scaled);
      write(eps, k, f64x2.sub(scaled, fitted));
    }

    // Given the other days, x has mean (μ(1 − α₁α₂G) + α₂F)·shrink and variance τ²·shrink, for shrink = 1/(1 + α₂²G).
    const gain = f64x2.mul(alpha2, gather(gains, t, gap)), shrink = f64x2.div(one, mulAdd(one, alpha2, gain));
    const onPast = f64x2.mul(shrink, mulSub(one, alpha1, gain)), onFuture = f64x2.mul(shrink, alpha2);
    const spread = f64x2.sqrt(shrink);
    for (let k = 1, first = 0; k < n; first += k, k++) {
      const coefficients = cell(today, first), zk = read(zt, k);
      let variance = one, residual = zero;
      for (let j = k - 1; j >= 0; j--) {
        const past = mulAdd(v128.load64_splat(at(levels, first + j)), onPast, read(mu, first + j));
        const mean = mulAdd(past, onFuture, gather(future, t * pairs + first + j, gap * pairs));
        let entry = mean;
        for (let i = j + 1; i < k; i++) entry = mulAdd(entry, read(centre, i), read(lower, i * n + j));
        write(centre, j, mean);
        write(u, j, entry);
        variance = mulAdd(variance, entry, entry);
        residual = mulSub(residual, mean, read(y, j));
      }
      const s = f64x2.sqrt(variance), inverse = f64x2.div(one, s);
      residual = mulAdd(residual, s, zk);

      // In ξ = (φ − centre)/sd the row's log likelihood is about pull·ξ − (slope·ξ)²/2, beside the prior's −ξ·ξ/2.
      let slopeSize = one, slopePull = zero, slopeNoise = zero, oldPull = zero, oldSlope = zero;
      for (let j = 0; j < k; j++) {
        let rise = read(u, j);
        for (let i = 0; i < j; i++) rise = mulAdd(rise, read(lower, j * n + i), read(u, i));
        rise = f64x2.mul(rise, inverse);
        const g = f64x2.sub(f64x2.mul(zk, rise), read(y, j)), c = mulSub(f64x2.mul(rise, inverse), residual, g);
        const weight = f64x2.mul(f64x2.mul(trust, spread), v128.load64_splat(at(tau, first + j)));
        const offset = f64x2.mul(trust, f64x2.sub(read(coefficients, j), read(centre, j)));
        const gj = f64x2.mul(weight, g), cj = f64x2.mul(weight, c), draw = gather(normals, t * pairs + first + j, gap * pairs);
        write(slope, j, gj);
        write(pull, j, cj);
        write(noise, j, draw);
        slopeSize = mulAdd(slopeSize, gj, gj);
        slopePull = mulAdd(slopePull, gj, cj);
        slopeNoise = mulAdd(slopeNoise, gj, draw);
        oldPull = mulAdd(oldPull, c, offset);
        oldSlope = mulAdd(oldSlope, g, offset);
      }
      // The precision is I + slope·slope′, so its inverse and its root differ from I only along the slope.
      const root = f64x2.sqrt(slopeSize), rootPlus = f64x2.add(root, one);
      const along = f64x2.div(mulAdd(f64x2.mul(slopePull, rootPlus), slopeNoise, root), f64x2.mul(slopeSize, rootPlus));
      let pullLost = oldPull, newSlope = zero;
      // T changes in one row, so L changes by its own column k times u = (new − old)′L.
      for (let j = k - 1; j >= 0; j--) {
        const xi = mulSub(f64x2.add(read(pull, j), read(noise, j)), along, read(slope, j));
        const value = mulAdd(read(centre, j), f64x2.mul(spread, v128.load64_splat(at(tau, first + j))), xi);
        let entry = f64x2.sub(value, read(coefficients, j));
        for (let i = j + 1; i < k; i++) entry = mulAdd(entry, f64x2.sub(read(coefficients, i), read(old, i)), read(lower, i * n + j));
        pullLost = mulSub(pullLost, read(pull, j), xi);
        newSlope = mulAdd(newSlope, read(slope, j), xi);
        write(old, j, read(coefficients, j));
        write(coefficients, j, value);
        write(u, j, entry);
        write(newY, j, read(y, j));
      }

      let exponent = mulSub(mulAdd(f64x2.add(pullLost, pullLost), newSlope, newSlope), oldSlope, oldSlope);
      const uniform = gather(uniforms, t * (n - 1) + k - 1, gap * (n - 1));
      let bar = f64x2.mul(uniform, uniform), volume = one;
      for (let i = k, e = first; i < n; e += i, i++) {
        const row = cell(lower, i * n), reach = read(row, k);
        let updated = read(variances, i), fitted = zero;
        for (let j = 0; j < k; j++) {
          const change = f64x2.mul(reach, read(u, j)), entry = read(row, j);
          updated = mulAdd(updated, change, f64x2.add(change, f64x2.add(entry, entry)));
        }
        for (let j = 0; j < i; j++) fitted = mulAdd(fitted, read(today, e + j), read(newY, j));
        const scaled = f64x2.mul(f64x2.sqrt(updated), read(zt, i)), shock = f64x2.sub(scaled, fitted);
        write(newVariances, i, updated);
        write(newY, i, scaled);
        write(newEps, i, shock);
        bar = f64x2.mul(bar, read(variances, i));
        volume = f64x2.mul(volume, updated);
        exponent = mulSub(mulAdd(exponent, read(eps, i), read(eps, i)), shock, shock);
      }
      // Accept if uniform² < exp(exponent)·Π new s²/Π old s². That eˣ ≥ 1 + x mostly spares the exponential.
      let keep = f64x2.lt(bar, mulAdd(volume, volume, exponent));
      if (!i64x2.all_true(keep)) {
        const odds = f64x2(Math.exp(f64x2.extract_lane(exponent, 0)), Math.exp(f64x2.extract_lane(exponent, 1)));
        keep = f64x2.lt(bar, f64x2.mul(volume, odds));
      }
      accepted += popcnt(i64x2.bitmask(keep) & (gap > 0 ? 3 : 1));
      for (let j = 0; j < k; j++) {
        write(coefficients, j, v128.bitselect(read(coefficients, j), read(old, j), keep));
        const change = v128.and(read(u, j), keep);
        for (let i = k; i < n; i++) write(lower, i * n + j, mulAdd(read(lower, i * n + j), read(lower, i * n + k), change));
      }
      for (let i = k; i < n; i++) {
        write(variances, i, v128.bitselect(read(newVariances, i), read(variances, i), keep));
        write(y, i, v128.bitselect(read(newY, i), read(y, i), keep));
        write(eps, i, v128.bitselect(read(newEps, i), read(eps, i), keep));
      }
    }

    for (let e = 0; e < pairs; e++) {
      const x = f64x2.sub(read(today, e), v128.load64_splat(at(levels, e)));
      scatter(phi, e * days + t, gap, read(today, e));
      write(mu, e, mulAdd(f64x2.mul(alpha1, read(mu, e)), alpha2, x));
    }
    for (let k = 0; k < n; k++) {
      scatter(deviations, k * days + t, gap, f64x2.sqrt(read(variances, k)));
      scatter(shocks, k * days + t, gap, read(eps, k));
    }
  }
  return accepted;
}
