import { at, axpy, clear, dot, get, put } from './lib/vector';

/**
 * The Gaussian deviance per row, less constants, of variances exp(ℓ + gₜ) at the best level ℓ:
 * log mean(squaresₜ·e^(−gₜ)) + mean(gₜ), where gₜ = Σᵢ (α₊ᵢ·positiveₜ₋ᵢ + α₋ᵢ·negativeₜ₋ᵢ) + Σₖ βₖ·gₜ₋ₖ and all
 * is zero before the first row. `theta` is (α₊₁, α₋₁, α₊₂, …, β₁, …). Writes its gradient and then ℓ to `out`, and g
 * to `path`. `adjoint` is scratch for `count` numbers.
 */
export function logGarchDeviance(
  squares: usize, positive: usize, negative: usize, count: i32,
  theta: usize, shockLags: i32, varianceLags: i32,
  path: usize, adjoint: usize, out: usize,
): f64 {
  const beta = at(theta, 2 * shockLags);
  const first = get(beta, 0);
  clear(path, count);
  for (let i = 1; i <= shockLags; i++) {
    axpy(get(theta, 2 * i - 2), positive, at(path, i), count - i);
    axpy(get(theta, 2 * i - 1), negative, at(path, i), count - i);
  }
  let total = 0.0, ratios = 0.0, g = 0.0;
  for (let t = 0; t < count; t++) {
    g = get(path, t) + first * g;
    for (let k = 1; k < min(varianceLags, t); k++) g += get(beta, k) * get(path, t - k - 1);
    put(path, t, g);
    const ratio = get(squares, t) * Math.exp(-g);
    put(adjoint, t, ratio);
    total += g;
    ratios += ratio;
  }
  // Backwards: the whole derivative with respect to gₜ, through every later row.
  const each = 1.0 / count, share = 1 / ratios;
  let pull = 0.0;
  for (let t = count - 1; t >= 0; t--) {
    pull = each - share * get(adjoint, t) + first * pull;
    for (let k = 1; k < min(varianceLags, count - 1 - t); k++) pull += get(beta, k) * get(adjoint, t + k + 1);
    put(adjoint, t, pull);
  }
  for (let i = 1; i <= shockLags; i++) {
    put(out, 2 * i - 2, dot(positive, at(adjoint, i), count - i));
    put(out, 2 * i - 1, dot(negative, at(adjoint, i), count - i));
  }
  for (let k = 1; k <= varianceLags; k++) put(out, 2 * shockLags + k - 1, dot(path, at(adjoint, k), count - k));
  const level = Math.log(ratios * each);
  put(out, 2 * shockLags + varianceLags, level);
  return level + total * each;
}
