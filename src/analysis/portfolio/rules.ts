// The limits and costs that a portfolio request and a backtest's portfolio share.
import { z } from 'zod';
import { byNameSchema, namesByNameSchema } from '../../ingest/by-name.js';

const MOST_LIMITS = 300;
const amount = z.number().min(-1e15).max(1e15);
export const sizeSchema = z.number().min(0).max(1e15);

const boundSchema = z.union([z.number().min(-1000).max(1000), byNameSchema], {
  error: 'must be a number from -1000 to 1000, or an object of numbers by asset name',
});

export const unsignedByNameSchema = byNameSchema.refine(
  (entries) => entries.every(([, value]) => value >= 0),
  'must have no number below 0',
);

const limitSchema = z
  .strictObject({
    label: z.string().min(1).max(200).optional().describe('Its name in answers (default: the group’s, or its number).'),
    group: z.string().optional().describe('Limit the total weight of this one of `groups`.'),
    weights: byNameSchema.optional().describe('Or limit Σ aᵢwᵢ for these aᵢ, such as betas. The others are 0.'),
    min: amount.optional(),
    max: amount.optional(),
    active: z.boolean().optional().describe('Measure it against the benchmark.'),
  })
  .refine(
    ({ group, weights }) => (group === undefined) !== (weights === undefined),
    'must have a group or weights, not both',
  )
  .refine(({ min, max }) => (min ?? max) !== undefined, 'must have a min or a max')
  .refine(({ min = -Infinity, max = Infinity }) => min <= max, 'must not have its min above its max')
  .meta({ id: 'PortfolioLimit' });

export const rulesShape = {
  assets: z.array(z.string()).min(1).optional().describe('Choose among these only.'),
  longOnly: z.boolean().default(false).describe('Forbid short positions.'),
  minWeight: boundSchema.optional().describe('The least weight: one for all assets, or by asset name.'),
  maxWeight: boundSchema.optional().describe('The greatest weight: one for all assets, or by asset name.'),
  budget: amount.nullable().optional().describe('The sum of the weights (default: 1), or null to leave it free.'),
  maxGross: sizeSchema.optional().describe('A limit on Σ|w|.'),
  benchmark: byNameSchema.optional().describe('Its weights by asset name. Risk then means tracking error.'),
  maxTurnover: sizeSchema.optional().describe('A limit on Σ|w − current|, which counts purchases and sales.'),
  costs: z
    .union([sizeSchema, unsignedByNameSchema], { error: 'must be a number from 0, or an object of such by asset name' })
    .optional()
    .describe('Of trading a unit of weight, so 0.001 is 10 basis points: one for all assets, or by asset name.'),
  riskAversion: sizeSchema.optional().describe('γ: the variance counts γ/2 times against returns and costs.'),
  groups: namesByNameSchema.optional().describe('Each asset’s group, such as its sector.'),
  limits: z.array(limitSchema).max(MOST_LIMITS).optional().describe('On groups, or on any weighted sum.'),
  maxAssets: z.int().min(1).optional().describe('Hold at most so many. They are found by a heuristic.'),
};

export type PortfolioRules = z.output<z.ZodObject<typeof rulesShape>>;

/** For a schema's `superRefine`: fields that need another. */
export function checkRules({ limits = [], benchmark, groups }: PortfolioRules, context: z.RefinementCtx): void {
  limits.forEach(({ active, group }, k) => {
    const refuse = (key: string, message: string): void =>
      context.addIssue({ code: 'custom', path: ['limits', k, key], message });
    if (active && !benchmark) refuse('active', 'needs a benchmark');
    if (group !== undefined && !groups?.some(([, name]) => name === group))
      refuse('group', `no asset has the group ${JSON.stringify(group)} in groups`);
  });
}
