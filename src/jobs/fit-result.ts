// The result of a fit or a refit.
import { z } from 'zod';
import type { Warning } from '../core/errors.js';
import { warningsSchema } from '../core/problem.js';
import type { Choice, Fitted } from '../estimators/contract/fit.js';
import { differencesSchema } from '../ingest/dataset.js';
import { compactForecastSchema, describeForecast, forecastSchema, requireForm, type Form } from '../live/form.js';
import { modelSummarySchema, observationCountsSchema, type LiveModel } from '../live/model.js';
import { signWarnings } from '../live/signs.js';
import { conditionNumber } from '../numerics/eigen.js';

const denseResult = modelSummarySchema
  .extend({
    modelId: z.string(),
    rows: z.int().describe('The number of rows fitted.'),
    observations: observationCountsSchema,
    asOf: z.string().nullable().describe('The date of the last row.'),
    returns: z
      .enum(['log', 'simple', 'difference'])
      .nullable()
      .optional()
      .describe('What the returns are. Null if the data did not say, and absent from the results of earlier releases.'),
    differences: differencesSchema,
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
export function requireFormOf({ estimator }: Choice, form: Form | undefined, assets: number): void {
  requireForm(form, estimator.name, { assets, factors: estimator.holdsFactors?.(assets) ? 0 : undefined });
}

export const fitResultSchema = z.union([denseResult, compactResult]);

interface Asked {
  modelId: string;
  horizon: number;
  form?: Form;
  /** When the computation began, by `performance.now`. */
  started: number;
}

export function describeFit(
  live: LiveModel,
  fitted: Fitted,
  ofData: Warning[],
  { modelId, horizon, form, started }: Asked,
): Record<string, unknown> {
  const { summary, rows, snapshot } = live;
  const forecast = fitted.model.forecast(horizon);
  const warnings = [...ofData, ...fitted.warnings];
  // The data's own warnings have named its suspect rows.
  const said = new Set([...warnings.map(({ code }) => code), ofData.length > 0 && 'suspect-rows']);
  return {
    modelId,
    model: summary.model,
    assets: summary.assets,
    rows,
    observations: snapshot.observations?.slice() ?? summary.assets.map(() => rows),
    asOf: live.fittedTo,
    returns: live.returns,
    differences: live.returns === 'difference' ? summary.assets : live.differences,
    forecast: describeForecast(summary.assets, forecast, form),
    logLikelihood: fitted.logLikelihood(),
    parameters: summary.parameters,
    diagnostics: {
      ...fitted.diagnostics,
      conditionNumber: conditionNumber(forecast.sigma),
      seconds: (performance.now() - started) / 1000,
    },
    warnings: [...warnings, ...signWarnings(live, fitted.model, true).filter(({ code }) => !said.has(code))],
  };
}
