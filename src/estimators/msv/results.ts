// What a sparse-msv fit reports, and the parts of it that must be thinned. Steps are those of Poignard and Asai (2022).
import { z } from 'zod';
import { buildMatrix, zeros, type Matrix } from '../../numerics/matrix.js';
import { range } from '../../numerics/vector.js';
import { tuningSchema } from '../shared/tuning.js';
import type { Sample } from '../contract/estimator.js';
import { matrixSchema, vectorSchema } from '../contract/schemas.js';
import { repairSchema } from './repairs.js';

/** The most coefficients, and the most smoothed volatilities, in a result. */
const MOST_LISTED = 50_000;

export const msvParameters = z.strictObject({
  lambda: z.number().optional(),
  tuning: tuningSchema.optional(),
  sparsity: z.number().describe('The share of zeros among the coefficients of step 1.'),
  pattern: matrixSchema.describe('Entry (i, j) counts the lags of asset j in the equation of asset i.'),
  coefficients: z
    .strictObject({ lag: vectorSchema, row: vectorSchema, column: vectorSchema, value: vectorSchema })
    .describe(
      `The coefficients of step 1 that are not zero, largest first and at most ${MOST_LISTED}. Assets count from 0.`,
    ),
  phi: matrixSchema.describe('Φ, the transition of the log-variances.'),
  spectralRadius: z.number(),
  shockCovariance: matrixSchema.describe('Ση, of the shocks to the log-variances.'),
  noiseCovariance: matrixSchema.describe('Σζ, of the log squares around the log-variances.'),
  noiseShare: z.number().describe('r: the noise’s share of the variance of the log squares.'),
  correlation: matrixSchema.describe('Γ'),
  baseVolatility: vectorSchema.describe('d̄: each asset’s volatility when its state is zero.'),
  smoothed: z
    .strictObject({ rows: vectorSchema, dates: z.array(z.string()).optional(), volatility: matrixSchema })
    .describe('Volatilities given all rows, later ones included. Long paths are thinned; rows count from 0.'),
  repairs: z.array(repairSchema).describe('Every repair that the fit made.'),
});

export function describeSparsity({ rows: size, data, cols }: Matrix): Record<string, unknown> {
  const pattern = zeros(size);
  const entries: number[] = [];
  data.forEach((value, k) => {
    if (value === 0) return;
    entries.push(k);
    pattern.data[Math.floor(k / cols) * size + (k % size)]++;
  });
  const sparsity = 1 - entries.length / data.length;
  const listed = entries.sort((a, b) => Math.abs(data[b]) - Math.abs(data[a])).slice(0, MOST_LISTED);
  const coefficients = {
    lag: listed.map((k) => Math.floor((k % cols) / size) + 1),
    row: listed.map((k) => Math.floor(k / cols)),
    column: listed.map((k) => k % size),
    value: listed.map((k) => data[k]),
  };
  return { sparsity, pattern, coefficients };
}

/** exp(α̃ₜ/2), scaled so that the returns divided by it have a mean square of one. */
export function describeSmoothed(
  { returns, dates, scales }: Sample,
  states: Matrix,
): { rows: number[]; dates?: string[]; volatility: Matrix } {
  const { rows: count, cols } = returns;
  const meanSquares = new Float64Array(cols);
  returns.data.forEach((value, k) => (meanSquares[k % cols] += (value * value * Math.exp(-states.data[k])) / count));
  const every = Math.ceil((count * cols) / MOST_LISTED);
  const rows = range(count).filter((t) => (count - 1 - t) % every === 0);
  return {
    rows,
    dates: dates ? rows.map((t) => dates[t]) : undefined,
    volatility: buildMatrix(
      rows.length,
      cols,
      (k, j) => scales[j] * Math.sqrt(meanSquares[j] * Math.exp(states.data[rows[k] * cols + j])),
    ),
  };
}
