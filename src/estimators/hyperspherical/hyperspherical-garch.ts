// Σₜ = LₜRLₜ, with log-GARCH volatilities in Lₜ and a constant R in hyperspherical coordinates. It is Pedeli, Fokianos
// and Pourahmadi's model, as in §5 of Kang, Deng, Tsui and Pourahmadi (2019), "On variable ordination of modified
// Cholesky decomposition for estimating time-varying covariance matrices".
import { z } from 'zod';
import { listNames } from '../../core/errors.js';
import type { Context } from '../../core/context.js';
import { logDeterminant } from '../../numerics/cholesky.js';
import { LOG_TWO_PI } from '../../numerics/distributions.js';
import { rowView, scaleBothSides, toCorrelation, zeros, type Matrix } from '../../numerics/matrix.js';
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
import type { Estimator, Fit, Sample, Prediction } from '../contract/estimator.js';
import { logGarchOptions } from '../garch/log-garch.js';
import { checkCovariance } from '../contract/gate.js';
import { matrixSchema } from '../contract/schemas.js';

const options = z.strictObject(logGarchOptions);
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

/** The θ in (0, π) with Bᵢⱼ = cos θᵢⱼ·Πₖ sin θᵢₖ over k < j, for a correlation's Cholesky factor B. */
function anglesOf(factor: Matrix): number[][] {
  return range(factor.cols).map((i) => {
    const row = rowView(factor, i);
    const angles: number[] = [];
    for (let j = i - 1, rest = row[i]; j >= 0; rest = Math.hypot(rest, row[j--])) angles.push(Math.atan2(rest, row[j]));
    return angles.reverse();
  });
}

function fit({ returns, assets, scales }: Sample, chosen: Options, context: Context): Fit<Options, State> {
  const { rows, cols } = returns;
  const { innovations: variances, unconverged } = fitInnovations(returns, { ...chosen, variance: 'log-garch' });
  context.progress(0.5);
  const { residuals, logVariances } = standardise(returns, variances);
  // Each log-GARCH's level gives its residuals a mean square of one, so their correlation is the likelihood's peak.
  const { covariance: correlation, factor } = checkCovariance(toCorrelation(gram(residuals)), assets);
  const names = unconverged.map((j) => assets[j]);
  const message = `The log-GARCH fit did not converge for ${listNames(names)}.`;
  return {
    state: { variances, correlation },
    logLikelihood: -0.5 * (rows * (cols * (LOG_TWO_PI + 1) + logDeterminant(factor)) + logVariances),
    parameters: {
      ...describeInnovations(variances, Int32Array.from(range(cols)), scales),
      angles: anglesOf(factor),
    },
    diagnostics: { converged: names.length === 0 },
    warnings: names.length > 0 ? [{ code: 'not-converged', message, assets: names }] : [],
  };
}

function* forecast({ variances, correlation }: State): Iterable<Prediction> {
  for (const expected of forecastInnovations(variances))
    yield { covariance: scaleBothSides(correlation, expected.map(Math.sqrt)) };
}

export const hypersphericalGarch: Estimator<Options, State> = {
  name: 'hyperspherical-garch',
  summary: 'Asymmetric log-GARCH variances with a constant correlation, given by its hyperspherical angles.',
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
      2e-3 + 6e-7 * (2 * shockLags + varianceLags) * rows * assets + 1e-10 * rows * assets ** 2 + 3e-10 * assets ** 3,
    bytes: 8 * (7 * rows * assets + 16 * assets ** 2),
  }),
  fit,
  update: ({ variances }, row) => advanceInnovations(variances, row),
  rewind: (state) => ({ ...state, variances: rewindInnovations(state.variances) }),
  forecast,
};
