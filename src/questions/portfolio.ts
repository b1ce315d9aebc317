import { z } from 'zod';
import { field, say } from '../core/advice.js';
import { longOnlySchema, weightSchema } from '../analysis/backtest/options.js';
import {
  brief,
  infeasible,
  makeBounds,
  violations,
  WEIGHT_TOLERANCE,
  type Bounds,
} from '../analysis/portfolio/bounds.js';
import { minVarianceWeights, targetReturnWeights } from '../analysis/portfolio/mean-variance.js';
import { riskParityWeights } from '../analysis/portfolio/risk-parity.js';
import { splitVolatility } from '../analysis/risk.js';
import { flatteryWarnings } from '../analysis/signs/flattery.js';
import { codedError, listNames, warningsWhere, type Warning } from '../core/errors.js';
import { warningsSchema } from '../core/problem.js';
import type { Forecast } from '../estimators/contract/model.js';
import { vectorSchema } from '../estimators/contract/schemas.js';
import { dot, range } from '../numerics/vector.js';
import { horizonSchema } from '../core/schemas.js';
import type { LiveModel } from '../live/model.js';
import { byNameSchema, inAssetOrder, type ByName } from '../ingest/by-name.js';
import { isSlowForecast, answerShape, type Extras, type LiveCall, type LiveOutcome } from '../live/call.js';
import { assessConditioning, conditionNumberSchema } from '../analysis/conditioning.js';
import { pastShape } from '../live/journal/past.js';
import { openModel } from '../live/open.js';
import { evidenceOf, signWarnings } from '../live/signs.js';
import { suspectWarnings } from '../live/suspects.js';

/** The solver takes more than a few milliseconds beyond this many assets. */
const QUICK_ASSETS = 100;

const boundSchema = z.union([weightSchema, byNameSchema], {
  error: 'must be a number from -1000 to 1000, or an object of numbers by asset name',
});

export const portfolioRequestSchema = z
  .strictObject({
    objective: z.enum(['min-variance', 'target-return', 'risk-parity']).default('min-variance'),
    targetReturn: z.number().min(-1e6).max(1e6).optional().describe('For target-return: over the whole horizon.'),
    expectedReturns: byNameSchema
      .optional()
      .describe('Of every asset by name, over the whole horizon (default: the model’s forecast mean).'),
    longOnly: longOnlySchema,
    minWeight: boundSchema.optional().describe('The least weight: one for all assets, or by asset name.'),
    maxWeight: boundSchema.optional().describe('The greatest weight: one for all assets, or by asset name.'),
    horizon: horizonSchema.describe('The number of periods for which it is held.'),
    ...pastShape,
  })
  .refine(({ objective, targetReturn }) => (objective === 'target-return') === (targetReturn !== undefined), {
    path: ['targetReturn'],
    error: 'must be given with the objective target-return, and only with it',
  })
  .meta({ id: 'PortfolioRequest' });
type Input = z.output<typeof portfolioRequestSchema>;

export const portfolioSchema = z
  .strictObject({
    assets: z.array(z.string()),
    weights: vectorSchema.describe('In the order of the assets. They sum to 1.'),
    volatility: z.number().describe('Over the horizon.'),
    expectedReturn: z.number(),
    contributions: vectorSchema.describe('Each asset’s part of the volatility.'),
    horizon: z.int(),
    conditionNumber: conditionNumberSchema,
    ...answerShape,
    warnings: warningsSchema,
  })
  .meta({ id: 'Portfolio', description: 'A fully invested portfolio.' });

function readMeans(given: ByName, assets: string[]): Float64Array {
  const means = inAssetOrder(given, assets, NaN);
  const absent = assets.filter((_, j) => Number.isNaN(means[j]));
  if (absent.length === 0) return means;
  throw codedError('missing-asset', say`${field('expectedReturns')} lacks ${listNames(absent)}.`, { assets: absent });
}

/** Equal contributions fix the weights, so bounds can only be checked. */
function boundedRiskParity({ sigma }: Forecast, bounds: Bounds, names: string[]): Float64Array {
  const weights = riskParityWeights(sigma);
  const outside = violations(bounds, weights, WEIGHT_TOLERANCE);
  if (outside.length === 0) return weights;
  const assets = outside.map((j) => names[j]);
  const detail = `Risk parity puts ${listNames(assets)} outside the bounds, the first at ${brief(weights[outside[0]])}.`;
  throw infeasible(`${detail} No other weights share the risk equally: widen the bounds.`, assets);
}

function targetCautions(target: number, safest: number, ownMeans: boolean): Warning[] {
  const lower = `The minimum-variance portfolio has less risk and a higher expected return, ${brief(safest)}.`;
  const noisy = say`The expected returns are estimates from past rows, whose errors these weights magnify. Give your own as ${field('expectedReturns')}.`;
  return warningsWhere([
    [target < safest, 'inefficient-target', lower],
    [!ownMeans, 'estimated-means', noisy],
  ]);
}

function run(live: LiveModel, input: Input, { notices = [] }: Extras): LiveOutcome {
  const { snapshot, version, asOf } = live;
  const { objective, targetReturn, expectedReturns, longOnly, horizon } = input;
  const { assets } = snapshot;
  const bound = (given: number | ByName | undefined, none: number): number | Float64Array =>
    typeof given === 'object' ? inAssetOrder(given, assets, none) : (given ?? none);
  const minWeight = bound(input.minWeight, -Infinity);
  const bounds = makeBounds(assets, { longOnly, minWeight, maxWeight: bound(input.maxWeight, Infinity) });
  const model = openModel(snapshot);
  const forecast = model.forecast(horizon, true);
  const means = expectedReturns ? readMeans(expectedReturns, assets) : forecast.mean;
  const { conditionNumber, warnings } = assessConditioning(forecast, assets);

  let weights =
    objective === 'risk-parity'
      ? boundedRiskParity(forecast, bounds, assets)
      : minVarianceWeights(forecast.sigma, bounds);
  if (targetReturn !== undefined) {
    warnings.push(...targetCautions(targetReturn, dot(weights, means), expectedReturns !== undefined));
    weights = targetReturnWeights(forecast.sigma, means, targetReturn, bounds);
  }
  const risk = { ...splitVolatility(forecast, weights), expectedReturn: dot(weights, means) };
  const held = range(assets.length).filter((j) => weights[j] !== 0);
  const free = held.filter((j) => weights[j] > bounds.lower[j] && weights[j] < bounds.upper[j]);
  const evidence = objective === 'risk-parity' ? undefined : evidenceOf(live, model);
  if (evidence) warnings.push(...flatteryWarnings(evidence, free.length, risk.volatility));
  // A suspect row may be the very reason why an asset is not held.
  const signs = signWarnings(live, model, horizon > 1, held).filter(({ code }) => code !== 'suspect-rows');
  warnings.push(...notices, ...suspectWarnings(live), ...signs);
  return { reply: { assets, weights, ...risk, horizon, conditionNumber, version, asOf, warnings } };
}

export const portfolioCall: LiveCall<Input> = {
  name: 'portfolio',
  route: {
    method: 'POST',
    path: 'portfolio',
    operationId: 'buildPortfolio',
    summary: 'Build a portfolio from a model’s forecast',
  },
  request: portfolioRequestSchema,
  reply: portfolioSchema,
  isSlow: (input, width) => width.assets > QUICK_ASSETS || isSlowForecast(input, width),
  run,
};
