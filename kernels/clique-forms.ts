// One row of `blockForms`, by method C1 of Gill, Golub, Murray and Saunders (1974), Methods for modifying matrix
// factorizations. `lower` holds the unit triangle L below its diagonal, column by column.
import { mulAdd } from './lib/vector';

/** LDL′ ← δ·LDL′ + ee′. It leaves δD as it was in `before`, and L⁻¹e and L⁻¹u for that L in place of e and u. */
export function updateAndSolve(lower: usize, pivots: usize, before: usize, e: usize, u: usize, n: i32, discount: f64): void {
  const end = <usize>n << 3;
  let weight: f64 = 1;
  for (let j: usize = 0; j < end; j += 8) {
    const residual = load<f64>(e + j);
    const exposure = load<f64>(u + j);
    const old = discount * load<f64>(pivots + j);
    const pivot = old + weight * residual * residual;
    const gain = (weight * residual) / pivot;
    store<f64>(before + j, old);
    store<f64>(pivots + j, pivot);
    weight *= old / pivot;
    const residuals = f64x2.splat(residual);
    const exposures = f64x2.splat(exposure);
    const gains = f64x2.splat(gain);
    let r = j + 8;
    for (; r + 8 < end; r += 16, lower += 16) {
      const l = v128.load(lower);
      const rest = f64x2.sub(v128.load(e + r), f64x2.mul(residuals, l));
      v128.store(u + r, f64x2.sub(v128.load(u + r), f64x2.mul(exposures, l)));
      v128.store(e + r, rest);
      v128.store(lower, mulAdd(l, gains, rest));
    }
    if (r < end) {
      const l = load<f64>(lower);
      const rest = load<f64>(e + r) - residual * l;
      store<f64>(u + r, load<f64>(u + r) - exposure * l);
      store<f64>(e + r, rest);
      store<f64>(lower, l + gain * rest);
      lower += 8;
    }
  }
}
