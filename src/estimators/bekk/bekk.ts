// Engle and Kroner (1995), "Multivariate simultaneous generalized ARCH".
import { z } from 'zod';
import type { Context } from '../../core/context.js';
import type { Shape } from '../../core/panel.js';
import type { Cost, Estimator, Fit, Sample } from '../contract/estimator.js';
import { distributionOption, likelihoodDiagnostics, matrixSchema, standardErrorsOption } from '../contract/schemas.js';
import { evaluationSeconds, searchBytes } from './cost.js';
import { estimateBekk } from './estimate.js';
import { bekkDynamics, runFilter, type BekkState } from './filter.js';
import { bekkParameters, boundWarnings, describeBekk, inDataUnit, maxPersistenceOption } from './report.js';
import { problemOf } from './search.js';
import { bekkStandardErrors } from './standard-errors.js';

const options = z.strictObject({
  form: z
    .enum(['scalar', 'diagonal', 'full'])
    .default('diagonal')
    .describe('A and B are multiples of the identity, diagonal, or full. Only the full form has spillovers.'),
  distribution: distributionOption,
  varianceTargeting: z
    .boolean()
    .default(false)
    .describe('Fix the long-run covariance at the sample’s, instead of estimating C.'),
  maxPersistence: maxPersistenceOption,
  standardErrors: standardErrorsOption,
});
type Options = z.output<typeof options>;

function cost(shape: Shape, { form, varianceTargeting, standardErrors }: Options): Cost {
  const { rows, assets } = shape;
  const full = form === 'full';
  const entries = { scalar: 2, diagonal: 2 * assets, full: 2 * assets ** 2 }[form];
  const parameters = standardErrors ? entries + (varianceTargeting ? 0 : assets ** 2 / 2) : 0;
  const simple = form === 'scalar' ? 60 : 120 + 3 * assets;
  const evaluations = 2 * parameters + (full ? Math.min(6000, 110 * assets) : 0);
  return {
    seconds:
      0.02 +
      simple * evaluationSeconds(shape, 0) +
      evaluations * evaluationSeconds(shape, Number(full)) +
      4e-10 * parameters ** 2 * (rows + parameters),
    bytes: searchBytes(shape, full) + 8 * 6 * parameters * (rows + parameters),
  };
}

function fit({ returns, scales }: Sample, chosen: Options, context: Context): Fit<Options, BekkState> {
  const { form, varianceTargeting, maxPersistence, standardErrors } = chosen;
  const problem = problemOf(returns, maxPersistence);
  const specification = { form, varianceTargeting, student: chosen.distribution === 'student' };
  const share = standardErrors ? 0.6 : 1;
  const estimate = estimateBekk(problem, specification, (fraction) => context.progress(share * fraction));
  const parameters = describeBekk(estimate.bekk, scales, maxPersistence);
  const warnings = boundWarnings(estimate, varianceTargeting);
  if (standardErrors) {
    const errors = bekkStandardErrors(problem, estimate.bekk, specification, (fraction) =>
      context.progress(share + (1 - share) * fraction),
    );
    parameters.standardErrors = errors && {
      ...errors,
      ...inDataUnit(errors, scales),
      ...(varianceTargeting && { C: undefined }),
    };
    const message = 'The likelihood is not curved in every direction at this estimate, so it has no standard errors.';
    if (!errors) warnings.push({ code: 'no-standard-errors', message });
  }
  return {
    state: runFilter(estimate.bekk, problem.target, returns),
    logLikelihood: -estimate.loss,
    parameters,
    diagnostics: { converged: estimate.converged, evaluations: estimate.evaluations },
    warnings,
  };
}

export const bekk: Estimator<Options, BekkState> = {
  ...bekkDynamics,
  name: 'bekk',
  summary: 'Multivariate GARCH(1,1) in the BEKK form: scalar, diagonal or full.',
  options,
  parameters: bekkParameters.extend({
    standardErrors: z
      .strictObject({
        A: matrixSchema,
        B: matrixSchema,
        C: matrixSchema.optional(),
        degreesOfFreedom: z.number().optional(),
      })
      .nullable()
      .optional()
      .describe('0 for an entry that the form fixes at zero. Null, with a warning, if they do not exist.'),
  }),
  diagnostics: likelihoodDiagnostics,
  scaling: 'per-asset',
  orderEquivariant: () => true,
  // The full form has about 2.5n² parameters, and gets ten observations for each.
  needs: (assets, { form }) => ({
    rows: Math.max(50, form === 'full' ? 25 * assets : 2 * assets + 10),
    fullRank: true,
  }),
  cost,
  fit,
};
