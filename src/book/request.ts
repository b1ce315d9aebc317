// What can be asked about a book.
import { z } from 'zod';
import { riskLevelSchema } from '../analysis/backtest/options.js';
import { holdingSchema } from '../core/holding.js';
import { horizonSchema, seedSchema } from '../core/schemas.js';
import { byNameSchema, namesByNameSchema, tableByNameSchema } from '../ingest/by-name.js';
import { dateSchema } from '../ingest/dates.js';
import type { HoldingsFile } from '../ingest/holdings/read.js';
import { assetNameSchema, LIMITS } from '../ingest/options.js';
import { pastShape } from '../live/journal/past.js';

export const METHODS = ['parametric', 'historical', 'monte-carlo'] as const;
const MOST_SCENARIOS = 100;
const MOST_PAST_ROWS = 1000;
const MOST_LINES = 100_000;

const label = z.string().min(1).max(200);

const scenarioSchema = z.union(
  [
    z.strictObject({
      label,
      given: byNameSchema.describe(
        'The returns of some assets over the horizon, as the model has them. The rest take their conditional means.',
      ),
    }),
    z.strictObject({
      label,
      from: dateSchema.describe('The first row to replay.'),
      to: dateSchema.describe('The last.'),
    }),
    z.strictObject({
      label,
      change: byNameSchema.describe(
        'An instant shock: −0.2 is a fall of 20%, and on differences a change of level. The rest move along, without drift.',
      ),
    }),
  ],
  { error: 'must be {label, change} or {label, given} with numbers by asset name, or {label, from, to} with dates' },
);
export type Scenario = z.output<typeof scenarioSchema>;

export const bookShape = {
  weights: byNameSchema
    .optional()
    .describe('Weights by asset name, whose return is taken as w′r. An asset that is not named is not held.'),
  positions: byNameSchema.optional().describe('In place of weights: money by asset name, which is revalued in full.'),
  holdings: z
    .array(holdingSchema)
    .max(MOST_LINES)
    .optional()
    .describe('In place of either: lines, with quantities, currencies, futures, options and tags.'),
};

export const currencyShape = {
  baseCurrency: z
    .string()
    .min(1)
    .max(8)
    .optional()
    .describe('Of all figures, and of lines without a currency. Default: the book’s only currency.'),
  rates: namesByNameSchema
    .optional()
    .describe('Exchange rates with unusual names: a series by its pair, as {"GBPUSD": "cable"}.'),
};

export const countBooks = (request: Partial<Record<keyof typeof bookShape, unknown>>): number =>
  [request.weights, request.positions, request.holdings].filter((book) => book !== undefined).length;

const baselineSchema = z
  .strictObject({ ...bookShape, ...pastShape })
  .refine(
    (baseline) => countBooks(baseline) < 2 && Object.values(baseline).some((value) => value !== undefined),
    'must be one book, a version or asOf, or a book and either',
  )
  .meta({ id: 'Baseline', description: 'What to compare with. What it leaves out is as in the request.' });
export type Baseline = z.output<typeof baselineSchema>;

const factorsSchema = z
  .strictObject({
    series: z.array(assetNameSchema).max(LIMITS.assets).optional().describe('Series of the model, each a factor.'),
    groups: namesByNameSchema
      .optional()
      .describe('A group’s name by asset name. Each group is a factor beside the market.'),
    exposures: tableByNameSchema.optional().describe('By factor, an exposure by asset name.'),
  })
  .meta({ id: 'Factors', description: 'Named factors. With none, the market and the model’s other common factors.' });
export type FactorRequest = z.output<typeof factorsSchema>;

const windowSchema = z
  .strictObject({
    from: dateSchema.optional(),
    to: dateSchema.optional(),
    rows: z.int().min(1).optional().describe('Only the last so many rows.'),
  })
  .meta({ id: 'Window', description: 'Some of the model’s rows.' });

export const riskRequestSchema = z
  .strictObject({
    ...bookShape,
    ...currencyShape,
    level: riskLevelSchema,
    horizon: horizonSchema.describe('The number of periods over which the loss adds up.'),
    mean: z
      .enum(['sample', 'zero'])
      .optional()
      .describe(
        'Whether the figures are net of the model’s expected return (sample, the default), or have none in them.',
      ),
    method: z
      .enum(METHODS)
      .optional()
      .describe(
        'The model’s distribution (parametric, the default), the model’s rows (historical), or paths with a moving volatility (monte-carlo).',
      ),
    window: windowSchema.optional().describe('For the historical method, which it implies: only these rows.'),
    rescale: z
      .boolean()
      .optional()
      .describe('For the historical method: whether rows are brought to today’s volatilities (default true).'),
    seed: seedSchema,
    benchmark: byNameSchema.optional().describe('Weights by asset name. Adds trackingError and beta.'),
    groups: namesByNameSchema.optional().describe('A group’s name by asset name. Adds each group’s contributions.'),
    by: z
      .array(z.string().min(1))
      .min(1)
      .max(8)
      .optional()
      .describe('Tags, or asset, currency, type, id or group. Adds breakdown, nested in this order.'),
    marginal: z.boolean().optional().describe('Adds marginalValueAtRisk.'),
    factors: factorsSchema.optional().describe('Adds attribution, and with a benchmark activeAttribution.'),
    baseline: baselineSchema.optional().describe('Adds change.'),
    scenarios: z.array(scenarioSchema).max(MOST_SCENARIOS).optional().describe('Each gets a profit or loss.'),
    pastRows: z
      .int()
      .min(1)
      .max(MOST_PAST_ROWS)
      .optional()
      .describe('Adds past: the book’s profit and one-period value at risk on so many of the latest rows.'),
    ...pastShape,
  })
  .refine((request) => countBooks(request) === 1, {
    path: ['weights'],
    error: 'or positions or holdings must be given, and not both or all',
  })
  .refine(
    ({ window, rescale, method = 'historical' }) =>
      method === 'historical' || (window === undefined && rescale === undefined),
    {
      path: ['method'],
      error: 'must be historical for a window or rescale',
    },
  )
  .meta({ id: 'RiskRequest' });
export type RiskRequest = z.output<typeof riskRequestSchema>;

/** A request, with the file that its book came from. */
export type RiskInput = RiskRequest & { file?: HoldingsFile };

export function methodOf({ method, window, rescale }: RiskInput): RiskInput['method'] {
  return method ?? (window !== undefined || rescale !== undefined ? 'historical' : undefined);
}
