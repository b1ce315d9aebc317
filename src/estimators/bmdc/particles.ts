// What both filters do to their particles: evaluate, weigh, resample and move them.
import { codedError } from '../../core/errors.js';
import { normalQuantile } from '../../numerics/distributions.js';
import type { Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { dot, range } from '../../numerics/vector.js';
import { kernels, type Workspace } from '../../numerics/workspace.js';
import { layoutOf, MAX_PERSISTENCE, TAIL_RANGE } from './cloud.js';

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

/** Turns log values into weights that sum to 1, and returns the log of the values' sum. Both live in a workspace. */
export function normalize(logs: Float64Array, weights: Float64Array): number {
  const total = kernels.normalizeLogWeights(logs.byteOffset, logs.length, weights.byteOffset);
  if (Number.isFinite(total)) return total;
  const advice = 'Check the data for an outlier or for assets that move as one, or use a shrinkage model.';
  throw codedError('particle-collapse', `No particle of bmdc can explain one of the rows. ${advice}`);
}

/** Runs the kernel that copies each ancestor to `out`, moved by Liu and West's kernel and then by its drift. */
export function mover(
  space: Workspace,
  size: number,
  random: Random,
  sharedDrift: number = 0,
): (
  particles: Float64Array,
  ancestors: Int32Array,
  kernel: Float64Array,
  shrinkage: number,
  out: Float64Array,
) => void {
  const table = space.copy(shocks()).byteOffset;
  const scratch = space.zeros(kernels.bmdcMoveScratch(size)).byteOffset;
  const [lowestTail, highestTail] = TAIL_RANGE;
  return (particles, ancestors, kernel, shrinkage, out) =>
    // prettier-ignore
    kernels.bmdcMove(
      particles.byteOffset, ancestors.byteOffset, ancestors.length, size, kernel.byteOffset, shrinkage, sharedDrift,
      MAX_PERSISTENCE, lowestTail, highestTail, random.bits(), random.bits(), table, scratch, out.byteOffset,
    );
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
  const scratch = space.zeros(kernels.bmdcEvaluateScratch(size)).byteOffset;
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
  /** The effective sample size that the whole row leaves: of two stages, the smaller. */
  effectiveSize: number;
}
