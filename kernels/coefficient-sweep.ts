// One Metropolis–Hastings pass over the paths of the modified Cholesky coefficients φ: a day and a row of T at a time.
// With x = φ − level, the prior is xₜ ~ N(μₜ, τ²), μₜ₊₁ = α₁μₜ + α₂xₜ and μ₁ = 0.
import { at, clear, get, mulAdd, put } from './lib/vector';

/**
 * The later innovations pull on xₜ through Σᵢ α₁ⁱ(x − μ)ₜ₊₁₊ᵢ = Fₜ − Gₜμₜ₊₁. Neither F nor G depends on the days up
 * to t, so one backward pass serves the whole forward sweep. `future` has a row for each day.
 */
function lookAhead(phi: usize, levels: usize, pairs: i32, days: i32, a1: f64, a2: f64, future: usize, gains: usize): void {
  clear(at(future, (days - 1) * pairs), pairs);
  put(gains, days - 1, 0);
  for (let t = days - 1; t > 0; t--) {
    const gain = get(gains, t), weight = 1 - a1 * a2 * gain, row = at(future, t * pairs), before = at(row, -pairs);
    put(gains, t - 1, 1 + a1 * a1 * gain);
    for (let e = 0; e < pairs; e++) put(before, e, weight * (get(phi, e * days + t) - get(levels, e)) + a1 * get(row, e));
  }
}

/**
 * Updates `phi` (pairs × days) given `z` (n × days), and returns the number of rows accepted. Each proposal is
 * independent of the row that it would replace: the row's conditional prior times its own regression, linearised at
 * that prior's mean. With `informed` 0 instead of 1 it is the conditional prior alone.
 * `deviations` and `shocks` (n × days) receive s = √diag(T′T)⁻¹ and ε = T(s∘z). `normals` holds a value for each pair
 * and day, `uniforms` one for each row and day, and `scratch` (pairs + 1)(days + 2) + n² + 12n.
 */
