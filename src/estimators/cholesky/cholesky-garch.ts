// Kang, Deng, Tsui and Pourahmadi (2019): Σₜ = T⁻¹DₜT′⁻¹ with GARCH innovations, averaged over orders of the assets.
import { z } from 'zod';
import { field, say } from '../../core/advice.js';
import type { Context } from '../../core/context.js';
import { codedError, listNames, warning, type Warning } from '../../core/errors.js';
import type { Shape } from '../../core/panel.js';
import { drawFolds } from '../../numerics/folds.js';
import { toCorrelation } from '../../numerics/matrix.js';
import { clamp, mean, range } from '../../numerics/vector.js';
import type { Cost, Estimator, Fit, Needs, Sample } from '../contract/estimator.js';
import { logGarchOptions } from '../garch/log-garch.js';
import { matrixSchema, vectorSchema } from '../contract/schemas.js';
import { factorInDataUnit, sparsityOf } from './factor.js';
import { describeInnovations, innovationSchemas } from './innovations.js';
import {
  averageByAsset,
  averageFactor,
  combineOrders,
  orderAverageDynamics,
  type OrderAverage,
} from './order-average.js';
import { fitOrders, type OrderFit } from './order-fit.js';
import { bestPermutation, bicOrder } from './orders.js';

const options = z.strictObject({
  order: z
    .enum(['average', 'given', 'bic', 'bpa'])
    .default('average')
    .describe(
      'Average over random orders of the assets, or use one: the data’s, BIC’s or the best permutation algorithm’s.',
    ),
  permutations: z.int().min(1).max(1000).default(100).describe('The number of random orders to average.'),
  averaging: z
    .enum(['covariances', 'factors'])
    .optional()
    .describe(
      'What is averaged: the orders’ covariances, or as printed their T and D. Default: covariances, or factors for the median.',
    ),
  statistic: z.enum(['mean', 'median']).default('mean').describe('How the orders are averaged, entry by entry.'),
  calibrate: z
    .boolean()
    .default(true)
    .describe(
      'Rescale so that squared returns over their variances average one in sample, for each asset and the market.',
    ),
  regression: z
    .enum(['lasso', 'least-squares'])
    .default('lasso')
    .describe('How each asset is regressed on those before it.'),
  folds: z.int().min(2).max(20).default(10).describe('The folds that choose the penalty of each lasso.'),
  variance: z
    .enum(['log-garch', 'garch', 'constant'])
    .default('log-garch')
    .describe('The model of each innovation’s variance: asymmetric log-GARCH, GARCH(1,1), or none.'),
  ...logGarchOptions,
});
type Options = z.output<typeof options>;

const parameters = z.strictObject({
  order: z.array(z.string()).optional().describe('For a single order: the assets, first to last.'),
  factor: matrixSchema.describe('T, averaged over the orders, with rows and columns in the order of the assets.'),
  innovationVariances: vectorSchema.describe('The innovations’ mean squares, averaged over the orders.'),
  sparsity: z.number().describe('The share of zero coefficients in an order’s factor, on average.'),
  lambdas: vectorSchema
    .optional()
    .describe('Each asset’s lasso penalty on standardised returns, averaged over the orders.'),
  ...innovationSchemas,
});

function orderSeconds(
  { rows, assets }: Shape,
  { regression, folds, variance, shockLags, varianceLags }: Options,
): number {
  const factor =
    regression === 'lasso' ? folds * (2e-5 * assets + 6e-7 * assets ** 2 + 2e-9 * assets ** 3) : 2e-9 * assets ** 3;
  const series = {
    constant: 1e-8 * rows,
    garch: 2e-4 + 6e-7 * rows,
    'log-garch': ((2e-4 + 6e-7 * rows) * (2 * shockLags + varianceLags)) / 3,
  };
  return factor + assets * (series[variance] + 2e-10 * rows * assets);
}

function cost(shape: Shape, chosen: Options): Cost {
  const { rows, assets } = shape;
  const count = chosen.order === 'average' ? chosen.permutations : 1;
  const perOrder = averagingOf(chosen) === 'factors' ? 0 : 3e-9 * assets ** 2 + 2e-11 * assets ** 3;
  const replay = rows * (count * (1e-5 + 6e-7 * assets + perOrder) + 3e-8 * assets ** 2 + 4e-10 * assets ** 3);
  return {
    seconds: 2e-3 + count * orderSeconds(shape, chosen) + replay + (chosen.order === 'bpa' ? 2e-8 * assets ** 3 : 0),
    bytes: 2e7 + 8 * (16 * rows * assets + (20 + 7 * chosen.folds + count) * assets ** 2 + 100 * count * assets),
  };
}

