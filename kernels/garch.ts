import { get, mulAdd, put } from './lib/vector';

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
