import { z } from 'zod';
import { matrixToCsv } from '../../core/csv.js';
import { restoreModel } from '../../estimators/catalogue.js';
import { matrixSchema } from '../../estimators/schemas.js';
import { inverse } from '../../numerics/cholesky.js';
import { scaled, toCorrelation, type Matrix } from '../../numerics/matrix.js';
import { forecastSchema } from '../fit.js';
import type { LiveModel } from '../live-model.js';
import { isSlowForecast, type LiveCall, type LiveOutcome } from './call.js';

export const MATRICES = ['covariance', 'correlation', 'precision'] as const;

interface Input {
  horizon: number;
  cumulative: boolean;
  matrix: (typeof MATRICES)[number];
  periodsPerYear?: number;
  csv: boolean;
}

export const modelForecastSchema = forecastSchema
  .extend({
    cumulative: z.literal(true).optional().describe('Present if this is the sum of the rows up to the horizon.'),
    periodsPerYear: z.number().optional().describe('Present if the figures are for a year.'),
    correlation: matrixSchema.optional().describe('With matrix=correlation.'),
    precision: matrixSchema.optional().describe('With matrix=precision: the inverse of the covariance.'),
  })
  .meta({ id: 'ModelForecast', description: 'A forecast, in the order of the model’s assets.' });

function run({ snapshot }: LiveModel, { horizon, cumulative, matrix, periodsPerYear, csv }: Input): LiveOutcome {
  const forecast = restoreModel(snapshot).forecast(horizon, cumulative);
  const spans = periodsPerYear ? periodsPerYear / (cumulative ? horizon : 1) : 1;
  const covariance = scaled(forecast.covariance, spans);
  const chosen: Matrix = {
    covariance: () => covariance,
    correlation: () => toCorrelation(covariance),
    precision: () => scaled(inverse(forecast.covariance), 1 / spans),
  }[matrix]();
  if (csv) return { reply: matrixToCsv(snapshot.assets, chosen) };
  return {
    reply: {
      horizon,
      cumulative: cumulative || undefined,
      periodsPerYear,
      mean: forecast.mean.map((mean) => spans * mean),
      covariance,
      volatility: forecast.volatility.map((volatility) => Math.sqrt(spans) * volatility),
      [matrix]: chosen,
    },
  };
}

export const forecastCall: LiveCall<Input> = { name: 'forecast', isSlow: isSlowForecast, run };
