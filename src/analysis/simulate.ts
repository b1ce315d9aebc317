import type { Context } from '../core/context.js';
import type { Model, ModelSnapshot } from '../estimators/contract/model.js';
import type { Predictive } from '../estimators/contract/predictive.js';
import { zeros, type Matrix } from '../numerics/matrix.js';
import type { Random } from '../numerics/random.js';

/** What made a simulated panel. Run along the panel's rows, it gives the true covariance of each. */
export interface Generator {
  /** As it stood before the first row of every path. */
  snapshot: ModelSnapshot;
  pathRows: number;
}

/** Seconds for a typical model with dynamics to forecast and take in one row. */
export const filterStepSeconds = (assets: number): number => 5e-5 + 3e-8 * assets ** 2 + 6e-11 * assets ** 3;

/** About what it takes to forecast, draw and take in one row, for a dense model or one with so many factors. */
export function drawSeconds(assets: number, factors?: number): number {
  return factors === undefined ? filterStepSeconds(assets) : 1e-4 + assets * factors * (3e-8 + 5e-10 * factors);
}

/** One path from a model whose next row has the distribution `first`. Each row is drawn, then taken in by a copy. */
export function* drawRows(start: Model, first: Predictive, rows: number, random: Random): Iterable<Float64Array> {
  let row = first.sample(random);
  yield row;
  const model = start.estimator.dynamic && rows > 1 ? start.clone() : undefined;
  for (let t = 1; t < rows; t++) {
    model?.update(row);
    yield (row = (model?.predictive() ?? first).sample(random));
  }
}

/** Paths from the model's present state, one below the other. */
export function simulatePaths(start: Model, rows: number, paths: number, context: Context): Matrix {
  const values = zeros(rows * paths, start.assets.length);
  const first = start.predictive();
  for (let path = 0, t = 0; path < paths; path++)
    for (const row of drawRows(start, first, rows, context.random.split('path', path))) {
      values.data.set(row, t * values.cols);
      context.progress(t++ / values.rows);
    }
  return values;
}
