import type { Context } from '../core/context.js';
import type { Model, ModelSnapshot } from '../estimators/model.js';
import { zeros, type Matrix } from '../numerics/matrix.js';

/** What made a simulated panel. Run along the panel's rows, it gives the true covariance of each. */
export interface Generator {
  /** As it stood before the first row of every path. */
  snapshot: ModelSnapshot;
  pathRows: number;
}

/** Paths from the model's present state, one below the other. Each row is drawn from the forecast for it, then taken in. */
export function simulatePaths(start: Model, rows: number, paths: number, context: Context): Matrix {
  const values = zeros(rows * paths, start.assets.length);
  const constant = start.estimator.dynamic ? undefined : start.predictive();
  for (let path = 0; path < paths; path++) {
    const model = constant ? start : start.clone();
    const random = context.random.split('path', path);
    for (let t = path * rows; t < (path + 1) * rows; t++) {
      const row = (constant ?? model.predictive()).sample(random);
      values.data.set(row, t * values.cols);
      model.update(row);
      context.progress(t / values.rows);
    }
  }
  return values;
}
