// Resamples the particles, and parts the copies with Liu and West's kernel: see kernels/bmdc-rejuvenate.ts.
import type { Random } from '../../numerics/random.js';
import { kernels, type Workspace } from '../../numerics/workspace.js';
import { DRIFT_SIZES, layoutOf, MAX_PERSISTENCE, TAIL_RANGE, type Prior } from './cloud.js';
import { resample } from './particles.js';

/** All arrays live in the workspace. The function spoils `particles`, updates `driftScores` and writes to `out`. */
export function rejuvenator(
  space: Workspace,
  { particles: count, drift, shrinkage, stateShrinkage, inflation, largestDrift, covariance: { cols: size } }: Prior,
  driftScores: Float64Array,
  random: Random,
): (particles: Float64Array, weights: Float64Array, out: Float64Array) => void {
  const [ancestors, partners] = [space.integers(count), space.integers(count).byteOffset];
  const [normals, uniforms] = [space.zeros(DRIFT_SIZES * count), space.zeros(count)];
  const scratch = space.zeros(kernels.bmdcDriftScratch(count)).byteOffset;
  const centre = space.zeros(layoutOf(size).width).byteOffset;
  const scores = driftScores.byteOffset;
  const [lowestTail, highestTail] = TAIL_RANGE;
  const top = largestDrift && drift > 0 ? kernels.bmdcDriftScore(largestDrift, drift) : Infinity;
  return (particles, weights, out) => {
    resample(weights, random.uniform(), ancestors);
    for (let k = 0; k < normals.length; k++) normals[k] = random.normal();
    for (let k = 0; k < count; k++) uniforms[k] = random.uniform();
    // prettier-ignore
    kernels.bmdcMoveDriftScores(
      scores, ancestors.byteOffset, count, shrinkage, normals.byteOffset, uniforms.byteOffset, scratch, partners,
    );
    for (let k = 0; k < driftScores.length; k++) if (driftScores[k] > top) driftScores[k] = 2 * top - driftScores[k];
    // prettier-ignore
    kernels.bmdcRejuvenate(
      particles.byteOffset, ancestors.byteOffset, partners, count, size, stateShrinkage, inflation,
      scores, drift, MAX_PERSISTENCE, lowestTail, highestTail, centre, out.byteOffset,
    );
  };
}
