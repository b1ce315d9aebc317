// Algorithm 1 of Wu, Hernández-Lobato and Ghahramani (2013), "Dynamic covariance models for multivariate financial time
// series": an auxiliary particle filter with the kernel of Liu and West (2001) on every row.
import { tryCholesky } from '../../numerics/cholesky.js';
import { rowView, scaled, transpose, type Matrix } from '../../numerics/matrix.js';
import { Random } from '../../numerics/random.js';
import { dot, range } from '../../numerics/vector.js';
import { kernels, withWorkspace } from '../../numerics/workspace.js';
import { LEARNED, MOMENTS, type Cloud, type Prior } from './cloud.js';
import { evaluator, mover, normalize, resample, type FilterStep } from './particles.js';

/**
 * Turns the weighted mean and covariance V of the ω into the terms of a·ω + (1 − a)·mean + √(1 − a²)·chol(V)·z,
 * the kernel that keeps both.
 */
function toLiuWestKernel(moments: Float64Array, shrinkage: number): void {
  const spread = { rows: LEARNED, cols: LEARNED, data: moments.slice(MOMENTS.matrix) };
  // V is singular without drift, without ν, or after a collapse.
  for (let k = 0; k < spread.data.length; k += LEARNED + 1)
    spread.data[k] = Math.max(0, spread.data[k]) * (1 + 1e-9) + 1e-200;
  const factor = tryCholesky(spread);
  for (let i = 0; i < LEARNED; i++) moments[i] *= 1 - shrinkage;
  if (typeof factor === 'number') moments.fill(0, MOMENTS.matrix);
  else moments.set(scaled(transpose(factor), Math.sqrt(1 - shrinkage ** 2)).data, MOMENTS.matrix);
}

/** Takes in rows, in place. `last` is the row before them, or null at the very start. */
export function advanceAuxiliary(
  cloud: Cloud,
  { shrinkage }: Prior,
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
    const kernel = space.zeros(MOMENTS.length);
    const evaluate = evaluator(space, size);
    const move = mover(space, size, random);
    let logTotal = normalize(logWeights, weights);
    for (let t = 0; t < rows.rows; t++) {
      const row = rowView(rows, t);
      evaluate(current, last, row, false, ahead);
      for (let k = 0; k < count; k++) logs[k] = logWeights[k] + ahead[k];
      const logDensity = normalize(logs, chances) - logTotal;
      resample(chances, random.uniform(), ancestors);
      kernels.bmdcMoments(current.byteOffset, weights.byteOffset, count, size, kernel.byteOffset);
      toLiuWestKernel(kernel, shrinkage);
      move(current, ancestors, kernel, shrinkage, spare);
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
