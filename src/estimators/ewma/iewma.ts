import { z } from 'zod';
import type { Context } from '../../core/context.js';
import { blendCholeskyInPlace, cholesky } from '../../numerics/cholesky.js';
import { rowView, zeros, type Matrix } from '../../numerics/matrix.js';
import { sum } from '../../numerics/vector.js';
import { repeatStep } from '../shared/constant.js';
import type { Estimator, Fit, Sample } from '../contract/estimator.js';
import { ellipticalPredictive } from '../contract/predictive.js';
import { effectiveRows, effectiveRowsSchema, fewRowsWarnings, halfLifeSchema } from './ewma.js';
import { absorbRow, mixCovariances, scalesOf, startIterated, type HalfLives, type MovingCovariance } from './moving.js';

export const halfLivesSchema = z.strictObject({
  volatilityHalfLife: halfLifeSchema
    .default(63)
    .describe('The number of rows after which a squared return counts half.'),
  correlationHalfLife: halfLifeSchema.default(250).describe('The same for the products of standardised returns.'),
});

interface State {
  halfLives: HalfLives;
  /** The forecast for the first row: the sample covariance. */
  start: Matrix;
  moving: MovingCovariance;
}

/** The sample's correlation counts as one row an asset: enough to keep the first forecasts well conditioned. */
export function startFromSample(halfLives: HalfLives, correlation: Matrix): MovingCovariance {
  return startIterated(halfLives, correlation, correlation.cols);
}

function fit({ returns, covariance }: Sample, halfLives: HalfLives, context: Context): Fit<HalfLives, State> {
  const moving = startFromSample(halfLives, covariance);
  const factor = cholesky(covariance);
  const standard = ellipticalPredictive(new Float64Array(returns.cols), factor);
  let logLikelihood = 0;
  // The factor of the products is kept current beside them, so a row costs O(n²).
  for (let t = 0; t < returns.rows; t++) {
    const row = rowView(returns, t);
    const scales = scalesOf(moving, returns.cols);
    logLikelihood += standard.logDensity(row.map((value, i) => value / scales[i])) - sum(scales.map(Math.log));
    const standardised = absorbRow(moving, row);
    blendCholeskyInPlace(factor, 1 - 1 / moving.products.mass, 1 / moving.products.mass, standardised);
    context.progress((t + 1) / returns.rows);
  }
  const counted = effectiveRows(moving.products.decay, returns.rows);
  return {
    state: { halfLives, start: covariance, moving },
    logLikelihood,
    parameters: { effectiveRows: counted },
    diagnostics: { converged: true },
    warnings: fewRowsWarnings(counted, returns.cols, 'correlationHalfLife'),
  };
}

export const iewma: Estimator<HalfLives, State> = {
  name: 'iewma',
  summary: 'Iterated EWMA: one moving average for the volatilities, and a slower one for the correlations.',
  options: halfLivesSchema,
  parameters: z.strictObject({ effectiveRows: effectiveRowsSchema }),
  scaling: 'per-asset',
  dynamic: true,
  stateVersion: 1,
  orderEquivariant: () => true,
  needs: (assets) => ({ rows: assets + 1, fullRank: true }),
  cost: ({ rows, assets }) => ({
    seconds: 1e-3 + rows * (5e-6 + 1e-7 * assets + 3.5e-9 * assets ** 2),
    bytes: 8 * (4 * rows * assets + 12 * assets ** 2),
  }),
  fit,
  update: ({ moving }, row) => void absorbRow(moving, row),
  rewind: (state) => ({ ...state, moving: startFromSample(state.halfLives, state.start) }),
  forecast: ({ moving, start }) => repeatStep({ covariance: mixCovariances([moving], [1], zeros(start.cols)) }),
};
