import { z } from 'zod';
import type { Context } from '../../../core/context.js';
import { rowView } from '../../../numerics/matrix.js';
import type { Estimator, Fit, Sample } from '../../contract.js';
import { recordWeights, weightPathSchema } from '../../ewma/weight-path.js';
import { vectorSchema } from '../../schemas.js';
import { leadingDirections } from './factors.js';
import { advance, forecast, multipliersAt, startFilter, type AutoState } from './filter.js';
import { memberSchema, membersFor } from './members.js';
import { degreesOfFreedomOf } from '../tails.js';

const FEW_ROWS = 30;

function current(state: AutoState): Record<string, unknown> {
  return {
    members: state.list.map((member, k) => ({ ...member, weight: state.learner.weights[k] })),
    multipliers: multipliersAt(state),
    degreesOfFreedom: degreesOfFreedomOf(state.tails),
  };
}

function fit(sample: Sample, _: object, context: Context): Fit<object, AutoState> {
  const { returns } = sample;
  const state = startFilter(membersFor(returns.cols), leadingDirections(sample.covariance));
  const [weightPath, record] = recordWeights(sample);
  let logLikelihood = 0;
  for (let t = 0; t < returns.rows; t++) {
    logLikelihood += advance(state, rowView(returns, t));
    record(t, state.learner.weights);
    context.progress((t + 1) / returns.rows);
  }
  const message = `With only ${returns.rows} rows the forecast is rough, and its correlations most of all. Add history.`;
  return {
    state,
    logLikelihood,
    parameters: { ...current(state), weightPath },
    diagnostics: { converged: true },
    warnings: returns.rows < FEW_ROWS ? [{ code: 'few-effective-rows', message }] : [],
  };
}

export const firstAuto: Estimator<object, AutoState> = {
  name: 'auto',
  summary: 'The default: fast and slow moving averages, blended by how well each has forecast, with Student-t tails.',
  options: z.strictObject({}),
  parameters: z.strictObject({
    members: z.array(memberSchema),
    weightPath: weightPathSchema,
    multipliers: z
      .strictObject({ factors: vectorSchema, residual: z.number() })
      .describe('The factors on the blend’s variance along each leading principal component, and across them.'),
    degreesOfFreedom: z.number(),
  }),
  scaling: 'per-asset',
  dynamic: true,
  stateVersion: 1,
  orderEquivariant: () => true,
  needs: () => ({ rows: 2, fullRank: false }),
  cost: ({ rows, assets }) => ({
    seconds: 2e-3 + rows * (4e-5 + 8e-7 * assets + 4e-8 * assets ** 2 + 7e-11 * assets ** 3),
    bytes: 8 * (4 * rows * assets + 30 * assets ** 2),
  }),
  fit,
  current,
  update: (state, row) => void advance(state, row),
  rewind: ({ list, firstDirections }) => startFilter(list, firstDirections),
  forecast,
};
