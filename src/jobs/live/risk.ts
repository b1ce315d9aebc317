import { z } from 'zod';
import { riskLevelSchema } from '../../analysis/backtest/options.js';
import { isConstantNormal, portfolioRisk } from '../../analysis/risk.js';
import { CovariaError } from '../../core/errors.js';
import { warningsSchema } from '../../core/problem.js';
import { restoreModel } from '../../estimators/catalogue.js';
import { vectorSchema } from '../../estimators/schemas.js';
import { maxAbs } from '../../numerics/vector.js';
import { horizonSchema } from '../job-type.js';
import type { LiveModel } from '../live-model.js';
import { byNameSchema, inAssetOrder } from './by-name.js';
import { isSlowForecast, stampShape, type LiveCall, type LiveOutcome } from './call.js';
import { assessConditioning, conditionNumberSchema } from './conditioning.js';

export const riskRequestSchema = z
  .strictObject({
    weights: byNameSchema.describe('Weights or amounts by asset name. An asset that is not named is not held.'),
    level: riskLevelSchema,
    horizon: horizonSchema.describe('The number of periods over which the loss adds up.'),
  })
  .meta({ id: 'RiskRequest' });
type Input = z.output<typeof riskRequestSchema>;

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
    approximate: z
      .boolean()
      .describe('Whether the horizon or the model makes the value at risk and shortfall approximate.'),
    conditionNumber: conditionNumberSchema,
    ...stampShape,
    warnings: warningsSchema,
  })
  .meta({ id: 'Risk', description: 'Over the horizon. Losses are positive, and contributions sum to their total.' });

function run({ snapshot, version, asOf }: LiveModel, { weights: given, level, horizon }: Input): LiveOutcome {
  const { assets } = snapshot;
  const weights = inAssetOrder(given, assets, 0);
  if (maxAbs(weights) < 1e-50)
    throw new CovariaError('no-positions', 'The weights are all zero. Hold at least one asset.');
  const model = restoreModel(snapshot);
  const forecast = model.forecast(horizon, true);
  const { conditionNumber, warnings } = assessConditioning(forecast, assets);
  const next = model.predictive();
  if (next.approximate) {
    const message = `A portfolio’s return has no closed form under ${snapshot.name}, so a Student-t with its moments stands in for it. A simulate job draws from the exact one.`;
    warnings.push({ code: 'approximate-distribution', message });
  }
  const stretched = horizon > 1 && !isConstantNormal(model);
  const approximate = stretched || next.approximate === true;
  if (stretched) {
    const message = `Over ${horizon} periods the loss is given the shape of the one-step distribution, so the value at risk and shortfall are approximate. A simulate job draws from the exact one.`;
    warnings.push({ code: 'approximate-horizon', message });
  }
  const risk = portfolioRisk(next, forecast, weights, level);
  return { reply: { assets, level, horizon, ...risk, approximate, conditionNumber, version, asOf, warnings } };
}

export const riskCall: LiveCall<Input> = { name: 'risk', isSlow: isSlowForecast, run };
