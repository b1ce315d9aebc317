import { CovariaError, listNames } from '../core/errors.js';
import { rowLabel, type Panel } from '../core/panel.js';
import { columnMeans, zeros, type Matrix } from '../numerics/matrix.js';
import { gram } from '../numerics/product.js';
import { dot } from '../numerics/vector.js';
import type { Estimator, Sample } from './contract.js';

export type MeanRule = 'sample' | 'zero';

/** Columns that never move by more than rounding would. */
export function constantColumns({ rows, cols, data }: Matrix): number[] {
  const constant: number[] = [];
  for (let j = 0; j < cols; j++) {
    const tolerance = 1e-9 * Math.abs(data[j]);
    let t = 1;
    while (t < rows && Math.abs(data[t * cols + j] - data[j]) <= tolerance) t++;
    if (t === rows) constant.push(j);
  }
  return constant;
}

function refuseUnusable({ assets, dates, values }: Panel, means: Float64Array): void {
  const broken = means.findIndex((value) => !Number.isFinite(value));
  if (broken >= 0) {
    const index = values.data.findIndex((value, k) => k % values.cols === broken && !Number.isFinite(value));
    const place = `${listNames([assets[broken]])} at ${rowLabel(dates, Math.floor(Math.max(index, 0) / values.cols))}`;
    throw new CovariaError('missing-values', `There is no finite return for ${place}.`, { assets: [assets[broken]] });
  }
  const constant = constantColumns(values).map((j) => assets[j]);
  if (constant.length > 0) {
    const advice = 'Leave them out with data.assets, or set data.constantAssets to "drop".';
    const detail = `The returns of ${listNames(constant)} never vary, so they have no variance to estimate. ${advice}`;
    throw new CovariaError('constant-asset', detail, { assets: constant });
  }
}

function centreAndScale({ rows, cols, data }: Matrix, centre: Float64Array, scales: Float64Array): Matrix {
  const result = zeros(rows, cols);
  for (let t = 0; t < rows; t++)
    for (let j = 0; j < cols; j++) result.data[t * cols + j] = (data[t * cols + j] - centre[j]) / scales[j];
  return result;
}

function deviationsAround({ rows, cols, data }: Matrix, centre: Float64Array, divisor: number): Float64Array {
  const squares = new Float64Array(cols);
  for (let t = 0; t < rows; t++)
    for (let j = 0; j < cols; j++) {
      const gap = data[t * cols + j] - centre[j];
      squares[j] += gap * gap;
    }
  return squares.map((total) => Math.sqrt(total / divisor));
}

/** Centres and scales a panel, so that estimators see numbers of order one whatever the data's unit. */
export function prepareSample(
  panel: Panel,
  meanRule: MeanRule,
  scaling: Estimator['scaling'],
): { sample: Sample; centre: Float64Array } {
  const { assets, dates, values } = panel;
  const means = columnMeans(values);
  refuseUnusable(panel, means);
  const centre = meanRule === 'sample' ? means : new Float64Array(values.cols);
  const divisor = values.rows - (meanRule === 'sample' ? 1 : 0);
  const scales = deviationsAround(values, centre, divisor);
  const extreme = assets.filter((_, j) => !(scales[j] > 1e-50 && scales[j] < 1e50));
  if (extreme.length > 0) {
    const detail = `The returns of ${listNames(extreme)} are too large or too small to compute with. Rescale them.`;
    throw new CovariaError('extreme-values', detail, { assets: extreme });
  }
  if (scaling === 'common') scales.fill(Math.sqrt(dot(scales, scales) / values.cols));
  const returns = centreAndScale(values, centre, scales);
  return { centre, sample: { returns, assets, dates, scales, divisor, covariance: gram(returns, 1 / divisor) } };
}
