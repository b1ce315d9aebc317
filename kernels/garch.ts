import { get, mulAdd, put } from './lib/vector';

/** The length of `slopes` that serves both kernels. */
export const GARCH_SLOPES: i32 = 5;

/**
 * Σ (log hₜ + εₜ²/hₜ) for εₜ = xₜ − μ and hₜ₊₁ = ω + αεₜ² + βhₜ.
 * `slopes` holds ∂h₁/∂(ω, α, β, μ) on entry and the sum's gradient on return.
 */
export function garchDeviance(x: usize, count: i32, omega: f64, alpha: f64, beta: f64, mu: f64, h: f64, slopes: usize): f64 {
  // The derivatives run in pairs: by (ω, α), and by (β, μ).
  let hFirst = v128.load(slopes), hSecond = v128.load(slopes, 16);
  let gFirst = f64x2.splat(0), gSecond = gFirst;
  const decay = f64x2.splat(beta), ones = f64x2.splat(1), twiceAlpha = -2 * alpha;
  let direct = 0.0;
  let sum = 0.0;
  // One logarithm serves sixteen rows: on unit-variance data their product stays in range.
  for (let first = 0; first < count; first += 16) {
    let product = 1.0;
    for (let t = first, last = min(first + 16, count); t < last; t++) {
      const shock = get(x, t) - mu;
      const square = shock * shock;
      const precision = 1 / h;
      const ratio = square * precision;
      const weight = f64x2.splat((1 - ratio) * precision);
      product *= h;
      sum += ratio;
      direct += shock * precision;
      gFirst = mulAdd(gFirst, weight, hFirst);
      gSecond = mulAdd(gSecond, weight, hSecond);
      hFirst = mulAdd(f64x2.replace_lane(ones, 1, square), decay, hFirst);
      hSecond = mulAdd(f64x2(h, twiceAlpha * shock), decay, hSecond);
      h = omega + alpha * square + beta * h;
    }
    sum += Math.log(product);
  }
  v128.store(slopes, gFirst);
  v128.store(slopes, gSecond, 16);
  put(slopes, 3, get(slopes, 3) - 2 * direct);
  return sum;
}

/**
 * The same for hₜ₊₁ = ω + (α + γ·1{εₜ < 0})εₜ² + βhₜ (Glosten, Jagannathan and Runkle 1993).
 * `slopes` holds ∂h₁/∂(ω, α, β, μ, γ) on entry and the sum's gradient on return.
 */
export function gjrDeviance(x: usize, count: i32, omega: f64, alpha: f64, beta: f64, mu: f64, gamma: f64, h: f64, slopes: usize): f64 {
  let hFirst = v128.load(slopes), hSecond = v128.load(slopes, 16), hGamma = get(slopes, 4);
  let gFirst = f64x2.splat(0), gSecond = gFirst, gGamma = 0.0;
  const decay = f64x2.splat(beta);
  let direct = 0.0, sum = 0.0;
  for (let first = 0; first < count; first += 16) {
    let product = 1.0;
    for (let t = first, last = min(first + 16, count); t < last; t++) {
      const shock = get(x, t) - mu, fall = min(shock, 0.0);
      const precision = 1 / h;
      const ratio = shock * shock * precision;
      const weight = (1 - ratio) * precision;
      product *= h;
      sum += ratio;
      direct += shock * precision;
      gFirst = mulAdd(gFirst, f64x2.splat(weight), hFirst);
      gSecond = mulAdd(gSecond, f64x2.splat(weight), hSecond);
      gGamma += weight * hGamma;
      hFirst = mulAdd(f64x2(1, shock * shock), decay, hFirst);
      hSecond = mulAdd(f64x2(h, -2 * (alpha * shock + gamma * fall)), decay, hSecond);
      hGamma = fall * fall + beta * hGamma;
      h = omega + alpha * shock * shock + gamma * fall * fall + beta * h;
    }
    sum += Math.log(product);
  }
  v128.store(slopes, gFirst);
  v128.store(slopes, gSecond, 16);
  put(slopes, 3, get(slopes, 3) - 2 * direct);
  put(slopes, 4, gGamma);
  return sum;
}
