// Poignard and Asai (2022): multivariate stochastic volatility, estimated by regressions on the log squared returns.
import { z } from 'zod';
import { field, say } from '../../core/advice.js';
import { stageOf, type Context } from '../../core/context.js';
import { codedError, listNames, type Warning } from '../../core/errors.js';
import type { Shape } from '../../core/panel.js';
import {
  buildMatrix,
  column,
  columnMeans,
  diagonalMatrix,
  rowView,
  transpose,
  type Matrix,
} from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { clamp } from '../../numerics/vector.js';
import type { Cost, Estimator, Fit, Needs, Sample } from '../contract/estimator.js';
import { fitCorrelation } from './correlation.js';
import { logSquare, msvDynamics, type MsvState } from './filter.js';
import { predictStates, smoothStates, steadyFilter } from './kalman.js';
import { splitVariance } from './noise.js';
import type { Repair } from './repairs.js';
import { describeSmoothed, describeSparsity, msvParameters } from './results.js';
import { CONCAVITY, fitSparseVar, scoreBlock } from './sparse-var.js';
import { diagonalTransition, fullTransition, spectralRadius } from './transition.js';

/** By default step 1 has at most this many lags, and this many predictors in an equation. */
const DEFAULT_SIZE = { lags: 10, predictors: 1500 };

const options = z.strictObject({
  lags: z
    .int()
    .min(1)
    .max(60)
    .optional()
    .describe('m: the lags of the VAR in step 1. Default: 10, or fewer with over 150 assets.'),
  penalty: z
    .enum(['none', 'lasso', 'adaptive-lasso', 'scad', 'mcp'])
    .default('lasso')
    .describe('The penalty on the coefficients of step 1.'),
  lambda: z
    .number()
    .min(0)
    .max(1e6)
    .optional()
    .describe('The penalty’s level, against half the mean squared error. Default: by hv-block cross-validation.'),
  folds: z.int().min(2).max(20).default(5).describe('The blocks of the cross-validation.'),
  concavity: z.number().gt(1).max(1000).optional().describe('SCAD’s a (above 2, default 3.5) or MCP’s b (default 3).'),
  adaptivePower: z
    .number()
    .min(0.1)
    .max(5)
    .default(1)
    .describe('The adaptive lasso’s weights are its pilot estimates to the minus this power.'),
  offset: z
    .number()
    .min(1e-12)
    .max(1)
    .default(0.02)
    .describe('Keeps the logarithm of a zero return finite; a share of the asset’s variance.'),
  transition: z
    .enum(['diagonal', 'full'])
    .default('diagonal')
    .describe('Φ: diagonal and shrunk to a common value, or as printed full and by least squares.'),
  noise: z
    .enum(['estimated', 'printed'])
    .default('estimated')
    .describe(
      'The noise’s covariance: from autocovariances, or as printed a multiple of the whole with variances of π²/2.',
    ),
  correlation: z
    .enum(['residuals', 'returns'])
    .default('residuals')
    .describe('Γ: of the returns over their volatilities, or as printed of the returns themselves.'),
});
type Options = z.output<typeof options>;

function lagsOf(assets: number, { lags }: Options): number {
  return lags ?? clamp(Math.floor(DEFAULT_SIZE.predictors / assets), 1, DEFAULT_SIZE.lags);
}

function needs(assets: number, chosen: Options): Needs {
  const lags = lagsOf(assets, chosen);
  const unpenalised = chosen.penalty === 'none' || chosen.lambda === 0;
  const widest = Math.max(assets, unpenalised ? assets * lags : 0, chosen.transition === 'full' ? 2 * assets : 0);
  return { rows: Math.max(100, 5 * lags, widest + lags + 2), fullRank: true };
}

function cost({ rows, assets }: Shape, chosen: Options): Cost {
  const width = assets * (lagsOf(assets, chosen) + 1);
  const penalised = chosen.penalty !== 'none';
  const fits = 1 + (penalised && chosen.lambda === undefined ? chosen.folds : 0);
  const support = Math.min(width, Math.max(50, rows / 10));
  const path = penalised ? assets * (1e-4 + 1.5e-8 * support * (width + support)) : 0;
  const factorises = !penalised || chosen.penalty === 'adaptive-lasso';
  const moments = rows * width * (1e-8 + 1e-10 * width) + 2e-8 * width ** 2 + (factorises ? 1e-10 * width ** 3 : 0);
  return {
    seconds:
      2e-2 +
      fits * (moments + path) +
      rows * (2e-5 + 1e-6 * assets + 4e-8 * assets ** 2 + 1e-10 * assets ** 3) +
      4e-8 * assets ** 3,
    bytes: 4e6 + 8 * (5 * rows * width + 10 * width ** 2 + 10 * rows * assets + 40 * assets ** 2),
  };
}

