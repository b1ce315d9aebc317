// Johansson, Ogut, Pelger, Schmelzer and Boyd (2023): several iterated EWMAs, blended by their precision factors.
import { z } from 'zod';
import type { Context } from '../../core/context.js';
import { cholesky, solveLower, solveRows } from '../../numerics/cholesky.js';
import { ellipticalLogDensity } from '../../numerics/distributions.js';
import { identity, multiplyVector, rowView, sliceRows, transpose, zeros, type Matrix } from '../../numerics/matrix.js';
import { gram } from '../../numerics/product.js';
import { addScaledInPlace, dot, sum } from '../../numerics/vector.js';
import { repeatStep } from '../shared/constant.js';
import type { Estimator, Fit, Sample, Prediction } from '../contract/estimator.js';
import { effectiveRows, fewRowsWarnings } from './ewma.js';
import { bestFactorWeights, type FactorEvidence } from './factor-weights.js';
import { halfLivesSchema, startFromSample } from './iewma.js';
import { absorbRow, mixCovariances, type MovingCovariance } from './moving.js';
import { recordWeights, weightPathSchema } from './weight-path.js';

const PUBLISHED = [
  [10, 21],
  [21, 63],
  [63, 125],
  [125, 250],
  [250, 500],
].map(([volatilityHalfLife, correlationHalfLife]) => ({ volatilityHalfLife, correlationHalfLife }));

const options = z.strictObject({
  members: z.array(halfLivesSchema).min(1).max(10).default(PUBLISHED).describe('The half-lives of each iterated EWMA.'),
  lookback: z
    .int()
    .min(1)
    .max(250)
    .default(10)
    .describe('The number of latest rows whose likelihood sets the weights.'),
  inflation: z
    .number()
    .min(0)
    .max(1)
    .default(0.05)
    .describe('The share by which the first member’s variances are raised.'),
});
type Options = z.output<typeof options>;

interface State {
  options: Options;
  /** The sample covariance, from which every member starts. */
  start: Matrix;
  members: MovingCovariance[];
  /** A ring over the last `lookback` rows. */
  evidence: FactorEvidence;
  rows: number;
  weights: Float64Array;
}

/** A fast member of many assets forgets some directions altogether; this keeps its factor defined. */
const RIDGE = 1e-10;

function begin(chosen: Options, start: Matrix): State {
  const count = chosen.members.length;
  const lines = chosen.lookback * start.cols;
  return {
    options: chosen,
    start,
    members: chosen.members.map((halfLives) => startFromSample(halfLives, start)),
    evidence: { pivots: zeros(lines, count), whitened: zeros(lines, count) },
    rows: 0,
    weights: new Float64Array(count).fill(1 / count),
  };
}

/** With the assets in reverse, the inverse of a covariance's Cholesky factor is L′ for the precision LL′. */
function reversedFactors({ members, start: { cols }, options: { inflation } }: State): Matrix[] {
  return members.map((member, k) => {
    const covariance = mixCovariances([member], [1], zeros(cols));
    for (let i = 0; i < cols; i++) covariance.data[i * cols + i] *= 1 + RIDGE + (k === 0 ? inflation : 0);
    covariance.data.reverse();
    return cholesky(covariance);
  });
}

/** Takes in a row, and returns its log density and whether the new weights converged. */
function advance(state: State, row: Float64Array): { logDensity: number; converged: boolean } {
  const { pivots, whitened } = state.evidence;
  const size = row.length;
  const first = (state.rows++ % state.options.lookback) * size;
  const reversed = row.slice().reverse();
  reversedFactors(state).forEach((factor, k) => {
    const white = solveLower(factor, reversed);
    for (let i = 0; i < size; i++) {
      pivots.data[(first + i) * pivots.cols + k] = 1 / factor.data[i * size + i];
      whitened.data[(first + i) * pivots.cols + k] = white[i];
    }
  });
  const blend = (lines: Matrix): Float64Array => multiplyVector(sliceRows(lines, first, first + size), state.weights);
  const white = blend(whitened);
  const logDensity = ellipticalLogDensity(size, -2 * sum(blend(pivots).map(Math.log)), dot(white, white));
  for (const member of state.members) absorbRow(member, row);
  if (state.rows < state.options.lookback) return { logDensity, converged: true };
  const { weights, converged } = bestFactorWeights(state.evidence, state.weights);
  state.weights = weights;
  return { logDensity, converged };
}

function forecast(state: State): Iterable<Prediction> {
  const unit = identity(state.start.cols);
  const blended = zeros(unit.cols);
  reversedFactors(state).forEach((factor, k) => {
    if (state.weights[k] > 0) addScaledInPlace(blended.data, state.weights[k], solveRows(factor, unit, 'lower').data);
  });
  const covariance = gram(solveRows(transpose(blended), unit, 'lower'));
  covariance.data.reverse();
  return repeatStep({ covariance });
}

function current({ options: { members }, weights }: State): Record<string, unknown> {
  return { members: members.map((halfLives, k) => ({ name: 'iewma', ...halfLives, weight: weights[k] })) };
}

function fit(sample: Sample, chosen: Options, context: Context): Fit<Options, State> {
  const { returns } = sample;
  const state = begin(chosen, sample.covariance);
  const [weightPath, record] = recordWeights(sample);
  let logLikelihood = 0;
  let converged = true;
  for (let t = 0; t < returns.rows; t++) {
    const outcome = advance(state, rowView(returns, t));
    logLikelihood += outcome.logDensity;
    converged = outcome.converged;
    record(t, state.weights);
    context.progress((t + 1) / returns.rows);
  }
  const slowest = Math.max(...state.members.map(({ products }) => products.decay));
  return {
    state,
    logLikelihood,
    parameters: { ...current(state), weightPath },
    diagnostics: { converged },
    warnings: fewRowsWarnings(effectiveRows(slowest, returns.rows), returns.cols, 'members'),
  };
}

export const cmIewma: Estimator<Options, State> = {
  name: 'cm-iewma',
  summary: 'Several iterated EWMAs, from fast to slow, blended by their likelihood over the latest rows.',
  options,
  parameters: z.strictObject({
    members: z.array(halfLivesSchema.extend({ name: z.literal('iewma'), weight: z.number() })),
    weightPath: weightPathSchema,
  }),
  scaling: 'per-asset',
  dynamic: true,
  stateVersion: 1,
  orderEquivariant: () => false,
  needs: (assets) => ({ rows: assets + 1, fullRank: true }),
  cost: ({ rows, assets }, { members: { length }, lookback }) => ({
    seconds: 1e-3 + rows * length * (1e-5 + 8e-8 * lookback * assets + 8e-9 * assets ** 2 + 2.5e-11 * assets ** 3),
    bytes: 8 * (4 * rows * assets + (12 + 4 * length) * assets ** 2 + 4 * length * lookback * assets),
  }),
  fit,
  current,
  update: (state, row) => void advance(state, row),
  rewind: (state) => begin(state.options, state.start),
  forecast,
};
