// The forms in which a forecast is sent: the matrix, the volatilities alone, or loadings and specific variances.
import { z } from 'zod';
import { field, say } from '../core/advice.js';
import { codedError } from '../core/errors.js';
import type { Forecast } from '../estimators/contract/model.js';
import { matrixSchema, vectorSchema } from '../estimators/contract/schemas.js';
import { answerMatrix } from '../numerics/factor-matrix.js';
import { scaled, type Matrix } from '../numerics/matrix.js';
import type { Width } from './model.js';

export const FORMS = ['dense', 'volatility', 'factor'] as const;
export type Form = (typeof FORMS)[number];

/** At this width the matrix is over 500 MB of JSON. */
export const MOST_DENSE_ASSETS = 5000;

export const formSchema = z
  .enum(FORMS)
  .optional()
  .describe(
    `The forecast holds the matrix (dense, the default, for up to ${MOST_DENSE_ASSETS} assets), no matrix (volatility), or loadings and specific variances (factor).`,
  );

export const forecastSchema = z
  .strictObject({
    assets: z.array(z.string()).optional().describe('Absent only from a result that 0.2.0 or earlier stored.'),
    horizon: z.int(),
    mean: vectorSchema,
    covariance: matrixSchema,
    volatility: vectorSchema,
  })
  .meta({ id: 'Forecast', description: 'Per period, in the unit of the stored returns and the order of the assets.' });

/** What stands in place of `covariance`. */
export const factorShape = {
  loadings: matrixSchema.optional().describe('In the form factor: L, with a row for each asset.'),
  specificVariance: vectorSchema.optional().describe('In the form factor: the covariance is LL′ plus this diagonal.'),
};

export const compactForecastSchema = forecastSchema
  .omit({ covariance: true })
  .extend(factorShape)
  .meta({ id: 'CompactForecast', description: 'A forecast in the form volatility or factor.' });

/** Refuses, before any work, a form that cannot be sent for so many assets or that the model does not hold. */
export function requireForm(form: Form = 'dense', name: string, { assets, factors }: Width): void {
  const holdsFactors = factors !== undefined;
  if (form === 'dense' && assets > MOST_DENSE_ASSETS) {
    const forms = holdsFactors ? field('form', 'factor', 'volatility') : field('form', 'volatility');
    const detail = say`The covariance matrix of ${assets} assets is too large to send: the limit is ${MOST_DENSE_ASSETS}. Set ${forms}, or choose fewer assets.`;
    throw codedError('answer-too-large', detail);
  }
  if (form === 'factor' && !holdsFactors) {
    const detail = say`This ${name} model holds a matrix, not factors. Set ${field('form', 'dense', 'volatility')}, or fit dynamic-factor.`;
    throw codedError('no-factor-form', detail);
  }
}

export interface FormedForecast {
  mean: Float64Array;
  covariance?: Matrix;
  loadings?: Matrix;
  specificVariance?: Float64Array;
  volatility: Float64Array;
}

/** The mean and `times` the covariance, in a form that `requireForm` has passed. */
export function inForm(
  { mean, sigma }: Pick<Forecast, 'mean' | 'sigma'>,
  form: Form = 'dense',
  times: number = 1,
): FormedForecast {
  const volatility = sigma.variances().map((variance) => Math.sqrt(times) * Math.sqrt(variance));
  if (form === 'dense') return { mean, covariance: answerMatrix(sigma, times), volatility };
  if (form === 'volatility' || !sigma.factors) return { mean, volatility };
  const { loadings, specific } = sigma.factors;
  const specificVariance = specific.map((variance) => times * variance);
  return { mean, loadings: scaled(loadings, Math.sqrt(times)), specificVariance, volatility };
}

export function describeForecast(
  assets: string[],
  forecast: Forecast,
  form?: Form,
): FormedForecast & { assets: string[]; horizon: number } {
  return { assets, horizon: forecast.horizon, ...inForm(forecast, form) };
}
