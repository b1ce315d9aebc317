import { z } from 'zod';
import { distributionOption } from '../contract/schemas.js';
import { maxPersistenceOption } from './report.js';

export const MOST_LAMBDA = 1e6;
export const USUAL_ITERATIONS = 900;

const LASSO_DEFAULTS = {
  tuning: 'bic' as 'bic' | 'aic',
  holdOut: 0.2,
  lambdaCount: 15,
  lambdaRatio: 0.05,
  wholePath: false,
  penalizeIntercept: false,
  penaltyUnit: 'deviation' as 'deviation' | 'data',
};
type LassoOption = keyof typeof LASSO_DEFAULTS;

/** To send one of these asks for the lasso, so its default is published here but filled in by `resolveOptions`. */
function lassoOption<Schema extends z.ZodType>(name: LassoOption, schema: Schema, text: string): z.ZodOptional<Schema> {
  return schema.optional().meta({ default: LASSO_DEFAULTS[name], description: `For the lasso. ${text}` });
}

export const sparseOptions = z.strictObject({
  selection: z
    .enum(['stepwise', 'lasso'])
    .optional()
    .describe(
      'Keep the spillovers that pass a test, or those that survive the L1 penalty of Yao, Zou and Xing (2024). Default: stepwise, unless an option of the lasso is given.',
    ),
  significance: z
    .number()
    .min(1e-12)
    .max(0.5)
    .default(0.01)
    .describe('For stepwise selection. The nominal chance of any false edge, shared among all the possible ones.'),
  lambda: z
    .number()
    .min(0)
    .max(MOST_LAMBDA)
    .optional()
    .describe(
      'For the lasso. The penalty’s weight beside the mean log-likelihood per row, for assets in penaltyUnit. Default: tuned.',
    ),
  tuning: lassoOption('tuning', z.enum(['bic', 'aic']), 'The criterion that chooses lambda on the held-out rows.'),
  holdOut: lassoOption(
    'holdOut',
    z.number().min(0.05).max(0.5),
    'The share of rows, the latest, on which lambda is chosen.',
  ),
  lambdaCount: lassoOption('lambdaCount', z.int().min(2).max(100), 'The number of values on the path.'),
  lambdaRatio: lassoOption(
    'lambdaRatio',
    z.number().min(1e-5).max(0.9),
    'The path’s smallest lambda over its largest.',
  ),
  wholePath: lassoOption(
    'wholePath',
    z.boolean(),
    'Go on to the smallest lambda even after the criterion has clearly turned worse.',
  ),
  penalizeIntercept: lassoOption(
    'penalizeIntercept',
    z.boolean(),
    'Also penalise C off its diagonal, as Yao, Zou and Xing (2024) do. Correlation then shows up as spillover.',
  ),
  penaltyUnit: lassoOption(
    'penaltyUnit',
    z.enum(['deviation', 'data']),
    'Penalise the parameters of assets scaled to unit variance or, as Yao, Zou and Xing (2024) do, those in the data’s unit.',
  ),
  iterations: z
    .int()
    .min(75)
    .max(100_000)
    .default(USUAL_ITERATIONS)
    .describe('The most steps of the final search. Each fit that is only compared gets a quarter of them.'),
  distribution: distributionOption
    .unwrap()
    .optional()
    .describe(
      'The distribution of the shocks. Default: normal, but student for stepwise selection where one row holds over half of an asset’s variance.',
    ),
  maxPersistence: maxPersistenceOption,
});
export type SparseOptions = z.output<typeof sparseOptions>;
export type ResolvedOptions = Required<Omit<SparseOptions, 'lambda'>> & Pick<SparseOptions, 'lambda'>;

export function resolveOptions(options: SparseOptions): ResolvedOptions {
  const sent = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as SparseOptions;
  const lasso = ['lambda', ...Object.keys(LASSO_DEFAULTS)].some((name) => name in sent);
  return { ...LASSO_DEFAULTS, selection: lasso ? 'lasso' : 'stepwise', distribution: 'normal', ...sent };
}
