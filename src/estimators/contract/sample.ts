import { field, say } from '../../core/advice.js';
import { codedError, listNames } from '../../core/errors.js';
import { countReturns, rowLabel, type Panel } from '../../core/panel.js';
import { zeros, type Matrix } from '../../numerics/matrix.js';
import { gram } from '../../numerics/product.js';
import { dot, quantile, sum } from '../../numerics/vector.js';
import type { Estimator, Sample } from './estimator.js';
import { isLate } from './short-history.js';

export type MeanRule = 'sample' | 'zero';

const PERIODS_FOR_A_MEAN = 250;
/** Among many stocks, or on a few returns, a deviation can be that many powers of ten from others in the same unit. */
const [MANY_ASSETS, DECADES_AMONG_MANY] = [50, 1.25];

/** Complete columns that never move by more than rounding would. */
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

export function refuseUnusable({ assets, dates, values }: Panel, gaps: boolean): void {
  const { cols, data } = values;
  let index = 0;
  while (index < data.length && (Number.isFinite(data[index]) || (gaps && Number.isNaN(data[index])))) index++;
  if (index < data.length) {
    const asset = assets[index % cols];
    const place = `${listNames([asset])} at ${rowLabel(dates, Math.floor(index / cols))}`;
    throw codedError('missing-values', `There is no finite return for ${place}.`, { assets: [asset] });
  }
  const constant = constantColumns(values).map((j) => assets[j]);
  if (constant.length > 0) {
    const advice = say`Leave them out with ${field('data.assets')}, or set ${field('data.constantAssets', 'drop')}.`;
    const detail = say`The returns of ${listNames(constant)} never vary, so they have no variance to estimate. ${advice}`;
    throw codedError('constant-asset', detail, { assets: constant });
  }
}

/** The mean for one period. That of an asset with a short history is mostly noise, and is drawn towards zero. */
function meansOf({ values: { rows, cols, data }, spans }: Panel): Float64Array {
  const totals = new Float64Array(cols);
  const periods = new Float64Array(cols);
  for (let t = 0; t < rows; t++)
    for (let j = 0, k = t * cols; j < cols; j++, k++) {
      if (Number.isNaN(data[k])) continue;
      totals[j] += data[k];
      periods[j] += spans ? spans[k] : 1;
    }
  return totals.map((total, j) => total / Math.max(periods[j], Math.min(rows, PERIODS_FOR_A_MEAN)));
}

function centredReturns({ values: { rows, cols, data }, spans }: Panel, centre: Float64Array): Matrix {
  const result = zeros(rows, cols);
  for (let t = 0; t < rows; t++)
    for (let j = 0, k = t * cols; j < cols; j++, k++) result.data[k] = data[k] - (spans ? spans[k] : 1) * centre[j];
  return result;
}

/** Of centred returns, with `lost` degrees of freedom. An asset that has hardly begun gets the median of the others. */
function deviationsOf(centred: Matrix, counts: Int32Array, lost: number): Float64Array {
  const { rows, cols, data } = centred;
  const squares = new Float64Array(cols);
  for (let t = 0; t < rows; t++)
    for (let j = 0, k = t * cols; j < cols; j++, k++) if (!Number.isNaN(data[k])) squares[j] += data[k] * data[k];
  const known = (j: number): boolean => counts[j] === rows || (counts[j] > lost && squares[j] > 0);
  const deviations = squares.map((total, j) => Math.sqrt(total / (counts[j] - lost)));
  const others = deviations.filter((_, j) => known(j));
  const typical = others.length > 0 ? quantile(others, 0.5) : 1;
  return deviations.map((deviation, j) => (known(j) ? deviation : typical));
}

/**
 * Returns share a number: the mean direction of their logarithms on a circle of one decade. So a series in percent, or in
 * units of 1e-9, is scaled to the very numbers that it would be in decimals. Differences beside returns have no unit in
 * common with them, and keep their own deviations.
 */
function decadesOf(deviations: Float64Array, { assets, differences, values }: Panel, counts: Int32Array): Float64Array {
  const apart = new Set(differences?.length === assets.length ? [] : differences);
  const logs = deviations.map(Math.log10);
  const late = (j: number): boolean => isLate(counts[j], values.rows);
  const seasoned = logs.filter((_, j) => !apart.has(assets[j]) && !late(j));
  const shared = seasoned.length > 0 ? seasoned : logs;
  const [sine, cosine] = [Math.sin, Math.cos].map((part) => sum(shared.map((log) => part(2 * Math.PI * log))));
  const direction = Math.atan2(sine, cosine) / (2 * Math.PI);
  const centre = direction + Math.round(quantile(shared, 0.5) - direction);
  return logs.map((log, j) => {
    if (apart.has(assets[j])) return deviations[j];
    const spread = shared.length > MANY_ASSETS || late(j) ? DECADES_AMONG_MANY : 0;
    return 10 ** (centre + (Math.abs(log - centre) < spread ? 0 : Math.round(log - centre)));
  });
}

/** Centres and scales a panel, so that estimators see numbers of order one whatever the data's unit. */
export function prepareSample(
  panel: Panel,
  meanRule: MeanRule,
  scaling: Estimator['scaling'],
  gaps: boolean = false,
): { sample: Sample; centre: Float64Array } {
  const { assets, dates, values, spans } = panel;
  const { rows, cols } = values;
  refuseUnusable(panel, gaps);
  const centre = meanRule === 'sample' ? meansOf(panel) : new Float64Array(cols);
  const divisor = rows - (meanRule === 'sample' ? 1 : 0);
  const returns = centredReturns(panel, centre);
  const observations = countReturns(values);
  const scales = deviationsOf(returns, observations, rows - divisor);
  const extreme = assets.filter((_, j) => !(scales[j] > 1e-50 && scales[j] < 1e50));
  if (extreme.length > 0) {
    const detail = `The returns of ${listNames(extreme)} are too large or too small to compute with. Rescale them.`;
    throw codedError('extreme-values', detail, { assets: extreme });
  }
  if (scaling === 'common') scales.fill(Math.sqrt(dot(scales, scales) / cols));
  if (scaling === 'decades') scales.set(decadesOf(scales, panel, observations));
  for (let t = 0; t < rows; t++) for (let j = 0; j < cols; j++) returns.data[t * cols + j] /= scales[j];
  let covariance: Matrix | undefined;
  const sample: Sample = {
    returns,
    spans,
    assets,
    dates,
    observations,
    centre,
    scales,
    divisor,
    get covariance(): Matrix {
      return (covariance ??= gram(returns, 1 / divisor));
    },
  };
  return { centre, sample };
}
