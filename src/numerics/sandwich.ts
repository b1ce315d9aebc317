import { solveRows, tryCholesky } from './cholesky.js';
import { combine, diagonal, fromRows, transpose, type Matrix } from './matrix.js';
import { gram } from './product.js';

/** Central differences: row k is the derivative of `evaluate` by xₖ. */
export function differenceJacobian(
  evaluate: (x: Float64Array) => Float64Array,
  x: Float64Array,
  stepAt: (k: number) => number = (k) => 1e-5 * Math.max(Math.abs(x[k]), 1e-3),
): Matrix {
  return fromRows(
    Array.from(x, (value, k) => {
      const step = stepAt(k);
      const above = evaluate(x.with(k, value + step)).slice();
      return evaluate(x.with(k, value - step)).map((below, i) => (above[i] - below) / (2 * step));
    }),
  );
}

/**
 * Each observation's pull on the estimate, H⁻¹sₜ, from the Hessian H of the summed negative log-likelihood and the
 * scores sₜ in rows. Null if H is not positive definite, as when a parameter is unidentified.
 */
export function influences(hessian: Matrix, scores: Matrix): Matrix | null {
  const factor = tryCholesky(combine(0.5, hessian, 0.5, transpose(hessian)));
  return typeof factor === 'number' ? null : solveRows(factor, scores, 'both');
}

/** √diag(H⁻¹ Σ sₜsₜ′ H⁻¹): standard errors that hold when the shocks' distribution is misspecified. */
export function robustStandardErrors(influence: Matrix): Float64Array {
  return diagonal(gram(influence)).map(Math.sqrt);
}
