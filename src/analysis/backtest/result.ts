import { z } from 'zod';
import { problemSchema, warningsSchema } from '../../core/problem.js';
import { TRAFFIC_LIGHTS } from '../comparison/coverage.js';
import { LOSS_NAMES, LOSSES, type LossName } from '../losses.js';
import { comparisonLossSchema, exposedPortfolioSchema } from './options.js';

export const testResultSchema = z
  .strictObject({ statistic: z.number(), pValue: z.number() })
  .meta({ id: 'TestResult' });

const performance = z
  .strictObject({
    mean: z.number(),
    volatility: z.number().describe('The standard deviation of the realised simple returns.'),
    informationRatio: z.number().nullable().describe('mean / volatility'),
    turnover: z
      .number()
      .describe(
        'The mean of Σ|change of weight| from one forecast to the next. With costs or a limit on turnover, of the trades from the drifted weights.',
      ),
    cost: z.number().optional().describe('The mean cost of trading, in the unit of `mean`, which is net of it.'),
    cumulativeReturn: z.number().nullable().describe('Compounded, net of any costs given. −1 is ruin.'),
  })
  .meta({ id: 'PortfolioPerformance' });
export type Performance = z.output<typeof performance>;

export const coverageSchema = z.strictObject({
  level: z.number(),
  observations: z.int().describe('Every forecast, or beyond one step those that do not overlap.'),
  breaches: z.int(),
  rate: z.number(),
  trafficLight: z
    .enum(TRAFFIC_LIGHTS)
    .optional()
    .describe('Basel’s zone, from the binomial. Results of earlier releases lack it.'),
  kupiec: testResultSchema.describe('Tests that the rate is 1 − level.'),
  independence: testResultSchema.describe('Christoffersen’s test that breaches do not cluster.'),
  christoffersen: testResultSchema.describe('Conditional coverage: both at once.'),
});

// Optional, because results that release 0.1.0 stored lack them.
const calibration = z.strictObject({
  bias: z
    .number()
    .nullable()
    .optional()
    .describe('The root mean square of realised return ÷ stated volatility. Above 1, risk was understated.'),
  valueAtRisk: coverageSchema.optional(),
  expectedShortfall: z
    .strictObject({
      statistic: z.number().describe('Acerbi and Székely’s Z₂: 0 is right, and −1 is twice the tail losses stated.'),
      pValue: z.number().describe('One-sided: it is small if the expected shortfall was understated.'),
    })
    .optional(),
});
export type RiskTests = z.output<typeof calibration>;

const active = z.strictObject({
  mean: z.number().nullable().describe('Of (w − b)′r, before costs.'),
  trackingError: z.number().nullable().describe('Realised: the root mean square of (w − b)′r.'),
  statedTrackingError: z.number().nullable().describe('The root mean square of what the model forecast for it.'),
  ...calibration.shape,
});
export type Active = z.output<typeof active>;

const judged = performance
  .extend({ ...calibration.shape, active: active.optional().describe('Against the benchmark.') })
  .meta({ id: 'JudgedPortfolio' });

const losses = z.strictObject(
  Object.fromEntries(LOSS_NAMES.map((name) => [name, z.number().nullable().describe(LOSSES[name])])) as Record<
    LossName,
    z.ZodNullable<z.ZodNumber>
  >,
);

const scoredModel = z.strictObject({
  label: z.string(),
  model: z.looseObject({ name: z.string() }).describe('Its name and options.'),
  error: problemSchema.optional().describe('Why it failed. Such a model has no scores and enters no test.'),
  logScore: z.number().optional().describe('The mean log predictive density of the model’s own distribution.'),
  gaussianLogScore: z.number().optional().describe('That of a normal with its forecast mean and covariance.'),
  minVariance: judged.optional(),
  targetReturn: judged.optional(),
  books: z
    .array(z.strictObject({ label: z.string(), ...judged.shape }))
    .optional()
    .describe('In the order of the request.'),
  valueAtRisk: coverageSchema.extend({ portfolio: exposedPortfolioSchema }).optional(),
  losses: losses.optional().describe('Means over the forecasts, for a forecast S and a truth or proxy Σ of p assets.'),
  inConfidenceSet: z.boolean(),
  warnings: warningsSchema,
});
export type ScoredModel = z.output<typeof scoredModel>;

const bookSummary = z
  .strictObject({
    label: z.string(),
    kind: z.enum(['weights', 'positions']).describe('The figures of positions are money, and their profits add up.'),
    baseCurrency: z.string().optional(),
    firstDate: z.string().optional().describe('With a history: of the first row forecast while it held something.'),
    lastDate: z.string().optional(),
    notes: z.array(z.string()).optional().describe('How its file was read.'),
  })
  .meta({ id: 'TestedBook' });
export type BookSummary = z.output<typeof bookSummary>;

export const backtestResultSchema = z
  .strictObject({
    assets: z.array(z.string()),
    returns: z
      .enum(['log', 'simple', 'difference'])
      .nullable()
      .optional()
      .describe('What the rows are, or null if nobody has said. Figures of differences are in their own unit.'),
    differences: z.array(z.string()).optional().describe('The series that are differences, if the others are not.'),
    window: z.int().optional().describe('The rows of the first fit.'),
    forecasts: z.int(),
    refits: z.int().describe('The number of fits of each model.'),
    firstDate: z.string().nullable().describe('Of the first row forecast.'),
    lastDate: z.string().nullable(),
    horizon: z.int(),
    cumulative: z.boolean(),
    periodsPerYear: z.number().optional(),
    lossesAgainst: z.enum(['truth', 'proxy']).optional(),
    blockSize: z.int().optional().describe('Of the proxy.'),
    models: z.array(scoredModel),
    books: z.array(bookSummary).optional().describe('As they were read. Their figures are under each model.'),
    equalWeights: performance,
    dieboldMariano: z.strictObject({
      loss: comparisonLossSchema,
      pairs: z.array(
        z.strictObject({
          first: z.string(),
          second: z.string(),
          meanDifference: z.number().describe('The first’s loss less the second’s: below zero if the first is better.'),
          statistic: z.number(),
          pValue: z.number().describe('Two-sided, and not adjusted for the number of pairs.'),
          lags: z.int(),
        }),
      ),
    }),
    confidenceSet: z.strictObject({
      loss: comparisonLossSchema,
      level: z.number(),
      statistic: z.enum(['semi-quadratic', 'range']),
      replications: z.int(),
      blockLength: z.int(),
      included: z.array(z.string()).describe('The labels of the models that cannot be told from the best.'),
      pValues: z.array(z.strictObject({ label: z.string(), pValue: z.number() })),
    }),
    warnings: warningsSchema,
  })
  .meta({ id: 'BacktestResult' });
export type BacktestResult = z.output<typeof backtestResultSchema>;

/** One value for each forecast, dated by the last row that it covers. NaN is missing. */
export interface Series {
  dates: string[] | null;
  columns: { name: string; values: Float64Array }[];
}