function centredLogSquares(
  { returns, assets }: Sample,
  offset: number,
  repairs: Repair[],
): { series: Matrix; centres: Float64Array } {
  const { rows, cols, data } = returns;
  const logs = { rows, cols, data: data.map((value) => logSquare(value, offset)) };
  const centres = columnMeans(logs);
  const withZeros = assets.filter((_, j) => column(returns, j).includes(0));
  if (withZeros.length > 0) {
    const message = `${listNames(withZeros)} have returns of exactly zero, whose logarithm the offset keeps finite.`;
    repairs.push({ code: 'zero-returns', message, assets: withZeros });
  }
  return { series: buildMatrix(rows, cols, (t, j) => logs.data[t * cols + j] - centres[j]), centres };
}

/** The repairs that change what a forecast means. The others are routine, and only listed in the parameters. */
function warningsOf(repairs: readonly Repair[]): Warning[] {
  return repairs.filter(
    ({ code }) => code === 'transition-stabilised' || code === 'transition-ridge' || code === 'noise-share-replaced',
  );
}

async function fit(sample: Sample, chosen: Options, context: Context): Promise<Fit<Options, MsvState>> {
  const { returns, assets, scales } = sample;
  const { penalty, offset } = chosen;
  const lags = lagsOf(assets.length, chosen);
  const concavity = penalty === 'scad' || penalty === 'mcp' ? (chosen.concavity ?? CONCAVITY[penalty]) : undefined;
  if (penalty === 'scad' && Number(concavity) <= 2)
    throw codedError(
      'invalid-request',
      say`With the scad penalty, ${field('model.concavity')} must be above 2, not ${String(concavity)}.`,
    );

  const repairs: Repair[] = [];
  const { series, centres } = centredLogSquares(sample, offset, repairs);
  const first = await fitSparseVar(series, { ...chosen, lags }, stageOf(context, [0, 0.8]));
  const full = chosen.transition === 'full';
  const persistence = diagonalTransition(series, first.fitted, assets, full ? [] : repairs);
  const phi = full ? fullTransition(series, first.fitted, repairs) : diagonalMatrix(persistence);
  const model = splitVariance(series, phi, persistence, chosen.noise, repairs);
  const filter = steadyFilter(model);
  context.progress(0.9);

  const states = predictStates(filter, series);
  const { correlation, levels, base, logLikelihood } = fitCorrelation(sample, states, chosen.correlation);
  return {
    state: {
      offset,
      centres,
      phi,
      gain: filter.gain,
      revision: transpose(multiply(filter.gain, filter.surpriseFactor)),
      base,
      state: rowView(states, returns.rows).slice(),
    },
    logLikelihood,
    parameters: {
      lambda: first.lambda,
      tuning: first.tuning,
      ...describeSparsity(first.coefficients),
      phi,
      spectralRadius: full ? spectralRadius(phi) : Math.max(...persistence),
      shockCovariance: model.shocks,
      noiseCovariance: model.noise,
      noiseShare: model.noiseShare,
      correlation,
      baseVolatility: levels.map((level, i) => level * scales[i]),
      smoothed: describeSmoothed(sample, smoothStates(model, filter, series)),
      repairs,
    },
    diagnostics: { converged: first.converged },
    warnings: warningsOf(repairs),
    resolved: { lags, ...(concavity && { concavity }), ...(first.tuning && { lambda: first.lambda }) },
  };
}

export const sparseMsv: Estimator<Options, MsvState> = {
  ...msvDynamics,
  name: 'sparse-msv',
  summary:
    'Stochastic volatility with a constant correlation, from a sparse VAR of log squared returns and a Kalman filter.',
  options,
  parameters: msvParameters,
  scaling: 'per-asset',
  tasks: [scoreBlock],
  orderEquivariant: () => true,
  needs,
  cost,
  fit,
};
