import { z } from 'zod';
import { field, say } from '../../core/advice.js';
import { warning, type Warning } from '../../core/errors.js';
import { blendCholeskyInPlace, cholesky } from '../../numerics/cholesky.js';
import { blendOuterInPlace, buildMatrix, copyMatrix, rowView, scaled, type Matrix } from '../../numerics/matrix.js';
import { gram } from '../../numerics/product.js';
import { dot } from '../../numerics/vector.js';
import { repeatStep } from '../shared/constant.js';
import type { Estimator, Fit, Sample } from '../contract/estimator.js';
import { ellipticalPredictive } from '../contract/predictive.js';

export const halfLifeSchema = z.number().min(1).max(1e6);
export const effectiveRowsSchema = z.number().describe('The number of equally weighted rows that would be as precise.');

export function effectiveRows(decay: number, rows: number): number {
  return Math.min(rows, (1 + decay) / (1 - decay));
}

export function fewRowsWarnings(counted: number, assets: number, option: string): Warning[] {
  const message = say`Only about ${Math.round(counted)} rows count for ${assets} assets, so the least risky portfolios look far safer than they are. Set a longer half-life in ${field(`model.${option}`)}, or use a shrinkage model.`;
  return counted < 2 * assets ? [warning('few-effective-rows', message)] : [];
}

const options = z.strictObject({
  halfLife: halfLifeSchema.default(125).describe('The number of rows after which a row counts half.'),
});
type Options = z.output<typeof options>;

interface State {
  decay: number;
  fittedRows: number;
  seen: number;
  /** The forecast for the first row: the mean outer product of the fitted rows. */
  start: Matrix;
  covariance: Matrix;
}

/**
 * The share of the next forecast that goes to the row after `seen` others. The weights always sum to one. Within the
 * sample, each row still to come holds a place of cλᵗ in the start and gives it up when it arrives, so the start keeps the
 * first forecasts positive definite and has no weight left after the last row. c ≤ 1 − λ keeps every share positive.
 */
function shareOfRow({ decay, fittedRows }: State, seen: number): number {
  const faded = decay ** (seen + 1);
  const place = seen < fittedRows ? faded * Math.min(1 / fittedRows, 1 - decay) : 0;
  return (1 - decay - place) / (1 - faded + place * (fittedRows - seen - 1));
}

/** Keeps the Cholesky factor current instead of the matrix, so a row costs O(n²). */
function filterLogLikelihood(returns: Matrix, state: State): number {
  const factor = cholesky(state.start);
  const predictive = ellipticalPredictive(new Float64Array(returns.cols), factor);
  let total = 0;
  for (let t = 0; t < returns.rows; t++) {
    total += predictive.logDensity(rowView(returns, t));
    const share = shareOfRow(state, t);
    blendCholeskyInPlace(factor, 1 - share, share, rowView(returns, t));
  }
  return total;
}

/** Σ λᵀ⁻ᵗxₜxₜ′ / Σ λᵀ⁻ᵗ, as one weighted Gram matrix. */
function fit({ returns, covariance, divisor }: Sample, { halfLife }: Options): Fit<Options, State> {
  const { rows, cols, data } = returns;
  const decay = 0.5 ** (1 / halfLife);
  const roots = Float64Array.from({ length: rows }, (_, t) => decay ** ((rows - 1 - t) / 2));
  const recent = gram(buildMatrix(rows, cols, (t, j) => roots[t] * data[t * cols + j]));
  const state: State = {
    decay,
    fittedRows: rows,
    seen: rows,
    start: scaled(covariance, divisor / rows),
    covariance: scaled(recent, 1 / dot(roots, roots)),
  };
  const counted = effectiveRows(decay, rows);
  return {
    state,
    logLikelihood: filterLogLikelihood(returns, state),
    parameters: { decay, effectiveRows: counted },
    diagnostics: { converged: true },
    warnings: fewRowsWarnings(counted, cols, 'halfLife'),
  };
}

function update(state: State, row: Float64Array): void {
  const share = shareOfRow(state, state.seen++);
  blendOuterInPlace(state.covariance, 1 - share, share, row);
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
  update,
  rewind: (state) => ({ ...state, seen: 0, covariance: copyMatrix(state.start) }),
  forecast: ({ covariance }) => repeatStep({ covariance }),
};
