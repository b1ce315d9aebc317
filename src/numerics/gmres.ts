import { addScaledInPlace } from './vector.js';
import { kernels, paddedLength, withWorkspace } from './workspace.js';

/**
 * Solves Mx = target by GMRES (Saad and Schultz), without restarts. `apply` writes Mx to `out`; both lie in the kernels'
 * memory. Null if the residual is not below `tolerance` times the target's length within `mostSteps` steps.
 */
export function solveByGmres(
  apply: (x: Float64Array, out: Float64Array) => void,
  target: Float64Array,
  tolerance: number,
  mostSteps: number,
): Float64Array | null {
  const size = target.length;
  return withWorkspace((space) => {
    const weights = space.zeros(mostSteps + 1);
    // Consecutive allocations are adjacent, so the basis grows as needed.
    const stride = paddedLength(size);
    const basis = [space.zeros(stride).subarray(0, size)];
    basis[0].set(target);
    kernels.extendBasis(basis[0].byteOffset, 0, stride, weights.byteOffset);
    const residuals = [weights[0]];
    const goal = tolerance * weights[0];
    const columns: number[][] = [];
    const cosines: number[] = [];
    const sines: number[] = [];
    for (let k = 0; !(Math.abs(residuals[k]) <= goal); k++) {
      if (k === mostSteps || Number.isNaN(residuals[k])) return null;
      basis.push(space.zeros(stride).subarray(0, size));
      apply(basis[k], basis[k + 1]);
      kernels.extendBasis(basis[0].byteOffset, k + 1, stride, weights.byteOffset);
      // Givens rotations keep the Hessenberg matrix triangular.
      const column: number[] = [];
      let rest = weights[0];
      for (let j = 0; j < k; j++) {
        column.push(cosines[j] * rest + sines[j] * weights[j + 1]);
        rest = cosines[j] * weights[j + 1] - sines[j] * rest;
      }
      column.push(Math.hypot(rest, weights[k + 1]));
      cosines.push(rest / column[k]);
      sines.push(weights[k + 1] / column[k]);
      columns.push(column);
      residuals.push(-sines[k] * residuals[k]);
      residuals[k] *= cosines[k];
    }
    const solution = new Float64Array(size);
    for (let k = columns.length - 1; k >= 0; k--) {
      const weight = residuals[k] / columns[k][k];
      for (let j = 0; j < k; j++) residuals[j] -= weight * columns[k][j];
      addScaledInPlace(solution, weight, basis[k]);
    }
    return solution;
  });
}
