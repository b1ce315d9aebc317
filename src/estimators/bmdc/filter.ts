// Wu, Hernández-Lobato and Ghahramani's Algorithm 1: an auxiliary particle filter with Liu and West's kernel.
import { CovariaError } from '../../core/errors.js';
import { tryCholesky } from '../../numerics/cholesky.js';
import { normalQuantile } from '../../numerics/distributions.js';
import { rowView, scaled, transpose, type Matrix } from '../../numerics/matrix.js';
import { Random } from '../../numerics/random.js';
import { dot, range } from '../../numerics/vector.js';
import { kernels, withWorkspace, type Workspace } from '../../numerics/workspace.js';
import { layoutOf, TAIL_RANGE, type Cloud } from './cloud.js';

const MAX_PERSISTENCE = 0.9999;
const SHOCK_COUNT = 1024;
let shockTable: Float64Array | undefined;

/** Equally likely values with a normal's quantiles and unit variance: a draw is then one look-up. */
function shocks(): Float64Array {
  if (shockTable) return shockTable;
  const values = Float64Array.from(range(SHOCK_COUNT), (k) => normalQuantile((k + 0.5) / SHOCK_COUNT));
  const deviation = Math.sqrt(dot(values, values) / SHOCK_COUNT);
  return (shockTable = values.map((value) => value / deviation));
}

/** Systematic resampling: one uniform draw places all the picks, evenly spaced. */
export function resample(weights: Float64Array, offset: number, picks: Int32Array): void {
  const spacing = 1 / picks.length;
  let source = 0;
  let reached = weights[0];
  for (let k = 0; k < picks.length; k++) {
    while (reached < (k + offset) * spacing && source < weights.length - 1) reached += weights[++source];
    picks[k] = source;
  }
}

/**
 * Turns the weighted mean and covariance V of the ω into the terms of a·ω + (1 − a)·mean + √(1 − a²)·chol(V)·z,
 * the kernel that keeps both.
 */
function toLiuWestKernel(moments: Float64Array, shrinkage: number): void {
  const spread = { rows: 4, cols: 4, data: moments.slice(4) };
  // V is singular without drift, without ν, or after a collapse.
  for (let i = 0; i < 4; i++) spread.data[5 * i] = Math.max(0, spread.data[5 * i]) * (1 + 1e-9) + 1e-200;
  const factor = tryCholesky(spread);
  for (let i = 0; i < 4; i++) moments[i] *= 1 - shrinkage;
  if (typeof factor === 'number') moments.fill(0, 4);
  else moments.set(scaled(transpose(factor), Math.sqrt(1 - shrinkage ** 2)).data, 4);
}

/** Runs the kernel that gives each particle's next covariance, and a row's density under it. */
export function evaluator(
  space: Workspace,
  size: number,
): (
  particles: Float64Array,
  last: Float64Array | null,
  row: Float64Array | null,
  keep: boolean,
  densities?: Float64Array,
) => void {
  const { width } = layoutOf(size);
  const scratch = space.zeros(4 * (width + size * size + size)).byteOffset;
  const [lastCopy, rowCopy] = [space.zeros(size), space.zeros(size)];
  const pointer = (values: Float64Array | null, copy: Float64Array): number => {
    if (!values) return 0;
    copy.set(values);
    return copy.byteOffset;
  };
  return (particles, last, row, keep, densities) =>
    kernels.bmdcEvaluate(
      particles.byteOffset,
      particles.length / width,
      size,
      pointer(last, lastCopy),
      pointer(row, rowCopy),
      keep,
      scratch,
      densities?.byteOffset ?? 0,
    );
}

/** What one row leaves behind. The arrays hold only until the next row. */
export interface FilterStep {
  t: number;
  /** The row's log predictive density. */
  logDensity: number;
  particles: Matrix;
  weights: Float64Array;
  /** The smaller of the two stages' effective sample sizes. */
  effectiveSize: number;
}

/** Takes in rows, in place. `last` is the row before them, or null at the very start. */
export function advanceCloud(
  cloud: Cloud,
  shrinkage: number,
  last: Float64Array | null,
  rows: Matrix,
  visit?: (step: FilterStep) => void,
): void {
  const size = rows.cols;
  const { rows: count, cols: width } = cloud.particles;
  const random = new Random(cloud.stream);
  withWorkspace((space) => {
    let [current, spare] = [space.copy(cloud.particles.data), space.zeros(count * width)];
    const logWeights = space.copy(cloud.logWeights);
    const [ahead, logs, weights, chances] = range(4).map(() => space.zeros(count));
    const ancestors = space.integers(count);
    const kernel = space.zeros(20);
    const [table, noise] = [space.copy(shocks()).byteOffset, space.zeros(width + 6).byteOffset];
    const evaluate = evaluator(space, size);
    const normalize = (values: Float64Array, out: Float64Array): number => {
      const total = kernels.normalizeLogWeights(values.byteOffset, count, out.byteOffset);
      if (Number.isFinite(total)) return total;
      const advice = 'Check the data for an outlier or for assets that move as one, or use a shrinkage model.';
      throw new CovariaError('particle-collapse', `No particle of bmdc can explain one of the rows. ${advice}`);
    };
    let logTotal = normalize(logWeights, weights);
    for (let t = 0; t < rows.rows; t++) {
      const row = rowView(rows, t);
      evaluate(current, last, row, false, ahead);
      for (let k = 0; k < count; k++) logs[k] = logWeights[k] + ahead[k];
      const logDensity = normalize(logs, chances) - logTotal;
      resample(chances, random.uniform(), ancestors);
      kernels.bmdcMoments(current.byteOffset, weights.byteOffset, count, size, kernel.byteOffset);
      toLiuWestKernel(kernel, shrinkage);
      kernels.bmdcMove(
        current.byteOffset,
        ancestors.byteOffset,
        count,
        size,
        kernel.byteOffset,
        shrinkage,
        MAX_PERSISTENCE,
        TAIL_RANGE[0],
        TAIL_RANGE[1],
        random.bits(),
        random.bits(),
        table,
        noise,
        spare.byteOffset,
      );
      [current, spare] = [spare, current];
      evaluate(current, last, row, true, logWeights);
      for (let k = 0; k < count; k++) logWeights[k] -= ahead[ancestors[k]];
      logTotal = normalize(logWeights, weights);
      last = row;
      if (!visit) continue;
      const effectiveSize = 1 / Math.max(dot(chances, chances), dot(weights, weights));
      visit({ t, logDensity, particles: { rows: count, cols: width, data: current }, weights, effectiveSize });
    }
    cloud.particles.data.set(current);
    cloud.logWeights.set(logWeights);
  });
}
