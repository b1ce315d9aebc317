// The quadratic forms on one clique that every row's forecast needs, all from one pass over the rows.
import { rowView, zeros, type Matrix } from '../../../numerics/matrix.js';
import { range } from '../../../numerics/vector.js';
import { kernels, withWorkspace } from '../../../numerics/workspace.js';
import type { Sample } from '../../contract/estimator.js';
import type { Block } from '../graph/decompose.js';
import {
  initialPosterior,
  unexplainedUnits,
  updateStateInPlace,
  type Discounts,
  type DlmPrior,
  type Regression,
} from './recursion.js';

/** One DLM's pass over the rows. */
export interface Filtered {
  /** The errors e, and the unit returns u that its regressors leave, both over √Q. */
  errors: Matrix;
  units: Matrix;
  /** Each row's Q and δb. */
  inflations: Float64Array;
  freedoms: Float64Array;
  priorScale: number;
  varianceDiscount: number;
}

export function filterErrors(
  { returns, scales }: Sample,
  regression: Regression,
  prior: DlmPrior,
  { stateDiscount, varianceDiscount }: Discounts,
): Filtered {
  const posterior = initialPosterior(regression, prior);
  const [errors, units] = range(2).map(() => zeros(returns.rows, regression.responses.length));
  const [inflations, freedoms] = range(2).map(() => new Float64Array(returns.rows));
  const unitReturns = scales.map((scale) => 1 / scale);
  for (let t = 0, freedom = prior.degreesOfFreedom; t < returns.rows; t++, freedom = varianceDiscount * freedom + 1) {
    const own = unexplainedUnits(posterior, regression, unitReturns);
    const { error, inflation } = updateStateInPlace(posterior, regression, rowView(returns, t), stateDiscount);
    errors.data.set(error, t * errors.cols);
    for (let j = 0; j < own.length; j++) units.data[t * units.cols + j] = own[j] / Math.sqrt(inflation);
    inflations[t] = inflation;
    freedoms[t] = varianceDiscount * freedom;
  }
  return { errors, units, inflations, freedoms, priorScale: prior.scale, varianceDiscount };
}

/** For each row, with P the inverse of δS before it: e′Pe, e′Pu and u′Pu. */
export type Forms = Record<'errors' | 'mixed' | 'units', Float64Array>;

export interface BlockForms {
  whole: Forms;
  separator: Forms;
  /** log|δS| of the clique, less its separator's. */
  logDeterminants: Float64Array;
}

/** S = LDL′ follows the rows by rank-one updates, which solve with L on the way. */
export function blockForms({ vertices, shared }: Block, filtered: Filtered): BlockForms {
  const { errors, units, priorScale, varianceDiscount } = filtered;
  const size = vertices.length;
  const blank = (): Float64Array => new Float64Array(errors.rows);
  const [whole, separator] = range(2).map((): Forms => ({ errors: blank(), mixed: blank(), units: blank() }));
  const logDeterminants = blank();
  withWorkspace((workspace) => {
    const lower = workspace.zeros((size * (size - 1)) / 2);
    const [pivots, before, error, unit] = range(4).map(() => workspace.zeros(size));
    const [l, d, old, e, u] = [lower, pivots, before, error, unit].map(({ byteOffset }) => byteOffset);
    pivots.fill(priorScale);
    for (let t = 0; t < errors.rows; t++) {
      for (let j = 0; j < size; j++) {
        error[j] = errors.data[t * errors.cols + vertices[j]];
        unit[j] = units.data[t * errors.cols + vertices[j]];
      }
      kernels.updateAndSolve(l, d, old, e, u, size, varianceDiscount);
      for (let j = 0; j < size; j++) {
        if (j === shared) {
          separator.errors[t] = whole.errors[t];
          separator.mixed[t] = whole.mixed[t];
          separator.units[t] = whole.units[t];
        }
        if (j >= shared) logDeterminants[t] += Math.log(before[j]);
        const precision = 1 / before[j];
        whole.errors[t] += precision * error[j] * error[j];
        whole.mixed[t] += precision * unit[j] * error[j];
        whole.units[t] += precision * unit[j] * unit[j];
      }
    }
  });
  return { whole, separator, logDeterminants };
}
