// A book's whole report, as data. Front ends only lay it out.
import { z } from 'zod';
import { coverageSchema } from '../analysis/backtest/result.js';
import { conditionNumberSchema } from '../analysis/conditioning.js';
import { holdingSchema } from '../core/holding.js';
import { warningsSchema } from '../core/problem.js';
import { vectorSchema } from '../estimators/contract/schemas.js';
import { listedEventsSchema } from '../ingest/events.js';
import { holdingsSchema } from '../ingest/holdings/options.js';
import { calibrationSchema } from '../live/calibration/report.js';
import { answerShape } from '../live/call.js';
import { METHODS } from './request.js';

const totalsSchema = z
  .strictObject({
    long: z.number().describe('The value of the long lines. A future has none, and an option only its amount.'),
    short: z.number().describe('Negative.'),
    cash: z.number(),
    net: z.number().describe('The sum of the three.'),
    grossExposure: z
      .number()
      .describe('The sum of the exposures’ sizes: with futures’ notionals, and options by their delta.'),
    netExposure: z.number(),
  })
  .meta({ id: 'Totals' });
export type Totals = z.output<typeof totalsSchema>;

const contributionsSchema = z.strictObject({
  contribution: z.number().describe('Its part of the book’s volatility.'),
  valueAtRiskContribution: z.number(),
  expectedShortfallContribution: z.number(),
  share: z.number().describe('Its part of the value at risk, over the whole.'),
});
export type Contributions = z.output<typeof contributionsSchema>;

const lineSchema = z
  .strictObject({
    ...holdingSchema.pick({ id: true, asset: true, type: true, tags: true }).shape,
    currency: z.string().optional(),
    group: z.string().optional(),
    price: z.number().optional().describe('At which its quantity was valued, in the currency sent.'),
    value: z.number(),
    exposure: z.number().describe('The profit from a small gain in its series, over that gain.'),
    ...contributionsSchema.shape,
  })
  .meta({
    id: 'LineRisk',
    description: 'A line in the base currency. Its contributions include those of its currency.',
  });
export type LineRisk = z.output<typeof lineSchema>;

const groupName = z.string().nullable().describe('Null for the lines that have none.');

const groupSchema = z.strictObject({ name: groupName, totals: totalsSchema, ...contributionsSchema.shape });
export type Group = z.output<typeof groupSchema>;

export interface Branch extends Group {
  tag: string;
  volatility: number;
  valueAtRisk: number;
  expectedShortfall: number;
  children?: Branch[];
}

const branchSchema: z.ZodType<Branch> = z
  .strictObject({
    tag: z.string(),
    ...groupSchema.shape,
    volatility: z.number().describe('Of these lines alone, as are the next two.'),
    valueAtRisk: z.number(),
    expectedShortfall: z.number(),
    get children(): z.ZodOptional<z.ZodArray<z.ZodType<Branch>>> {
      return z.array(branchSchema).optional().describe('By the next tag.');
    },
  })
  .meta({ id: 'Breakdown', description: 'The lines that share a tag’s value.' });

const currencySchema = z
  .strictObject({
    currency: z.string(),
    rate: z.number().describe('The worth of one unit in the base currency.'),
    series: z.array(z.string()).describe('The model’s series that it follows from.'),
    exposure: z.number().describe('The value held in it.'),
    ...contributionsSchema.shape,
  })
  .meta({ id: 'CurrencyRisk', description: 'What the moves of a currency add to the lines held in it.' });
export type CurrencyRisk = z.output<typeof currencySchema>;

const groupPath = z.array(z.string().nullable()).describe('Its name, after those of the groups that hold it.');

const scenarioSchema = z.strictObject({
  label: z.string(),
  profit: z.number().describe('Negative for a loss.'),
  rows: z.int().optional().describe('Of a replay: the number of rows.'),
  groups: z
    .array(z.strictObject({ name: groupName, path: groupPath, profit: z.number() }))
    .optional()
    .describe('For every group of breakdown, or else of groups.'),
});
export type ScenarioResult = z.output<typeof scenarioSchema>;

const partShape = { contribution: z.number(), share: z.number().describe('Of the whole.') };

