// What O-GARCH and GO-GARCH share: uncorrelated components y = Wx of unit variance, each with a GARCH(1,1).
import { z } from 'zod';
import type { Context } from '../../core/context.js';
import { symmetricEigen } from '../../numerics/eigen.js';
import { buildMatrix, multiplyVector, rowView, sliceRows, type Matrix } from '../../numerics/matrix.js';
import { LOG_TWO_PI } from '../../numerics/distributions.js';
import { gram, multiply } from '../../numerics/product.js';
import { dot, range, sum } from '../../numerics/vector.js';
import type { Estimator, Fit, Sample, Prediction } from '../contract/estimator.js';
import {
  advanceMargins,
  describeMargins,
  fitMargins,
  forecastVariances,
  marginsSchema,
  rewindMargins,
  type Margins,
} from '../garch/margins.js';
import { matrixSchema } from '../contract/schemas.js';

/** One row a component. */
export interface Components {
  /** W */
  unmixing: Matrix;
  /** W′⁻¹, so that x = mixing′·y. */
  mixing: Matrix;
  /** log|det W| */
  logJacobian: number;
}

export interface RotatedState {
  /** Of the leading components, which have a GARCH. The others keep their unit variance. */
  unmixing: Matrix;
  mixing: Matrix;
  margins: Margins;
}

export const rotatedParameters = z.strictObject({
  loadings: matrixSchema.describe('Of each asset (a row) on each component with a GARCH, which has unit variance.'),
  garch: marginsSchema.describe('Of those components.'),
});

/** The largest first, each signed so that its loadings sum to no less than zero. */
export function principalComponents(covariance: Matrix): Components & { variances: Float64Array } {
  const size = covariance.cols;
  const { values, vectors } = symmetricEigen(covariance);
  const variances = values.reverse();
  const signs = range(size).map((k) => (sum(rowView(vectors, size - 1 - k)) < 0 ? -1 : 1));
  const scaledBy = (factors: Float64Array): Matrix =>
    buildMatrix(size, size, (k, j) => signs[k] * factors[k] * vectors.data[(size - 1 - k) * size + j]);
  const deviations = variances.map(Math.sqrt);
  return {
    variances,
    unmixing: scaledBy(deviations.map((deviation) => 1 / deviation)),
    mixing: scaledBy(deviations),
    logJacobian: -sum(deviations.map(Math.log)),
  };
}

/** Fits a GARCH to each of the first `count` components. */
export function fitComponents(
  { returns, scales, divisor }: Sample,
  { unmixing: all, mixing, logJacobian }: Components,
  count: number,
  context: Context,
): Fit<never, RotatedState> {
  const { rows, cols } = returns;
  const unmixing = sliceRows(all, 0, count);
  const series = multiply(returns, unmixing, { b: true });
  const { margins, fits, residuals, logVariances } = fitMargins(series, {}, (fraction) => context.progress(fraction));
  const form = dot(residuals.data, residuals.data) + (cols - count) * divisor;
  return {
    state: { unmixing, mixing, margins },
    logLikelihood: rows * logJacobian - 0.5 * (rows * cols * LOG_TWO_PI + logVariances + form),
    parameters: {
      loadings: buildMatrix(cols, count, (j, k) => scales[j] * mixing.data[k * cols + j]),
      garch: describeMargins(margins, new Float64Array(count).fill(1)),
    },
    diagnostics: { converged: fits.every((fit) => fit.converged) },
  };
}

function* forecast({ mixing: { cols, data }, margins }: RotatedState): Iterable<Prediction> {
  for (const variances of forecastVariances(margins)) {
    const deviations = new Float64Array(cols).fill(1);
    deviations.set(variances.map(Math.sqrt));
    yield { covariance: gram(buildMatrix(cols, cols, (k, j) => deviations[k] * data[k * cols + j])) };
  }
}

export const rotatedDynamics: Pick<
  Estimator<unknown, RotatedState>,
  'scaling' | 'dynamic' | 'stateVersion' | 'orderEquivariant' | 'needs' | 'update' | 'rewind' | 'forecast'
> = {
  scaling: 'per-asset',
  dynamic: true,
  stateVersion: 1,
  orderEquivariant: () => true,
  needs: (assets) => ({ rows: Math.max(50, assets + 2), fullRank: true }),
  update: ({ unmixing, margins }, row) => void advanceMargins(margins, multiplyVector(unmixing, row)),
  rewind: (state) => ({ ...state, margins: rewindMargins(state.margins) }),
  forecast,
};
