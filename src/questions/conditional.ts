import { z } from 'zod';
import { conditionOn } from '../analysis/conditional.js';
import { isConstantNormal } from '../analysis/risk.js';
import { field, say } from '../core/advice.js';
import { codedError } from '../core/errors.js';
import { warningsSchema } from '../core/problem.js';
import { matrixSchema, vectorSchema } from '../estimators/contract/schemas.js';
import { factorShape, formSchema, inForm, requireForm } from '../live/form.js';
import { horizonSchema } from '../core/schemas.js';
import type { LiveModel, Width } from '../live/model.js';
import { byNameSchema, inAssetOrder } from '../ingest/by-name.js';
import {
  cumulativeSchema,
  isLargeAnswer,
  isSlowForecast,
  answerShape,
  type LiveCall,
  type LiveOutcome,
} from '../live/call.js';
import { openModel, widthOf } from '../live/open.js';

export const conditionalRequestSchema = z
  .strictObject({
    given: byNameSchema.describe('The returns taken as known, by asset name.'),
    horizon: horizonSchema,
    cumulative: cumulativeSchema,
    form: formSchema,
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
    ...answerShape,
    warnings: warningsSchema.optional().describe('Present if there are any.'),
  })
  .meta({ id: 'ConditionalForecast', description: 'The forecast of some assets given the others.' });

export const compactConditionalSchema = conditionalSchema
  .omit({ covariance: true })
  .extend(factorShape)
  .meta({ id: 'CompactConditionalForecast', description: 'A conditional forecast in the form volatility or factor.' });

function check({ given, form }: Input, name: string, width: Width): void {
  requireForm(form, name, { ...width, assets: width.assets - given.length });
}

function run({ snapshot, version, asOf }: LiveModel, input: Input): LiveOutcome {
  const { given, horizon, cumulative, form } = input;
  const row = inAssetOrder(given, snapshot.assets, NaN);
  if (given.length === 0 || given.length === row.length) {
    const detail = say`${field('given')} must name some of the ${row.length} assets and leave some to forecast, but names ${given.length}.`;
    throw codedError('invalid-condition', detail);
  }
  const model = openModel(snapshot);
  check(input, snapshot.name, widthOf(model));
  const rest = conditionOn(model.forecast(horizon, cumulative), row);
  const next = model.predictive();
  const approximate = horizon > 1 ? !isConstantNormal(model) : next.approximate || next.project(row.fill(1)).length > 1;
  const assets = rest.columns.map((j) => snapshot.assets[j]);
  return { reply: { assets, horizon, ...inForm(rest, form, rest.widening), approximate, version, asOf } };
}

export const conditionalCall: LiveCall<Input> = {
  name: 'conditional',
  route: {
    method: 'POST',
    path: 'conditional',
    operationId: 'getConditionalForecast',
    summary: 'Forecast some assets given the others',
  },
  request: conditionalRequestSchema,
  reply: z
    .union([conditionalSchema, compactConditionalSchema])
    .describe('The forecast of some assets given the others.'),
  check,
  isSlow: (input, width) => isSlowForecast(input, width) || isLargeAnswer(input.form, width.assets),
  run,
};
