import { z } from 'zod';
import { field, say } from '../../core/advice.js';
import { codedError } from '../../core/errors.js';
import type { Shape } from '../../core/panel.js';
import type { Cost, Estimator } from '../contract/estimator.js';
import { likelihoodDiagnostics } from '../contract/schemas.js';
import { COMPOSITE_PAIRS } from './correlation-fit.js';
import { dccDynamics, type DccState } from './filter.js';
import { fitMarket, marketSchema } from './market-factor.js';
import { firstStepCost, fitTwoStep, twoStepNeeds, twoStepOptions, twoStepParameters } from './two-step.js';

const options = twoStepOptions.extend({
  likelihood: z
    .enum(['full', 'composite'])
    .optional()
    .describe('What a and b maximise: the full likelihood (default up to 50 assets), or a sum over pairs of assets.'),
  asymmetric: z
    .boolean()
    .optional()
    .describe('Let joint falls raise correlations more than joint rises do, by a weight g (aDCC; default false).'),
  factors: z
    .int()
    .min(0)
    .max(1)
    .default(0)
    .describe(
      'With 1, for large panels: a GARCH for the market, and a DCC by the composite likelihood for what it leaves.',
    ),
});
type Options = z.output<typeof options>;

function likelihoodFor(assets: number, { likelihood, factors }: Options): 'full' | 'composite' {
  return likelihood ?? (assets <= 50 && factors === 0 ? 'full' : 'composite');
}

function cost(shape: Shape, chosen: Options): Cost {
  const { rows, assets } = shape;
  const full = likelihoodFor(assets, chosen) === 'full';
  const evaluation =
    rows *
    (full ? 1.2e-10 * assets ** 3 + 3e-9 * assets ** 2 : 8e-9 * Math.min(assets ** 2 / 2, COMPOSITE_PAIRS + assets));
  const evaluations = (chosen.asymmetric ? 3 : 1) * (15 + (chosen.standardErrors ? 6 * assets : 0));
  const { seconds, bytes } = firstStepCost(shape, chosen);
  return {
    seconds: seconds + evaluations * evaluation + (full ? 0 : rows * (1e-5 + 5e-9 * assets ** 2 + 5e-12 * assets ** 3)),
    bytes,
  };
}

export const dcc: Estimator<Options, DccState> = {
  ...dccDynamics,
  name: 'dcc',
  summary: 'GARCH(1,1) variances with dynamic conditional correlations.',
  options,
  parameters: twoStepParameters.extend({
    a: z.number().describe('The weight of the latest shock in the correlations.'),
    b: z.number().describe('The weight of the previous correlations.'),
    g: z.number().optional().describe('With asymmetric: the further weight of the latest shock’s negative part.'),
    marketFactor: marketSchema.optional(),
    standardErrors: z
      .strictObject({
        a: z.number().nullable(),
        b: z.number().nullable(),
        g: z.number().nullable().optional(),
        degreesOfFreedom: z.number().optional(),
      })
      .optional(),
  }),
  diagnostics: likelihoodDiagnostics,
  scaling: 'per-asset',
  orderEquivariant: () => true,
  needs: (assets, chosen) => ({ ...twoStepNeeds(assets, chosen), assets: chosen.factors > 0 ? 3 : 1 }),
  cost,
  fit(sample, chosen, context) {
    const likelihood = likelihoodFor(sample.assets.length, chosen);
    if (chosen.factors > 0 && likelihood === 'full')
      throw codedError(
        'invalid-request',
        say`With ${field('model.factors')} above 0 the residuals are collinear, so use ${field('model.likelihood', 'composite')}.`,
      );
    const market = chosen.factors > 0 ? fitMarket(sample, chosen) : undefined;
    return { ...fitTwoStep(sample, chosen, likelihood, context, market), resolved: { likelihood } };
  },
};
