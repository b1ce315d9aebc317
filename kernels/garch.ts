import { get, put } from './lib/vector';

/**
 * Σ (log hₜ + εₜ²/hₜ) for εₜ = xₜ − μ and hₜ₊₁ = ω + αεₜ² + βhₜ.
 * `slopes` holds ∂h₁/∂(ω, α, β, μ) on entry and the sum's gradient on return.
 */
export function garchDeviance(x: usize, count: i32, omega: f64, alpha: f64, beta: f64, mu: f64, h: f64, slopes: usize): f64 {
  let hOmega = get(slopes, 0), hAlpha = get(slopes, 1), hBeta = get(slopes, 2), hMu = get(slopes, 3);
  let gOmega = 0.0, gAlpha = 0.0, gBeta = 0.0, gMu = 0.0;
  let sum = 0.0;
  // One logarithm serves sixteen rows: on unit-variance data their product stays in range.
  for (let first = 0; first < count; first += 16) {
    let product = 1.0;
    for (let t = first, last = min(first + 16, count); t < last; t++) {
      const shock = get(x, t) - mu;
      const square = shock * shock;
      const precision = 1 / h;
      const ratio = square * precision;
      const weight = (1 - ratio) * precision;
      product *= h;
      sum += ratio;
      gOmega += weight * hOmega;
      gAlpha += weight * hAlpha;
      gBeta += weight * hBeta;
      gMu += weight * hMu - 2 * shock * precision;
      hOmega = 1 + beta * hOmega;
      hAlpha = square + beta * hAlpha;
      hBeta = h + beta * hBeta;
      hMu = beta * hMu - 2 * alpha * shock;
      h = omega + alpha * square + beta * h;
    }
    sum += Math.log(product);
  }
  put(slopes, 0, gOmega);
  put(slopes, 1, gAlpha);
  put(slopes, 2, gBeta);
  put(slopes, 3, gMu);
  return sum;
}
