// The variances of one order's innovations: each is its mean square times a univariate model of unit scale.
import { z } from 'zod';
import { buildMatrix, column, rowView, type Matrix } from '../../numerics/matrix.js';
import { dot, range } from '../../numerics/vector.js';
import {
  advanceLogGarch,
  forecastLogGarch,
  logGarchFilter,
  logGarchIntercept,
  rewindLogGarch,
  type LogGarchFilter,
} from '../garch/log-garch-filter.js';
import { fitLogGarch, type LogGarchSettings } from '../garch/log-garch.js';
import {
  advanceMargins,
  describeMargins,
  fitMargins,
  forecastVariances,
  marginsSchema,
  rewindMargins,
  type Margins,
} from '../garch/margins.js';
import { matrixSchema, vectorSchema } from '../contract/schemas.js';

/** By position. With neither model the variances are constant. */
export interface Innovations {
  meanSquares: Float64Array;
  garch?: Margins;
  logGarch?: LogGarchFilter;
}

export interface InnovationSettings extends LogGarchSettings {
  variance: 'log-garch' | 'garch' | 'constant';
}

/** The models after the last row, and the positions whose fit did not converge. */
export function fitInnovations(
  residuals: Matrix,
  settings: InnovationSettings,
): { innovations: Innovations; unconverged: number[] } {
  const { rows, cols, data } = residuals;
  const meanSquares = new Float64Array(cols).map((_, j) => {
    const series = column(residuals, j);
    return dot(series, series) / rows;
  });
  if (settings.variance === 'constant') return { innovations: { meanSquares }, unconverged: [] };
  const deviations = meanSquares.map(Math.sqrt);
  const standardised = buildMatrix(rows, cols, (t, j) => data[t * cols + j] / deviations[j]);
  const failures = (fits: { converged: boolean }[]): number[] => range(cols).filter((j) => !fits[j].converged);
  if (settings.variance === 'garch') {
    const { margins, fits } = fitMargins(standardised, {});
    return { innovations: { meanSquares, garch: margins }, unconverged: failures(fits) };
  }
  const fits = range(cols).map((j) => fitLogGarch(column(standardised, j), settings));
  const logGarch = logGarchFilter(fits, settings);
  for (let t = 0; t < rows; t++) advanceLogGarch(logGarch, rowView(standardised, t));
  return { innovations: { meanSquares, logGarch }, unconverged: failures(fits) };
}

/** Takes in one row of innovations, in place. */
export function advanceInnovations({ meanSquares, garch, logGarch }: Innovations, residuals: Float64Array): void {
  const standardised = residuals.map((value, j) => value / Math.sqrt(meanSquares[j]));
  if (garch) advanceMargins(garch, standardised);
  if (logGarch) advanceLogGarch(logGarch, standardised);
}

export function rewindInnovations({ meanSquares, garch, logGarch }: Innovations): Innovations {
  return {
    meanSquares,
    ...(garch && { garch: rewindMargins(garch) }),
    ...(logGarch && { logGarch: rewindLogGarch(logGarch) }),
  };
}

/** The expected variances at steps 1, 2, … */
export function* forecastInnovations({ meanSquares, garch, logGarch }: Innovations): Generator<Float64Array, never> {
  const multipliers = garch ? forecastVariances(garch) : logGarch && forecastLogGarch(logGarch);
  for (;;) yield multipliers?.next().value.map((value, j) => value * meanSquares[j]) ?? meanSquares;
}

export const innovationSchemas = {
  garch: marginsSchema.optional().describe('For a single order: each innovation’s GARCH(1,1).'),
  logGarch: z
    .strictObject({ omega: vectorSchema, alphaPositive: matrixSchema, alphaNegative: matrixSchema, beta: matrixSchema })
    .optional()
    .describe(
      'For a single order: the log-GARCH of each innovation divided by its root mean square, one column a lag.',
    ),
};

/** One order's estimates, in the order of the assets. */
export function describeInnovations(
  { meanSquares, garch, logGarch }: Innovations,
  order: Int32Array,
  scales: Float64Array,
): Record<string, unknown> {
  const positions = range(order.length).map((asset) => order.indexOf(asset));
  if (garch) {
    const units = scales.map((scale, asset) => scale * Math.sqrt(meanSquares[positions[asset]]));
    return { garch: describeMargins({ ...garch, garch: positions.map((j) => garch.garch[j]) }, units) };
  }
  if (!logGarch) return {};
  const { shockLags, coefficients } = logGarch;
  const table = (lags: number, place: (lag: number) => number): Matrix =>
    buildMatrix(
      order.length,
      lags,
      (asset, lag) => coefficients.data[positions[asset] * coefficients.cols + place(lag)],
    );
  return {
    logGarch: {
      omega: positions.map((j) => logGarchIntercept(logGarch, j)),
      alphaPositive: table(shockLags, (lag) => 2 * lag),
      alphaNegative: table(shockLags, (lag) => 2 * lag + 1),
      beta: table(coefficients.cols - 2 * shockLags, (lag) => 2 * shockLags + lag),
    },
  };
}
