// Combines the models of several orders into one covariance, and carries it forward.
import { inverse, Matrix as Dense } from 'ml-matrix';
import { congruence } from '../../numerics/congruence.js';
import { buildMatrix, fromRows, rowView, toRows, zeros, type Matrix } from '../../numerics/matrix.js';
import { gram, multiply } from '../../numerics/product.js';
import { mean, quantile, range } from '../../numerics/vector.js';
import type { Estimator, Prediction } from '../contract/estimator.js';
import { addMarketPaths, calibrationMap, matchCovariance } from './calibration.js';
import { innovationsOf, inverseFactor, meanCovariance } from './factor.js';
import { advanceInnovations, forecastInnovations, rewindInnovations } from './innovations.js';
import type { OrderModel } from './order-fit.js';

export type Statistic = 'mean' | 'median';

export interface Averaging {
  averaging: 'covariances' | 'factors';
  statistic: Statistic;
  calibrate: boolean;
}

export interface OrderAverage {
  orders: OrderModel[];
  /** Where factors are averaged, Σₜ = AD̄ₜA′ with A = `loadings`. Otherwise Σₜ is the mean of the orders' own. */
  factors?: { loadings: Matrix; statistic: Statistic };
  /** B, which turns Σₜ into BΣₜB′. */
  calibration?: Matrix;
}

function centreOf(values: Float64Array, statistic: Statistic): number {
  return statistic === 'mean' ? mean(values) : quantile(values, 0.5);
}

/** D̄: the orders' values by position, averaged by asset. */
export function averageByAsset(
  orders: readonly OrderModel[],
  values: readonly Float64Array[],
  statistic: Statistic,
): Float64Array {
  const count = orders.length;
  const table = new Float64Array(values[0].length * count);
  orders.forEach(({ factor: { order } }, k) => {
    for (let position = 0; position < order.length; position++)
      table[order[position] * count + k] = values[k][position];
  });
  if (count === 1) return table;
  return values[0].map((_, asset) => centreOf(table.subarray(asset * count, (asset + 1) * count), statistic));
}

/** T̄: the orders' factors, each put back in the assets' own order, averaged entry by entry. */
export function averageFactor(orders: readonly OrderModel[], statistic: Statistic): Matrix {
  const size = orders[0].factor.order.length;
  const count = orders.length;
  return fromRows(
    range(size).map((asset) => {
      const entries = zeros(size, count).data;
      orders.forEach(({ factor: { order, starts, columns, values } }, k) => {
        const position = order.indexOf(asset);
        for (let e = starts[position]; e < starts[position + 1]; e++)
          entries[order[columns[e]] * count + k] = -values[e];
      });
      return range(size).map((j) =>
        j === asset ? 1 : centreOf(entries.subarray(j * count, (j + 1) * count), statistic),
      );
    }),
  );
}

/** Σₜ before calibration. */
function covarianceAt({ orders, factors }: OrderAverage, variances: readonly Float64Array[]): Matrix {
  if (!factors)
    return meanCovariance(
      orders.map((model) => model.factor),
      variances,
    );
  const deviations = averageByAsset(orders, variances, factors.statistic).map(Math.sqrt);
  const { cols, data } = factors.loadings;
  return gram(buildMatrix(cols, cols, (j, i) => deviations[j] * data[i * cols + j]));
}

/** D̄ₜ of some orders, a row for each row of the sample. */
function diagonalPath(orders: readonly OrderModel[], returns: Matrix, statistic: Statistic): Matrix {
  const filters = orders.map(({ innovations }) => rewindInnovations(innovations));
  return fromRows(
    range(returns.rows).map((t) => {
      const variances = filters.map((filter) => forecastInnovations(filter).next().value);
      orders.forEach(({ factor }, k) => advanceInnovations(filters[k], innovationsOf(factor, rowView(returns, t))));
      return averageByAsset(orders, variances, statistic);
    }),
  );
}

function calibrated(state: OrderAverage, returns: Matrix): OrderAverage {
  const { orders, factors } = state;
  const paths = { variances: zeros(returns.rows, returns.cols), withMarket: zeros(returns.rows, returns.cols) };
  if (factors) addMarketPaths(paths, 1, factors.loadings, diagonalPath(orders, returns, factors.statistic));
  else
    for (const model of orders)
      addMarketPaths(paths, 1 / orders.length, inverseFactor(model.factor), diagonalPath([model], returns, 'mean'));
  return { ...state, calibration: calibrationMap(paths, returns) };
}

/** `meanFactor` is T̄. */
export function combineOrders(
  orders: OrderModel[],
  meanFactor: Matrix,
  returns: Matrix,
  { averaging, statistic, calibrate }: Averaging,
): OrderAverage {
  if (averaging === 'covariances') return calibrate ? calibrated({ orders }, returns) : { orders };
  const loadings = fromRows(inverse(new Dense(toRows(meanFactor))).to2DArray());
  const printed = { orders, factors: { loadings, statistic } };
  if (!calibrate) return printed;
  // Averaged factors distort the correlations too, so their long-run covariance is first mapped to the orders' mean.
  const meanSquares = orders.map((model) => model.innovations.meanSquares);
  const map = matchCovariance(covarianceAt(printed, meanSquares), covarianceAt({ orders }, meanSquares));
  return calibrated({ orders, factors: { loadings: multiply(map, loadings), statistic } }, returns);
}

export const orderAverageDynamics: Pick<
  Estimator<unknown, OrderAverage>,
  'dynamic' | 'stateVersion' | 'update' | 'rewind' | 'forecast'
> = {
  dynamic: true,
  stateVersion: 1,
  update({ orders }: OrderAverage, row: Float64Array): void {
    for (const { factor, innovations } of orders) advanceInnovations(innovations, innovationsOf(factor, row));
  },
  rewind: (state) => ({
    ...state,
    orders: state.orders.map(({ factor, innovations }) => ({ factor, innovations: rewindInnovations(innovations) })),
  }),
  *forecast(state: OrderAverage): Iterable<Prediction> {
    const paths = state.orders.map(({ innovations }) => forecastInnovations(innovations));
    for (;;) {
      const variances = paths.map((path) => path.next().value);
      let covariance: Matrix | undefined;
      // The matrix is the costly part, and a forecast of one far step does not read those before it.
      yield {
        get covariance(): Matrix {
          if (covariance) return covariance;
          const average = covarianceAt(state, variances);
          return (covariance = state.calibration ? congruence(state.calibration, average) : average);
        },
      };
    }
  },
};
