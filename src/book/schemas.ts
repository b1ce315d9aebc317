import { z } from 'zod';
import { riskLevelSchema } from '../analysis/backtest/options.js';
import { coverageSchema } from '../analysis/backtest/result.js';
import { warningsSchema } from '../core/problem.js';
import { vectorSchema } from '../estimators/contract/schemas.js';
import { dateSchema } from '../ingest/dates.js';
import { holdingsSchema } from '../ingest/holdings/options.js';
import type { HoldingsFile } from '../ingest/holdings/read.js';
import { horizonSchema, seedSchema } from '../core/schemas.js';
import { byNameSchema, namesByNameSchema } from '../ingest/by-name.js';
import { answerShape } from '../live/call.js';
import { conditionNumberSchema } from '../analysis/conditioning.js';
import { pastShape } from '../live/journal/past.js';

const METHODS = ['parametric', 'historical', 'monte-carlo'] as const;
const MOST_SCENARIOS = 100;
const MOST_PAST_ROWS = 1000;

const label = z.string().min(1).max(200);

const scenarioSchema = z.union(
  [
    z.strictObject({
      label,
      given: byNameSchema.describe(
        'The returns of some assets over the horizon. The rest take their conditional means.',
      ),
    }),
    z.strictObject({
      label,
      from: dateSchema.describe('The first row to replay.'),
      to: dateSchema.describe('The last.'),
    }),
  ],
  { error: 'must be {label, given} with numbers by asset name, or {label, from, to} with dates' },
);
export type Scenario = z.output<typeof scenarioSchema>;

export const riskRequestSchema = z
  .strictObject({
    weights: byNameSchema
      .optional()
      .describe('Weights by asset name, whose return is taken as w′r. An asset that is not named is not held.'),
    positions: byNameSchema.optional().describe('In place of weights: money by asset name, which is revalued in full.'),
    level: riskLevelSchema,
    horizon: horizonSchema.describe('The number of periods over which the loss adds up.'),
    benchmark: byNameSchema.optional().describe('Weights by asset name. Adds trackingError and beta.'),
    groups: namesByNameSchema.optional().describe('A group’s name by asset name. Adds each group’s contributions.'),
    method: z
      .enum(METHODS)
      .optional()
      .describe(
        'The model’s distribution (parametric, the default), the model’s rows at today’s volatilities (historical), or the model’s own paths (monte-carlo).',
      ),
    seed: seedSchema,
    scenarios: z.array(scenarioSchema).max(MOST_SCENARIOS).optional().describe('Each gets a profit or loss.'),
    pastRows: z
      .int()
      .min(1)
      .max(MOST_PAST_ROWS)
      .optional()
      .describe('Adds past: the book’s profit and one-period value at risk on so many of the latest rows.'),
    ...pastShape,
  })
  .refine(({ weights, positions }) => (weights === undefined) !== (positions === undefined), {
    path: ['weights'],
    error: 'or positions must be given, and not both',
  })
  .meta({ id: 'RiskRequest' });
export type RiskRequest = z.output<typeof riskRequestSchema>;

/** A request, with the file that its amounts came from. */
export type RiskInput = RiskRequest & { file?: HoldingsFile };

const groupSchema = z.strictObject({
  name: z.string().nullable().describe('Null for the assets held that were given no group.'),
  contribution: z.number().describe('Its part of the volatility.'),
  valueAtRiskContribution: z.number(),
  expectedShortfallContribution: z.number(),
});
export type Group = z.output<typeof groupSchema>;

const scenarioResultSchema = z.strictObject({
  label: z.string(),
  profit: z.number().describe('Negative for a loss.'),
  rows: z.int().optional().describe('Of a replay: the number of rows.'),
});
export type ScenarioResult = z.output<typeof scenarioResultSchema>;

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
    expectedReturn: z.number(),
    volatility: z.number(),
    valueAtRisk: z.number().describe('The loss that is exceeded with probability 1 − level.'),
    expectedShortfall: z.number().describe('The mean loss beyond the value at risk.'),
    contributions: vectorSchema.describe('Each asset’s part of the volatility, in the order of the assets.'),
    valueAtRiskContributions: vectorSchema,
    expectedShortfallContributions: vectorSchema,
    method: z.enum(METHODS).optional().describe('As it was asked for.'),
    outcomes: z.int().optional().describe('The number of past stretches or simulated paths that the figures rest on.'),
    trackingError: z.number().optional().describe('The volatility of the return less the benchmark’s.'),
    beta: z.number().optional().describe('The regression of the return on the benchmark’s.'),
    groups: z.array(groupSchema).optional().describe('In the order in which they were first named.'),
    scenarios: z.array(scenarioResultSchema).optional(),
    past: pastBreachesSchema.optional(),
    book: holdingsSchema.optional(),
    approximate: z
      .boolean()
      .describe('Whether the horizon, the method or the model makes the value at risk and shortfall approximate.'),
    conditionNumber: conditionNumberSchema,
    ...answerShape,
    warnings: warningsSchema,
  })
  .meta({ id: 'Risk', description: 'Over the horizon. Losses are positive, and contributions sum to their total.' });
