// Pedeli, Fokianos and Pourahmadi's model as Kang et al. (2019, §5) give it: Σₜ = LₜRLₜ, with log-GARCH volatilities
// in Lₜ and a constant R in hyperspherical coordinates.
import { z } from 'zod';
import { listNames } from '../../core/errors.js';
import type { Context } from '../../core/context.js';
import { LOG_TWO_PI } from '../../numerics/distributions.js';
import { rowView, scaleBothSides, toCorrelation, transpose, zeros, type Matrix } from '../../numerics/matrix.js';
import { gram } from '../../numerics/product.js';
import { range, sum } from '../../numerics/vector.js';
import {
  advanceInnovations,
  describeInnovations,
  fitInnovations,
  forecastInnovations,
  innovationSchemas,
  rewindInnovations,
  type Innovations,
} from '../cholesky/innovations.js';
import type { Estimator, Fit, Sample, Step } from '../contract.js';
import { checkCovariance } from '../gate.js';
import { matrixSchema } from '../schemas.js';
import { factorAt, fitAngles } from './angles.js';

const options = z.strictObject({
  varianceLags: z.int().min(1).max(5).default(1).describe('The past log-variances in each log-GARCH.'),
  shockLags: z.int().min(1).max(5).default(1).describe('The past returns in each log-GARCH.'),
  offset: z
    .number()
    .min(1e-12)
    .max(10)
    .default(0.02)
    .describe(
      'Added to a squared return before its logarithm, as a share of its mean square, so that zeros do no harm.',
    ),
});
type Options = z.output<typeof options>;

interface State {
  variances: Innovations;
  correlation: Matrix;
}

function standardise(returns: Matrix, variances: Innovations): { residuals: Matrix; logVariances: number } {
  const replay = rewindInnovations(variances);
  const residuals = zeros(returns.rows, returns.cols);
  let logVariances = 0;
  for (let t = 0; t < returns.rows; t++) {
    const row = rowView(returns, t);
    const expected = forecastInnovations(replay).next().value;
    rowView(residuals, t).set(row.map((value, i) => value / Math.sqrt(expected[i])));
    logVariances += sum(expected.map(Math.log));
    advanceInnovations(replay, row);
  }
  return { residuals, logVariances };
}

function fit({ returns, assets, scales }: Sample, chosen: Options, context: Context): Fit<Options, State> {
  const { rows, cols } = returns;
  const { innovations: variances, unconverged } = fitInnovations(returns, { ...chosen, variance: 'log-garch' });
  context.progress(0.5);
  const { residuals, logVariances } = standardise(returns, variances);
  const { x, value, converged, iterations } = fitAngles(checkCovariance(gram(residuals, 1 / rows), assets).covariance);
  const names = unconverged.map((j) => assets[j]);
  const message = `The log-GARCH fit did not converge for ${listNames(names)}.`;
  return {
    state: { variances, correlation: toCorrelation(gram(transpose(factorAt(x, cols)))) },
    logLikelihood: -rows * (value + (cols * LOG_TWO_PI) / 2) - logVariances / 2,
    parameters: {
      ...describeInnovations(variances, Int32Array.from(range(cols)), scales),
      angles: range(cols).map((i) => x.slice((i * (i - 1)) / 2, (i * (i + 1)) / 2)),
    },
    diagnostics: { converged: converged && names.length === 0, iterations },
    warnings: names.length > 0 ? [{ code: 'not-converged', message, assets: names }] : [],
  };
}

function* forecast({ variances, correlation }: State): Iterable<Step> {
  for (const expected of forecastInnovations(variances))
    yield { covariance: scaleBothSides(correlation, expected.map(Math.sqrt)) };
}

export const hypersphericalGarch: Estimator<Options, State> = {
  name: 'hyperspherical-garch',
  summary: 'Asymmetric log-GARCH variances with a constant correlation, estimated through its hyperspherical angles.',
  options,
  parameters: z.strictObject({
    logGarch: innovationSchemas.logGarch
      .unwrap()
      .describe('Of each asset over its root mean square, one column a lag.'),
    angles: matrixSchema.describe('In radians. Row i has one for each asset before i.'),
  }),
  scaling: 'per-asset',
  dynamic: true,
  stateVersion: 1,
  orderEquivariant: () => true,
  needs: (assets) => ({ rows: Math.max(50, assets + 2), fullRank: true }),
  cost: ({ rows, assets }, { shockLags, varianceLags }) => ({
    seconds:
      2e-3 +
      5e-7 * (2 * shockLags + varianceLags) * rows * assets +
      (20 + assets) * (1e-7 * assets ** 2 + 4e-10 * assets ** 3),
    bytes: 8 * (7 * rows * assets + 45 * assets ** 2),
  }),
  fit,
  update: ({ variances }, row) => advanceInnovations(variances, row),
  rewind: (state) => ({ ...state, variances: rewindInnovations(state.variances) }),
  forecast,
};
