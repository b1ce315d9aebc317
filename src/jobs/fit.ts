import { z } from 'zod';
import type { Context } from '../core/context.js';
import { warningsSchema } from '../core/problem.js';
import { chooseModel, modelSchema, requireShape } from '../estimators/catalogue.js';
import { takesGaps } from '../estimators/contract/estimator.js';
import { fitModel, type Choice } from '../estimators/contract/fit.js';
import type { Dataset } from '../ingest/dataset.js';
import { selectPanel } from '../ingest/select.js';
import { conditionNumber } from '../numerics/eigen.js';
import {
  compactForecastSchema,
  describeForecast,
  forecastSchema,
  formSchema,
  requireForm,
  type Form,
} from '../live/form.js';
import { horizonSchema, seedSchema } from '../core/schemas.js';
import { dataSchema, meanSchema, type JobInputs, type JobOutput, type JobType, type ProductIds } from './job-type.js';
import { modelSummarySchema, observationCountsSchema, type LiveModel } from '../live/model.js';
import { openLedger } from '../live/ledger.js';
import { readSigns, signWarnings } from '../live/signs.js';

const request = z
  .strictObject({
    type: z.literal('fit'),
    data: dataSchema,
    model: modelSchema.prefault({ name: 'auto' }),
    mean: meanSchema,
    horizon: horizonSchema,
    seed: seedSchema,
    form: formSchema,
  })
  .meta({ id: 'FitRequest', description: 'Fits a model and forecasts with it.' });
type Request = z.output<typeof request>;

const denseResult = modelSummarySchema
  .extend({
    modelId: z.string(),
    rows: z.int().describe('The number of rows fitted.'),
    observations: observationCountsSchema,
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

const compactResult = denseResult
  .extend({ forecast: compactForecastSchema })
  .meta({ id: 'CompactFitResult', description: 'The result of a fit in the form volatility or factor.' });

/** Before the fit, only whether there will be factors is known, not how many. */
function requireFormOf({ estimator }: Choice, form: Form | undefined, assets: number): void {
  requireForm(form, estimator.name, { assets, factors: estimator.holdsFactors?.(assets) ? 0 : undefined });
}

async function run(
  { data, model, mean, horizon, form }: Request,
  inputs: JobInputs,
  context: Context,
  { modelId }: ProductIds,
): Promise<JobOutput> {
  const started = performance.now();
  const dataset = inputs.dataset as Dataset;
  const choice = chooseModel(model);
  const { panel, warnings, lastPrices, priceAges } = selectPanel(dataset, data, { gaps: takesGaps(choice.estimator) });
  const { rows, cols } = panel.values;
  requireFormOf(choice, form, cols);
  requireShape(choice, { rows, assets: cols }, warnings);
  const fitted = await fitModel(choice, panel, mean, context);
  const forecast = fitted.model.forecast(horizon);
  const logLikelihood = fitted.logLikelihood();
  const asOf = panel.dates?.at(-1) ?? null;
  const summary = { model: fitted.options, assets: panel.assets, parameters: fitted.parameters };
  const live: LiveModel = {
    snapshot: fitted.model.snapshot,
    version: 1,
    rows,
    fittedRows: rows,
    asOf,
    returns: dataset.returns,
    lastPrices,
    priceAges,
    ledger: openLedger(dataset, panel.assets, asOf),
    ...readSigns(choice, fitted, panel),
  };
  warnings.push(...fitted.warnings);
  const said = new Set(warnings.map(({ code }) => code));
  warnings.push(...signWarnings(live, fitted.model, true).filter(({ code }) => !said.has(code)));
  return {
    model: { summary, history: panel, live },
    result: {
      modelId,
      model: summary.model,
      assets: summary.assets,
      rows,
      observations: live.snapshot.observations ?? panel.assets.map(() => rows),
      asOf,
      forecast: describeForecast(forecast, form),
      logLikelihood,
      parameters: summary.parameters,
      diagnostics: {
        ...fitted.diagnostics,
        conditionNumber: conditionNumber(forecast.sigma),
        seconds: (performance.now() - started) / 1000,
      },
      warnings,
    },
  };
}

export const fitJob: JobType<Request> = {
  name: 'fit',
  request,
  result: z.union([denseResult, compactResult]),
  plan({ model, form }, shape) {
    const choice = chooseModel(model);
    requireShape(choice, shape);
    requireFormOf(choice, form, shape.assets);
    return choice.estimator.cost(shape, choice.options);
  },
  run,
};
