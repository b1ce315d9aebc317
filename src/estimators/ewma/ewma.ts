import { z } from 'zod';
import type { Warning } from '../../core/errors.js';
import { blendCholeskyInPlace, cholesky } from '../../numerics/cholesky.js';
import { blendOuterInPlace, buildMatrix, combine, copyMatrix, rowView, type Matrix } from '../../numerics/matrix.js';
import { gram } from '../../numerics/product.js';
import { repeatStep } from '../constant.js';
import type { Estimator, Fit, Sample } from '../contract.js';
import { ellipticalPredictive } from '../predictive.js';

export const halfLifeSchema = z.number().min(1).max(1e6);
export const effectiveRowsSchema = z.number().describe('The number of equally weighted rows that would be as precise.');

export function effectiveRows(decay: number, rows: number): number {
  return Math.min(rows, (1 + decay) / (1 - decay));
}

export function fewRowsWarnings(counted: number, assets: number, option: string): Warning[] {
  const message = `Only about ${Math.round(counted)} rows count for ${assets} assets, so the least risky portfolios look far safer than they are. Raise ${option}, or use a shrinkage model.`;
  return counted < 2 * assets ? [{ code: 'few-effective-rows', message }] : [];
}

const options = z.strictObject({
  halfLife: halfLifeSchema.default(125).describe('The number of rows after which a row counts half.'),
});
type Options = z.output<typeof options>;

interface State {
  decay: number;
  /** The forecast for the first row: the sample covariance. */
  start: Matrix;
  covariance: Matrix;
}

/** Keeps the Cholesky factor current instead of the matrix, so a row costs O(n²). */
function filterLogLikelihood({ returns, covariance }: Sample, decay: number): number {
  const factor = cholesky(covariance);
  const predictive = ellipticalPredictive(new Float64Array(returns.cols), factor);
  let total = 0;
  for (let t = 0; t < returns.rows; t++) {
    total += predictive.logDensity(rowView(returns, t));
    blendCholeskyInPlace(factor, decay, 1 - decay, rowView(returns, t));
  }
  return total;
}

/** Σₜ₊₁ = λΣₜ + (1 − λ)xₜxₜ′, unrolled into one weighted Gram matrix. */
function fit(sample: Sample, { halfLife }: Options): Fit<Options, State> {
  const { rows, cols, data } = sample.returns;
  const decay = 0.5 ** (1 / halfLife);
  const roots = Float64Array.from({ length: rows }, (_, t) => decay ** ((rows - 1 - t) / 2));
  const recent = gram(buildMatrix(rows, cols, (t, j) => roots[t] * data[t * cols + j]));
  const counted = effectiveRows(decay, rows);
  return {
    state: {
      decay,
      start: sample.covariance,
      covariance: combine(decay ** rows, sample.covariance, 1 - decay, recent),
    },
    logLikelihood: filterLogLikelihood(sample, decay),
    parameters: { decay, effectiveRows: counted },
    diagnostics: { converged: true },
    warnings: fewRowsWarnings(counted, cols, 'halfLife'),
  };
}

export const ewma: Estimator<Options, State> = {
  name: 'ewma',
  summary: 'The exponentially weighted moving average of the returns’ outer products.',
  options,
  parameters: z.strictObject({
    decay: z.number().describe('The weight of a row relative to the next.'),
    effectiveRows: effectiveRowsSchema,
  }),
  scaling: 'per-asset',
  dynamic: true,
  stateVersion: 1,
  orderEquivariant: () => true,
  needs: (assets) => ({ rows: assets + 1, fullRank: true }),
  cost: ({ rows, assets }) => ({
    seconds: 1e-3 + rows * (2e-6 + 2.5e-9 * assets ** 2),
    bytes: 8 * (5 * rows * assets + 12 * assets ** 2),
  }),
  fit,
  update: ({ covariance, decay }, row) => blendOuterInPlace(covariance, decay, 1 - decay, row),
  rewind: (state) => ({ ...state, covariance: copyMatrix(state.start) }),
  forecast: ({ covariance }) => repeatStep({ covariance }),
};