function needs(assets: number, { order, regression, folds, variance }: Options): Needs {
  const inverts = regression === 'least-squares' || order === 'bic' || order === 'bpa';
  return {
    rows: Math.max(variance === 'constant' ? Math.max(10, folds) : 50, inverts ? assets + 2 : 0),
    fullRank: true,
  };
}

function averagingOf({ averaging, statistic }: Options): 'covariances' | 'factors' {
  return averaging ?? (statistic === 'median' ? 'factors' : 'covariances');
}

function chooseOrders({ covariance }: Sample, { order, permutations }: Options, context: Context): number[][] {
  if (order === 'average') return range(permutations).map(() => context.random.permutation(covariance.cols));
  if (order === 'given') return [range(covariance.cols)];
  return [(order === 'bic' ? bicOrder : bestPermutation)(toCorrelation(covariance))];
}

function warningsOf(fits: OrderFit[], names: readonly string[], chosen: Options): Warning[] {
  const warnings: Warning[] = [];
  const failures = fits.flatMap((fit) => fit.unconverged);
  if (failures.length > 0) {
    const assets = names.filter((_, i) => failures.includes(i));
    const message = `${failures.length} of the ${fits.length * names.length} ${chosen.variance} fits did not converge, for ${listNames(assets)}.`;
    warnings.push({ code: 'not-converged', message, assets });
  }
  if (!chosen.calibrate && averagingOf(chosen) === 'factors' && fits.length > 1) {
    const message = say`Averaged factors can misstate variances severalfold on many correlated assets. Set ${field('model.calibrate', 'true')} before sizing positions.`;
    warnings.push(warning('uncalibrated', message));
  }
  return warnings;
}

async function fit(sample: Sample, chosen: Options, context: Context): Promise<Fit<Options, OrderAverage>> {
  const { returns, covariance, divisor, assets, scales } = sample;
  const { statistic, calibrate, variance, shockLags, varianceLags, offset } = chosen;
  const averaging = averagingOf(chosen);
  if (averaging === 'covariances' && statistic === 'median') {
    const detail = say`A median of covariances need not be positive definite. Set ${field('model.averaging', 'factors')}, or ${field('model.statistic', 'mean')}.`;
    throw codedError('invalid-request', detail);
  }
  const folds = chosen.regression === 'lasso' ? drawFolds(returns.rows, chosen.folds, context.random) : [];
  const all = chooseOrders(sample, chosen, context);
  // About half a second to a task.
  const each = clamp(Math.round(0.5 / orderSeconds({ rows: returns.rows, assets: returns.cols }, chosen)), 1, 25);
  const batches = range(Math.ceil(all.length / each)).map((k) => all.slice(k * each, (k + 1) * each));
  const problem = { returns, covariance, divisor, folds, settings: { variance, shockLags, varianceLags, offset } };
  const fits = (await context.map(fitOrders, batches, problem, [0, 0.9])).flat();

  const orders = fits.map(({ factor, innovations }) => ({ factor, innovations }));
  const meanFactor = averageFactor(orders, statistic);
  const meanSquares = averageByAsset(
    orders,
    orders.map((model) => model.innovations.meanSquares),
    statistic,
  );
  const [first] = orders;
  return {
    state: combineOrders(orders, meanFactor, returns, {
      averaging,
      statistic,
      calibrate,
    }),
    parameters: {
      factor: factorInDataUnit(meanFactor, scales),
      innovationVariances: meanSquares.map((value, i) => value * scales[i] ** 2),
      sparsity: mean(orders.map((model) => sparsityOf(model.factor))),
      ...(folds.length > 0 && {
        lambdas: averageByAsset(
          orders,
          fits.map((order) => order.lambdas),
          statistic,
        ),
      }),
      ...(orders.length === 1 && {
        order: all[0].map((asset) => assets[asset]),
        ...describeInnovations(first.innovations, first.factor.order, scales),
      }),
    },
    diagnostics: {
      converged: fits.every((order) => order.factorConverged && order.unconverged.length === 0),
      orders: orders.length,
    },
    warnings: warningsOf(fits, assets, chosen),
    resolved: { averaging },
  };
}

export const choleskyGarch: Estimator<Options, OrderAverage> = {
  ...orderAverageDynamics,
  name: 'cholesky-garch',
  summary:
    'Lasso regressions of each asset on those before it, with log-GARCH innovations, averaged over orders of the assets.',
  options,
  parameters,
  diagnostics: { orders: z.int().describe('The number of orders of the assets that were fitted.') },
  scaling: 'per-asset',
  tasks: [fitOrders],
  orderEquivariant: () => false,
  needs,
  cost,
  fit,
};
