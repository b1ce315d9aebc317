import { z } from 'zod';
import { periodsPerYearSchema } from '../analysis/backtest/options.js';
import { option, say } from '../core/advice.js';
import { assetLines, matrixToCsv } from '../core/csv.js';
import { codedError } from '../core/errors.js';
import { warningsSchema } from '../core/problem.js';
import { horizonSchema } from '../core/schemas.js';
import { matrixSchema } from '../estimators/contract/schemas.js';
import { inverse } from '../numerics/cholesky.js';
import { scaled, toCorrelation, toRows, type Matrix } from '../numerics/matrix.js';
import { compactForecastSchema, forecastSchema, inForm, requireForm, formSchema } from '../live/form.js';
import type { LiveModel, Width } from '../live/model.js';
import { locateAssets } from '../ingest/by-name.js';
import {
  isLargeAnswer,
  isSlowForecast,
  answerShape,
  type Extras,
  type LiveCall,
  type LiveOutcome,
  chosenAssetsSchema,
  cumulativeSchema,
} from '../live/call.js';
import { comingEvents } from '../live/coming-events.js';
import { isAboutPast, pastShape } from '../live/journal/past.js';
import { openModel, widthOf } from '../live/open.js';
import { signWarnings } from '../live/signs.js';

export const forecastRequestSchema = z.strictObject({
  horizon: horizonSchema,
  cumulative: cumulativeSchema,
  matrix: z
    .enum(['covariance', 'correlation', 'precision'])
    .default('covariance')
    .describe('The matrix that CSV holds, and that JSON holds beside the covariance.'),
  periodsPerYear: periodsPerYearSchema.optional().describe('Annualise the figures.'),
  form: formSchema,
  assets: chosenAssetsSchema,
  ...pastShape,
});
type Input = z.output<typeof forecastRequestSchema> & { csv?: boolean };

const besideForecast = {
  modelId: answerShape.modelId,
  version: answerShape.version.optional().describe('Present if asOf or version was asked for, as is asOf.'),
  asOf: answerShape.asOf.optional(),
  assets: z.array(z.string()).describe('The order of the figures.'),
  cumulative: z.literal(true).optional().describe('Present if this is the sum of the rows up to the horizon.'),
  periodsPerYear: z.number().optional().describe('Present if the figures are for a year.'),
  warnings: warningsSchema.optional().describe('Present if there are any.'),
};

export const modelForecastSchema = forecastSchema
  .extend({
    ...besideForecast,
    correlation: matrixSchema.optional().describe('With matrix=correlation.'),
    precision: matrixSchema.optional().describe('With matrix=precision: the inverse of the covariance.'),
  })
  .meta({ id: 'ModelForecast', description: 'A forecast, in the order of the model’s assets.' });

export const compactModelForecastSchema = compactForecastSchema
  .extend(besideForecast)
  .meta({ id: 'CompactModelForecast', description: 'A model’s forecast in the form volatility or factor.' });

function check({ form = 'dense', matrix, assets }: Input, name: string, width: Width): void {
  if (form !== 'dense' && matrix !== 'covariance')
    throw codedError('invalid-request', say`${option('matrix', matrix)} needs ${option('form', 'dense')}.`);
  requireForm(form, name, { ...width, assets: assets?.length ?? width.assets });
}

function run(live: LiveModel, input: Input, { notices = [] }: Extras): LiveOutcome {
  const { horizon, cumulative, matrix, periodsPerYear, form, assets, csv } = input;
  const model = openModel(live.snapshot);
  check(input, live.snapshot.name, widthOf(model));
  const names = assets ?? model.assets;
  const columns = locateAssets(names, model.assets);
  const forecast = model.forecast(horizon, cumulative).subset(columns);
  const spans = periodsPerYear ? periodsPerYear / (cumulative ? horizon : 1) : 1;
  const moments = inForm({ mean: forecast.mean.map((mean) => spans * mean), sigma: forecast.sigma }, form, spans);
  const { covariance, loadings } = moments;
  const chosen: Matrix | undefined =
    covariance &&
    {
      covariance: () => covariance,
      correlation: () => toCorrelation(covariance),
      precision: () => scaled(inverse(forecast.covariance), 1 / spans),
    }[matrix]();
  if (csv)
    return {
      reply: chosen
        ? matrixToCsv(names, chosen)
        : assetLines(names, { ...moments, loadings: loadings && toRows(loadings) }),
    };
  const warnings = [
    ...notices,
    ...comingEvents(model, horizon, columns).warnings,
    ...signWarnings(live, model, (cumulative && horizon > 1) || spans > 1, columns),
  ];
  return {
    reply: {
      assets: names,
      ...(isAboutPast(input) && { version: live.version, asOf: live.asOf }),
      horizon,
      cumulative: cumulative || undefined,
      periodsPerYear,
      ...moments,
      [matrix]: chosen,
      warnings: warnings.length > 0 ? warnings : undefined,
    },
  };
}

export const forecastCall: LiveCall<Input> = {
  name: 'forecast',
  route: { method: 'GET', path: 'forecast', operationId: 'getForecast', summary: 'Forecast from a model as it stands' },
  request: forecastRequestSchema,
  reply: z.union([modelForecastSchema, compactModelForecastSchema]).describe('A forecast, in the form asked for.'),
  check,
  isInstant: ({ horizon }) => horizon === 1,
  isSlow: (input, width) =>
    isSlowForecast(input, width) || isLargeAnswer(input.form, input.assets?.length ?? width.assets),
  run,
};
