// A particle filter that can learn drift sizes near zero. Their evidence builds up over hundreds of rows, so a particle
// keeps its own until the weights call for resampling. Only then does the kernel of Liu and West (2001, "Combined
// parameter and state estimation in simulation-based filtering") move it, and with it a, b, C and H: so the cloud stays
// diverse without drift, and drift is not favoured for supplying diversity. A surprising row is taken in by parts, as in
// Oudjane and Musso (2000, "Progressive correction for regularized particle filters").
import { rowView, type Matrix } from '../../numerics/matrix.js';
import { Random } from '../../numerics/random.js';
import { dot, range } from '../../numerics/vector.js';
import { withWorkspace, type Workspace } from '../../numerics/workspace.js';
import { MOMENTS, type Cloud, type Prior } from './cloud.js';
import { evaluator, mover, normalize, type FilterStep } from './particles.js';
import { jumpDriftSizes } from './prior.js';
import { rejuvenator } from './rejuvenate.js';

/** Shares of the particles: the effective size that calls for resampling, and that which a part of a row may leave. */
const EFFECTIVE = { resample: 0.5, part: 0.3 };
/** What is left of an outlier after so many parts is ignored: the cloud could follow it only by collapsing. */
const MOST_PARTS = 6;

/** The particles' weights, and what they would be after a part of a row. */
class ImportanceWeights {
  readonly logWeights: Float64Array;
  readonly densities: Float64Array;
  /** Normalised, from the latest call of `weigh`. */
  readonly weights: Float64Array;
  private readonly logs: Float64Array;
  /** The log of the weighted mean of the densities, to the latest power. */
  logTotal: number = 0;

  constructor(space: Workspace, logWeights: Float64Array) {
    this.logWeights = space.copy(logWeights);
    [this.densities, this.weights, this.logs] = range(3).map(() => space.zeros(logWeights.length));
  }

  /** The effective size with the densities to this power. */
  weigh(power: number): number {
    const { logs, logWeights, densities, weights } = this;
    for (let k = 0; k < logs.length; k++) logs[k] = logWeights[k] + power * densities[k];
    this.logTotal = normalize(logs, weights);
    return 1 / dot(weights, weights);
  }

  /** Weighs by about the largest power below `most` that leaves this effective size, and returns it. */
  weighPart(most: number, effectiveSize: number): number {
    let power = most * 0.7;
    while (this.weigh(power) < effectiveSize && power > 1e-9 * most) power *= 0.6;
    return power;
  }

  /** Makes the latest weights the particles' own. */
  keep(): void {
    for (let k = 0; k < this.logs.length; k++) this.logWeights[k] = this.logs[k] - this.logTotal;
  }
}

/** Takes in rows, in place. `last` is the row before them, or null at the very start. Particles end drifted for the next row. */
export function advanceTempered(
  cloud: Cloud,
  prior: Prior,
  last: Float64Array | null,
  rows: Matrix,
  visit?: (step: FilterStep) => void,
): void {
  const { rows: count, cols: width } = cloud.particles;
  const random = new Random(cloud.stream);
  withWorkspace((space) => {
    let [current, spare] = [space.copy(cloud.particles.data), space.zeros(count * width)];
    const driftScores = space.copy(cloud.driftScores);
    const everyone = space.integers(count);
    everyone.set(range(count));
    const importance = new ImportanceWeights(space, cloud.logWeights);
    const { logWeights, densities, weights } = importance;
    const evaluate = evaluator(space, rows.cols);
    const move = mover(space, rows.cols, random, prior.sharedDrift);
    const rejuvenate = rejuvenator(space, prior, driftScores, random);
    const noKernel = space.zeros(MOMENTS.length);
    const renew = (row: Float64Array): void => {
      rejuvenate(current, weights, spare);
      [current, spare] = [spare, current];
      evaluate(current, null, row, false, densities);
      logWeights.fill(0);
    };
    for (let t = 0; t < rows.rows; t++) {
      const row = rowView(rows, t);
      evaluate(current, last, row, true, densities);
      const effectiveSize = importance.weigh(1);
      const logDensity = importance.logTotal;
      let [left, size] = [1, effectiveSize];
      for (let part = 0; size < EFFECTIVE.resample * count; part++) {
        left -= size < EFFECTIVE.part * count ? importance.weighPart(left, EFFECTIVE.part * count) : left;
        renew(row);
        if (left === 0 || part + 1 === MOST_PARTS) {
          // A moved H may not be positive definite. A vanishing power still rules it out.
          importance.weigh(1e-100);
          break;
        }
        size = importance.weigh(left);
      }
      importance.keep();
      visit?.({ t, logDensity, particles: { rows: count, cols: width, data: current }, weights, effectiveSize });
      jumpDriftSizes(prior, current, driftScores, random);
      move(current, everyone, noKernel, 1, current);
      last = row;
    }
    cloud.particles.data.set(current);
    cloud.logWeights.set(logWeights);
    cloud.driftScores.set(driftScores);
  });
}
