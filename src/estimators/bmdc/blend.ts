// The kernel of Liu and West (2001, "Combined parameter and state estimation in simulation-based filtering") for whole
// particles: x becomes m + a(x − m) ± √(1 − a²)(y − m), where m is the mean and y is another particle. That keeps the mean
// and the covariance without forming the latter.
import { rowView, type Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { addScaledInPlace, clamp, mean, range } from '../../numerics/vector.js';
import { DRIFT_SIZES, layoutOf, LOG_TAIL, MAX_PERSISTENCE, TAIL_RANGE, writeTail, type Prior } from './cloud.js';
import { driftSizeOf } from './prior.js';

const LEAST_SLACK = Math.sqrt(1 - MAX_PERSISTENCE);
/** Each drift size's classes meet at these normal scores, in the cloud's deviations from its mean. */
const CLASS_EDGES = [-0.2, 0.5, 1.2];
/**
 * A drift size spreads by luck when its particle's a, b and C fit well, so resampling narrows the drift sizes more than the
 * data warrant. Each blend gives back this share of the variance that they have lost against the prior.
 */
const RESTORED = 0.015;

/** Moves the ancestors' drift scores, and returns each new particle's class by its ancestor's drift sizes. */
function blendDriftScores(scores: Float64Array, ancestors: Int32Array, shrinkage: number, random: Random): Int32Array {
  const before = scores.slice();
  const classes = new Int32Array(ancestors.length);
  for (let i = 0; i < DRIFT_SIZES; i++) {
    const own = Float64Array.from(ancestors, (ancestor) => before[DRIFT_SIZES * ancestor + i]);
    const centre = mean(own);
    const variance = mean(own.map((score) => (score - centre) ** 2));
    const noise = Math.sqrt((1 - shrinkage ** 2) * variance + RESTORED * Math.max(0, 1 - variance));
    const edges = CLASS_EDGES.map((edge) => centre + edge * Math.sqrt(variance));
    for (let k = 0; k < own.length; k++) {
      scores[DRIFT_SIZES * k + i] = centre + shrinkage * (own[k] - centre) + noise * random.normal();
      classes[k] *= edges.length + 1;
      for (const edge of edges) classes[k] += Number(own[k] > edge);
    }
  }
  return classes;
}

/** Particles that drift more are more widely spread, which is the evidence on drift. A partner from the same class keeps it. */
function drawPartners(classes: Int32Array, random: Random): Int32Array {
  const members = range((CLASS_EDGES.length + 1) ** DRIFT_SIZES).map((): number[] => []);
  classes.forEach((own, k) => members[own].push(k));
  return classes.map((own) => members[own][random.integer(members[own].length)]);
}

/**
 * Writes the blended ancestors to `out`, updates `driftScores`, and spoils `source`. In place of b it blends the slack
 * √(1 − a² − b²), to which C is proportional at a given long-run covariance.
 */
export function blend(
  { drift, shrinkage, student, covariance: { cols: size } }: Prior,
  source: Matrix,
  driftScores: Float64Array,
  ancestors: Int32Array,
  random: Random,
  out: Float64Array,
): void {
  const { rows: count, cols: width, data } = source;
  const { a, b } = layoutOf(size);
  const partners = drawPartners(blendDriftScores(driftScores, ancestors, shrinkage, random), random);
  for (let start = 0; start < data.length; start += width)
    for (let i = start; i < start + size; i++)
      data[i + b] = Math.sqrt(Math.max(0, 1 - data[i + a] ** 2 - data[i + b] ** 2));
  const centre = new Float64Array(width);
  for (const ancestor of ancestors) addScaledInPlace(centre, 1 / count, rowView(source, ancestor));
  for (let k = 0, start = 0; k < count; k++, start += width) {
    const own = ancestors[k] * width;
    const other = ancestors[partners[k]] * width;
    const spread = (k % 2 === 0 ? 1 : -1) * Math.sqrt(1 - shrinkage ** 2);
    const rest = 1 - shrinkage - spread;
    for (let i = 0; i < width; i++)
      out[start + i] = rest * centre[i] + shrinkage * data[own + i] + spread * data[other + i];
    for (let i = 0; i < DRIFT_SIZES; i++) out[start + i] = driftSizeOf(driftScores[DRIFT_SIZES * k + i], drift);
    const nu = student ? 2 + Math.exp(clamp(out[start + LOG_TAIL], TAIL_RANGE[0], TAIL_RANGE[1])) : undefined;
    writeTail(out.subarray(start, start + width), size, nu);
    for (let i = start; i < start + size; i++) {
      const slack = Math.min(1, LEAST_SLACK + Math.abs(out[i + b] - LEAST_SLACK));
      out[i + a] = Math.min(Math.abs(out[i + a]), Math.sqrt(1 - slack ** 2));
      out[i + b] = Math.sqrt(Math.max(0, 1 - slack ** 2 - out[i + a] ** 2));
    }
  }
}