export function sweepCoefficients(
  phi: usize, z: usize, n: i32, days: i32, levels: usize, tau: usize, a1: f64, a2: f64, informed: f64,
  normals: usize, uniforms: usize, deviations: usize, shocks: usize, scratch: usize,
): i32 {
  const pairs = (n * (n - 1)) >> 1;
  const future = scratch, gains = at(future, pairs * days), mu = at(gains, days), today = at(mu, pairs);
  const lower = at(today, pairs), zt = at(lower, n * n), variances = at(zt, n), y = at(variances, n), eps = at(y, n);
  const newVariances = at(eps, n), newY = at(newVariances, n), newEps = at(newY, n);
  const centre = at(newEps, n), u = at(centre, n), slope = at(u, n), pull = at(slope, n), old = at(pull, n);
  let accepted = 0;
  lookAhead(phi, levels, pairs, days, a1, a2, future, gains);
  clear(mu, pairs);
  for (let t = 0; t < days; t++) {
    for (let k = 0, e = 0; k < n; k++) {
      const row = at(lower, k * n), coefficients = at(today, e);
      let variance = 1.0, fitted = 0.0;
      for (let j = 0; j < k; j++, e++) put(today, e, get(phi, e * days + t));
      for (let j = 0; j < k; j++) {
        let entry = 0.0;
        for (let i = j; i < k; i++) entry += get(coefficients, i) * get(lower, i * n + j);
        put(row, j, entry);
        variance += entry * entry;
        fitted += get(coefficients, j) * get(y, j);
      }
      const value = get(z, k * days + t), scaled = Math.sqrt(variance) * value;
      put(row, k, 1);
      put(zt, k, value);
      put(variances, k, variance);
      put(y, k, scaled);
      put(eps, k, scaled - fitted);
    }

    const gain = get(gains, t), shrink = 1 / (1 + a2 * a2 * gain), spread = Math.sqrt(shrink);
    const onPast = shrink * (1 - a1 * a2 * gain), onFuture = shrink * a2, ahead = at(future, t * pairs);
    for (let k = 1, first = 0; k < n; first += k, k++) {
      const coefficients = at(today, first), zk = get(zt, k);
      let variance = 1.0, residual = 0.0;
      for (let j = k - 1; j >= 0; j--) {
        const mean = get(levels, first + j) + onPast * get(mu, first + j) + onFuture * get(ahead, first + j);
        let entry = mean;
        for (let i = j + 1; i < k; i++) entry += get(centre, i) * get(lower, i * n + j);
        put(centre, j, mean);
        put(u, j, entry);
        variance += entry * entry;
        residual -= mean * get(y, j);
      }
      const s = Math.sqrt(variance), inverse = 1 / s;
      residual += s * zk;

      // In ξ = (φ − centre)/sd the row's log likelihood is about pull·ξ − (slope·ξ)²/2, beside the prior's −ξ·ξ/2.
      let slopeSize = 1.0, slopePull = 0.0, slopeNoise = 0.0, oldPull = 0.0, oldSlope = 0.0;
      for (let j = 0; j < k; j++) {
        let rise = 0.0;
        for (let i = 0; i <= j; i++) rise += get(lower, j * n + i) * get(u, i);
        rise *= inverse;
        const sd = spread * get(tau, first + j), gap = informed * (get(coefficients, j) - get(centre, j));
        const g = zk * rise - get(y, j), c = rise * inverse - residual * g;
        const gj = informed * sd * g, cj = informed * sd * c;
        put(slope, j, gj);
        put(pull, j, cj);
        slopeSize += gj * gj;
        slopePull += gj * cj;
        slopeNoise += gj * get(normals, j);
        oldPull += c * gap;
        oldSlope += g * gap;
      }
      const root = Math.sqrt(slopeSize), along = (slopePull * (root + 1) + slopeNoise * root) / (slopeSize * (root + 1));
      let newPull = 0.0, newSlope = 0.0;
      // T changes in one row, so L = T⁻¹ changes by L's column k times u = (new − old)′L.
      for (let j = k - 1; j >= 0; j--) {
        const xi = get(pull, j) + get(normals, j) - along * get(slope, j);
        const value = get(centre, j) + spread * get(tau, first + j) * xi;
        let entry = value - get(coefficients, j);
        for (let i = j + 1; i < k; i++) entry += (get(coefficients, i) - get(old, i)) * get(lower, i * n + j);
        newPull += get(pull, j) * xi;
        newSlope += get(slope, j) * xi;
        put(old, j, get(coefficients, j));
        put(coefficients, j, value);
        put(u, j, entry);
        put(newY, j, get(y, j));
      }
      normals = at(normals, k);

      let exponent = 2 * (oldPull - newPull) + newSlope * newSlope - oldSlope * oldSlope, oldVolume = 1.0, newVolume = 1.0;
      for (let i = k, e = first; i < n; e += i, i++) {
        const row = at(lower, i * n), reach = get(row, k);
        let updated = get(variances, i), fitted = 0.0;
        for (let j = 0; j < k; j++) {
          const change = reach * get(u, j);
          updated += change * (change + 2 * get(row, j));
        }
        for (let j = 0; j < i; j++) fitted += get(today, e + j) * get(newY, j);
        const scaled = Math.sqrt(updated) * get(zt, i), shock = scaled - fitted;
        put(newVariances, i, updated);
        put(newY, i, scaled);
        put(newEps, i, shock);
        oldVolume *= get(variances, i);
        newVolume *= updated;
        exponent += get(eps, i) * get(eps, i) - shock * shock;
      }
      // The squared acceptance ratio is exp(exponent)·newVolume/oldVolume, and eˣ ≥ 1 + x mostly spares the exponential.
      const uniform = get(uniforms, t * (n - 1) + k - 1), bar = uniform * uniform * oldVolume;
      if (bar < newVolume * (1 + exponent) || bar < newVolume * Math.exp(exponent)) {
        accepted++;
        for (let i = k; i < n; i++) {
          const row = at(lower, i * n), reach = get(row, k);
          for (let j = 0; j < k; j++) put(row, j, get(row, j) + reach * get(u, j));
          put(variances, i, get(newVariances, i));
          put(y, i, get(newY, i));
          put(eps, i, get(newEps, i));
        }
      } else for (let j = 0; j < k; j++) put(coefficients, j, get(old, j));
    }

    for (let e = 0; e < pairs; e++) {
      put(phi, e * days + t, get(today, e));
      put(mu, e, a1 * get(mu, e) + a2 * (get(today, e) - get(levels, e)));
    }
    for (let k = 0; k < n; k++) {
      put(deviations, k * days + t, Math.sqrt(get(variances, k)));
      put(shocks, k * days + t, get(eps, k));
    }
  }
  return accepted;
}

/**
 * Σₜ (φₜ − μₜ)² under four candidates at once, into `squares` (4 × pairs). `candidates` holds their four levels, then
 * their four α₁ and their four α₂.
 */
export function innovationSquares(phi: usize, offsets: usize, pairs: i32, days: i32, candidates: usize, squares: usize): void {
  const level0 = v128.load(candidates), level1 = v128.load(candidates, 16);
  const past0 = v128.load(candidates, 32), past1 = v128.load(candidates, 48);
  const news0 = v128.load(candidates, 64), news1 = v128.load(candidates, 80);
  for (let e = 0; e < pairs; e++) {
    const offset = v128.load64_splat(at(offsets, e));
    const centre0 = f64x2.add(offset, level0), centre1 = f64x2.add(offset, level1);
    let mu0 = f64x2.splat(0);
    let mu1 = mu0, sum0 = mu0, sum1 = mu0;
    for (const end = at(phi, days); phi < end; phi += 8) {
      const value = v128.load64_splat(phi);
      const x0 = f64x2.sub(value, centre0), x1 = f64x2.sub(value, centre1);
      const gap0 = f64x2.sub(x0, mu0), gap1 = f64x2.sub(x1, mu1);
      sum0 = mulAdd(sum0, gap0, gap0);
      sum1 = mulAdd(sum1, gap1, gap1);
      mu0 = mulAdd(f64x2.mul(news0, x0), past0, mu0);
      mu1 = mulAdd(f64x2.mul(news1, x1), past1, mu1);
    }
    put(squares, e, f64x2.extract_lane(sum0, 0));
    put(squares, pairs + e, f64x2.extract_lane(sum0, 1));
    put(squares, 2 * pairs + e, f64x2.extract_lane(sum1, 0));
    put(squares, 3 * pairs + e, f64x2.extract_lane(sum1, 1));
  }
}
