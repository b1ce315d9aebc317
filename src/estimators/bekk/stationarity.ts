// Persistence is the spectral radius of Φ: X ↦ AXA′ + BXB′. It is below c exactly when X − Φ(X)/c = I has a positive
// definite solution, which needs only products of n × n matrices, never the n² × n² Kronecker form.
import { inverseFromCholesky, tryCholesky } from '../../numerics/cholesky.js';
import { solveByGmres } from '../../numerics/gmres.js';
import { buildMatrix, combine, diagonal, identity, type Matrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { addScaledInPlace, dot, sum } from '../../numerics/vector.js';
import { kernels, withWorkspace } from '../../numerics/workspace.js';
import { carry, congruence, isDiagonal, type Dynamics } from './filter.js';
import { paddedSize, readPadded, writePadded } from './padding.js';

export const MOST_KRYLOV_STEPS = 300;

/** Solves X − Φ(X)/cap = target, or with `transposed` the same for A′ and B′. Null if it cannot. */
export function solveLongRun(
  { a, b }: Dynamics,
  cap: number,
  target: Matrix,
  transposed: boolean = false,
  tolerance: number = 1e-8,
): Matrix | null {
  const n = a.cols;
  const ld = paddedSize(n);
  const [ownA, ownB] = [diagonal(a), diagonal(b)];
  // The preconditioner is the answer for diagonal A and B. Other entries blur it, so it stays away from its poles.
  const blur = 1e-9 + (0.1 * (dot(b.data, b.data) - dot(ownB, ownB))) / n;
  const gains = buildMatrix(n, n, (i, j) => 1 / (blur + Math.abs(1 - (ownA[i] * ownA[j] + ownB[i] * ownB[j]) / cap)));
  return withWorkspace((space) => {
    const scratch = space.zeros(7 * ld * ld + 2 * ld + 4).byteOffset;
    kernels.bekkPrepareCarry(space.copy(a.data).byteOffset, space.copy(b.data).byteOffset, n, ld, transposed, scratch);
    const gain = writePadded(gains, space.zeros(ld * ld));
    const x = space.zeros(ld * ld);
    const apply = (values: Float64Array, out: Float64Array): void => {
      for (let k = 0; k < x.length; k++) x[k] = gain[k] * values[k];
      kernels.bekkCarry(x.byteOffset, n, ld, scratch, out.byteOffset);
      for (let k = 0; k < x.length; k++) out[k] = x[k] - out[k] / cap;
    };
    const solution = solveByGmres(apply, writePadded(target, space.zeros(ld * ld)), tolerance, MOST_KRYLOV_STEPS);
    for (let k = 0; solution && k < x.length; k++) solution[k] *= gain[k];
    return solution && readPadded(solution, n, 1, true);
  });
}

const isPositiveDefinite = (matrix: Matrix): boolean => typeof tryCholesky(matrix) !== 'number';

/** An upper bound on the persistence, proved by a Lyapunov certificate and tight to 1e-7. `below` is a known bound. */
export function persistenceOf(dynamics: Dynamics, below: number): number {
  const { a, b } = dynamics;
  if (isDiagonal(a) && isDiagonal(b))
    return Math.max(...diagonal(a).map((own, i) => own ** 2 + b.data[i * b.cols + i] ** 2));
  let high = below;
  for (let low = 0; high - low > 1e-7;) {
    const middle = (low + high) / 2;
    const x = solveLongRun(dynamics, middle, identity(a.cols), false, 1e-3);
    if (x && isPositiveDefinite(x) && isPositiveDefinite(combine(middle, x, -1, carry(dynamics, x)))) high = middle;
    else low = middle;
  }
  return high;
}

/** Adds factor × the slopes of ⟨Y, Φ(X)⟩ by A and B. */
export function addCarrySlopes({ a, b }: Dynamics, y: Matrix, x: Matrix, factor: number, slopes: Dynamics): void {
  addScaledInPlace(slopes.a.data, 2 * factor, multiply(multiply(y, a), x).data);
  addScaledInPlace(slopes.b.data, 2 * factor, multiply(multiply(y, b), x).data);
}

/** A smooth measure of nearness to a bound, about Σ 1/(1 − persistence/cap) over the assets, with its slopes. */
export interface Nearness {
  value: number;
  addSlopes(factor: number, slopes: Dynamics): void;
}

/** tr X for X − Φ(X)/cap = I. Null beyond the bound on persistence. */
export function nearnessToUnitRoot(dynamics: Dynamics, cap: number): Nearness | null {
  const unit = identity(dynamics.a.cols);
  const x = solveLongRun(dynamics, cap, unit);
  if (!x || !isPositiveDefinite(x)) return null;
  return {
    value: sum(diagonal(x)),
    addSlopes(factor, slopes) {
      const y = solveLongRun(dynamics, cap, unit, true);
      if (y) addCarrySlopes(dynamics, y, x, factor / cap, slopes);
      else slopes.a.data.fill(NaN);
    },
  };
}

/** tr[S(S − Φ(S)/cap)⁻¹]. Null where targeting S leaves no positive definite intercept; elsewhere persistence < cap. */
export function nearnessToSingularTarget(dynamics: Dynamics, cap: number, target: Matrix): Nearness | null {
  const factor = tryCholesky(combine(1, target, -1 / cap, carry(dynamics, target)));
  if (typeof factor === 'number') return null;
  const inverse = inverseFromCholesky(factor);
  return {
    value: dot(inverse.data, target.data),
    addSlopes: (weight, slopes) => addCarrySlopes(dynamics, congruence(inverse, target), target, weight / cap, slopes),
  };
}

/**
 * weight·log²(nearness/onset) beyond the onset: nothing for an ordinary estimate, and without limit at the bound.
 * Where the bound binds, it costs a few times `weight` in log-likelihood. Adds its slopes.
 */
export function barrier(nearness: Nearness, weight: number, slopes: Dynamics): number {
  const excess = Math.log(nearness.value / (500 + 200 * slopes.a.cols));
  if (excess <= 0) return 0;
  nearness.addSlopes((2 * weight * excess) / nearness.value, slopes);
  return weight * excess ** 2;
}