const attributionSchema = z
  .strictObject({
    factors: z.array(
      z.strictObject({
        name: z.string(),
        exposure: z.number().nullable().describe('The profit from a unit of its return. Null for a sum of several.'),
        ...partShape,
      }),
    ),
    specific: z.number().describe('The part that is uncorrelated with every factor.'),
    specificShare: z.number(),
  })
  .meta({
    id: 'Attribution',
    description: 'The factors’ contributions and specific sum to the volatility or the tracking error.',
  });
export type Attribution = z.output<typeof attributionSchema>;

const changeShape = {
  total: z.number().describe('The sum of the next two.'),
  market: z.number().describe('The baseline’s book under this forecast, less under its own.'),
  trades: z.number().describe('This book less the baseline’s, both under this forecast.'),
};

const changeSchema = z
  .strictObject({
    baseline: z.strictObject({ valueAtRisk: z.number(), version: answerShape.version, asOf: answerShape.asOf }),
    ...changeShape,
    groups: z
      .array(z.strictObject({ name: groupName, path: groupPath, ...changeShape }))
      .optional()
      .describe('The same of each group’s contribution.'),
  })
  .meta({ id: 'RiskChange', description: 'Why the value at risk differs from the baseline’s.' });
export type RiskChange = z.output<typeof changeSchema>;

const pastBreachesSchema = z
  .strictObject({
    dates: z.array(z.string()).nullable(),
    profit: z.array(z.number()).describe('Of the book as it is now, on each row. Negative for a loss.'),
    valueAtRisk: z
      .array(z.number())
      .describe('Parametric, for that one row, from the rows before it and the present parameters.'),
    fittedRows: z.int().describe('How many of these rows, from the first, the model was fitted to. They flatter it.'),
    coverage: coverageSchema,
  })
  .meta({ id: 'PastBreaches', description: 'A book against its value at risk on the model’s latest rows.' });
export type PastBreaches = z.output<typeof pastBreachesSchema>;

export const riskSchema = z
  .strictObject({
    assets: z.array(z.string()),
    level: z.number(),
    horizon: z.int(),
    baseCurrency: z.string().optional(),
    totals: totalsSchema,
    expectedReturn: z.number(),
    volatility: z.number(),
    valueAtRisk: z.number().describe('The loss that is exceeded with probability 1 − level.'),
    expectedShortfall: z.number().describe('The mean loss beyond the value at risk.'),
    contributions: vectorSchema.describe(
      'Each asset’s part of the volatility, in the order of the assets. A currency’s is under its rate.',
    ),
    valueAtRiskContributions: vectorSchema,
    expectedShortfallContributions: vectorSchema,
    marginalValueAtRisk: vectorSchema
      .optional()
      .describe('For a unit of the base currency more in each asset, without a currency’s risk.'),
    method: z.enum(METHODS).optional().describe('As it was asked for.'),
    outcomes: z.int().optional().describe('The number of past stretches or simulated paths that the figures rest on.'),
    standardError: z
      .strictObject({ valueAtRisk: z.number(), expectedShortfall: z.number() })
      .optional()
      .describe('With outcomes: how far another such sample would typically differ.'),
    trackingError: z.number().optional().describe('The volatility of the return less the benchmark’s.'),
    trackingErrorContributions: vectorSchema.optional().describe('Each asset’s part of it.'),
    beta: z.number().optional().describe('The regression of the return on the benchmark’s.'),
    lines: z.array(lineSchema).optional().describe('Of holdings or a file, in their order.'),
    groups: z.array(groupSchema).optional().describe('In the order in which they were first named.'),
    breakdown: z.array(branchSchema).optional().describe('By the first tag of by, in the order of the lines.'),
    currencies: z.array(currencySchema).optional().describe('Each but the base.'),
    attribution: attributionSchema.optional(),
    activeAttribution: attributionSchema.optional(),
    change: changeSchema.optional(),
    events: listedEventsSchema.optional().describe('Within the horizon: those of the assets held, and those for all.'),
    scenarios: z.array(scenarioSchema).optional(),
    past: pastBreachesSchema.optional(),
    calibration: calibrationSchema.optional(),
    book: holdingsSchema.optional(),
    approximate: z
      .boolean()
      .describe('Whether the horizon, the method or the model makes the value at risk and shortfall approximate.'),
    conditionNumber: conditionNumberSchema,
    ...answerShape,
    warnings: warningsSchema,
  })
  .meta({ id: 'Risk', description: 'Over the horizon. Losses are positive, and contributions sum to their total.' });
export type RiskReport = Omit<z.output<typeof riskSchema>, 'modelId'>;
