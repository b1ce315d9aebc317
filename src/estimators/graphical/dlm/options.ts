import { z } from 'zod';
import { assetName, fixedGraphOption } from '../graph/names.js';
import { edgeProbabilityOption, priorScaleOption, searchOptions } from '../search/options.js';

const discount = z.number().min(0.8).max(1).optional();

export const dlmOptions = searchOptions.extend({
  start: fixedGraphOption.optional().describe('The search’s first graph. Default "empty".'),
  level: z
    .boolean()
    .default(true)
    .describe('Whether each asset has a local level. Without it the mean is known: the job’s sample or zero mean.'),
  regressors: z
    .array(assetName)
    .max(50)
    .default([])
    .describe(
      'Assets, such as market factors, on whose returns of the same row all others are regressed. They stay out of the graph.',
    ),
  stateDiscount: discount.describe(
    'The share of information about levels and slopes that survives a row. Default: tuned.',
  ),
  varianceDiscount: discount.describe(
    'δ: the share of information about the covariance that survives a row. Default: tuned.',
  ),
  tuning: z
    .enum(['covariance', 'density'])
    .default('covariance')
    .describe(
      'What tuned discounts maximise: the normal log score of the forecast covariances, or the model’s own likelihood, which gives up accuracy of the covariance for heavier tails.',
    ),
  calibrate: z
    .boolean()
    .optional()
    .describe(
      'Whether the forecast gains the common shock that the minimum-variance portfolio’s past errors call for. Default true.',
    ),
  prior: z
    .strictObject({
      degreesOfFreedom: z.number().min(3).max(1e6).default(3).describe('b₀ in the prior HIW(b₀, τI).'),
      scale: priorScaleOption,
      edgeProbability: edgeProbabilityOption,
      stateVariance: z
        .number()
        .min(1e-9)
        .max(1e6)
        .default(1)
        .describe('C₀: the prior variance of a level or slope, as a multiple of the error variance.'),
    })
    .prefault({})
    .describe('The prior before the first row, and the Bernoulli prior on the edges.'),
  mixture: z
    .int()
    .min(1)
    .max(100)
    .default(5)
    .describe('How many of the best graphs the forecast mixes. Every new row updates their probabilities.'),
  smoothing: z
    .int()
    .min(0)
    .max(500)
    .default(0)
    .describe('At how many evenly spaced rows to report estimates given all the data.'),
});
export type DlmOptions = z.output<typeof dlmOptions>;
