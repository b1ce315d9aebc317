import { z } from 'zod';
import { conditionOn } from '../../analysis/conditional.js';
import { isConstantNormal } from '../../analysis/risk.js';
import { CovariaError } from '../../core/errors.js';
import { restoreModel } from '../../estimators/catalogue.js';
import { matrixSchema, vectorSchema } from '../../estimators/schemas.js';
import { diagonal } from '../../numerics/matrix.js';
import { horizonSchema } from '../job-type.js';
import type { LiveModel } from '../live-model.js';
import { byNameSchema, inAssetOrder } from './by-name.js';
import { cumulativeSchema, isSlowForecast, stampShape, type LiveCall, type LiveOutcome } from './call.js';

export const conditionalRequestSchema = z
  .strictObject({
    given: byNameSchema.describe('The returns taken as known, by asset name.'),
    horizon: horizonSchema,
    cumulative: cumulativeSchema,
  })
  .meta({ id: 'ConditionalRequest' });
type Input = z.output<typeof conditionalRequestSchema>;

export const conditionalSchema = z
  .strictObject({
    assets: z.array(z.string()).describe('Those that were not given.'),
    horizon: z.int(),
    mean: vectorSchema,
    covariance: matrixSchema,
    volatility: vectorSchema,
    approximate: z.boolean().describe('Whether this is only the best linear forecast, the model not being elliptical.'),
    ...stampShape,
  })
  .meta({ id: 'ConditionalForecast', description: 'The forecast of some assets given the others.' });

function run({ snapshot, version, asOf }: LiveModel, { given, horizon, cumulative }: Input): LiveOutcome {
  const row = inAssetOrder(given, snapshot.assets, NaN);
  if (given.length === 0 || given.length === row.length) {
    const detail = `given must name some of the ${row.length} assets and leave some to forecast, but names ${given.length}.`;
    throw new CovariaError('invalid-condition', detail);
  }
  const model = restoreModel(snapshot);
  const { columns, mean, covariance } = conditionOn(model.forecast(horizon, cumulative), row);
  const next = model.predictive();
  const approximate = horizon > 1 ? !isConstantNormal(model) : next.approximate || next.project(row.fill(1)).length > 1;
  const assets = columns.map((j) => snapshot.assets[j]);
  const volatility = diagonal(covariance).map(Math.sqrt);
  return { reply: { assets, horizon, mean, covariance, volatility, approximate, version, asOf } };
}

export const conditionalCall: LiveCall<Input> = { name: 'conditional', isSlow: isSlowForecast, run };
