// The forecast and the intervals converge apart. The forecast rests on posterior means alone, and hardly on those that
// the data leave vague, which are the slowest.
import { z } from 'zod';
import { field, joinTexts, say } from '../../../core/advice.js';
import { warning } from '../../../core/errors.js';
import { solveLower, tryCholesky } from '../../../numerics/cholesky.js';
import { symmetricEigen } from '../../../numerics/eigen.js';
import { column, fromRows, rowView, zeros, type Matrix } from '../../../numerics/matrix.js';
import { addScaledInPlace, range } from '../../../numerics/vector.js';
import { chainDiagnostics, type ChainReport } from '../../shared/chains.js';
import { advanceFilter, filterDynamics, type FilterState } from './filter.js';

const HORIZONS = [1, 20];
/** Three such standard errors stay within the 10% from which a bias in stated risk is reported. */
const MOST_FORECAST_ERROR = 0.03;
/** Shorter chains still share the pull of their starts, which their agreement cannot show. */
const FEWEST_ITERATIONS = 200;

export const convergenceDiagnostics = {
  ...chainDiagnostics,
  forecastError: z
    .number()
    .describe('The Monte Carlo standard error of a forecast volatility, as a share of it, for the worst portfolio.'),
  intervalsConverged: z.boolean().describe('Whether the chains suffice for the credible intervals too.'),
};

/** The first and the second half of each chain's draws. */
export function splitChains<Draw>(chains: readonly Draw[][]): Draw[][] {
  return chains.flatMap((draws) => [draws.slice(0, draws.length >> 1), draws.slice(draws.length >> 1)]);
}

/** Runs a filter over the rows, and gives its covariances at the horizons that are judged. */
export function forecastsAfter(state: FilterState, returns: Matrix): Matrix[] {
  for (let t = 0; t < returns.rows; t++) advanceFilter(state, rowView(returns, t));
  const steps: Matrix[] = [];
  for (const { covariance } of filterDynamics.forecast(state))
    if (steps.push(covariance as Matrix) === Math.max(...HORIZONS)) break;
  return HORIZONS.map((horizon) => steps[horizon - 1]);
}

/** The largest |log| of the ratio of a portfolio's volatilities under two covariances, or ∞ if one is singular. */
function volatilityGap(first: Matrix, second: Matrix): number {
  const factor = tryCholesky(second);
  if (typeof factor === 'number') return Infinity;
  const whiten = (matrix: Matrix): Matrix =>
    fromRows(range(matrix.cols).map((j) => solveLower(factor, column(matrix, j))));
  return Math.max(
    ...symmetricEigen(whiten(whiten(first))).values.map((ratio) => Math.abs(Math.log(Math.max(0, ratio))) / 2),
  );
}

/**
 * The Monte Carlo standard error of a forecast volatility, as a share of it up to 1, by batch means. `batches` holds each batch's
 * forecasts, and each counts with the portfolio on which it departs most from their mean.
 */
export function forecastError(batches: readonly Matrix[][]): number {
  const count = batches.length;
  const errors = batches[0].map(({ cols }, horizon) => {
    const pooled = zeros(cols);
    for (const own of batches) addScaledInPlace(pooled.data, 1 / count, own[horizon].data);
    return Math.hypot(...batches.map((own) => volatilityGap(own[horizon], pooled))) / Math.sqrt(count * (count - 1));
  });
  return Math.min(1, Math.max(...errors));
}

/** `report` is that on the parameters. */
export function judgeConvergence(
  report: ChainReport,
  error: number,
  iterations: number,
): { diagnostics: { converged: boolean; [name: string]: unknown }; warnings: ChainReport['warnings'] } {
  const tooShort = iterations < FEWEST_ITERATIONS;
  const converged = !tooShort && error <= MOST_FORECAST_ERROR;
  const diagnostics = {
    ...report.diagnostics,
    converged,
    forecastError: error,
    intervalsConverged: report.diagnostics.converged,
  };
  if (converged) {
    const warnings = report.warnings.map((own) =>
      warning(
        'intervals-not-converged',
        say`The forecast has converged, but not every credible interval. ${own}`,
        own.assets,
      ),
    );
    return { diagnostics, warnings };
  }
  const lead = tooShort
    ? `Chains of fewer than ${FEWEST_ITERATIONS} iterations cannot show that the forecast has converged.`
    : `The forecast has not converged: the chains leave some portfolio’s volatility uncertain by ${(100 * error).toFixed(1)}%.`;
  const [own] = report.warnings;
  return {
    diagnostics,
    warnings: [
      warning('not-converged', joinTexts([lead, own ?? say`Raise ${field('model.iterations')}.`]), own?.assets),
    ],
  };
}
