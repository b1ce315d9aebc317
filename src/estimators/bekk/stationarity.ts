// Persistence is the spectral radius of Φ: X ↦ AXA′ + BXB′. It is below c exactly when X − Φ(X)/c = I has a positive
// definite solution, which needs only products of n × n matrices, never the n² × n² Kronecker form.
import { inverseFromCholesky, tryCholesky } from '../../numerics/cholesky.js';
import { solveByGmres } from '../../numerics/gmres.js';
import { buildMatrix, combine, diagonal, identity, submatrix, zeros, type Matrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { addScaledInPlace, dot, sum } from '../../numerics/vector.js';
import { kernels, withWorkspace } from '../../numerics/workspace.js';
import { edgesOf, feedbackAssets } from './edges.js';
import { carry, symmetricCongruence, transposed, type Dynamics } from './filter.js';
import { paddedSize, readPadded, writePadded } from './padding.js';

const MOST_KRYLOV_STEPS = 300;

/** Solves X − Φ(X)/cap = target, to a residual of `tolerance` times the target's size. Null if it cannot. */
export function solveLongRun({ a, b }: Dynamics, cap: number, target: Matrix, tolerance: number = 1e-8): Matrix | null {
  const n = a.cols;
  const ld = paddedSize(n);
  const [ownA, ownB] = [diagonal(a), diagonal(b)];
  // The preconditioner is the answer for diagonal A and B. Other entries blur it, so it stays away from its poles.
  const blur = 1e-9 + (0.1 * (dot(b.data, b.data) - dot(ownB, ownB))) / n;
  const gains = buildMatrix(n, n, (i, j) => 1 / (blur + Math.abs(1 - (ownA[i] * ownA[j] + ownB[i] * ownB[j]) / cap)));
  return withWorkspace((space) => {
    const scratch = space.zeros(kernels.bekkCarryScratch(ld)).byteOffset;
    kernels.bekkPrepareCarry(space.copy(a.data).byteOffset, space.copy(b.data).byteOffset, n, ld, scratch);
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

/** Each asset's Aᵢᵢ² + Bᵢᵢ². */
export function ownPersistences({ a, b }: Dynamics): Float64Array {
  return diagonal(a).map((own, i) => own ** 2 + b.data[i * b.cols + i] ** 2);
}

const restricted = ({ a, b }: Dynamics, assets: readonly number[]): Dynamics => ({
  a: submatrix(a, assets, assets),
  b: submatrix(b, assets, assets),
});

/** An upper bound on the persistence, proved by a Lyapunov certificate and tight to 1e-7. `below` is a known bound. */
export function persistenceOf(whole: Dynamics, below: number): number {
  const assets = feedbackAssets(edgesOf(whole));
  const others = ownPersistences(whole).filter((_, i) => !assets.includes(i));
  if (assets.length === 0) return Math.max(...others);
  const dynamics = restricted(whole, assets);
  let high = below;
  for (let low = 0; high - low > 1e-7;) {
    const middle = (low + high) / 2;
    const x = solveLongRun(dynamics, middle, identity(assets.length), 1e-3);
    if (x && isPositiveDefinite(x) && isPositiveDefinite(combine(middle, x, -1, carry(dynamics, x)))) high = middle;
    else low = middle;
  }
  return Math.max(high, ...others);
}

/** Adds factor × the slopes of ⟨Y, Φ(X)⟩ by A and B. */
export function addCarrySlopes({ a, b }: Dynamics, y: Matrix, x: Matrix, factor: number, slopes: Dynamics): void {
  addScaledInPlace(slopes.a.data, 2 * factor, multiply(multiply(y, a), x).data);
  addScaledInPlace(slopes.b.data, 2 * factor, multiply(multiply(y, b), x).data);
}

/** A smooth measure of nearness to a bound, about Σ 1/(1 − persistence/cap) over the assets, with its slopes. */
export interface Nearness {
  value: number;
  /** The value at which the barrier starts. */
  onset: number;
  addSlopes(factor: number, slopes: Dynamics): void;
}

/** Null beyond the bound. */
export type Gauge = (dynamics: Dynamics) => Nearness | null;

/** The gauge of these assets' rows and columns alone. */
export function amongAssets(assets: readonly number[], gauge: Gauge): Gauge {
  const size = assets.length;
  return (dynamics) => {
    const nearness = gauge(restricted(dynamics, assets));
    const addSlopes = (factor: number, slopes: Dynamics): void => {
      const part = { a: zeros(size), b: zeros(size) };
      nearness?.addSlopes(factor, part);
      for (const name of ['a', 'b'] as const) {
        const { cols, data } = slopes[name];
        part[name].data.forEach((slope, k) => (data[assets[Math.floor(k / size)] * cols + assets[k % size]] += slope));
      }
    };
    return nearness && { ...nearness, addSlopes };
  };
}

const onsetFor = (size: number): number => 500 + 200 * size;

/**
 * tr X for X − Φ(X)/cap = I, or null beyond the bound on persistence. Each call starts from the solutions before.
 * Its slopes have the relative error `accuracy`, and its value the square of that.
 */
export function nearnessToUnitRoot(cap: number, size: number, accuracy: number): Gauge {
  const [unit, onset] = [identity(size), onsetFor(size)];
  let [x, y] = [zeros(size), zeros(size)];
  const residualOf = (dynamics: Dynamics, guess: Matrix): Matrix =>
    combine(1, combine(1, unit, -1, guess), 1 / cap, carry(dynamics, guess));
  const refine = (dynamics: Dynamics, guess: Matrix, goal: number): Matrix | null => {
    const residual = residualOf(dynamics, guess);
    const length = Math.sqrt(dot(residual.data, residual.data));
    if (length <= goal) return guess;
    const step = solveLongRun(dynamics, cap, residual, goal / length);
    return step && combine(1, guess, 1, step);
  };
  return (dynamics) => {
    // A residual below 0.1 proves stationarity and bounds tr X within a tenth, which is enough short of the barrier.
    const near = sum(diagonal(x)) > onset;
    const rough = refine(dynamics, x, near ? accuracy : 0.1);
    if (!rough || !isPositiveDefinite(rough)) return null;
    x = rough;
    if (sum(diagonal(x)) < 0.9 * onset) return { value: sum(diagonal(x)), onset, addSlopes: () => undefined };
    const primal = refine(dynamics, x, 1.1 * accuracy);
    const dual = refine(transposed(dynamics), y, accuracy);
    if (!primal || !dual) return null;
    [x, y] = [primal, dual];
    return {
      // The dual solution corrects the trace to second order.
      value: sum(diagonal(x)) + dot(y.data, residualOf(dynamics, x).data),
      onset,
      addSlopes: (factor, slopes) => addCarrySlopes(dynamics, dual, primal, factor / cap, slopes),
    };
  };
}

/** tr[S(S − Φ(S)/cap)⁻¹]. Null where targeting S leaves no positive definite intercept; elsewhere persistence < cap. */
export function nearnessToSingularTarget(cap: number, target: Matrix): Gauge {
  return (dynamics) => {
    const factor = tryCholesky(combine(1, target, -1 / cap, carry(dynamics, target)));
    if (typeof factor === 'number') return null;
    const inverse = inverseFromCholesky(factor);
    return {
      value: dot(inverse.data, target.data),
      onset: onsetFor(target.cols),
      addSlopes: (weight, slopes) =>
        addCarrySlopes(dynamics, symmetricCongruence(inverse, target), target, weight / cap, slopes),
    };
  };
}

/**
 * weight·log²(nearness/onset) beyond the onset: nothing for an ordinary estimate, and without limit at the bound.
 * Where the bound binds, it costs a few times `weight` in log-likelihood. Adds its slopes.
 */
export function barrier(nearness: Nearness, weight: number, slopes: Dynamics): number {
  const excess = Math.log(nearness.value / nearness.onset);
  if (excess <= 0) return 0;
  nearness.addSlopes((2 * weight * excess) / nearness.value, slopes);
  return weight * excess ** 2;
}
