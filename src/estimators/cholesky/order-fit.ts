// The task that fits some orders: each one's factor, then the variances of its innovations.
import type { Context, Task } from '../../core/context.js';
import { holdOut } from '../../numerics/folds.js';
import { submatrix, type Matrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { range } from '../../numerics/vector.js';
import { factorMatrix, type Factor } from './factor.js';
import { fitInnovations, type Innovations, type InnovationSettings } from './innovations.js';
import { lassoFactor, leastSquaresFactor } from './lasso-factor.js';

export interface OrderModel {
  factor: Factor;
  innovations: Innovations;
}

export interface OrderFit extends OrderModel {
  lambdas: Float64Array;
  factorConverged: boolean;
  /** The assets whose innovation's model did not converge. */
  unconverged: number[];
}

export interface OrderProblem {
  returns: Matrix;
  covariance: Matrix;
  divisor: number;
  /** The rows that each fold holds out. None for least squares. */
  folds: number[][];
  settings: InnovationSettings;
}

export const fitOrders: Task<number[][], OrderFit[], OrderProblem> = {
  name: 'cholesky-garch/orders',
  run(orders: number[][], problem: OrderProblem, context: Context): OrderFit[] {
    const { returns, covariance, divisor, settings } = problem;
    const folds = problem.folds.map((rows) => holdOut(returns, covariance, divisor, rows));
    return orders.map((order, k) => {
      const { factor, lambdas, converged } =
        folds.length > 0 ? lassoFactor(covariance, folds, order) : leastSquaresFactor(covariance, order);
      context.progress((k + 0.5) / orders.length);
      const residuals = multiply(returns, submatrix(factorMatrix(factor), order, range(order.length)), { b: true });
      const { innovations, unconverged } = fitInnovations(residuals, settings);
      return {
        factor,
        innovations,
        lambdas,
        factorConverged: converged,
        unconverged: unconverged.map((j) => order[j]),
      };
    });
  },
};
