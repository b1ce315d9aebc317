import { z } from 'zod';
import { conditionNumberSchema } from '../../analysis/conditioning.js';
import { checkRules, rulesShape, sizeSchema, unsignedByNameSchema } from '../../analysis/portfolio/rules.js';
import { warningsSchema } from '../../core/problem.js';
import { horizonSchema } from '../../core/schemas.js';
import { vectorSchema } from '../../estimators/contract/schemas.js';
import { byNameSchema } from '../../ingest/by-name.js';
import { answerShape } from '../../live/call.js';
import { pastShape } from '../../live/journal/past.js';

const fields = z.strictObject({
  objective: z
    .enum(['min-variance', 'target-return', 'risk-parity', 'mean-variance', 'hierarchical-risk-parity'])
    .default('min-variance'),
  targetReturn: z.number().min(-1e6).max(1e6).optional().describe('For target-return: over the whole horizon.'),
  expectedReturns: byNameSchema
    .optional()
    .describe('By name, of every asset that may be held, over the whole horizon (default: the model’s forecast mean).'),
  maxVolatility: sizeSchema
    .positive()
    .optional()
    .describe('For mean-variance: a limit on the volatility, or the tracking error, over the horizon.'),
  riskBudgets: unsignedByNameSchema
    .refine((entries) => entries.some(([, share]) => share > 0), 'must have a share above 0')
    .optional()
    .describe('For risk-parity: each asset’s share of the risk, in any unit. One that is not named is not held.'),
  current: byNameSchema.optional().describe('Today’s weights, by asset name. The others are 0.'),
  ...rulesShape,
  horizon: horizonSchema.describe('The number of periods for which it is held.'),
  ...pastShape,
});
export type PortfolioRequest = z.output<typeof fields>;

export const isParity = ({ objective }: PortfolioRequest): boolean => objective.endsWith('risk-parity');

function checkFields(request: PortfolioRequest, context: z.RefinementCtx): void {
  const { objective, budget } = request;
  const has = (key: keyof PortfolioRequest): boolean => request[key] !== undefined;
  const faults: [found: boolean, key: keyof PortfolioRequest, message: string][] = [
    [
      (objective === 'target-return') !== has('targetReturn'),
      'targetReturn',
      'must be given with the objective target-return, and only with it',
    ],
    [
      objective === 'mean-variance' && !has('riskAversion') && !has('maxVolatility'),
      'riskAversion',
      'must be given with the objective mean-variance, unless the volatility has a limit',
    ],
    [objective !== 'mean-variance' && request.riskAversion === 0, 'riskAversion', 'can be 0 only for mean-variance'],
    [objective !== 'mean-variance' && has('maxVolatility'), 'maxVolatility', 'needs the objective mean-variance'],
    [objective !== 'risk-parity' && has('riskBudgets'), 'riskBudgets', 'needs the objective risk-parity'],
    [isParity(request) && has('riskAversion'), 'riskAversion', 'has no meaning for a risk parity'],
    [isParity(request) && has('budget') && !(Number(budget) > 0), 'budget', 'must be above 0 for a risk parity'],
    [!has('current') && has('maxTurnover'), 'maxTurnover', 'needs today’s weights, as current'],
    [!has('current') && has('costs'), 'costs', 'needs today’s weights, as current'],
  ];
  for (const [found, key, message] of faults) if (found) context.addIssue({ code: 'custom', path: [key], message });
  checkRules(request, context);
}

export const portfolioRequestSchema = fields.superRefine(checkFields).meta({ id: 'PortfolioRequest' });

const limitSchema = z
  .strictObject({
    label: z.string(),
    value: z.number().describe('Less the benchmark’s, if the limit is active.'),
    min: z.number().optional(),
    max: z.number().optional(),
    binding: z.boolean().describe('Whether the value is at a bound.'),
    shadowPrice: z
      .number()
      .describe('The gain for each unit that the bound rises: in utility or, if only risk counts, in less variance.'),
  })
  .meta({ id: 'MeasuredLimit' });
export type MeasuredLimit = z.output<typeof limitSchema>;

export const portfolioSchema = z
  .strictObject({
    assets: z.array(z.string()).describe('Those to choose among, and then any others that are held today.'),
    weights: vectorSchema.describe('In the order of the assets. They sum to the budget.'),
    volatility: z.number().describe('Over the horizon.'),
    expectedReturn: z.number().describe('Before costs.'),
    contributions: vectorSchema.describe('Each asset’s part of the volatility.'),
    trackingError: z.number().optional().describe('With a benchmark: the volatility of w − b.'),
    trades: vectorSchema.optional().describe('With current weights: w − current.'),
    turnover: z.number().optional().describe('Σ|trades|'),
    cost: z.number().optional().describe('Of the trades.'),
    limits: z
      .array(limitSchema)
      .describe(
        'Those of the request, and then budget, maxGross, maxTurnover, targetReturn and maxVolatility, if set.',
      ),
    groups: z
      .array(z.strictObject({ name: z.string(), weight: z.number(), activeWeight: z.number().optional() }))
      .optional(),
    maxAssets: z
      .strictObject({
        held: z.int(),
        value: z.number().describe('The utility or, if only risk counts, the volatility or tracking error.'),
        bound: z.number().describe('No choice of so many assets has a better value.'),
        gap: z.number().describe('|value − bound|: the most by which the best choice is better.'),
      })
      .optional(),
    horizon: z.int(),
    conditionNumber: conditionNumberSchema,
    ...answerShape,
    warnings: warningsSchema,
  })
  .meta({ id: 'Portfolio', description: 'The weights to hold, their risk, and the trades that lead to them.' });
export type Portfolio = z.output<typeof portfolioSchema>;
