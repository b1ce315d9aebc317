// Between a correlation matrix and its coefficients φ: the matrix is that of (T′T)⁻¹, where T is unit lower triangular
// with −φ below its diagonal. Pairs run (1,0), (2,0), (2,1), (3,0), …
import { cholesky, solveUpper } from '../../../numerics/cholesky.js';
import { identity, rowView, submatrix, zeros, type Matrix } from '../../../numerics/matrix.js';
import { addScaledInPlace, dot, range } from '../../../numerics/vector.js';
import { kernels, withWorkspace } from '../../../numerics/workspace.js';

export function pairCount(assets: number): number {
  return (assets * (assets - 1)) / 2;
}

/** Each asset with each of its predecessors. */
export function listPairs(assets: number): [asset: number, predecessor: number][] {
  return range(assets).flatMap((k) => range(k).map((j): [number, number] => [k, j]));
}

/** Each asset's regression on its predecessors, once all are scaled to leave residuals of variance 1. */
export function coefficientsOf(correlation: Matrix): Float64Array {
  const factor = cholesky(correlation);
  const pivot = (k: number): number => factor.data[k * factor.cols + k];
  const rows = range(factor.cols).map((k) => {
    const slopes = solveUpper(submatrix(factor, range(k), range(k)), submatrix(factor, [k], range(k)).data);
    return Array.from(slopes, (slope, j) => (slope * pivot(j)) / pivot(k));
  });
  return Float64Array.from(rows.flat());
}

/** The lower Cholesky factor of the correlation matrix: T⁻¹ with its rows scaled to length 1. */
export function correlationFactor(phi: Float64Array, assets: number): Matrix {
  const factor = identity(assets);
  const rows = range(assets).map((k) => rowView(factor, k));
  for (let k = 1, pair = 0; k < assets; k++)
    for (let j = 0; j < k; j++) addScaledInPlace(rows[k], phi[pair++], rows[j]);
  for (const row of rows) {
    const length = Math.sqrt(dot(row, row));
    for (let j = 0; j < assets; j++) row[j] /= length;
  }
  return factor;
}

/**
 * For each column of `phi` (pairs × cases), the log density of z less its constant, and on request its gradient by φ or
 * the correlations, laid out as `phi`.
 */
export function evaluateCoefficients(
  phi: Matrix,
  z: Float64Array,
  wanted?: 'gradients' | 'correlations',
): { logDensities: Float64Array; byPair: Matrix } {
  const cases = phi.cols;
  return withWorkspace((space) => {
    const repeated = space.zeros(z.length * cases);
    z.forEach((value, k) => repeated.fill(value, k * cases, (k + 1) * cases));
    const logDensities = space.zeros(cases);
    const output = space.zeros(wanted ? phi.data.length : 0);
    kernels.coefficientDensities(
      space.copy(phi.data).byteOffset,
      repeated.byteOffset,
      z.length,
      cases,
      logDensities.byteOffset,
      wanted === 'gradients' ? output.byteOffset : 0,
      wanted === 'correlations' ? output.byteOffset : 0,
      0,
      space.zeros(kernels.coefficientScratchLength(z.length)).byteOffset,
    );
    return { logDensities: logDensities.slice(), byPair: wanted ? { ...phi, data: output.slice() } : zeros(0) };
  });
}
