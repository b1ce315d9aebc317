// The normal density of z whose correlation matrix is that of Σ = (T′T)⁻¹, T being unit lower triangular with −φ below
// its diagonal. Eight cases go at once: a "cell" is 64 bytes holding the same entry of all eight.
import { at, clear, get, mulAdd, put } from './lib/vector';

@inline
function cell(p: usize, i: i32): usize {
  return p + ((<usize>i) << 6);
}

/** out = Σ x∘y over `count` cells, which lie xStep and yStep cells apart. */
@inline
function contract(out: usize, x: usize, xStep: i32, y: usize, yStep: i32, count: i32): void {
  let s0 = f64x2.splat(0);
  let s1 = s0, s2 = s0, s3 = s0;
  for (; count > 0; count--, x = cell(x, xStep), y = cell(y, yStep)) {
    s0 = mulAdd(s0, v128.load(x), v128.load(y));
    s1 = mulAdd(s1, v128.load(x, 16), v128.load(y, 16));
    s2 = mulAdd(s2, v128.load(x, 32), v128.load(y, 32));
    s3 = mulAdd(s3, v128.load(x, 48), v128.load(y, 48));
  }
  v128.store(out, s0);
  v128.store(out, s1, 16);
  v128.store(out, s2, 32);
  v128.store(out, s3, 48);
}

@inline
function move(to: usize, from: usize, width: i32): void {
  if (width < 8) for (let i = 0; i < width; i++) put(to, i, get(from, i));
  else {
    v128.store(to, v128.load(from));
    v128.store(to, v128.load(from, 16), 16);
    v128.store(to, v128.load(from, 32), 32);
    v128.store(to, v128.load(from, 48), 48);
  }
}

/** The values of scratch that `coefficientDensities` needs for n assets. */
export function coefficientScratchLength(n: i32): i32 {
  return 8 * (3 * n * n + 4 * n + 1);
}

/**
 * For `count` cases of `phi` (a row for each pair (1,0), (2,0), (2,1), …) and `z` (a row for each of n assets), writes
 * the log densities less their constant and, where the pointer is not 0, their `gradients` by φ and the `correlations`,
 * both laid out as `phi`. With the gradients may come `misfits`, laid out as `z`: 1 + z·∂/∂z of the log density.
 */
export function coefficientDensities(
  phi: usize, z: usize, n: i32, count: i32,
  densities: usize, gradients: usize, correlations: usize, misfits: usize, scratch: usize,
): void {
  const minusT = scratch, lower = cell(minusT, n * n), sigma = cell(lower, n * n);
  const deviations = cell(sigma, n * n), y = cell(deviations, n), minusShocks = cell(y, n);
  const weights = cell(minusShocks, n), result = cell(weights, n);
  const one = f64x2.splat(1);
  clear(scratch, coefficientScratchLength(n));
  for (let k = 0; k < n; k++) {
    for (let i = 0; i < 8; i++) {
      put(cell(minusT, k * n + k), i, -1);
      put(cell(lower, k * n + k), i, 1);
    }
  }
  for (let first = 0; first < count; first += 8) {
    const width = min(8, count - first);
    // L = T⁻¹, s² = diag(LL′), y = s∘z and ε = Ty. The log density is Σ log s − ε′ε/2.
    for (let k = 0, pair = 0; k < n; k++) {
      const row = k * n, s = cell(deviations, k), yk = cell(y, k);
      for (let j = 0; j < k; j++, pair++) move(cell(minusT, row + j), at(phi, pair * count + first), width);
      for (let j = 0; j < k; j++) contract(cell(lower, row + j), cell(minusT, row + j), 1, cell(lower, j * n + j), n, k - j);
      contract(s, cell(lower, row), 1, cell(lower, row), 1, k + 1);
      move(yk, at(z, k * count + first), width);
      for (let b: usize = 0; b < 64; b += 16) {
        const root = f64x2.sqrt(v128.load(s + b));
        v128.store(s + b, root);
        v128.store(yk + b, f64x2.mul(root, v128.load(yk + b)));
      }
      contract(cell(minusShocks, k), cell(minusT, row), 1, y, 1, k + 1);
    }
    contract(result, minusShocks, 1, minusShocks, 1, n);
    for (let i = 0; i < width; i++) {
      let product = 1.0;
      for (let k = 1; k < n; k++) product *= get(cell(deviations, k), i);
      put(densities, first + i, Math.log(product) - 0.5 * get(result, i));
    }
    if (!gradients && !correlations) continue;

    for (let k = 1, pair = 0; k < n; k++) {
      for (let j = 0; j < k; j++, pair++) {
        const entry = cell(sigma, k * n + j);
        contract(entry, cell(lower, k * n), 1, cell(lower, j * n), 1, j + 1);
        if (!correlations) continue;
        for (let i = 0; i < width; i++)
          put(correlations, pair * count + first + i, get(entry, i) / (get(cell(deviations, k), i) * get(cell(deviations, j), i)));
      }
    }
    if (!gradients) continue;

    // ∂/∂φₖⱼ = εₖyⱼ + Σᵢ Lᵢₖ cᵢ Σᵢⱼ, where cᵢ = (1 − yᵢ(T′ε)ᵢ)/sᵢ² carries the change in s.
    for (let k = 0; k < n; k++) {
      const c = cell(weights, k);
      contract(c, cell(minusT, k * n + k), n, cell(minusShocks, k), 1, n - k);
      for (let b: usize = 0; b < 64; b += 16) {
        const s = v128.load(cell(deviations, k) + b);
        const rest = f64x2.sub(one, f64x2.mul(v128.load(c + b), v128.load(cell(y, k) + b)));
        v128.store(result + b, rest);
        v128.store(c + b, f64x2.div(rest, f64x2.mul(s, s)));
      }
      if (misfits) move(at(misfits, k * count + first), result, width);
      for (let j = 0; j < k; j++) contract(cell(sigma, k * n + j), cell(sigma, k * n + j), 0, c, 0, 1);
    }
    for (let k = 1, pair = 0; k < n; k++) {
      for (let j = 0; j < k; j++, pair++) {
        contract(result, cell(lower, k * n + k), n, cell(sigma, k * n + j), n, n - k);
        for (let b: usize = 0; b < 64; b += 16) {
          const direct = f64x2.mul(v128.load(cell(minusShocks, k) + b), v128.load(cell(y, j) + b));
          v128.store(result + b, f64x2.sub(v128.load(result + b), direct));
        }
        move(at(gradients, pair * count + first), result, width);
      }
    }
  }
}
