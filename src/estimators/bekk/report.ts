// What `bekk` and `sparse-bekk` share: options, identification, and parameters in the data's unit.
import { z } from 'zod';
import { field, say } from '../../core/advice.js';
import { warning, type Warning } from '../../core/errors.js';
import { cholesky } from '../../numerics/cholesky.js';
import { buildMatrix, scaled, type Matrix } from '../../numerics/matrix.js';
import { matrixSchema } from '../contract/schemas.js';
import type { Bekk } from './filter.js';
import type { Estimate } from './search.js';
import { persistenceOf } from './stationarity.js';

export const maxPersistenceOption = z
  .number()
  .min(0.5)
  .max(0.999999)
  .default(0.99999)
  .describe('The cap on persistence, the spectral radius of A ⊗ A + B ⊗ B.');

export const bekkParameters = z.strictObject({
  A: matrixSchema.describe('Of H = CC′ + Axx′A′ + BHB′. Entry (i, j) carries a shock of asset j into asset i.'),
  B: matrixSchema.describe('Entry (i, j) carries the past volatility of asset j into asset i.'),
  C: matrixSchema.describe('Lower triangular, with a positive diagonal.'),
  persistence: z.number().describe('The spectral radius of A ⊗ A + B ⊗ B. It is below 1.'),
  degreesOfFreedom: z.number().optional(),
});

export interface Coefficients {
  A: Matrix;
  B: Matrix;
  C: Matrix;
}

/** −A, −B, and C with any column negated give the same model. This picks A₁₁ ≥ 0, B₁₁ ≥ 0 and Cᵢᵢ ≥ 0. */
export function identify({ a, b, intercept, factor }: Bekk): Coefficients {
  const size = a.cols;
  const signed = (matrix: Matrix): Matrix => scaled(matrix, matrix.data[0] < 0 ? -1 : 1);
  const { data } = factor ?? cholesky(intercept);
  const C = buildMatrix(size, size, (i, j) => (data[j * size + j] < 0 ? -1 : 1) * data[i * size + j]);
  return { A: signed(a), B: signed(b), C };
}

/** DAD⁻¹, DBD⁻¹ and DC for the scales D. Adding 0 turns −0 into 0. */
export function inDataUnit({ A, B, C }: Coefficients, scales: Float64Array): Coefficients {
  const size = scales.length;
  const similar = ({ data }: Matrix): Matrix =>
    buildMatrix(size, size, (i, j) => data[i * size + j] * (scales[i] / scales[j]) + 0);
  return { A: similar(A), B: similar(B), C: buildMatrix(size, size, (i, j) => C.data[i * size + j] * scales[i] + 0) };
}

export function describeBekk(bekk: Bekk, scales: Float64Array, maxPersistence: number): Record<string, unknown> {
  const { degreesOfFreedom } = bekk;
  return { ...inDataUnit(identify(bekk), scales), persistence: persistenceOf(bekk, maxPersistence), degreesOfFreedom };
}

export function boundWarnings({ atBound }: Estimate, varianceTargeting: boolean = false): Warning[] {
  if (!atBound) return [];
  const message = varianceTargeting
    ? say`The estimate lies at the edge of what variance targeting allows. With ${field('model.varianceTargeting', 'false')} it may fit better.`
    : 'The estimate lies at the edge of the stationary region, so its long-horizon forecasts are unreliable.';
  return [warning('persistence-at-cap', message)];
}
