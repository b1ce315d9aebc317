import { z } from 'zod';
import { modelSchemaWith, withBacktestDefaults } from '../../estimators/catalogue.js';
import type { MeanRule } from '../../estimators/contract/sample.js';
import { clamp } from '../../numerics/vector.js';
import { checkRules, rulesShape, type PortfolioRules } from '../portfolio/rules.js';

const MOST_ROWS = 1_000_000;
export const LONGEST_DEFAULT_WINDOW = 1000;
export const DEFAULT_MIN_HISTORY = 20;

export const riskLevelSchema = z
  .number()
  .min(0.5)
  .max(0.99999)
  .default(0.99)
  .describe('The probability that the loss stays within the value at risk.');
export const periodsPerYearSchema = z.number().positive().max(1e8);

const portfolio = z
  .strictObject({
    ...rulesShape,
    riskAversion: rulesShape.riskAversion.refine((value) => value !== 0, 'must be above 0'),
    targetReturn: z
      .number()
      .min(-1e6)
      .max(1e6)
      .optional()
      .describe('Also hold the least risky portfolio with this expected return over the span forecast.'),
    keepWeights: z.boolean().optional().describe('Add every asset’s weight at every forecast to the series.'),
  })
  .superRefine(checkRules);

/** Whether each portfolio is reached by trading from the one before, so that they must be formed in order. */
export const followsHoldings = ({ costs, maxTurnover }: PortfolioRules): boolean =>
  (costs ?? maxTurnover) !== undefined;

export const exposedPortfolioSchema = z.enum(['equal-weights', 'min-variance']);

const valueAtRisk = z.strictObject({
  level: riskLevelSchema,
  portfolio: exposedPortfolioSchema.default('equal-weights').describe('Whose loss is forecast.'),
});

const losses = z.discriminatedUnion(
  'against',
  [
    z.strictObject({
      against: z.literal('truth'),
      covariance: z
        .array(z.array(z.number()).max(5000))
        .max(5000)
        .optional()
        .describe('The true covariance of every row. A dataset from a simulate job knows its own.'),
    }),
    z.strictObject({
      against: z.literal('proxy'),
      blockSize: z
        .int()
        .min(3)
        .max(MOST_ROWS)
        .optional()
        .describe('The rows of the moving block (default: 100, or 3 for each asset if that is more).'),
    }),
  ],
  { error: 'must be an object whose "against" is truth or proxy' },
);

export const comparisonLossSchema = z.enum(['log-score', 'gaussian-log-score', 'squared-return']);

const comparison = z.strictObject({
  loss: comparisonLossSchema
    .default('log-score')
    .describe('What the tests compare: minus a log score, or the minimum-variance portfolio’s squared return.'),
  level: z.number().min(0.5).max(0.999).default(0.9).describe('The confidence of the model confidence set.'),
  statistic: z.enum(['semi-quadratic', 'range']).default('semi-quadratic').describe('The confidence set’s statistic.'),
  replications: z.int().min(100).max(100_000).default(2000).describe('The number of bootstrap resamples.'),
  blockLength: z.int().min(1).max(10_000).optional().describe('Of the bootstrap (default: from the losses).'),
  lags: z.int().min(0).max(10_000).optional().describe('Of the Newey–West errors (default: from the losses).'),
});

export const backtestOptionsSchema = z.strictObject({
  models: z
    .array(
      z.preprocess(
        withBacktestDefaults,
        modelSchemaWith({
          label: z.string().min(1).max(100).optional().describe('Its name in the result (default: the model’s).'),
        }).meta({ id: 'BacktestModel' }),
      ),
    )
    .min(1)
    .max(50)
    .prefault([{ name: 'auto' }]),
  window: z
    .int()
    .min(2)
    .max(MOST_ROWS)
    .optional()
    .describe(
      `The rows of each fit. The first forecast is made after them (default: half of the rows that the models can use, at most ${LONGEST_DEFAULT_WINDOW}).`,
    ),
  expanding: z.boolean().default(false).describe('Fit all the rows so far, not only the last `window`.'),
  refitEvery: z
    .int()
    .min(1)
    .max(MOST_ROWS)
    .default(125)
    .describe('The rows between fits. Between them a model is updated row by row.'),
  minHistory: z
    .int()
    .min(1)
    .max(MOST_ROWS)
    .optional()
    .describe(
      `An asset is held and scored once it has had so many returns (default: ${DEFAULT_MIN_HISTORY}, or the window if that is less).`,
    ),
  cumulative: z.boolean().default(false).describe('Forecast the sum of the rows up to the horizon, not its last row.'),
  portfolio: portfolio.prefault({}).describe('Limits and costs for the portfolios that each model holds.'),
  valueAtRisk: valueAtRisk.nullable().prefault({}).describe('The value at risk to test, or null for none.'),
  losses: losses.optional().describe('Matrix losses. A simulated dataset gets those against its truth by default.'),
  comparison: comparison.prefault({}).describe('The Diebold–Mariano tests and the model confidence set.'),
  periodsPerYear: periodsPerYearSchema
    .optional()
    .describe('Annualise the portfolios’ mean, volatility and information ratio.'),
});

/** As a request gives them. */
export type GivenOptions = z.output<typeof backtestOptionsSchema> & { mean: MeanRule; horizon: number; seed: number };

/** With the defaults that depend on the data. */
export type BacktestOptions = GivenOptions & { window: number; minHistory: number };

/** The rows that a forecast is for. */
export type Timing = Pick<BacktestOptions, 'horizon' | 'cumulative'>;

export function settleOptions(given: GivenOptions, rows: number): BacktestOptions {
  const { window = clamp((rows - given.horizon + 1) >> 1, 2, LONGEST_DEFAULT_WINDOW) } = given;
  return { ...given, window, minHistory: given.minHistory ?? Math.min(DEFAULT_MIN_HISTORY, window) };
}
