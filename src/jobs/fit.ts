import { z } from 'zod';
import type { Context } from '../core/context.js';
import { warningsSchema } from '../core/problem.js';
import { chooseModel, modelSchema, requireShape } from '../estimators/catalogue.js';
import { fitModel } from '../estimators/fit.js';
import { describeForecast } from '../estimators/model.js';
import { matrixSchema, vectorSchema } from '../estimators/schemas.js';
import type { Dataset } from '../ingest/dataset.js';
import { selectPanel } from '../ingest/select.js';
import { conditionNumber } from '../numerics/eigen.js';
import {
  dataSchema,
  horizonSchema,
  meanSchema,
  seedSchema,
  type JobInputs,
  type JobOutput,
  type JobType,
  type ProductIds,
} from './job-type.js';
import { modelSummarySchema } from './live-model.js';
import { openLedger } from './live/ledger.js';

const request = z
  .strictObject({
    type: z.literal('fit'),
    data: dataSchema,
    model: modelSchema.prefault({ name: 'auto' }),
    mean: meanSchema,
    horizon: horizonSchema,
    seed: seedSchema,
  })
  .meta({ id: 'FitRequest', description: 'Fits a model and forecasts with it.' });
type Request = z.output<typeof request>;

export const forecastSchema = z
  .strictObject({ horizon: z.int(), mean: vectorSchema, covariance: matrixSchema, volatility: vectorSchema })
  .meta({ id: 'Forecast', description: 'Per period, in the unit of the stored returns and the order of the assets.' });

const result = modelSummarySchema
  .extend({
    modelId: z.string(),
    rows: z.int().describe('The number of rows fitted.'),
    asOf: z.string().nullable().describe('The date of the last row.'),
    forecast: forecastSchema,
    logLikelihood: z.number().describe('In sample, with all constants, in the data’s unit.'),
    diagnostics: z.looseObject({
      converged: z.boolean(),
      seconds: z.number().describe('The wall time of the computation.'),
      conditionNumber: z.number().describe('Of the forecast covariance. Beyond 100 assets it is a lower bound.'),
    }),
    warnings: warningsSchema,
  })
  .meta({ id: 'FitResult' });

async function run(
  { data, model, mean, horizon }: Request,
  inputs: JobInputs,
  context: Context,
  { modelId }: ProductIds,
): Promise<JobOutput> {
  const started = performance.now();
  const dataset = inputs.dataset as Dataset;
  const { panel, warnings, lastPrices } = selectPanel(dataset, data);
  const { rows, cols } = panel.values;
  const choice = chooseModel(model);
  requireShape(choice, { rows, assets: cols }, warnings);
  const fitted = await fitModel(choice, panel, mean, context);
  const forecast = fitted.model.forecast(horizon);
  const logLikelihood = fitted.logLikelihood();
  const asOf = panel.dates?.at(-1) ?? null;
  const summary = { model: fitted.options, assets: panel.assets, parameters: fitted.parameters };
  const live = {
    snapshot: fitted.model.snapshot,
    version: 1,
    rows,
    fittedRows: rows,
    asOf,
    returns: dataset.returns,
    lastPrices,
    ledger: openLedger(dataset, panel.assets, asOf),
  };
  return {
    model: { summary, history: panel, live },
    result: {
      modelId,
      model: summary.model,
      assets: summary.assets,
      rows,
      asOf,
      forecast: describeForecast(forecast),
      logLikelihood,
      parameters: summary.parameters,
      diagnostics: {
        ...fitted.diagnostics,
        conditionNumber: conditionNumber(forecast.sigma),
        seconds: (performance.now() - started) / 1000,
      },
      warnings: [...warnings, ...fitted.warnings],
    },
  };
}

export const fitJob: JobType<Request> = {
  name: 'fit',
  request,
  result,
  plan({ model }, shape) {
    const choice = chooseModel(model);
    requireShape(choice, shape);
    return choice.estimator.cost(shape, choice.options);
  },
  run,
};
