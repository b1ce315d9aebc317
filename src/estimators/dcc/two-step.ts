// What CCC and DCC share: GARCH variances first, then the correlation of their standardised residuals.
import { z } from 'zod';
import type { Context } from '../../core/context.js';
import type { Shape } from '../../core/panel.js';
import { column, combine, identity, toCorrelation } from '../../numerics/matrix.js';
import { gram } from '../../numerics/product.js';
import type { Cost, Fit, Needs, Sample } from '../contract/estimator.js';
import { garchInfluence } from '../garch/influence.js';
import { describeMargins, fitMargins, garchOptions, gjrMarginsSchema, marginWarnings } from '../garch/margins.js';
import { checkCovariance } from '../contract/gate.js';
import { distributionOption, standardErrorsOption } from '../contract/schemas.js';
import { quadraticInverseShrinkage } from '../shrinkage/qis.js';
import { fitCorrelation, type CorrelationLikelihood } from './correlation-fit.js';
import type { DccState } from './filter.js';
import { describeMarket, factorShocks, type MarketFit } from './market-factor.js';
import { finalQ, negativeRows } from './recursion.js';
import { correlationStandardErrors } from './standard-errors.js';

export const twoStepOptions = z.strictObject({
  distribution: distributionOption,
  target: z
    .enum(['sample', 'qis'])
    .default('sample')
    .describe('The long-run correlation: that of the residuals, or with qis its nonlinear shrinkage (DCC-NL).'),
  margins: z
    .enum(['garch', 'gjr'])
    .optional()
    .describe('Each variance’s model: GARCH(1,1) (the default), or GJR, in which falls and rises weigh differently.'),
  ...garchOptions,
  standardErrors: standardErrorsOption,
});
export type TwoStepOptions = z.output<typeof twoStepOptions>;

export const twoStepParameters = z.strictObject({ garch: gjrMarginsSchema, degreesOfFreedom: z.number().optional() });

export function twoStepNeeds(assets: number, { target }: TwoStepOptions): Needs {
  return { rows: Math.max(50, target === 'qis' ? 0 : assets + 2), fullRank: true };
}

/** The GARCH fits and the target. */
export function firstStepCost({ rows, assets }: Shape, { target, margins }: TwoStepOptions): Cost {
  return {
    seconds:
      2e-3 +
      (margins === 'gjr' ? 1.5e-6 : 6e-7) * rows * assets +
      3e-10 * rows * assets ** 2 +
      (target === 'qis' ? 1.5e-9 : 3e-10) * assets ** 3,
    bytes: 8 * (8 * rows * assets + 24 * assets ** 2),
  };
}

/** Residuals from the assets' own mean sum to zero, which can make their correlation singular. */
const FACTOR_RIDGE = 1e-4;

export function fitTwoStep(
  sample: Sample,
  options: TwoStepOptions & { asymmetric?: boolean },
  likelihood: CorrelationLikelihood,
  context: Context,
  market?: MarketFit,
): Fit<never, DccState> {
  const { assets, scales } = sample;
  const returns = market?.residuals ?? sample.returns;
  const first = fitMargins(returns, options, (fraction) => context.progress(0.4 * fraction));
  const { margins, residuals, fits } = first;
  const plain = toCorrelation(gram(residuals));
  const correlation = market ? combine(1 - FACTOR_RIDGE, plain, FACTOR_RIDGE, identity(assets.length)) : plain;
  const shrunk =
    options.target === 'qis' ? toCorrelation(quadraticInverseShrinkage(correlation, sample.divisor)) : correlation;
  const target = checkCovariance(shrunk, assets).covariance;
  const shocks = market && factorShocks(market, margins);
  const negativeTarget = options.asymmetric ? gram(negativeRows(residuals), 1 / residuals.rows) : undefined;
  const student = options.distribution === 'student';
  const second = fitCorrelation(residuals, target, likelihood, student, { factor: shocks, negativeTarget });
  const { a, b, g, degreesOfFreedom } = second;
  const asymmetry = negativeTarget && g > 0 ? { g, target: negativeTarget } : undefined;
  context.progress(options.standardErrors ? 0.6 : 0.95);

  const marginInfluence = options.standardErrors
    ? fits.map((fit, j) => garchInfluence(fit, column(returns, j), options))
    : undefined;
  const parameters: Record<string, unknown> = {
    garch: describeMargins(margins, scales, marginInfluence),
    degreesOfFreedom,
    ...(market && { marketFactor: describeMarket(market.factor, scales) }),
  };
  if (likelihood !== 'constant') Object.assign(parameters, { a, b }, negativeTarget && { g });
  if (likelihood !== 'constant' && marginInfluence) {
    const errors = correlationStandardErrors({
      returns,
      first,
      marginInfluence,
      target,
      negativeTarget,
      likelihood,
      second,
    });
    parameters.standardErrors = { a: null, b: null, ...(negativeTarget && { g: null }), ...errors };
  }
  return {
    state: {
      margins,
      a,
      b,
      degreesOfFreedom,
      target,
      q: finalQ(residuals, target, a, b, asymmetry),
      ...(asymmetry && { asymmetry }),
      ...(market && { factor: market.factor }),
    },
    logLikelihood: second.logLikelihood - first.logVariances / 2,
    parameters,
    diagnostics: {
      converged: second.converged && [...fits, ...(market?.garch.fits ?? [])].every((fit) => fit.converged),
      evaluations: second.evaluations,
    },
    warnings: marginWarnings(fits, assets, options),
  };
}
